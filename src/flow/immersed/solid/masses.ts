// The mass of an elastic body is consistent, and not lumped. The fluid's is too, so in a light body a lumped lack of mass
// would outweigh it in short waves.
import { areaOfQuad, type Solids } from "./solids.js";

/** The consistent mass less the lumped, by how many corners apart two are. */
const SHARES = [-5, 2, 1, 2].map((share) => share / 36);
/** Of an element's mass: a smaller one is rounding, whose sign must not matter. */
export const NEUTRAL = 1e-9;

/** For each element; 0 in a body that has no short waves. */
export function sharedMasses(
  { bodies, rest, quads, quadCount }: Solids,
  densityOf: (own: number, quad: number) => number,
): Float64Array {
  const masses = new Float64Array(quadCount);
  for (const body of bodies.filter(({ kind }) => kind === "elastic")) {
    for (let quad = body.quads[0]; quad < body.quads[1]; quad++) {
      const density = densityOf(body.density, quad);
      if (Math.abs(density) > NEUTRAL * body.density) masses[quad] = density * areaOfQuad(rest, quads, quad);
    }
  }
  return masses;
}

/** Goes through the entries that make lumped masses consistent. Rows and columns are the solids' numbers. */
export function forEachShare(
  { quads }: Solids,
  masses: Float64Array,
  visit: (row: number, column: number, mass: number) => void,
): void {
  for (let quad = 0; quad < masses.length; quad++) {
    for (let pair = 0; pair < 16 && masses[quad] !== 0; pair++) {
      const row = 2 * quads[4 * quad + (pair >> 2)];
      const column = 2 * quads[4 * quad + (pair & 3)];
      const mass = masses[quad] * SHARES[(pair - (pair >> 2)) & 3];
      visit(row, column, mass);
      visit(row + 1, column + 1, mass);
    }
  }
}
