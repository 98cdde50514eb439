import { check, InputError, type Scene } from "../../../src/index.js";
import type { ValidationCase } from "../../case.js";
import { simulate } from "../../simulate.js";
import { exactly, within } from "../support/claims.js";
import { last } from "../support/figures.js";

const [SIZE, YOUNG, POISSON] = [1e-3, 1e8, 0.25];
const SPACING = 0.999 * SIZE;
const STRETCHES = [0.998, 0.997, 0.996];

function latticeScene(side: number, shape: NonNullable<Scene["shapes"]>[string]): Scene {
  const span = [0, side * SPACING] as const;
  const gradient = STRETCHES.map((stretch, row) => STRETCHES.map((_, column) => (row === column ? stretch : 0)));
  return {
    materials: { bead: { young: YOUNG, poisson: POISSON } },
    shapes: { bead: shape },
    grains: [{ lattice: { spacing: SPACING, counts: [side, side, side] } }],
    periodic: { x: span, y: span, z: span },
    run: { deform: { gradient, increments: 1 } },
  };
}

/** Each sphere carries one contact along an axis, on its own share of the cell's face. */
function hertzStress(axis: number): number {
  const overlap = SIZE - SPACING * STRETCHES[axis];
  const force = (4 / 3) * (YOUNG / (2 * (1 - POISSON ** 2))) * Math.sqrt((SIZE / 4) * overlap) * overlap;
  return -force / (SPACING ** 2 * STRETCHES[(axis + 1) % 3] * STRETCHES[(axis + 2) % 3]);
}

const isRefused = (scene: Scene): Promise<number> =>
  check(scene).then(
    () => 0,
    (error) => Number(error instanceof InputError && /too short|periodic span/.test(error.message)),
  );

export const cellLattice: ValidationCase = {
  name: "cell-lattice",
  about: "A periodic lattice of 8, 64 or 512 spheres has one stress, and a cell too small is refused.",
  async run({ folder }) {
    const sphere = { sphere: { radius: SIZE / 2 } };
    const checks = [];
    for (const side of [2, 4, 8]) {
      const { series } = await simulate(latticeScene(side, sphere), folder);
      for (const [axis, name] of ["xx", "yy", "zz"].entries()) {
        const stress = last(series[`stress_${name}`]);
        checks.push(within(1e-5, "Hertz")(`${side ** 3} spheres: stress_${name} [Pa]`, stress, hertzStress(axis)));
      }
    }
    return [
      ...checks,
      exactly("a sphere that would touch itself is refused", await isRefused(latticeScene(1, sphere)), 1),
      exactly("8 cubes are refused", await isRefused(latticeScene(2, { cube: { edge: SIZE } })), 1),
    ];
  },
};
