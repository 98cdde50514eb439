import type { Scene } from "../../../src/index.js";
import { atLeast, type ValidationCase } from "../../case.js";
import { simulate } from "../../simulate.js";
import { interrupted, resumedInNewProcess, sameBits } from "../support/bits.js";
import { last } from "../support/figures.js";
import { GRAVITY } from "../support/scenes.js";

const SCALE = 1024;

/** A lattice is thrown into a box while more grains appear above it. Lengths and times are multiplied by `scale`. */
function tumble(across: number, scale: number, output: Scene["output"] = {}): Scene {
  const size = 0.01 * scale;
  const spacing = 1.5 * size;
  const width = across * spacing;
  const duration = 0.08 * scale;
  return {
    gravity: [0, 0, -GRAVITY / scale],
    materials: { soft: { young: 1e6 } },
    shapes: {
      stone: { ellipsoid: { radii: [0.6 * size, 0.5 * size, 0.4 * size] }, vertices: 30 },
      pebble: { ellipsoid: { radii: [0.55 * size, 0.5 * size, 0.5 * size] }, vertices: 50 },
    },
    grains: [
      {
        shape: ["stone", "pebble"],
        lattice: { spacing, counts: [across, across, 5], origin: [spacing / 2, spacing / 2, spacing / 2] },
        orientation: "random",
        velocity: [-0.3, -0.2, -0.7],
      },
      {
        shape: "stone",
        size: { uniform: [0.7 * size, 1.2 * size] },
        count: across * across,
        region: { box: { min: [0, 0, 4 * spacing], max: [width, width, 8 * spacing] } },
        over: 0.8 * duration,
      },
    ],
    walls: [{ box: { min: [0, 0, 0], max: [width, width, 8 * spacing] } }],
    run: { duration },
    output: { every: duration, ...output },
  };
}

export const repeatability: ValidationCase = {
  name: "repeatability",
  about: "Tumbling grains end with the same bits, whatever the threads, the output, a resume or the scale.",
  async run({ full, folder }) {
    const across = full ? 12 : 4;
    const scene = tumble(across, 1);
    const plain = await simulate(scene, folder, { threads: 1 });
    const watched = tumble(across, 1, { every: 0.0037, frames: "surfaces", checkpoint: 0.1 });
    const half = await interrupted(tumble(across, 1, { every: 0.004 }), folder);
    const source = "there must be work to share, and friction to remember";
    const stepsLeft = plain.summary.steps - half.summary.steps;
    return [
      atLeast({ quantity: "contacts at the pause", value: last(half.series.contacts), reference: 100, source }),
      atLeast({ quantity: "steps after the pause", value: stepsLeft, reference: 100, source }),
      sameBits("2 threads", plain, await simulate(scene, folder, { threads: 2 })),
      sameBits("4 threads", plain, await simulate(scene, folder, { threads: 4 })),
      sameBits("with output", plain, await simulate(watched, folder, { threads: 1 })),
      sameBits("resumed in a new process", plain, resumedInNewProcess(half)),
      sameBits("scaled by 1,024", plain, await simulate(tumble(across, SCALE), folder, { threads: 1 }), SCALE),
    ];
  },
};
