import { atLeast, atMost, type Check, near, type ValidationCase } from "../../case.js";
import { differences, greatest, last } from "../support/figures.js";
import { follow } from "../support/follow.js";
import { repeatChecks } from "../support/repeats.js";
import { amountChecks, type Choi, energyCheck, layers, pushedParticle, risingBubble } from "./scenes.js";
import { watch } from "./watch.js";

const REST = 0.5;
/** A thick interface, with the thesis's tension. */
const COARSE: Choi = { cahn: 0.04, rho: 25, fluid: { refine: 0.7 } };

const COARSE_RETURN = [
  { duration: 0.2, step: 0.025 },
  { duration: 12, step: 0.6 },
];

/** How deep the push takes the particle, its mean speed in the next 0.1 s, and the time that it takes to come halfway back. */
async function returnOf(choi: Choi): Promise<Record<"depth" | "speed" | "time", number>> {
  const { pushTime = 0.1 } = choi;
  let depth = 0;
  const path = await follow<{ time: number; below: number }>(
    pushedParticle(choi),
    { steps: 1, isOver: ({ time, below }) => time > pushTime + 0.1 && below < depth / 2 },
    (engine) => {
      const below = REST - engine.grains().position[1];
      depth = Math.max(depth, below);
      return { time: engine.time, below };
    },
  );
  const after = path.filter(({ time }) => time >= pushTime);
  const between = (known: "time" | "below", value: number, sought: "time" | "below"): number => {
    const next = after.findIndex((point) => (known === "time" ? point.time >= value : point.below <= value));
    const [one, other] = [after[next - 1], after[next]];
    return one[sought] + ((other[sought] - one[sought]) * (value - one[known])) / (other[known] - one[known]);
  };
  return {
    depth,
    speed: (depth - between("time", pushTime + 0.1, "below")) / 0.1,
    time: between("below", depth / 2, "time") - pushTime,
  };
}

interface Trend {
  key: "pushTime" | "cahn" | "rho" | "radius" | "upperViscosity";
  name: string;
  values: number[];
  /** What grows along those values, and what falls. */
  grows: ("depth" | "speed")[];
  falls: "time"[];
  source: string;
}

const TRENDS: Trend[] = [
  {
    key: "rho",
    name: "ρ",
    values: [50, 100, 200],
    grows: ["speed"],
    falls: ["time"],
    source: "4.4.5: more tension, a faster return",
  },
  {
    key: "pushTime",
    name: "t_F",
    values: [0.05, 0.1, 0.2],
    grows: ["depth"],
    falls: [],
    source: "4.4.3: a longer push, a deeper one",
  },
  {
    key: "cahn",
    name: "C",
    values: [0.01, 0.02, 0.04],
    grows: ["speed"],
    falls: ["time"],
    source: "4.4.4: thicker, a faster return",
  },
  {
    key: "radius",
    name: "a",
    values: [0.2, 0.15, 0.1],
    grows: ["depth", "speed"],
    falls: ["time"],
    source: "4.4.6: smaller, deeper and faster",
  },
  {
    key: "upperViscosity",
    name: "λ",
    values: [10, 1, 0.1],
    grows: ["depth", "speed"],
    falls: ["time"],
    source: "4.4.7: thinner, deeper and faster",
  },
];
const MEASURES = { depth: "depth", speed: "speed after release", time: "time to come halfway back" };

/** Each figure stands beside that of the value before it, which it must pass in the thesis's direction. */
export const trends: ValidationCase = {
  name: "two-fluids-trends",
  about:
    "A pushed particle returns faster with more tension, a thicker interface, a smaller radius or a thinner fluid.",
  async run({ full }) {
    const checks: Check[] = [];
    const base = {
      pushTime: 0.05,
      cahn: 0.01,
      rho: 100,
      radius: 0.15,
      upperViscosity: 1,
      ...(!full && { ...COARSE, run: { duration: 5, step: 0.1 } }),
    };
    const usual = await returnOf(base);
    for (const { key, name, values, grows, falls, source } of full ? TRENDS : [{ ...TRENDS[0], values: [25, 50] }]) {
      const found = [];
      for (const value of values) found.push(value === base[key] ? usual : await returnOf({ ...base, [key]: value }));
      for (let at = 1; at < values.length; at++) {
        for (const measure of [...grows, ...falls]) {
          checks.push(
            (measure === "time" ? atMost : atLeast)({
              quantity: `${name} = ${values[at]}, beside ${values[at - 1]}: ${MEASURES[measure]}`,
              value: found[at][measure],
              reference: found[at - 1][measure],
              source: `Choi 2011, section ${source}`,
            }),
          );
        }
      }
    }
    return checks;
  },
};

/** The greatest change of the heights at every 0.2 s from each scene to the next, over the depth. */
async function changesAlong(variants: { step: number; fluid?: Choi["fluid"] }[], depth: number): Promise<number[]> {
  const histories: number[][] = [];
  for (const { step, fluid } of variants) {
    const scene = pushedParticle({ fluid, run: { duration: 1.6, step } });
    histories.push(await follow(scene, { time: 0.2 }, (engine) => engine.grains().position[1]));
  }
  return histories.slice(1).map((history, at) => greatest(differences(history, histories[at]).map(Math.abs)) / depth);
}

/** Below a step of 0.05, what is left is the noise of the cuts and of Newton's method, and it does not fall further. */
async function convergenceChecks(depth: number): Promise<Check[]> {
  const meshes = [70, 100, 125, 150].map((count) => ({ spacing: 1 / count, cut: { mesh: "refined" as const } }));
  const byMesh = await changesAlong(
    meshes.map((fluid) => ({ step: 0.025, fluid })),
    depth,
  );
  const byStep = await changesAlong(
    [0.05, 0.025, 0.0125].map((step) => ({ step })),
    depth,
  );
  const small = (quantity: string, value: number, reference = 0.01): Check =>
    atMost({ quantity, value, reference, source: "Choi 2011, section 4.4.2" });
  return [
    small("change from 125 cells to 150, over the depth", last(byMesh)),
    small("the same, beside half of that from 70 to 100", last(byMesh), byMesh[0] / 2),
    small("change from a step of 0.05 to 0.025, over the depth", byStep[0]),
    small("the same from 0.025 to 0.0125", byStep[1]),
  ];
}

export const returning: ValidationCase = {
  name: "two-fluids-return",
  about: "Choi's pushed particle comes back to the interface, by a history that converges with the mesh and the step.",
  async run({ full }) {
    const series = await watch(pushedParticle(full ? {} : { ...COARSE, run: COARSE_RETURN }), full ? 1 : 3);
    const depth = REST - Math.min(...series.grain0_y);
    const released = series.total_energy.filter((_, row) => series.time[row] > 0.1);
    const source = "Choi 2011, section 4.4.3";
    return [
      atLeast({ quantity: "depth after the push", value: depth, reference: 0.01, source: "it must move" }),
      near({
        quantity: "height at the end",
        value: last(series.grain0_y),
        reference: REST,
        tolerance: 0.01 * depth,
        source,
      }),
      ...amountChecks("pushed", series, true, full),
      energyCheck("released", released, series.free_energy[0]),
      ...(full ? await convergenceChecks(depth) : []),
    ];
  },
};

export const throughLayers: ValidationCase = {
  name: "two-fluids-layers",
  about: "A particle falls through five layers, which break and merge.",
  async run({ full }) {
    const bottom = full ? 0.35 : 0.8;
    const series = await watch(
      full ? layers(0.01, { duration: 10 }) : layers(0.035, { duration: 10, step: 0.1 }, 0.65),
      full ? 2 : 1,
      (row) => (row.get("grain0_y") ?? 0) < bottom,
    );
    const changes = [series.first_pieces, series.second_pieces].flatMap((counts) =>
      differences(counts.slice(1), counts.slice(0, -1)),
    );
    const source = "Choi 2011, section 4.5";
    const seen = (quantity: string, sign: number): Check =>
      atLeast({ quantity, value: changes.filter((change) => sign * change > 0).length, reference: 1, source });
    return [
      atMost({ quantity: "height that it falls to", value: last(series.grain0_y), reference: bottom, source }),
      seen("times that a fluid breaks", 1),
      seen("times that pieces merge", -1),
      ...amountChecks("layers", series, true, full),
    ];
  },
};

export const phaseRepeatability: ValidationCase = {
  name: "two-fluids-repeatability",
  about: "Two fluids end with the same bits, whatever the threads, the output or a resume.",
  async run({ full, folder }) {
    const checks: Check[] = [];
    const particle = pushedParticle({ ...COARSE, pushTime: 0.5, run: { duration: 0.9, step: 0.1 } });
    for (const [name, scene] of Object.entries(full ? { particle, bubble: risingBubble(0.5) } : { particle }))
      checks.push(...(await repeatChecks(name, scene, 0.4, { full, folder })));
    return checks;
  },
};
