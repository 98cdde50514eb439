import type { Scene } from "../../../src/index.js";
import { atMost, type Check, type ValidationCase } from "../../case.js";
import { greatest, last, percentOff } from "../support/figures.js";
import { follow } from "../support/follow.js";
import { FLOOR } from "../support/scenes.js";

const SIZE = 0.01;
/** [m/s] */
const SPEED = 0.5;
const LAWS = ["hertz-mindlin", "linear", "facet-pressure"] as const;
/** The lower sphere's size over the upper one's. A plane stands in for one of endless size. */
const PARTNERS = [1, 3, 10, Number.POSITIVE_INFINITY];

/** Impacts side by side, at these gaps. A run by `steps` takes the program's longest step. */
function impacts(law: (typeof LAWS)[number], restitution: number, ratio: number, gaps: number[]): Scene {
  const onPlane = ratio === Number.POSITIVE_INFINITY;
  const grains = gaps.flatMap((gap, index): NonNullable<Scene["grains"]> => {
    const x = 20 * SIZE * index;
    const falling = { position: [x, 0, SIZE / 2 + gap], velocity: [0, 0, -SPEED] } as const;
    return onPlane ? [falling] : [falling, { size: ratio * SIZE, position: [x, 0, (-ratio * SIZE) / 2] }];
  });
  return {
    materials: { only: { restitution } },
    shapes: { ball: { sphere: { radius: SIZE / 2 } } },
    grains,
    walls: onPlane ? [FLOOR] : [],
    contact: { law },
    run: { steps: 1000 },
  };
}

/** Of impacts that close at evenly spread points within a step [%]. */
async function worstError(law: (typeof LAWS)[number], asked: number, ratio: number, count: number): Promise<number> {
  const phases = Array.from({ length: count }, (_, index) => 2 + (index + 0.01) / count);
  const [step] = await follow(
    impacts(
      law,
      asked,
      ratio,
      phases.map(() => 0),
    ),
    { isOver: () => true },
    (engine) => engine.step,
  );
  const gaps = phases.map((phase) => phase * SPEED * step);
  const { velocity } = last(await follow(impacts(law, asked, ratio, gaps), {}, (engine) => engine.grains()));
  const rising = (row: number): number => velocity[3 * row + 2];
  const rebounds = gaps.map((_, index) =>
    Number.isFinite(ratio) ? rising(2 * index) - rising(2 * index + 1) : rising(index),
  );
  return greatest(rebounds.map((rebound) => percentOff(rebound / SPEED, asked)));
}

export const sphereRestitution: ValidationCase = {
  name: "sphere-restitution",
  about:
    "Spheres rebound as asked from spheres up to ten times their size and from a wall, whenever in a step they meet.",
  async run({ full }) {
    const checks: Check[] = [];
    for (const law of LAWS) {
      for (const asked of full ? [0.1, 0.2, 0.3, 0.5, 0.7, 0.9, 1] : [0.1, 0.5, 1]) {
        const errors = [];
        for (const ratio of PARTNERS) errors.push(await worstError(law, asked, ratio, full ? 64 : 16));
        const quantity = `${law}, ${asked}: worst error [%]`;
        checks.push(atMost({ quantity, value: greatest(errors), reference: 1, source: "the restitution asked for" }));
      }
    }
    return checks;
  },
};
