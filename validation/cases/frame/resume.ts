import { atLeast, type Check, near, type ValidationCase } from "../../case.js";
import { type Results, simulate } from "../../simulate.js";
import { interrupted, resumedInNewProcess, sameBits } from "../support/bits.js";
import { last } from "../support/figures.js";
import { layer, randomPacking, simpleShear } from "./scenes.js";

function sameSeries(name: string, plain: Results, other: Results): Check {
  const [expected, found] = [plain, other].map(({ series }) => Object.values(series).flat());
  const value =
    Math.abs(found.length - expected.length) + expected.filter((cell, at) => !Object.is(cell, found[at])).length;
  return near({
    quantity: `${name}: cells of series.csv that differ`,
    value,
    reference: 0,
    tolerance: 0,
    source: "exact",
  });
}

export const frameResume: ValidationCase = {
  name: "frame-resume",
  about: "A test in a frame that is stopped midway and resumed in a new process changes no bit.",
  async run({ full, folder }) {
    const [count, increments] = full ? [300, 40] : [30, 10];
    const shear = { gradient: simpleShear(0.1), increments };
    const scenes = {
      "bonded layer": layer(count, 1, 10, increments),
      ...(full && {
        P: randomPacking(count, 1, { ...shear, boundary: "periodic" }),
        T: randomPacking(count, 1, { ...shear, boundary: "traction" }),
      }),
    };
    const checks: Check[] = [];
    for (const [name, scene] of Object.entries(scenes)) {
      const plain = await simulate(scene, folder, { threads: 1 });
      const half = await interrupted(scene, folder, 0.75);
      const value = plain.summary.steps - half.summary.steps;
      const resumed = resumedInNewProcess(half);
      checks.push(
        atLeast({
          quantity: `${name}: steps after the pause`,
          value,
          reference: 100,
          source: "there must be work left",
        }),
        sameBits(name, plain, resumed),
        sameSeries(name, plain, resumed),
      );
      if (!plain.series.broken_bonds) continue;
      const broken = last(plain.series.broken_bonds) - last(half.series.broken_bonds);
      const source = "there must be bonds to remember";
      checks.push(atLeast({ quantity: `${name}: bonds that break after it`, value: broken, reference: 1, source }));
    }
    return checks;
  },
};
