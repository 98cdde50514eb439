// Radial point interpolation (Wang and Liu, 2002), with Mollon's Gaussians and the monomials up to the second degree.

/** A Gaussian is exp(−(3 d / D)²), where a circle of radius D holds twenty nodes: 2.35 spacings. */
const NARROWNESS = (3 / 2.35) ** 2;
/** A monomial of the second degree that the others give at all nodes, to this share, is left out. */
const DEPENDENT = 0.02;
const MONOMIALS: ((x: number, y: number) => number)[] = [
  () => 1,
  (x) => x,
  (_, y) => y,
  (x) => x * x,
  (x, y) => x * y,
  (_, y) => y * y,
];
const LINEAR = 3;

const gaussian = (dx: number, dy: number): number => Math.exp(-NARROWNESS * (dx * dx + dy * dy));

function dot(a: number[], b: number[], count = a.length): number {
  let total = 0;
  for (let i = 0; i < count; i++) total += a[i] * b[i];
  return total;
}

function addTo(sum: number[], factor: number, term: number[]): void {
  for (let i = 0; i < sum.length; i++) sum[i] += factor * term[i];
}

/** The rows of L, where L Lᵀ holds each node's Gaussian at each other. */
function choleskyOfGaussians(xs: number[], ys: number[]): number[][] {
  const rows: number[][] = [];
  for (let i = 0; i < xs.length; i++) {
    const row: number[] = [];
    for (let j = 0; j < i; j++) row.push((gaussian(xs[i] - xs[j], ys[i] - ys[j]) - dot(row, rows[j], j)) / rows[j][j]);
    row.push(Math.sqrt(1 - dot(row, row)));
    rows.push(row);
  }
  return rows;
}

/** L⁻¹ values, in place. */
function forward(rows: number[][], values: number[]): number[] {
  for (let i = 0; i < values.length; i++) values[i] = (values[i] - dot(rows[i], values, i)) / rows[i][i];
  return values;
}

/** L⁻ᵀ values, in place. */
function backward(rows: number[][], values: number[]): number[] {
  for (let i = values.length - 1; i >= 0; i--) {
    values[i] /= rows[i][i];
    for (let j = 0; j < i; j++) values[j] -= rows[i][j] * values[i];
  }
  return values;
}

export interface ShapeValues {
  weights: number[];
  /** Whether they reproduce every quadratic. */
  isComplete: boolean;
}

/**
 * The shape functions at the origin, of nodes whose places are given in spacings. In the unknowns Lᵀ weights, each
 * monomial is one plane that they must lie on, and the answer is the nearest such point to the Gaussians' own.
 */
export function shapeValues(xs: number[], ys: number[]): ShapeValues {
  const rows = choleskyOfGaussians(xs, ys);
  const atNodes = (value: (x: number, y: number) => number): number[] =>
    forward(
      rows,
      xs.map((x, i) => value(x, ys[i])),
    );
  const solution = atNodes(gaussian);
  const planes: { normal: number[]; level: number; squared: number }[] = [];
  for (const [index, monomial] of MONOMIALS.entries()) {
    const normal = atNodes(monomial);
    const whole = dot(normal, normal);
    let level = monomial(0, 0);
    for (const plane of planes) {
      const along = dot(normal, plane.normal) / plane.squared;
      addTo(normal, -along, plane.normal);
      level -= along * plane.level;
    }
    const squared = dot(normal, normal);
    if (index >= LINEAR && !(squared > DEPENDENT ** 2 * whole)) continue;
    addTo(solution, (level - dot(solution, normal)) / squared, normal);
    planes.push({ normal, level, squared });
  }
  return { weights: backward(rows, solution), isComplete: planes.length === MONOMIALS.length };
}
