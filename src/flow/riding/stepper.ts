import { RunError } from "../../engine/errors.js";
import { rounded } from "../../engine/words.js";
import type { Domain } from "../../fem/mesh/mesh.js";
import type { LedEngine } from "../../rigid/engine.js";
import { checkConformation, troubleSpot, trySolving } from "../trouble.js";
import { DAMPED_WARNING, solveDamped } from "./damping.js";
import { Exchange } from "./exchange.js";
import { Grips } from "./grips.js";
import { Basin } from "./holes.js";
import type { MovingFluid, Workshop } from "./moving-fluid.js";
import { addPushes } from "./pushes.js";
import { meanVelocity, type Ride, type Riders, STILL, type Triple } from "./riders.js";

/** What Newton's method may leave: of the prediction's error; at most, of the step's tolerance; at least, of the greatest speed. */
const LEFT = { share: 0.05, most: 0.5, least: 1e-9 };
/** Old factors are tried while the α of the step is within this factor of theirs. */
const STALE_RATE = 2.5;
/** About the root mean square, over the nodes, of the flow that goes with a grain's unit speed. */
const GRAINS_WEIGHT = 0.3;

/** Takes the grains and the fluid through a step together. */
export class Stepper {
  /** `rate` is the α of the factors in use, and `age` counts the steps since the fluid came. */
  readonly state = { rate: 0, age: 0, meshes: 0, greatestSpeed: 0, damped: 0 };
  readonly exchange: Exchange;
  moving!: MovingFluid;
  private known?: { domain: Domain; basin: Basin };
  private readonly grips?: Grips;

  constructor(
    private readonly workshop: Workshop,
    private readonly dry: LedEngine,
    private readonly riders: Riders,
  ) {
    this.exchange = new Exchange(workshop.setup, riders, (rider) => this.moving.wetShares.get(rider) ?? 1);
    if (workshop.resolution.isLubricated) this.grips = new Grips(dry.system);
  }

  /** As the walls now stand. */
  get basin(): Basin {
    const { setup, resolution, vessel } = this.workshop;
    const { domain } = vessel;
    if (this.known?.domain !== domain) this.known = { domain, basin: new Basin({ ...setup, domain }, resolution.gap) };
    return this.known.basin;
  }

  /** The grains that have, or are to have, a hole in the mesh. */
  immersed(): Ride[] {
    return this.riders.rides().filter((ride) => this.basin.hasRoomFor(ride));
  }

  /** Fills the domain round these grains with fluid in its first state. */
  fill(rides: Ride[]): void {
    this.moving = this.workshop.coupling.make(this.workshop, this.basin.fit(rides), rides);
    this.moving.fluid.polymer?.start();
    this.moving.restart();
    for (const ride of rides) this.exchange.welcome(ride);
  }

  /** Returns the step's error as a share of the greatest speed, once that can be told. */
  advance(time: number, step: number): number | undefined {
    const { exchange, state } = this;
    const wereImmersed = new Set(this.moving.fits.map(({ rider }) => rider));
    const before = this.riders.rides();
    const isInReach = this.moving.surface?.reach() ?? (() => true);
    // A grain high in the air falls as a dry one, even if the mesh was made with it.
    const wereInReach = new Set(
      before.filter((ride) => wereImmersed.has(ride.rider) && isInReach(ride)).map(({ rider }) => rider),
    );
    const isCarried = ({ rider }: Ride): boolean => rider.isFree && wereInReach.has(rider);
    for (const ride of before) {
      // One that is crossing the rim coasts.
      const isCrossing = ride.rider.isFree && !isCarried(ride) && this.basin.holds(ride) && isInReach(ride);
      if (isCrossing) this.riders.carry(ride, ride.rider.inertia, STILL);
    }
    exchange.carry(before.filter(isCarried), step);
    this.grips?.watch();
    this.dry.advanceTo(time);
    this.grips?.gather();
    const after = this.riders.rides();
    exchange.noteLoads(after.filter(isCarried), step);
    this.riders.release(after);

    const rides = after.filter((ride) => this.basin.hasRoomFor(ride) && isInReach(ride));
    const newcomers = rides.filter(({ rider }) => !wereInReach.has(rider));
    for (const ride of newcomers) {
      const earlier = before.find(({ rider }) => rider === ride.rider);
      const isFalling = earlier && !earlier.load.some(Boolean) && !ride.load.some(Boolean);
      exchange.welcome(ride, isFalling ? earlier.velocity : ride.velocity, step);
    }
    const old = this.moving;
    const lastPoses = new Map(before.map(({ rider, pose }) => [rider, pose]));
    const starts = rides.map(({ rider, pose }) => lastPoses.get(rider) ?? pose);
    if (old.surface) this.moveSurface(after, step);
    const remesh = (): void => this.remesh(old, rides, starts, step);
    const isSame = newcomers.length === 0 && rides.length === wereImmersed.size;
    if (!isSame || !old.follow(rides, this.basin)) remesh();
    let predicted = this.solve(rides, starts, time, step);
    if (!predicted && this.moving === old) {
      remesh();
      predicted = this.solve(rides, starts, time, step);
    }
    if (!predicted) {
      const speed = this.moving.velocities.states[0].reduce((most, part) => Math.max(most, Math.abs(part)), 0);
      predicted = solveDamped(this.moving.fluid, speed, this.workshop.resolution.spacing, () =>
        this.solve(rides, starts, time, step),
      );
      if (predicted && state.damped++ === 0) this.dry.warn(DAMPED_WARNING);
    }
    if (!predicted) throw this.failure(time, step);

    const { moving } = this;
    checkConformation(moving.fluid, time);
    const error = this.errorOf(predicted, step);
    // The start need not fit the boundaries or be free of divergence, so no difference reaches back to it.
    const isFirst = state.age++ === 0;
    if (isFirst) moving.restart();
    else moving.accept(step);
    exchange.accept(moving, rides, step, isFirst);
    state.greatestSpeed = Math.max(state.greatestSpeed, moving.fluid.greatestSpeed());
    return error;
  }

  /** Forgets the past, as when a force has jumped. */
  restart(): void {
    const { velocities } = this.exchange;
    this.moving.restart();
    velocities.restart(velocities.states[0]);
    this.state.age = 0;
  }

  private moveSurface(rides: Ride[], step: number): void {
    const { surface, fits, velocities, places } = this.moving;
    const poses = new Map(rides.map(({ rider, pose }) => [rider, pose]));
    surface?.advance(
      step,
      velocities,
      places,
      this.moving.bodiesAt(fits.map(({ rider, pose }) => poses.get(rider) ?? pose)),
    );
  }

  private remesh(old: MovingFluid, rides: Ride[], lastPoses: Triple[], step: number): void {
    this.moving = this.workshop.coupling.make(this.workshop, this.basin.fit(rides), rides, { old, step });
    this.moving.inherit(old, lastPoses);
    void old.fluid.system.assembler.close();
    this.state.meshes++;
  }

  /** The speed that errors are measured by. A flow that dies away is followed to a tenth of what it was. */
  private speedScale(): number {
    const { fluid } = this.moving;
    return Math.max(fluid.greatestSpeed(), 0.1 * this.state.greatestSpeed, 1e-2 * fluid.scales.speed);
  }

  /** Returns the first guess, if it converged. */
  private solve(rides: Ride[], starts: Triple[], time: number, step: number): Float64Array | undefined {
    const { moving, state } = this;
    const { fluid } = moving;
    this.exchange.pose(moving, rides, step);
    addPushes(fluid.setup.pushes ?? [], rides, time - step / 2, moving.part(moving.lumps.load));
    const means = rides.map(({ pose }, hole) => meanVelocity(starts[hole], pose, step));
    this.grips?.pose(moving, rides, means, step);
    const rate = moving.pose(time, step);
    const predicted = fluid.velocity.slice();
    const speed = this.speedScale();
    const { counts } = fluid.system.solver;
    const { factorisations } = counts;
    const hasConverged = trySolving(fluid, {
      tolerance: (first) =>
        Math.max(
          Math.min(LEFT.share * first, LEFT.most * this.workshop.resolution.tolerance * Math.max(speed, first)),
          (moving.surface?.precision ?? LEFT.least) * speed,
        ),
      isStale: rate > STALE_RATE * state.rate || rate < state.rate / STALE_RATE || moving.areFactorsStale,
      mostFactorisations: 8,
    });
    if (counts.factorisations > factorisations) state.rate = rate;
    if (!hasConverged) return undefined;
    if (this.grips) this.exchange.addLoads(this.grips.loadsAt(moving.part(moving.lumps.field)), rides, rate, step);
    return predicted;
  }

  private errorOf(predicted: Float64Array, step: number): number | undefined {
    const share = this.moving.velocities.errorShare(step);
    if (share === undefined) return undefined;
    const { fluid } = this.moving;
    // A polymer that creeps has no state but its stress and its grains. With little solvent, the rest of its velocity
    // answers each cell's least error in the stress, and the more so the shorter the step.
    const isCreeping = fluid.cutting && fluid.polymer && !fluid.setup.inertia;
    const distance = isCreeping
      ? GRAINS_WEIGHT * this.exchange.surprise(this.moving, step)
      : (fluid.polymer?.weightOfFlow ?? 1) * fluid.distanceFrom(predicted);
    return Math.max(
      (share * distance) / this.speedScale(),
      fluid.polymer?.errorOf(step) ?? this.moving.ownError?.(step) ?? 0,
    );
  }

  private failure(time: number, step: number): RunError {
    return new RunError(
      `The flow diverges ${troubleSpot(this.moving.fluid)}, in the step of ${rounded(step)} s to t = ${rounded(time, 6)} s.`,
      "Give a shorter `step`, or raise `fluid.refine` or the viscosity.",
    );
  }
}
