// Two fluids on a cut mesh, which is made anew when a grain leaves its berth or the interface its band.
import { whole } from "../../engine/numbers.js";
import { Carry } from "../../fem/cut/carry.js";
import type { Cover } from "../../fem/cut/cover.js";
import { type Berth, berthsFor } from "../cut/berths.js";
import { berthsFrom, CUT, CutFluid } from "../cut/cut-fluid.js";
import { Drift } from "../cut/drift.js";
import { Surroundings } from "../cut/surroundings.js";
import type { Moment } from "../fitted/walls/vessel.js";
import { refuseIfTooFine } from "../meshing.js";
import type { Basin, Fit } from "../riding/holes.js";
import type { Arrays, Coupling, Workshop } from "../riding/moving-fluid.js";
import type { Ride } from "../riding/riders.js";
import { bandAlong, hasLeftBand, pointsAtStart, pointsOnInterface } from "./band.js";
import { phaseColumns } from "./columns.js";
import type { Phases } from "./phases.js";
import { type Distance, distanceFromPools } from "./pools.js";
import type { PhaseSetup } from "./setup.js";
import { SplitSolver } from "./split-solver.js";

/** A step's error in the velocity, as in `Resolution`. The interface's own thickness costs more than that. */
const TOLERANCE = 2e-3;
/** A cell of two fluids takes the memory of so many of one; and a point at the start stands for so many cells. */
const MEMORY = { ofCell: 4, cellsOfPoint: 2 };
/** Of a grain's time to answer the tension, by viscosity η a / σ and by inertia √(m a / σ): its pose lags by a step. */
const OF_ANSWER = { viscous: 4, inertial: 0.4 };

const phasesOf = ({ setup }: Workshop): PhaseSetup => setup.phases as PhaseSetup;

export const TWO_FLUIDS: Coupling = {
  gaps: CUT.gaps,
  leastByError: 0,
  tolerance: TOLERANCE,
  Solver: SplitSolver,
  make(workshop, fits, rides, after) {
    const { setup, vessel } = workshop;
    // With twice the unknowns, narrow margins pay even on a uniform mesh.
    const narrow = { ...setup, cut: setup.cut && { ...setup.cut, mesh: "refined" as const } };
    const berths = berthsFor(narrow, fits, rides, new Drift(setup, fits.length), after?.step ?? 0);
    if (after) {
      const { fluid, velocities, phases } = after.old as TwoFluids;
      const points = pointsOnInterface(fluid, phases.history.states[0], velocities.states[0], after.step);
      return new TwoFluids(workshop, fits, berths, vessel.now, points);
    }
    const { pools, thickness } = phasesOf(workshop);
    const distance = distanceFromPools(pools, thickness, new Surroundings(setup).periods);
    const first = new TwoFluids(workshop, fits, berths, vessel.now, firstPoints(workshop, distance));
    first.phases.start(distance);
    return first;
  },
  remake(workshop, fits, moment, arrays) {
    const moving = new TwoFluids(workshop, fits, berthsFrom(fits, arrays), moment, whole(arrays.interface).slice());
    const [amount, mended, restrained, unmended] = whole(arrays.amounts);
    Object.assign(moving.phases.state, { amount, mended, restrained, unmended });
    return moving;
  },
};

function firstPoints(workshop: Workshop, distance: Distance): Float64Array {
  const { setup, flowSolver, resolution } = workshop;
  const { thickness, spacing } = phasesOf(workshop);
  const refuse = (area: number): void =>
    refuseIfTooFine(MEMORY.ofCell * area, { largest: spacing * setup.refine }, setup, flowSolver.kind);
  if (setup.cut?.mesh === "uniform") refuse(resolution.scales.area);
  return pointsAtStart(distance, thickness, new Surroundings(setup).bounds, (count) =>
    refuse(MEMORY.cellsOfPoint * count * thickness ** 2),
  );
}

class TwoFluids extends CutFluid {
  readonly phases: Phases;

  constructor(
    workshop: Workshop,
    fits: readonly Fit[],
    berths: readonly Berth[],
    moment: Moment,
    private readonly points: Float64Array,
  ) {
    super(
      workshop,
      fits,
      berths,
      moment,
      undefined,
      bandAlong(points, phasesOf(workshop), new Surroundings(workshop.setup)),
    );
    this.phases = this.fluid.phases as Phases;
    this.phases.history.order = this.velocities.order;
  }

  override follow(rides: Ride[], basin: Basin): boolean {
    const { fluid, phases } = this;
    if (fluid.setup.cut?.mesh === "refined" && hasLeftBand(fluid, phases.setup)) return false;
    return rides.length === 0 || super.follow(rides, basin);
  }

  override inherit(old: this): void {
    super.inherit(old);
    const { cover, finder } = old.cutting;
    // c and µ go on through the grains, so every cell can be read.
    const everywhere = { ...cover, shares: cover.shares.map(() => 1) } as Cover;
    const carry = new Carry(everywhere, finder, this.fluid.mesh.nodes);
    const { phases, fluid } = this;
    phases.history.gaps = [...old.phases.history.gaps];
    phases.history.states = old.phases.history.states.map((state) => {
      phases.phase.set(carry.quadratic(state, 1));
      fluid.system.unknowns.spread(fluid.values);
      return phases.phase.slice();
    });
    phases.potential.set(carry.quadratic(old.phases.potential, 1));
    Object.assign(phases.state, old.phases.state);
  }

  override stored(): Arrays {
    const { amount, mended, restrained, unmended } = this.phases.state;
    return {
      ...super.stored(),
      interface: this.points,
      amounts: Float64Array.of(amount, mended, restrained, unmended),
    };
  }

  /** Without grains the mesh is never cut anew, which would cost it its factors. */
  override restore(values: Float64Array, factoredAt: Float64Array): void {
    if (this.fits.length > 0) super.restore(values, factoredAt);
    else this.fluid.system.restore(values, factoredAt);
  }

  override restart(): void {
    super.restart();
    this.phases.history.restart(this.phases.phase);
  }

  override pose(time: number, step: number): number {
    const rate = super.pose(time, step);
    this.phases.pose(step, this.velocities);
    return rate;
  }

  override accept(step: number): void {
    super.accept(step);
    this.phases.history.push(this.phases.phase, step);
  }

  override longestStep(): number {
    const { viscosity, density, inertia } = this.fluid.setup;
    const second = this.phases.setup;
    const answers = this.fits.map(({ rider }) => {
      if (!rider.isFree) return Number.POSITIVE_INFINITY;
      const softness = rider.thickness / 2 / second.tension;
      const mass = rider.inertia[0] + (inertia ? (rider.area * (density + second.density)) / 2 : 0);
      const viscous = (OF_ANSWER.viscous * softness * (viscosity + second.viscosity)) / 2;
      return viscous + OF_ANSWER.inertial * Math.sqrt(mass * softness);
    });
    return answers.reduce((least, answer) => Math.min(least, answer), this.phases.longestStep());
  }

  override ownError(step: number): number {
    return (this.phases.errorOf(step) * TOLERANCE) / this.fluid.setup.refine ** 3;
  }

  override ownColumns(rides: Ride[]): Map<string, number> {
    return phaseColumns(this.fluid, this.phases, rides, this.fits);
  }
}
