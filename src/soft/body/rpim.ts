// Radial point interpolation (Wang and Liu, 2002), with Mollon's Gaussians and the monomials up to the second degree.

/** A Gaussian is exp(−(3 d / D)²), where a circle of radius D holds twenty nodes: 2.35 spacings. */
const NARROWNESS = (3 / 2.35) ** 2;
/** A monomial that the others give at all nodes, to this share, is left out. */
const DEPENDENT = 0.02;

/** Gauss's elimination with row pivoting. The rows carry their right-hand side, and are spoilt. */
function solved(rows: number[][]): number[] {
  const size = rows.length;
  for (let column = 0; column < size; column++) {
    let best = column;
    for (let row = column + 1; row < size; row++) {
      if (Math.abs(rows[row][column]) > Math.abs(rows[best][column])) best = row;
    }
    const pivot = rows[best];
    rows[best] = rows[column];
    rows[column] = pivot;
    for (let row = column + 1; row < size; row++) {
      const own = rows[row];
      const factor = own[column] / pivot[column];
      for (let k = column + 1; k <= size; k++) own[k] -= factor * pivot[k];
    }
  }
  const solution = Array<number>(size).fill(0);
  for (let row = size - 1; row >= 0; row--) {
    let rest = rows[row][size];
    for (let k = row + 1; k < size; k++) rest -= rows[row][k] * solution[k];
    solution[row] = rest / rows[row][row];
  }
  return solution;
}

/** The linear ones, and those of the others that the nodes tell apart. */
function independent(monomials: number[][]): number[][] {
  const basis: number[][] = [];
  const dot = (a: number[], b: number[]): number => a.reduce((total, value, i) => total + value * b[i], 0);
  return monomials.filter((monomial, index) => {
    let rest = monomial;
    for (const unit of basis) {
      const along = dot(rest, unit);
      rest = rest.map((value, i) => value - along * unit[i]);
    }
    const length = Math.sqrt(dot(rest, rest));
    if (index >= 3 && !(length > DEPENDENT * Math.sqrt(dot(monomial, monomial)))) return false;
    basis.push(rest.map((value) => value / length));
    return true;
  });
}

export interface ShapeValues {
  weights: number[];
  /** Whether they reproduce every quadratic. */
  isComplete: boolean;
}

/** The shape functions at the origin, of nodes whose places are given in spacings. */
export function shapeValues(xs: number[], ys: number[], degree: 1 | 2): ShapeValues {
  const gaussian = (dx: number, dy: number): number => Math.exp(-NARROWNESS * (dx * dx + dy * dy));
  const linear = [xs.map(() => 1), xs, ys];
  const quadratic = [xs.map((x) => x * x), xs.map((x, i) => x * ys[i]), ys.map((y) => y * y)];
  const monomials = degree === 1 ? linear : independent([...linear, ...quadratic]);
  const rows = xs.map((x, i) => [
    ...xs.map((other, j) => gaussian(x - other, ys[i] - ys[j])),
    ...monomials.map((monomial) => monomial[i]),
    gaussian(x, ys[i]),
  ]);
  for (const [index, monomial] of monomials.entries()) {
    rows.push([...monomial, ...monomials.map(() => 0), index === 0 ? 1 : 0]);
  }
  return { weights: solved(rows).slice(0, xs.length), isComplete: monomials.length === 6 };
}
