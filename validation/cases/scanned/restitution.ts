import type { Scene } from "../../../src/index.js";
import { subdividedIcosahedron } from "../../../src/shape/builtin/polyhedra.js";
import { equivalentDiameter } from "../../../src/shape/mesh.js";
import { atMost, type Check, near, type ValidationCase } from "../../case.js";
import { greatest } from "../support/figures.js";
import { follow } from "../support/follow.js";
import { worstRestitution } from "../support/rebounds.js";
import { ballMass, FLOOR, meshFile } from "../support/scenes.js";

const SIZE = 0.01;
const ASKED = [0.1, 0.3, 0.5, 0.7, 0.9];
/** [m/s] */
const SPEEDS = [2, 0.02];
const LAWS = [
  { name: "default law", contact: {} },
  { name: "exponent 1", contact: { exponent: 1 } },
  { name: "exponent 2", contact: { exponent: 2 } },
];
/** A ball of 642 vertices, whose mirror planes keep the impact central. */
const SUBDIVISIONS = 3;
/** How far each shape reaches along z, at a size of 1. */
const REACH = {
  ball: 1 / equivalentDiameter(subdividedIcosahedron(1, SUBDIVISIONS).mass.volume),
  cube: 0.5 / equivalentDiameter(1),
  octahedron: 1 / equivalentDiameter(4 / 3),
};
type ShapeName = keyof typeof REACH;
const CONTACTS: { name: string; upper: ShapeName; lower: ShapeName }[] = [
  { name: "round", upper: "ball", lower: "ball" },
  { name: "flat", upper: "cube", lower: "cube" },
  { name: "pointed", upper: "octahedron", lower: "cube" },
];
/** The lower grain's size over the upper one's. A plane stands in for a grain of endless size. */
const PARTNERS = [1, 4, Number.POSITIVE_INFINITY];

interface Trial {
  upper: ShapeName;
  lower: ShapeName;
  ratio: number;
  speed: number;
  /** Impacts for each restitution. Each begins at another point within a step. */
  repeats: number;
}

/** The worst error of impacts side by side. A run by `steps` takes the program's longest step. */
async function worstError(base: Pick<Scene, "shapes" | "contact">, trial: Trial): Promise<number> {
  const { upper, lower, ratio, speed, repeats } = trial;
  const onPlane = ratio === Number.POSITIVE_INFINITY;
  const asked = ASKED.flatMap((restitution) => Array<number>(repeats).fill(restitution));
  const grains = asked.flatMap((restitution, index): NonNullable<Scene["grains"]> => {
    const material = `e${100 * restitution}`;
    const x = 20 * SIZE * index;
    const gap = speed * 1e-4 * (1 + Math.SQRT2 * (index % repeats));
    const z = REACH[upper] * SIZE + gap;
    const falling = { shape: upper, material, size: SIZE, position: [x, 0, z], velocity: [0, 0, -speed] } as const;
    if (onPlane) return [falling];
    return [falling, { shape: lower, material, size: ratio * SIZE, position: [x, 0, -REACH[lower] * ratio * SIZE] }];
  });
  const scene: Scene = {
    ...base,
    materials: Object.fromEntries([...ASKED, 1].map((restitution) => [`e${100 * restitution}`, { restitution }])),
    grains,
    walls: onPlane ? [{ ...FLOOR, material: "e100" }] : [],
    run: { steps: 100_000 },
  };
  return worstRestitution(scene, { asked, speed, onPlane });
}

export const restitution: ValidationCase = {
  name: "restitution",
  about: "Central impacts, slow and fast, on an equal grain, a larger one and a plane, asked to give 0.1 to 0.9.",
  async run({ full, folder }) {
    const ball = { file: meshFile(folder, "ball", subdividedIcosahedron(SIZE, SUBDIVISIONS).surface) };
    const all = { ball, cube: { cube: { edge: SIZE } }, octahedron: { octahedron: { edge: SIZE } } };
    const checks: Check[] = [];
    for (const { name: law, contact } of LAWS) {
      for (const { name, upper, lower } of CONTACTS) {
        // A known miss, which the full form reports: the force of w = k V jumps when faces meet.
        if (contact.exponent === 1 && name === "flat" && !full) continue;
        const shapes = { [upper]: all[upper], [lower]: all[lower] };
        const errors = [];
        for (const [index, ratio] of PARTNERS.entries()) {
          for (const speed of full ? SPEEDS : [SPEEDS[index % SPEEDS.length]]) {
            errors.push(await worstError({ shapes, contact }, { upper, lower, ratio, speed, repeats: full ? 8 : 2 }));
          }
        }
        const quantity = `${law}, ${name}: worst error`;
        checks.push(
          atMost({ quantity, value: greatest(errors), reference: 0.03, source: "the restitution asked for" }),
        );
      }
    }
    return checks;
  },
};

/** The duration of Hertz's impact, in units of its greatest overlap over its speed. */
const HERTZ_DURATION = 2.9433;

export const hertz: ValidationCase = {
  name: "hertz",
  about: "Two finely meshed elastic balls collide head on.",
  async run({ full }) {
    const [radius, speed, young, poisson] = [SIZE / 2, 1, 1e7, 0.25];
    const modulus = young / (2 * (1 - poisson ** 2));
    const overlap = ((15 * (ballMass(SIZE) / 2) * speed ** 2) / (16 * modulus * Math.sqrt(radius / 2))) ** 0.4;
    const duration = (HERTZ_DURATION * overlap) / speed;
    const scene: Scene = {
      materials: { elastic: { young, poisson, friction: 0, restitution: 1 } },
      shapes: { ball: { ellipsoid: { radii: [radius, radius, radius] }, vertices: full ? 20_000 : 2000 } },
      grains: [{ position: [-1.01 * radius, 0, 0], velocity: [speed, 0, 0] }, { position: [1.01 * radius, 0, 0] }],
      run: { duration: 2 * duration },
    };
    const samples = await follow(scene, { steps: 1 }, (engine) => {
      const { position } = engine.grains();
      return {
        overlap: SIZE - (position[3] - position[0]),
        touching: engine.measure().get("contacts") ? engine.step : 0,
      };
    });
    const claim = (quantity: string, value: number, reference: number): Check =>
      near({ quantity, value, reference, tolerance: 0.03 * reference, source: "Hertz 1882" });
    const touching = samples.reduce((sum, sample) => sum + sample.touching, 0);
    return [
      claim("greatest overlap [m]", greatest(samples.map((sample) => sample.overlap)), overlap),
      claim("duration [s]", touching, duration),
    ];
  },
};
