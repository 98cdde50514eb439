import type { Stage } from "../engine/engine.js";
import { RunError } from "../engine/errors.js";
import { rounded } from "../engine/words.js";
import type { Fluid } from "./fluid.js";
import { reynolds } from "./scales.js";
import { polymerRemedy, troubleSpot, trySolving } from "./trouble.js";

/** Of the greatest speed: the error left in the answer, and in the flows on the way to it. */
const TOLERANCE = { final: 1e-8, withPolymer: 2e-7, onTheWay: 1e-3 };
const MOST_FACTORISATIONS = 8;
/** The Reynolds number that Newton's method is first asked to reach from creeping flow. */
const FIRST_REYNOLDS = 400;
/** Likewise the relaxation time times the greatest rate of shear. */
const FIRST_WEISSENBERG = 12;
/** Continuation gives up when it cannot gain this share, or has failed so often. */
const LIMITS = { viscous: { gain: 0.01, failures: 24 }, elastic: { gain: 0.1, failures: 5 } };

/** With a duration or a count of steps as well, the flow is followed in time instead. */
export const isSolvedDirectly = ({ until, duration, steps }: Stage): boolean =>
  until === "steady" && duration === undefined && steps === undefined;

/** Finds a steady flow from the creeping one, by raising the density and the relaxation times in as few strides as Newton's method allows. */
export class SteadySearch {
  /** As shares of those: what is solved, or −1 for nothing, and the next stride. */
  readonly state = { reached: -1, stride: 1, failures: 0 };

  constructor(private readonly fluid: Fluid) {}

  begin(): void {
    Object.assign(this.state, { reached: -1, stride: 1, failures: 0 });
  }

  /** Takes one stride, and returns whether the flow is found. */
  advance(time: number): boolean {
    const { fluid, state } = this;
    fluid.drive(time);
    if (state.reached < 0) return this.creep();
    const before = fluid.values.slice();
    for (;;) {
      const share = state.reached + 1.2 * state.stride >= 1 ? 1 : state.reached + state.stride;
      const { factorisations } = fluid.system.solver.counts;
      if (this.solve(share, share === 1)) {
        const wasEasy = fluid.system.solver.counts.factorisations - factorisations <= 3;
        Object.assign(state, { reached: share, stride: (share - state.reached) * (wasEasy ? 3 : 1.2) });
        return share === 1;
      }
      fluid.values.set(before);
      state.stride = (share - state.reached) / (state.reached > 0 ? 2.5 : 5);
      const { gain, failures } = fluid.polymer ? LIMITS.elastic : LIMITS.viscous;
      if (state.stride < gain * state.reached || ++state.failures > failures) throw this.failure();
    }
  }

  private creep(): boolean {
    const { fluid, state } = this;
    const isLinear = !fluid.setup.inertia && !fluid.setup.polymer;
    if (!this.solve(0, isLinear)) throw this.failure();
    state.reached = 0;
    state.stride = Math.min(
      1,
      FIRST_REYNOLDS / this.reynolds(),
      FIRST_WEISSENBERG / (fluid.polymer?.weissenberg() ?? 0),
    );
    return isLinear;
  }

  private solve(share: number, isFinal: boolean): boolean {
    const { fluid } = this;
    const speed = Math.max(fluid.greatestSpeed(), 1e-3 * fluid.scales.speed);
    const tolerance = isFinal ? TOLERANCE[fluid.polymer ? "withPolymer" : "final"] : TOLERANCE.onTheWay;
    fluid.setInertia(fluid.setup.inertia ? share * fluid.setup.density : 0);
    fluid.setRelaxation(share);
    fluid.polymer?.pose();
    const hasConverged = trySolving(fluid, {
      tolerance: (first) => tolerance * (share === 0 ? Math.max(speed, first) : speed),
      isStale: share > 0 ? this.reynolds() * share > 10 : fluid.setup.inertia,
      mostFactorisations: MOST_FACTORISATIONS,
    });
    if (hasConverged) fluid.polymer?.restart();
    return hasConverged;
  }

  private reynolds(): number {
    const { fluid } = this;
    return reynolds(fluid.setup, fluid.greatestSpeed(), fluid.scales.width);
  }

  private failure(): RunError {
    const { reached } = this.state;
    const spot = troubleSpot(this.fluid);
    if (this.fluid.setup.polymer && reached >= 0) {
      return new RunError(
        `No steady flow was found beyond ${rounded(100 * reached, 2)}% of the polymer's relaxation time${this.fluid.setup.inertia ? " and of the density" : ""}. ` +
          `The iteration diverges ${spot}${this.fluid.polymer ? ", where the stress may grow without bound" : ""}. The output holds the last flow that was found.`,
        `${polymerRemedy(this.fluid)} The flow may also never be steady: run it for a \`duration\`.`,
      );
    }
    if (reached <= 0) {
      return new RunError(
        `No steady flow was found: the iteration diverges ${spot}.`,
        "Check the boundaries there, or run for a `duration`.",
      );
    }
    const [found, wanted] = [reached, 1].map((share) => rounded(share * this.reynolds()));
    return new RunError(
      `No steady flow was found beyond a Reynolds number of ${found}, where the scene has about ${wanted} (on the domain's ` +
        `width). The iteration diverges ${spot}. The output holds the flow at ${found}.`,
      "Such a flow is seldom steady: run it for a `duration`. Or raise the viscosity, or `fluid.refine`.",
    );
  }
}
