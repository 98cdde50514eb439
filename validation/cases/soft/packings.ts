import type { Scene } from "../../../src/index.js";
import { atLeast, atMost, type Check, near, type ValidationCase } from "../../case.js";
import { type Results, simulate } from "../../simulate.js";
import { interrupted, resumedInNewProcess, sameBits } from "../support/bits.js";
import { exactly, within } from "../support/claims.js";
import { greatest, last, mean } from "../support/figures.js";
import { GRAVITY } from "../support/scenes.js";
import { deepestIntrusion, FLOOR, followSoft } from "./inspect.js";
import { jumble } from "./newton.js";
import { JELLY, PACKED, GRAVITY as SAND_GRAVITY, STEP, sandScene, TIMES } from "./sand.js";

const SIZE = 0.02;
const NODES = 60;
const CHANNEL = 1.6 * SIZE;

const grainsOf = (
  young: number,
  isSoft: boolean,
  friction: number,
): Pick<Scene, "materials" | "dimensions" | "gravity"> => ({
  dimensions: 2,
  gravity: [0, -GRAVITY],
  materials: { solid: { density: 1000, young, poisson: 0.3, friction, ...(isSoft ? {} : { restitution: 0.1 }) } },
});

/** Smooth discs of several sizes wedge from side to side of a channel. There is one way for them to lie. */
function zigzag(young: number, nodes?: number): Scene {
  const isSoft = nodes !== undefined;
  const grains = [1, 0.9, 1.05, 0.95, 1].map((share, row) => ({
    size: share * SIZE,
    position: [CHANNEL / 2 + (row % 2 ? 0.25 : -0.25) * SIZE, (0.52 + 0.9 * row) * SIZE] as const,
    ...(isSoft ? { soft: { nodes } } : {}),
  }));
  return {
    ...grainsOf(young, isSoft, 0),
    shapes: { disc: { disc: { radius: SIZE / 2 } } },
    grains,
    walls: [
      FLOOR,
      { name: "left", plane: { point: [0, 0], normal: [1, 0] } },
      { plane: { point: [CHANNEL, 0], normal: [-1, 0] } },
    ],
    run: { duration: 0.5, ...(isSoft ? { step: 2e-3 } : {}) },
  };
}

function poured(young: number, isSoft: boolean, seed: number): Scene {
  const box = { min: [0, 0] as const, max: [7 * SIZE, 20 * SIZE] as const };
  return {
    ...grainsOf(young, isSoft, 0),
    seed,
    shapes: { stone: { random_polygon: { variants: 8 } } },
    grains: [
      {
        count: 50,
        size: { uniform: [0.8 * SIZE, 1.2 * SIZE] },
        region: { box },
        ...(isSoft ? { soft: { nodes: 30 } } : {}),
      },
    ],
    walls: [{ box: { ...box, open: ["top"] } }],
    run: { duration: 1 },
  };
}

async function pouredHeights(folder: string): Promise<Check> {
  const heights = async (young: number, isSoft: boolean): Promise<number> => {
    const runs = [];
    for (const seed of [1, 2, 3]) runs.push(await simulate(poured(young, isSoft, seed), folder));
    return mean(runs.flatMap(({ grains }) => grains.map(({ position }) => position[1])));
  };
  return within(0.02, "the rigid engine")(
    "50 poured polygons at 1 GPa: mean height of three beds, m",
    await heights(1e9, true),
    await heights(1e8, false),
  );
}

export const softStiffLimit: ValidationCase = {
  name: "soft-stiff-limit",
  about: "As soft grains grow stiffer, their packing tends to that of the rigid engine.",
  async run({ full, folder }) {
    const rigid = await simulate(zigzag(1e9), folder);
    const distance = ({ grains }: Results): number =>
      greatest(
        grains.map(({ position: [x, y] }, row) =>
          Math.hypot(x - rigid.grains[row].position[0], y - rigid.grains[row].position[1]),
        ),
      ) / SIZE;
    const moduli = [1e5, 1e6, 1e11];
    const runs: Results[] = [];
    for (const young of moduli) runs.push(await simulate(zigzag(young, NODES), folder));
    const finer = await simulate(zigzag(last(moduli), 4 * NODES), folder);
    const quantity = (nth: number): string =>
      `${moduli[nth].toExponential()} Pa: furthest from the rigid place, in sizes`;
    return [
      ...[1, 2].map((nth) =>
        atMost({
          quantity: quantity(nth),
          value: distance(runs[nth]),
          reference: distance(runs[nth - 1]),
          source: "that of the softer grains",
        }),
      ),
      atMost({
        quantity: "the same with four times the nodes",
        value: distance(finer),
        reference: distance(last(runs)) / 2,
        source: "what is left comes from the nodes' spacing",
      }),
      within(0.01, "the rigid engine")(
        "1e+11 Pa: height of the top grain, m",
        last(last(runs).grains).position[1],
        last(rigid.grains).position[1],
      ),
      within(0.03, "the rigid engine")(
        "1e+11 Pa: force on a side, N/m",
        last(last(runs).series.left_fx),
        last(rigid.series.left_fx),
      ),
      ...(full ? [await pouredHeights(folder)] : []),
    ];
  },
};

export const softSand: ValidationCase = {
  name: "soft-sand",
  about: "Mollon's second example: sand-like jelly grains settle, are compressed and are sheared.",
  async run({ full }) {
    const scene = full ? sandScene() : { ...sandScene(9, 40), run: { duration: TIMES.end, step: 5 * STEP } };
    const looks = await followSoft(scene, { time: 4 }, (engine) => {
      const row = engine.measure();
      const overlap = (row.get("deepest_overlap") ?? Number.NaN) / engine.system.world.targetGap;
      return {
        time: engine.time,
        share: 100 * (row.get("boundary_in_contact") ?? Number.NaN),
        overlap,
        intrusion: deepestIntrusion(engine),
        weight:
          (SAND_GRAVITY * engine.system.grains.reduce((sum, { mass }) => sum + mass, 0)) /
          engine.system.setup.walls[2].planes[0].point[0],
      };
    });
    const shareIn = (from: number, to: number): number =>
      mean(looks.filter(({ time }) => time > from && time <= to + 1e-6).map(({ share }) => share));
    // The paper's gravity and travel are not known, so this is a comparison and no test of agreement.
    const beside = (quantity: string, value: number, reference: number): Check =>
      near({
        quantity: `boundary nodes in contact, ${quantity}, %`,
        value,
        reference,
        tolerance: reference / 2,
        source: "Mollon 2016, Fig. 10, with another gravity and travel",
      });
    return [
      exactly("time reached, s", last(looks).time, TIMES.end),
      atMost({
        quantity: "deepest overlap, over the target gap",
        value: greatest(looks.map(({ overlap }) => overlap)),
        reference: 2,
        source: "no grain passes into another",
      }),
      atMost({
        quantity: "deepest node inside another grain's polygon, over its size",
        value: greatest(looks.map(({ intrusion }) => intrusion)),
        reference: 0.02,
        source: "the chords of a hollow side",
      }),
      ...(full
        ? [
            atMost({
              quantity: `weight of the bed per width over E, at a gravity of ${SAND_GRAVITY} m/s²`,
              value: last(looks).weight / JELLY.young,
              reference: 0.05,
              source: `compressed to a solid fraction of ${PACKED}, then widened by a third`,
            }),
            beside("settled", shareIn(TIMES.settled - 20, TIMES.settled), 13),
            beside("compressed", shareIn(TIMES.compressed - 2, TIMES.compressed), 37),
            beside("in shear", shareIn(TIMES.compressed, TIMES.end), 37.5),
          ]
        : []),
    ];
  },
};

export const softRepeatability: ValidationCase = {
  name: "soft-repeatability",
  about:
    "Soft and rigid grains end with the same bits, whatever the threads, the output or a resume among old factors.",
  async run({ full, folder }) {
    const scene: Scene = { ...jumble(0), run: [{ steps: 150, step: 1e-3 }, { steps: full ? 1000 : 120 }] };
    const plain = await simulate({ ...scene, output: { every: 10 } }, folder, { threads: 1 });
    const watched: Scene = { ...scene, output: { every: 0.01, frames: "points", checkpoint: 0.1 } };
    const paused = await interrupted({ ...scene, output: { every: 0.005 } }, folder, 0.6);
    return [
      atLeast({
        quantity: "steps after the pause",
        value: plain.summary.steps - paused.summary.steps,
        reference: 10,
        source: "there must be work left",
      }),
      sameBits("3 threads, with output", plain, await simulate(watched, folder, { threads: 3 })),
      sameBits("resumed in a new process, on 2 threads", plain, resumedInNewProcess(paused)),
    ];
  },
};
