// What the grains' contacts and the fluid hand to each other in a step.
//
// The dry engine goes first, in its own steps, with the fluid's force of the step before. That gives the new poses and
// the mean of the contact loads. The fluid and the grains' velocities are then solved for together, under those loads.
import { History } from "../../fem/history.js";
import type { FlowSetup } from "../setup.js";
import type { MovingFluid } from "./moving-fluid.js";
import { FREEDOMS, type Ride, type Rider, type Riders, STILL, type Triple, tripleOf } from "./riders.js";

/**
 * In the dry steps a grain also has this share of the fluid's mass in its hole, and this many times µ Δt. Neither is
 * much above what the fluid adds to grains that touch, which keeps the exchange stable: an impulse does not overshoot.
 */
const ADDED_MASS = 0.8;
const ADDED_DRAG = 12;

export class Exchange {
  /** Three numbers for each grain of the scene. */
  readonly velocities = new History();
  /** Their mean contact loads in the last step. */
  loads: Float64Array;
  private earlierLoads: Float64Array;

  constructor(
    private readonly setup: FlowSetup,
    private readonly riders: Riders,
    /** Of a grain's rim: less than 1 at a free surface. */
    private readonly wetShareOf: (rider: Rider) => number = () => 1,
  ) {
    this.loads = new Float64Array(3 * riders.all.length);
    this.earlierLoads = this.loads.slice();
    this.velocities.restart(this.loads);
  }

  get hasContacts(): boolean {
    return this.loads.some(Boolean);
  }

  /** Gives a grain that is new to the fluid a past. It gained speed evenly, if it had `earlier` a `step` ago. */
  welcome({ rider, velocity, load }: Ride, earlier = velocity, step = 1): void {
    const { states, gaps } = this.velocities;
    let age = step;
    for (const [index, state] of states.entries()) {
      state.set(
        tripleOf((at) => velocity[at] - ((velocity[at] - earlier[at]) * age) / step),
        3 * rider.index,
      );
      age += gaps[index] ?? 0;
    }
    for (const loads of [this.loads, this.earlierLoads]) loads.set(load, 3 * rider.index);
  }

  /** Less the buoyancy. Along a direction that repeats the fluid falls too, and only what lies in the shadow is taken off. */
  weightOf({ inertia, area }: Rider, scale = 1): Triple {
    const { gravity, density, periodic } = this.setup;
    return tripleOf(
      (axis) => (gravity[axis] ?? 0) * (inertia[0] - density * area * (periodic?.[axis] ? 1 - scale ** 2 : 1)),
    );
  }

  inertiaInDrySteps(rider: Rider, step: number): Triple {
    const { inertia, area, size } = rider;
    const wet = this.wetShareOf(rider) ** 2;
    const { density, viscosity, core = 1 } = this.setup;
    const drag = wet * ADDED_DRAG * core * viscosity * step;
    const added = (this.setup.inertia ? wet * ADDED_MASS * density * area * core ** 2 : 0) + drag;
    return [inertia[0] + added, inertia[1] + added, inertia[2] + (drag * (core * size) ** 2) / 4];
  }

  /** Before the dry steps: each grain goes on as it did, unless its contacts' load changes. */
  carry(rides: Ride[], step: number): void {
    for (const ride of rides)
      this.riders.carry(ride, this.inertiaInDrySteps(ride.rider, step), this.pushOn(ride.rider, step));
  }

  /** After them: the change of a grain's momentum tells the mean load of its contacts. */
  noteLoads(rides: Ride[], step: number): void {
    const loads = new Float64Array(this.loads.length);
    const [before] = this.velocities.states;
    for (const { rider, velocity, load } of rides) {
      const [inertia, push] = [this.inertiaInDrySteps(rider, step), this.pushOn(rider, step)];
      const gains = tripleOf((freedom) => velocity[freedom] - before[3 * rider.index + freedom] - step * push[freedom]);
      const noise = ROUNDING * (Math.hypot(velocity[0], velocity[1]) + step * Math.hypot(...this.setup.gravity));
      if (!load.some(Boolean) && Math.hypot(gains[0], gains[1]) <= noise) continue;
      for (const freedom of FREEDOMS) loads[3 * rider.index + freedom] = (inertia[freedom] * gains[freedom]) / step;
    }
    [this.earlierLoads, this.loads] = [this.loads, loads];
  }

  /** Writes m (α U + known) = W + contacts for the grain in each hole, and its velocity in the dry steps as a guess. */
  pose(moving: MovingFluid, rides: Ride[], step: number): void {
    const known = new Float64Array(this.loads.length);
    const rate = this.velocities.rate(step, known);
    // The backward difference reaches into the step before, and so must the load, or an impulse would be miscounted.
    const reach = rate * step - 1;
    const { field, stiffness, load } = moving.lumps;
    const [velocities, stiffnesses, pushes] = [field, stiffness, load].map((each) => moving.part(each));
    for (const [hole, { rider, velocity }] of rides.entries()) {
      velocities.set(velocity, 3 * hole);
      const weight = this.weightOf(rider, moving.fits[hole].scale);
      for (const freedom of FREEDOMS) {
        const at = 3 * rider.index + freedom;
        const contacts = (1 + reach) * this.loads[at] - reach * this.earlierLoads[at];
        stiffnesses[3 * hole + freedom] = rate * rider.inertia[freedom];
        pushes[3 * hole + freedom] = weight[freedom] + contacts - rider.inertia[freedom] * known[at];
      }
    }
  }

  /** Adds what the lasting contacts bore beyond the dry steps' loads, three numbers for each hole. */
  addLoads(added: Float64Array, rides: Ride[], rate: number, step: number): void {
    for (const [hole, { rider }] of rides.entries()) {
      if (!rider.isFree) continue;
      for (const freedom of FREEDOMS)
        this.loads[3 * rider.index + freedom] += added[3 * hole + freedom] / (rate * step);
    }
  }

  /** The most that a grain's rim is faster or slower than its past foretold [m/s]. */
  surprise(moving: MovingFluid, step: number): number {
    const [solved, foretold] = [moving.part(moving.lumps.field), new Float64Array(this.loads.length)];
    this.velocities.predict(step, foretold);
    return moving.fits.reduce((most, { rider }, hole) => {
      const [u, v, spin] = tripleOf((freedom) => solved[3 * hole + freedom] - foretold[3 * rider.index + freedom]);
      return Math.max(most, Math.hypot(u, v, spin * rider.radius));
    }, 0);
  }

  /** Hands the solved velocities to the dry engine. */
  accept(moving: MovingFluid, rides: Ride[], step: number, isFirst: boolean): void {
    const solved = moving.part(moving.lumps.field);
    const settled = rides.map((ride, hole) => ({
      ...ride,
      velocity: tripleOf((freedom) => solved[3 * hole + freedom]),
    }));
    const state = new Float64Array(this.loads.length);
    for (const { rider, velocity } of settled) state.set(velocity, 3 * rider.index);
    if (isFirst) this.velocities.restart(state);
    else this.velocities.push(state, step);
    this.riders.release(settled);
  }

  private pushOn(rider: Rider, step: number): Triple {
    const { states, gaps } = this.velocities;
    const inertia = this.inertiaInDrySteps(rider, step);
    const first = 3 * rider.index;
    const rates = gaps.length > 0 ? tripleOf((at) => (states[0][first + at] - states[1][first + at]) / gaps[0]) : STILL;
    return tripleOf((freedom) => rates[freedom] - this.loads[first + freedom] / inertia[freedom]);
  }
}

/** A change of speed below this share is rounding, and no contact. */
const ROUNDING = 1e-9;
