import { Random } from "../../../src/compute/random.js";
import type { Scene } from "../../../src/index.js";
import { randomGrain } from "../../../src/shape/harmonics/random-grain.js";
import { prepareHarmonics } from "../../../src/shape/prepare.js";
import { atLeast, atMost, type Check, type ValidationCase } from "../../case.js";
import { greatest, percentOff, rootMeanSquare } from "../support/figures.js";
import { follow, groupEnergies, kinetic } from "../support/follow.js";
import { meshFile } from "../support/scenes.js";

const SIZE = 0.02;
const DURATION = 0.15;
const CONSERVED = "conservation of energy";

/** Each pair in other orientations, and too far from the next to meet it. */
function collisions(file: string, pairs: number, contact: Scene["contact"]): Scene {
  const random = new Random(0);
  const grains = Array.from(
    { length: pairs },
    (_, pair): NonNullable<Scene["grains"]> => [
      { size: SIZE, position: [-0.025, 0, pair], orientation: [...random.orientation()], velocity: [0.5, 0, 0] },
      { size: SIZE, position: [0.025, 0.004, pair], orientation: [...random.orientation()], velocity: [-0.5, 0, 0] },
    ],
  );
  return {
    materials: { elastic: { young: 1e6, friction: 0, restitution: 1 } },
    shapes: { stone: { file } },
    grains: grains.flat(),
    contact,
    run: { duration: DURATION },
  };
}

async function outcomeOf(scene: Scene) {
  const [start, end] = await follow(scene, {}, (engine, setup) => ({
    step: engine.step,
    pairs: groupEnergies(engine, setup, 2),
  }));
  const given = kinetic(start.pairs[0]);
  return {
    step: start.step,
    errors: end.pairs.map((pair) => percentOff(kinetic(pair), given)),
    turning: end.pairs.map((pair) => (100 * pair.rotational) / given),
  };
}

async function checksOf(law: string, scene: Scene): Promise<Check[]> {
  const { step, errors, turning } = await outcomeOf(scene);
  const shorter = await outcomeOf({ ...scene, run: { duration: DURATION, step: step / 4 } });
  return [
    atLeast({
      quantity: `${law}: energy turned into spin, root mean square [%]`,
      value: rootMeanSquare(turning),
      reference: 1,
      source: "the impacts must be off centre",
    }),
    atMost({ quantity: `${law}: worst energy error [%]`, value: greatest(errors), reference: 0.5, source: CONSERVED }),
    atLeast({
      quantity: `${law}: root mean square error, over that at a quarter of the step`,
      value: rootMeanSquare(errors) / rootMeanSquare(shorter.errors),
      reference: 4,
      source: "convergence of at least first order",
    }),
  ];
}

export const impact: ValidationCase = {
  name: "impact",
  about: "Two stones collide off centre in several orientations, without friction or damping, and return their energy.",
  async run({ full, folder }): Promise<Check[]> {
    const { surface } = prepareHarmonics(randomGrain({ seed: 1, roughness: 0.7 }), { vertices: 1000 });
    const file = meshFile(folder, "stone", surface);
    const pairs = full ? 100 : 8;
    return [
      ...(await checksOf("default law", collisions(file, pairs, {}))),
      ...(await checksOf("exponent 1", collisions(file, pairs, { exponent: 1 }))),
    ];
  },
};
