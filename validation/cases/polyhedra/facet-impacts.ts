import { fromAxisAngle, IDENTITY, type Quaternion } from "../../../src/compute/quaternion.js";
import { Random } from "../../../src/compute/random.js";
import { normalize } from "../../../src/compute/vector.js";
import type { Scene } from "../../../src/index.js";
import { atMost, type Check, type ValidationCase } from "../../case.js";
import { greatest, last, mean } from "../support/figures.js";
import { follow, groupEnergies, kinetic } from "../support/follow.js";
import { worstRestitution } from "../support/rebounds.js";
import { FLOOR } from "../support/scenes.js";

const EDGE = 0.01;
const SIZE = EDGE * Math.cbrt(6 / Math.PI);
const ASKED = [0.1, 0.3, 0.5, 0.7, 0.9];
const FACET_PRESSURE = { law: "facet-pressure" } as const;
/** How a cube meets a face, and how far it then reaches, in edges. */
const LANDINGS: { name: string; orientation: Quaternion; reach: number }[] = [
  { name: "face", orientation: IDENTITY, reach: 0.5 },
  { name: "edge", orientation: fromAxisAngle([1, 0, 0], Math.PI / 4), reach: Math.SQRT1_2 },
  { name: "corner", orientation: fromAxisAngle(normalize([1, -1, 0]), Math.atan(Math.SQRT2)), reach: Math.sqrt(0.75) },
];
/** The struck cube's size over the striker's. A plane stands in for a cube of endless size. */
const PARTNERS = [1, 10, Number.POSITIVE_INFINITY];

/** Of impacts side by side, each of which begins at another point within a step. */
async function worstRebound(landing: (typeof LANDINGS)[number], ratio: number, speed: number, repeats: number) {
  const onPlane = ratio === Number.POSITIVE_INFINITY;
  const asked = ASKED.flatMap((restitution) => Array<number>(repeats).fill(restitution));
  const grains = asked.flatMap((restitution, index): NonNullable<Scene["grains"]> => {
    const material = `e${100 * restitution}`;
    const x = 30 * EDGE * index;
    const z = landing.reach * EDGE + speed * 1e-4 * (1 + Math.SQRT2 * (index % repeats));
    const orientation: [number, number, number, number] = [...landing.orientation];
    const striker = { material, orientation, position: [x, 0, z], velocity: [0, 0, -speed] } as const;
    return onPlane ? [striker] : [striker, { material, size: ratio * SIZE, position: [x, 0, (-ratio * EDGE) / 2] }];
  });
  const scene: Scene = {
    materials: Object.fromEntries([...ASKED, 1].map((restitution) => [`e${100 * restitution}`, { restitution }])),
    shapes: { cube: { cube: { edge: EDGE } } },
    grains,
    walls: onPlane ? [{ ...FLOOR, material: "e100" }] : [],
    contact: FACET_PRESSURE,
    run: { steps: 100_000 },
  };
  return worstRestitution(scene, { asked, speed, onPlane });
}

export const facetRestitution: ValidationCase = {
  name: "facet-restitution",
  about: "A cube lands on its face, edge or corner: on its like, on one ten times as large, and on a plane.",
  async run({ full }) {
    const checks: Check[] = [];
    for (const landing of LANDINGS) {
      const errors: number[] = [];
      for (const ratio of PARTNERS) {
        for (const speed of full ? [2, 0.2, 0.02] : [1])
          errors.push(await worstRebound(landing, ratio, speed, full ? 8 : 2));
      }
      const quantity = `${landing.name}: worst error, asked for 0.1 to 0.9`;
      checks.push(atMost({ quantity, value: greatest(errors), reference: 0.01, source: "the restitution asked for" }));
    }
    return checks;
  },
};

const TUMBLERS = {
  cube: { cube: { edge: EDGE } },
  tetrahedron: { tetrahedron: { edge: EDGE } },
  tetromino: { tetromino: { kind: "Z", edge: EDGE } },
  nut: { nut: { width: EDGE } },
} satisfies Scene["shapes"];

/** The change of each pair's kinetic energy, as a share of it. */
async function energyChanges(shape: NonNullable<Scene["shapes"]>[string], pairs: number): Promise<number[]> {
  const random = new Random(1);
  const grains = Array.from({ length: 2 * pairs }, (_, index): NonNullable<Scene["grains"]>[number] => {
    const side = index % 2 === 0 ? -1 : 1;
    return {
      size: SIZE,
      orientation: [...random.orientation()],
      position: [1.2 * side * SIZE, random.uniform(-0.2, 0.2) * SIZE, 30 * SIZE * Math.floor(index / 2)],
      velocity: [-0.5 * side, 0, 0],
    };
  });
  const scene: Scene = {
    materials: { elastic: { friction: 0, restitution: 1 } },
    shapes: { shape },
    grains,
    contact: FACET_PRESSURE,
    run: { duration: 0.08 },
  };
  const samples = await follow(scene, { time: 0.08 }, (engine, setup) => groupEnergies(engine, setup, 2).map(kinetic));
  return last(samples).map((energy, pair) => energy / samples[0][pair] - 1);
}

export const facetEnergy: ValidationCase = {
  name: "facet-energy",
  about: "Elastic, frictionless polyhedra collide in random orientations under the facet-pressure law.",
  async run({ full }) {
    const checks: Check[] = [];
    const source = "conservation of energy";
    for (const [name, shape] of Object.entries(TUMBLERS)) {
      const changes = await energyChanges(shape, full ? 200 : 10);
      const worst = greatest(changes.map(Math.abs));
      checks.push(
        atMost({ quantity: `${name}: worst change of energy`, value: worst, reference: 0.01, source }),
        atMost({ quantity: `${name}: mean change, in size`, value: Math.abs(mean(changes)), reference: 0.001, source }),
      );
    }
    return checks;
  },
};
