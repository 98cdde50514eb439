// Exact flows of the polymer models. Stresses are over the modulus, and times over the relaxation time, unless said.

/** xx, xy and yy. */
export type Stress = [number, number, number];
type Matrix = number[][];

const product = (a: Matrix, b: Matrix): Matrix =>
  a.map((row) => b[0].map((_, column) => row.reduce((sum, entry, k) => sum + entry * b[k][column], 0)));

/** By Taylor's series of a small part, which is then squared. */
function exponential(matrix: Matrix, time: number): Matrix {
  const size = Math.abs(time) * Math.max(...matrix.flat().map(Math.abs));
  const halvings = Math.max(Math.ceil(Math.log2(8 * size)), 0);
  let term: Matrix = matrix.map((row, i) => row.map((_, j) => Number(i === j)));
  let sum = term;
  for (let power = 1; power < 16; power++) {
    term = product(term, matrix).map((row) => row.map((entry) => (entry * time) / (power * 2 ** halvings)));
    sum = sum.map((row, i) => row.map((entry, j) => entry + term[i][j]));
  }
  for (let turn = 0; turn < halvings; turn++) sum = product(sum, sum);
  return sum;
}

/** Of a function that rises through 0 between these. */
function root(rising: (x: number) => number, low: number, high: number): number {
  const middle = (low + high) / 2;
  if (high - low < 1e-13 * high) return middle;
  return rising(middle) > 0 ? root(rising, low, middle) : root(rising, middle, high);
}

export function oldroydStartUp(weissenberg: number, time: number): Stress {
  const left = Math.exp(-time);
  return [2 * weissenberg ** 2 * (1 - (1 + time) * left), weissenberg * (1 - left), 0];
}

/** Giesekus's equation is one of Riccati's, so c = X Y⁻¹, where X and Y obey linear equations. */
export function giesekusStartUp(weissenberg: number, mobility: number, time: number): Stress {
  const own = mobility - 0.5;
  const rates = [
    [own, weissenberg, 1 - mobility, 0],
    [0, own, 0, 1 - mobility],
    [mobility, 0, -own, 0],
    [0, mobility, -weissenberg, -own],
  ];
  const atRest = [0, 1, 0, 1].map((axis) => [1 - axis, axis]);
  const [x0, x1, [a, b], [c, d]] = product(exponential(rates, time), atRest);
  const inverse = [
    [d, -b],
    [-c, a],
  ].map((row) => row.map((entry) => entry / (a * d - b * c)));
  const [[xx, xy], [, yy]] = product([x0, x1], inverse);
  return [xx - 1, xy, yy - 1];
}

/** Steady shear, where τ_xy = Wi / f and τ_xx = 2 τ_xy², and f is this function of τ_xx. */
function steadyShear(weissenberg: number, softening: (tension: number) => number): Stress {
  const shear = root((xy) => xy * softening(2 * xy * xy) - weissenberg, 0, weissenberg);
  return [2 * shear * shear, shear, 0];
}

export const STEADY_SHEAR = {
  ptt: (weissenberg: number, epsilon: number) => steadyShear(weissenberg, (xx) => 1 + epsilon * xx),
  "exponential-ptt": (weissenberg: number, epsilon: number) => steadyShear(weissenberg, (xx) => Math.exp(epsilon * xx)),
  "fene-p": (weissenberg: number, extensibility: number) => steadyShear(weissenberg, (xx) => 1 + xx / extensibility),
};

export interface Channel {
  height: number;
  density: number;
  solvent: number;
  viscosity: number;
  relaxationTime: number;
  /** Of the pressure [Pa/m]. */
  gradient: number;
}

/** On the centre line of a channel of Oldroyd-B fluid, in SI (Waters and King 1970). Each sine has two linear equations. */
export function channelStartUp(channel: Channel, time: number): number {
  const { height, density, solvent, viscosity, relaxationTime, gradient } = channel;
  let speed = (gradient * height ** 2) / (8 * (solvent + viscosity));
  for (let n = 1; n < 400; n += 2) {
    const k = (n * Math.PI) / height;
    const steady = (4 * gradient) / (n * Math.PI * k * k * (solvent + viscosity));
    const rates = [
      [(-solvent * k * k) / density, (-k * k * viscosity) / density],
      [1 / relaxationTime, -1 / relaxationTime],
    ];
    const [[own, byStress]] = exponential(rates, time);
    speed -= steady * (own + byStress) * Math.sin((n * Math.PI) / 2);
  }
  return speed;
}

/** The flow rate of a channel, in SI, from the rate of shear that each shear stress gives: Q = 2 ∫ y γ̇ dy. */
export function channelFlowRate(halfHeight: number, gradient: number, stressAt: (rate: number) => number): number {
  const pieces = 400;
  let rate = 0;
  for (let piece = 0; piece < pieces; piece++) {
    const y = ((piece + 0.5) * halfHeight) / pieces;
    rate += (2 * halfHeight * y * root((shear) => stressAt(shear) - gradient * y, 0, 1e3)) / pieces;
  }
  return rate;
}
