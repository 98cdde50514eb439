// The elastic laws at all of Gauss's points, compiled to loops that take two at a time.
import { Memory } from "../../../compute/memory.js";
import { minus, over, square, sum, type Tensor, times, transpose } from "../../../fem/form/algebra.js";
import { LANE_BYTES } from "../../../fem/form/compile.js";
import { compilePointwise } from "../../../fem/form/pointwise.js";
import {
  cached,
  max,
  min,
  ONE,
  partial,
  sqrt,
  substitution,
  type Term,
  Varies,
  variable,
  ZERO,
} from "../../../fem/form/term.js";
import { ELASTIC_LAWS, SOLID_LAWS, type SolidLaw } from "../../../fem/solid/laws.js";
import {
  carried,
  cauchyStress,
  isochoric,
  potentialOf,
  rightCauchyGreen,
  stressOverStep,
  together,
} from "../../../fem/solid/midpoint.js";
import { composed, squaredNorm, volumeRatio } from "../../../fem/solid/tensors.js";
import type { ImmersedMethod } from "../setup.js";
import { type Body, deforms } from "./solids.js";

/** Where a point's numbers start. Tensors have xx, xy, yx and yy. `strain` is Δt times the velocity's gradient. */
export const INPUT = { strain: 0, gradient: 4, mu: 8, lambda: 9, damping: 10, expected: 11, ceiling: 12, count: 13 };
/** `flux` does work on the gradient of the test function, and `tangent` has its slopes by `strain`, row by row. */
export const OUTPUT = { flux: 0, tangent: 4, count: 20 };
/** At the end of the step: F, W, det F, and xx, xy and yy of Cauchy's stress. */
export const SURVEY = { gradient: 0, energy: 4, volumeRatio: 5, stress: 6, count: 9 };

const TASKS = ["flux", "tangent", "survey"] as const;
type Task = (typeof TASKS)[number];
const WIDTHS: Record<Task, number> = { flux: OUTPUT.tangent, tangent: OUTPUT.count, survey: SURVEY.count };

const variables = Array.from({ length: INPUT.count }, () => variable(Varies.byBoth));
const standIns = Array.from({ length: 4 }, () => variable(Varies.byBoth));
const asTensor = ([xx, xy, yx, yy]: Term[]): Tensor => [
  [xx, xy],
  [yx, yy],
];
const tensorAt = (first: number): Tensor => asTensor(variables.slice(first));

/** A stress is believed to change in a step by up to so many times itself and the expected one; at a first guess, by this share of µ too. */
const PLAUSIBLE = { times: 4, ofModulus: 0.2 };

/**
 * In a stiff body, a slightly wrong guess at a turn gives a vast stress. Its geometric stiffness would hold the turn fast, and
 * feign convergence; in a soft one it would buckle the elements. So the tangent leaves this part out (after Magisano et al.
 * 2017). It is nought near a solution.
 */
function implausible(stress: Tensor, before: Tensor): Tensor {
  const change = minus(stress, before);
  const most = min(
    times(PLAUSIBLE.times ** 2, sum(square(variables[INPUT.expected]), squaredNorm(before))),
    square(variables[INPUT.ceiling]),
  );
  return times(minus(ONE, sqrt(over(most, max(squaredNorm(change), most)))), change);
}

/** IFEM's gradients are along the body at rest, and ISPM's are in space. */
function formulasOf(method: ImmersedMethod, law: SolidLaw): Record<Task, Term[]> {
  const [strain, before] = [tensorAt(INPUT.strain), tensorAt(INPUT.gradient)];
  const [mu, lambda] = [variables[INPUT.mu], variables[INPUT.lambda]];
  // ISPM's fluid keeps the area only over whole cells. Within them a bulk modulus does, which is idle while J = 1.
  const potential =
    method === "ifem"
      ? potentialOf(ELASTIC_LAWS[law], mu, lambda)
      : together(
          isochoric(potentialOf(ELASTIC_LAWS[law], mu, ZERO)),
          potentialOf(ELASTIC_LAWS["neo-hookean"], ZERO, sum(lambda, mu)),
        );
  const after = method === "ifem" ? sum(before, strain) : carried(before, strain);
  const middle = times(0.5, sum(before, after));
  const stress = stressOverStep(potential, rightCauchyGreen(before), rightCauchyGreen(after), variables[INPUT.damping]);
  const fluxOf = (own: Tensor): Term[] =>
    (method === "ifem" ? composed(middle, own) : composed(composed(middle, own), transpose(middle))).flat();
  const flux = fluxOf(stress);
  const slopes = strain.flat().map(partial);
  const excess = implausible(stress, potential.stress(rightCauchyGreen(before))).flat();
  const withExcess = substitution((leaf) => excess[standIns.indexOf(leaf)] ?? leaf);
  const turned = fluxOf(asTensor(standIns));
  const tangent = flux.flatMap((part, row) =>
    slopes.map((slope) => minus(slope(part), withExcess(slope(turned[row])))),
  );
  const [[xx, xy], [, yy]] = cauchyStress(potential, after);
  return {
    flux,
    tangent: [...flux, ...tangent],
    survey: [...after.flat(), potential.energy(rightCauchyGreen(after)), volumeRatio(after), xx, xy, yy],
  };
}

const modules = new Map<ImmersedMethod, WebAssembly.Module>();

function compile(method: ImmersedMethod): WebAssembly.Module {
  const all = SOLID_LAWS.map((law) => formulasOf(method, law)).flatMap((formulas) =>
    TASKS.map((task) => ({ inputs: [{ variables }], outputs: formulas[task] })),
  );
  return compilePointwise(all, "apply");
}

/** In records of `width` numbers, a point's number k lies at this place plus 2 k. */
export const placeOfPoint = (point: number, width: number): number => (point >> 1) * 2 * width + (point & 1);

export class PointLaws {
  readonly input: Float64Array;
  private readonly output: Float64Array;
  private readonly apply: (output: number, end: number, input: number, routine: number) => void;
  private readonly bodies: Body[];

  /** `expected` is the stress that the flow is expected to put on a body [Pa]. */
  constructor(
    method: ImmersedMethod,
    bodies: Body[],
    points: number,
    private readonly expected: number,
  ) {
    const memory = new Memory();
    const [input, output] = [INPUT, OUTPUT].map(({ count }) => memory.allocate((points / 2) * count * LANE_BYTES));
    this.input = memory.doubles(input, points * INPUT.count);
    this.output = memory.doubles(output, points * OUTPUT.count);
    const instance = new WebAssembly.Instance(cached(modules, method, compile), { env: { memory: memory.shared } });
    this.apply = instance.exports.apply as PointLaws["apply"];
    this.bodies = bodies.filter(deforms);
  }

  /** Begins a step from these F. `lateness` is how far beyond the middle of the step the stress is taken. */
  pose(gradients: Float64Array, step: number, lateness: number): void {
    const { input } = this;
    for (const { quads, mu, lambda, dampingTime, length, thickness } of this.bodies) {
      // Bending raises the stress by the square of the slenderness.
      const expected = this.expected * (length / thickness) ** 2;
      for (let point = 4 * quads[0]; point < 4 * quads[1]; point++) {
        const at = placeOfPoint(point, INPUT.count);
        for (let part = 0; part < 4; part++) {
          input[at + 2 * (INPUT.strain + part)] = 0;
          input[at + 2 * (INPUT.gradient + part)] = gradients[4 * point + part];
        }
        input[at + 2 * INPUT.mu] = mu;
        input[at + 2 * INPUT.expected] = expected;
        input[at + 2 * INPUT.ceiling] = PLAUSIBLE.ofModulus * mu;
        input[at + 2 * INPUT.lambda] = lambda;
        input[at + 2 * INPUT.damping] = lateness + dampingTime / step;
      }
    }
  }

  /** Comes after a step's first tangent, which is the one at the guess. */
  liftCeiling(): void {
    for (const { quads } of this.bodies)
      for (let point = 4 * quads[0]; point < 4 * quads[1]; point++)
        this.input[placeOfPoint(point, INPUT.count) + 2 * INPUT.ceiling] = Infinity;
  }

  /** The results hold until the next call. */
  run(task: Task): Float64Array {
    const { input, output } = this;
    const addressOf = (numbers: Float64Array, quad: number, width: number): number =>
      numbers.byteOffset + 2 * quad * width * LANE_BYTES;
    for (const { quads, law } of this.bodies) {
      const [start, end] = quads.map((quad) => addressOf(output, quad, WIDTHS[task]));
      const routine = SOLID_LAWS.indexOf(law) * TASKS.length + TASKS.indexOf(task);
      this.apply(start, end, addressOf(input, quads[0], INPUT.count), routine);
    }
    return output;
  }
}
