/** Equations R(x) = 0 that hold their own x. */
export interface Equations {
  /** Factorises the Jacobian J at the present x. */
  factor(): void;
  /** Writes J⁻¹ R(x), with the factors in use. */
  excess(result: Float64Array): void;
  /** x += scale × change */
  move(change: Float64Array, scale: number): void;
}

export interface Goal {
  /** The error that may remain, given the size of the first correction. */
  tolerance(first: number): number;
  /** Whether the factors in use are known to be of no use. */
  isStale?: boolean;
  mostFactorisations: number;
}

/** About what a Jacobian and its factors cost, in iterations. A count and not a clock, so that runs repeat. */
const FACTORING_COST = 16;
const MOST_SECANTS = 24;
const LEAST_DAMPING = 1 / 8;
/** The rate of convergence is judged over this many iterations. */
const RATE_SPAN = 3;
/** The first iteration gains far more than the later ones, so its rate is not believed below this. */
const LEAST_FIRST_RATE = 0.05;

type Outcome = "converged" | "refactor" | "diverged";

/**
 * Newton's method, which keeps its factors while that pays: within a solve by Broyden's update, and from one solve to
 * the next. Progress is judged by the size of J⁻¹ R (Deuflhard 2004), so the equations' units play no part.
 */
export class Newton {
  /** Since the last factorisation, as the checkpoint holds them. */
  readonly state = { solves: 0, iterations: 0, isDue: 1 };
  /** The latest J⁻¹ R. After a failure, it is greatest where the trouble is. */
  readonly excess: Float64Array;
  private readonly steps: Float64Array[] = [];
  private tolerance = Number.NaN;

  /** The size of a change x is √Σ weight x². */
  constructor(
    private readonly equations: Equations,
    readonly weights: Float64Array,
  ) {
    this.excess = new Float64Array(weights.length);
  }

  /** Returns whether it converged. If not, x is left somewhere on the way. */
  solve(goal: Goal): boolean {
    const { state } = this;
    this.tolerance = Number.NaN;
    let outcome: Outcome = state.isDue || goal.isStale ? "refactor" : this.iterate(goal, false);
    for (let count = 0; outcome === "refactor" && count < goal.mostFactorisations; count++) {
      Object.assign(state, { solves: 0, iterations: 0, isDue: 1 });
      this.equations.factor();
      outcome = this.iterate(goal, true);
    }
    if (outcome !== "converged") state.isDue = 1;
    return outcome === "converged";
  }

  /** Goes on with one set of factors, which are fresh if they were made at the present x. */
  private iterate(goal: Goal, isFresh: boolean): Outcome {
    const { equations, excess } = this;
    const sizes: number[] = [];
    let residual = this.measureExcess();
    if (!Number.isFinite(residual)) return isFresh ? "diverged" : "refactor";
    if (Number.isNaN(this.tolerance)) this.tolerance = goal.tolerance(residual);
    for (let turn = 0; ; turn++) {
      const step = this.broydenStep(sizes);
      const size = this.sizeOf(step);
      const rate = turn === 0 ? 1 : Math.max(size / sizes[turn - 1], turn === 1 ? LEAST_FIRST_RATE : 0);
      sizes.push(size);
      if (size * (rate < 0.5 ? rate / (1 - rate) : 1) <= this.tolerance) {
        equations.move(step, -1);
        return this.account(turn + 1);
      }
      if (this.isTooSlow(sizes)) return "refactor";
      equations.move(step, -1);
      const before = residual;
      residual = this.measureExcess();
      if (turn === 0 && isFresh && !(residual < 0.75 * before)) return this.searchLine(step, before);
      if (!(residual < before)) {
        equations.move(step, 1);
        return Number.isFinite(this.sizeOf(excess)) ? "refactor" : "diverged";
      }
    }
  }

  /** Takes back more and more of a full Newton step, until what is left of it brings x nearer. */
  private searchLine(step: Float64Array, before: number): Outcome {
    for (let damping = 1 / 2; damping >= LEAST_DAMPING; damping /= 2) {
      this.equations.move(step, damping);
      if (this.measureExcess() < (1 - damping / 4) * before) return "refactor";
    }
    return "diverged";
  }

  /** Broyden's good update of the inverse, as a recursion over the earlier steps. */
  private broydenStep(sizes: number[]): Float64Array {
    const { steps } = this;
    const turn = sizes.length;
    steps[turn] ??= new Float64Array(this.excess.length);
    const step = steps[turn];
    step.set(this.excess);
    for (let earlier = 0; earlier < turn; earlier++) {
      const share = this.product(steps[earlier], step) / sizes[earlier] ** 2;
      // The last of these scales the step itself by 1 / (1 − share).
      const scale = earlier + 1 < turn ? share : share / (1 - share);
      const later = steps[earlier + 1];
      for (let at = 0; at < step.length; at++) step[at] += scale * later[at];
    }
    return step;
  }

  /** Whether new factors would get there sooner. */
  private isTooSlow(sizes: number[]): boolean {
    const turn = sizes.length - 1;
    if (turn === 0) return false;
    const span = Math.min(turn, RATE_SPAN);
    const fall = Math.log(sizes[turn - span] / sizes[turn]) / span;
    return turn >= MOST_SECANTS || !(Math.log(sizes[turn] / this.tolerance) < fall * FACTORING_COST);
  }

  /** New factors are due when a solve costs more than the mean since the last, their own cost included. */
  private account(iterations: number): Outcome {
    const { state } = this;
    state.solves++;
    state.iterations += iterations;
    state.isDue = Number(iterations - 1 > (FACTORING_COST + state.iterations) / state.solves);
    return "converged";
  }

  private measureExcess(): number {
    this.equations.excess(this.excess);
    return this.sizeOf(this.excess);
  }

  private sizeOf(change: Float64Array): number {
    return Math.sqrt(this.product(change, change));
  }

  private product(a: Float64Array, b: Float64Array): number {
    const { weights } = this;
    let sum = 0;
    for (let at = 0; at < weights.length; at++) sum += weights[at] * a[at] * b[at];
    return sum;
  }
}
