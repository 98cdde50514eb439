import type { Scene } from "../../../src/index.js";
import { atMost, type Check, type ValidationCase } from "../../case.js";
import { type FluidEntry, simulateAlone } from "../flow/scenes.js";
import { exactly } from "../support/claims.js";
import { greatest, last } from "../support/figures.js";
import { repeatChecks } from "../support/repeats.js";
import { creeping, giesekus, sheared } from "./scenes.js";

const RADIUS = 0.05;

/** Of the channel: its height, and its length for each disc. */
const [HEIGHT, ROOM] = [0.5, 0.08];

/** Discs at random in a channel, of which they fill a fifth. */
function crowd(count: number, run: Scene["run"]): Scene {
  const length = ROOM * count;
  const region = { box: { min: [-length / 2, -HEIGHT / 2], max: [length / 2, HEIGHT / 2] } } as const;
  const fluid = { ...giesekus(0.5, 0.1, 0.5), refine: 0.7 };
  return { ...sheared({ at: [], radius: RADIUS, height: HEIGHT, length, fluid, run }), grains: [{ count, region }] };
}

export const suspension: ValidationCase = {
  name: "cut-suspension",
  about: "Fifty discs in a polymer are sheared to a strain of 20, and pass each other without overlapping.",
  async run({ full, folder }) {
    const [count, strain] = full ? [50, 20] : [10, 0.6];
    const { summary, series, grains } = await simulateAlone(
      crowd(count, { duration: strain, ...(!full && { step: 0.06 }) }),
      folder,
    );
    const length = ROOM * count;
    const overlaps = grains.flatMap(({ position: [x, y] }, one) =>
      grains.slice(0, one).map(({ position }) => {
        const along = position[0] - x;
        return 2 - Math.hypot(along - length * Math.round(along / length), position[1] - y) / RADIUS;
      }),
    );
    return [
      exactly("strain reached", summary.time, strain),
      exactly("discs in the fluid", last(series.wet_grains), count),
      atMost({
        quantity: "greatest overlap, in radii",
        value: greatest(overlaps),
        reference: 0.02,
        source: "stiff grains",
      }),
    ];
  },
};

/** The first two keep most of their factors from step to step, and the ring's mesh turns. */
function repeatedScenes(full: boolean): [string, Scene][] {
  const run = { duration: 1.2, step: 0.12 };
  const at: [number, number][] = [
    [-0.15, 0.2],
    [0.1, 0.03],
  ];
  const ring: FluidEntry = {
    ...giesekus(1),
    domain: { annulus: { inner_radius: 1, outer_radius: 3 } },
    boundaries: { inner: { spin: 1 } },
    refine: 0.35,
  };
  const scenes: [string, Scene][] = [
    ["a pair", sheared({ at, length: 2, fluid: { ...giesekus(1), spacing: 0.06 }, run })],
    ["a ring", creeping(0.3, [{ position: [2, 0] }], ring, { run })],
  ];
  return full ? [...scenes, ["twenty", crowd(20, { duration: 2 })]] : scenes;
}

export const cutRepeatability: ValidationCase = {
  name: "cut-repeatability",
  about: "Discs in a sheared polymer end with the same bits, whatever the threads, the output or a resume.",
  async run({ full, folder }) {
    const checks: Check[] = [];
    for (const [name, scene] of repeatedScenes(full))
      checks.push(...(await repeatChecks(name, scene, 0.5, { full, folder })));
    return checks;
  },
};
