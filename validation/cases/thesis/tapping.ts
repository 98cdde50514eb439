import type { Scene } from "../../../src/index.js";
import { atMost, type Check, type ValidationCase } from "../../case.js";
import { within } from "../support/claims.js";
import { greatest, last, mean, slope } from "../support/figures.js";
import { follow } from "../support/follow.js";
import { along, matter, meanHeight, PITCH, poured, SIZE, type State, section } from "./scenes.js";

type Grains = Scene["grains"];
/** As in the thesis, the first two reach the grains alone: the liquid's vessel stays still. */
type Tapped = "floor" | "whole wall" | "floor and liquid";

/** The wall's velocity is a bell of Ng's width, and its acceleration peaks at 100 g. */
const TAP = { y: "2e-5 * (tanh((t - 5e-4) / 1.25e-4) + tanh(4))" };
const TAP_LENGTH = 1e-3;
const BETWEEN_TAPS = 0.4;
/** A bed from a table comes to rest anew, dry and then in its liquid [s]. */
const REST = { dry: 0.4, flooded: 0.4, step: 0.005 };
const FIRST_TAP = REST.dry + REST.flooded;
/** The pulse is followed for this long, in these steps [s]. */
const LISTENING = { duration: 0.03, step: 3e-4, stepInTap: 5e-5 };
const LAYER = 1.5 * SIZE;
const THESIS_SPEEDS = { dry: 2.36, immersed: 3.68 };

interface Bed {
  grains: Grains;
  width: number;
  height: number;
  refine: number;
}

function tapped({ grains, width, height, refine }: Bed, state: State, wall: Tapped, taps: number) {
  const motion = Array.from({ length: taps }, (_, tap) => {
    const from = FIRST_TAP + tap * BETWEEN_TAPS;
    return { formula: TAP, from, until: from + TAP_LENGTH };
  });
  const { fluid, ...rest } = matter(state, { refine });
  const box = { min: [0, 0], max: [width, height] };
  return {
    ...rest,
    grains,
    walls: [
      { box: { ...box, open: ["top", "bottom"] }, permeable: true, ...(wall === "whole wall" && { motion }) },
      { plane: { normal: [0, 1] }, permeable: wall !== "floor and liquid", motion },
    ],
    fluid: fluid && { ...fluid, domain: { box }, boundaries: { top: "outflow" } },
  } satisfies Partial<Scene>;
}

const stepIf = (state: State, step: number) => (state === "immersed" ? { step } : {});
const resting = (state: State) => [
  { duration: REST.dry },
  { duration: REST.flooded, flood: true, ...stepIf(state, REST.step) },
];

/** When each layer's mean speed upwards peaks, against its height [s/m]. The top layer rings on, and is left out. */
async function slowness(bed: Bed, state: State, wall: Tapped): Promise<number> {
  const run = [
    ...resting(state),
    { duration: TAP_LENGTH, ...stepIf(state, LISTENING.stepInTap) },
    { duration: wall === "floor" ? LISTENING.duration : TAP_LENGTH * 5, ...stepIf(state, LISTENING.step) },
  ];
  const looks = await follow({ ...tapped(bed, state, wall, 1), run }, { steps: 1 }, (engine) => {
    if (engine.time < FIRST_TAP) return [];
    const { position, velocity } = engine.grains();
    return [{ time: engine.time, heights: along(position, 1), rises: along(velocity, 1) }];
  });
  const samples = looks.flat();
  const { heights } = samples[0];
  const layers = Array.from({ length: Math.floor(greatest(heights) / LAYER) - 1 }, (_, layer) =>
    [...heights.keys()].filter((grain) => Math.floor(heights[grain] / LAYER) === layer),
  );
  const arrivals = layers.map((layer) => {
    const rises = samples.map((sample) => mean(layer.map((grain) => sample.rises[grain])));
    return samples[rises.indexOf(greatest(rises))].time;
  });
  const levels = layers.map((layer) => mean(layer.map((grain) => heights[grain])));
  return slope(levels, arrivals);
}

/** How far the centre of mass sinks towards the floor, in millionths of its height. */
async function compaction(bed: Bed, state: State, wall: Tapped, taps: number): Promise<number> {
  const run = [...resting(state), { duration: taps * BETWEEN_TAPS }];
  const heights = await follow({ ...tapped(bed, state, wall, taps), run }, { time: REST.flooded }, (engine) => ({
    time: engine.time,
    height: meanHeight(engine) - engine.walls()[1].shift[1],
  }));
  const before = last(heights.filter(({ time }) => time < FIRST_TAP + TAP_LENGTH / 10));
  return 1e6 * (1 - last(heights).height / before.height);
}

async function pouredBed(full: boolean, folder: string): Promise<Bed> {
  const [columns, rows] = full ? [13, 15] : [3, 9];
  const [width, height] = [(columns + 1) * PITCH, 0.6 * (rows + 1) * PITCH];
  const grains = await poured(
    {
      ...matter("dry"),
      grains: [{ lattice: { spacing: PITCH, counts: [columns, rows], origin: [PITCH, 0.8 * SIZE] }, angle: "random" }],
      walls: [{ box: { min: [0, 0], max: [width, height], open: ["top"] } }],
      run: { until: "rest" },
    },
    folder,
  );
  return { grains, width, height, refine: full ? 1 : 0.5 };
}

export const thesisSound: ValidationCase = {
  name: "thesis-sound",
  about: "The pulse of a tap through a bed of 195 polygons, dry and immersed",
  async run({ full, folder }) {
    const bed = await pouredBed(full, folder);
    const dry = await slowness(bed, "dry", "floor");
    const checks = [
      atMost({
        quantity: "speed of the pulse, dry [m/s]",
        value: 1 / dry,
        reference: Math.sqrt(1e6 / 5000),
        source: "√(Y/ρ), that of the solid",
      }),
      atMost({
        quantity: "its delay over each metre, where the floor lifts the liquid too [s]",
        value: Math.abs(await slowness(bed, "immersed", "floor and liquid")),
        reference: dry,
        source: `${section("6.1.6")}: less than dry`,
      }),
    ];
    if (!full) return checks;
    const likeThesis = within(0.25, section("6.1.6"));
    const immersed = await slowness(bed, "immersed", "floor");
    return [
      ...checks,
      likeThesis("speed of the pulse, dry, beside the thesis's [m/s]", 1 / dry, THESIS_SPEEDS.dry),
      likeThesis(
        "speed of the pulse, immersed, where the liquid's floor is still [m/s]",
        1 / immersed,
        THESIS_SPEEDS.immersed,
      ),
    ];
  },
};

export const thesisTapping: ValidationCase = {
  name: "thesis-tapping",
  about: "That bed's compaction by taps, dry and immersed, and by a fall of its friction",
  async run({ full, folder }) {
    const bed = await pouredBed(full, folder);
    const checks: Check[] = [];
    const taps = 3;
    for (const wall of full ? (["floor", "whole wall"] as const) : []) {
      checks.push(
        atMost({
          quantity: `compaction by ${taps} taps of the ${wall}, immersed [millionths]`,
          value: await compaction(bed, "immersed", wall, taps),
          reference: await compaction(bed, "dry", wall, taps),
          source: `${section("6.1.6")}: less than dry`,
        }),
      );
    }
    const heightWith = async (friction: number): Promise<number> => {
      const walls = [{ box: { min: [0, 0], max: [bed.width, bed.height], open: ["top" as const] } }];
      const scene = { ...matter("dry", { friction }), grains: bed.grains, walls, run: { duration: full ? 2 : 0.5 } };
      const heights = await follow(scene, {}, meanHeight);
      return last(heights) / heights[0];
    };
    let before = { friction: 0.3, height: await heightWith(0.3) };
    for (const friction of full ? [0.2, 0.1, 0.05, 0.01, 0] : [0.1, 0]) {
      const height = await heightWith(friction);
      checks.push(
        atMost({
          quantity: `height of the centre of mass over the first, with a friction of ${friction}`,
          value: height,
          reference: before.height,
          source: `${section("6.1.5")}: lower than with ${before.friction}`,
        }),
      );
      before = { friction, height };
    }
    return checks;
  },
};
