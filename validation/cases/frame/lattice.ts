import { atMost, type Check, type ValidationCase } from "../../case.js";
import { simulate } from "../../simulate.js";
import { exactly, within } from "../support/claims.js";
import { last } from "../support/figures.js";
import { BOUNDARIES, LATTICE, LETTERS, lattice, STIFFNESS, TOLERANCE, worstResidual } from "./scenes.js";

const STRETCH = 0.97;
const counted = within(1e-9, "n rows of contacts over a width of n − 1 spacings");

async function evenCompression(across: number, folder: string): Promise<Check[]> {
  const spacing = STRETCH * LATTICE.spacing;
  const infinite = (-STIFFNESS * (2 * LATTICE.radius - spacing)) / spacing;
  const checks: Check[] = [];
  for (const boundary of ["displacement", "periodic"] as const) {
    const gradient = [
      [STRETCH, 0],
      [0, STRETCH],
    ];
    const { series } = await simulate(lattice(across, { gradient, boundary, increments: 3 }), folder, { threads: 1 });
    const name = `${across ** 2} discs, ${LETTERS[boundary]}`;
    const reference = across / (across - 1);
    checks.push(
      counted(`${name}: stress over the infinite lattice's`, last(series.stress_xx) / infinite, reference),
      counted(`${name}: the same from the frame's forces`, last(series.piola_yy) / STRETCH / infinite, reference),
    );
  }
  return checks;
}

async function compressionAndShear(across: number, increments: number, folder: string): Promise<Check[]> {
  const gradient = [
    [STRETCH, -0.3],
    [-0.3, STRETCH],
  ];
  const checks: Check[] = [];
  for (const boundary of BOUNDARIES) {
    const { series } = await simulate(lattice(across, { gradient, boundary, increments }), folder, { threads: 1 });
    const name = `${across ** 2} discs, ${LETTERS[boundary]}, sheared`;
    const value = worstResidual(series);
    checks.push(
      exactly(`${name}: increments`, series.time.length - 1, increments),
      within(1e-9, "(15)")(`${name}: mean F_xy at the end`, last(series.gradient_xy), -0.3),
      atMost({ quantity: `${name}: worst residual`, value, reference: TOLERANCE, source: "the servo's tolerance" }),
    );
  }
  return checks;
}

export const frameLattice: ValidationCase = {
  name: "frame-lattice",
  about: "Square lattices of discs in a frame: their stress, and compression with shear under each boundary.",
  async run({ full, folder }) {
    const checks: Check[] = [];
    for (const across of [5, 10, 15]) checks.push(...(await evenCompression(across, folder)));
    for (const across of full ? [5, 10, 15] : [5])
      checks.push(...(await compressionAndShear(across, full ? 300 : 30, folder)));
    return checks;
  },
};
