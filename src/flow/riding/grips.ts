// Contacts that last through a step, as the fluid's system feels them.
//
// A viscous fluid in a bed resists far more than the inertia of the dry steps tells. With known contact loads alone, it
// would see grains creep that the dry engine has stopped. So each lasting contact is also a spring there, taken
// implicitly: it pushes back by a share of k Δt times the speed at which its grains approach or slip.
import { cached } from "../../fem/form/term.js";
import type { System } from "../../rigid/host/system.js";
import { sphereModel } from "../../rigid/laws.js";
import { mix } from "../../rigid/materials.js";
import { eachContact } from "../../rigid/observe/contact-states.js";
import type { Vec2 } from "../../shape/outline/outline.js";
import { JOINT_WIDTH, type MovingFluid } from "./moving-fluid.js";
import { FREEDOMS, type Ride, STILL, type Triple } from "./riders.js";

/** Of the contact's own stiffness. The backward difference counts a load 3/2 times, so a bed then drains at its true rate. */
const STIFFNESS_SHARE = { normal: 3 / 2, sideways: 3 / 4 };
/** Below this ω Δt the steps resolve the contact, and the spring fades, since it would only damp elastic waves. */
const RESOLVED_PHASE = 3;
/**
 * It also resists this share of the speed that it had in the dry steps. Otherwise a bed's vibration with a period of
 * about two steps would grow by 2% in each. The exchange is stable for shares from 0.03 to 0.06.
 */
const CALMING = 0.04;
/** A contact sticks while its friction is below this share of the limit. */
const STICKING = 0.98;

/** One direction of a contact. The force on the first body is `force` − `dashpot` (`row` · U − `target`). */
interface Spring {
  /** Turns both bodies' velocities into that of the first's surface past the second's. */
  row: number[];
  force: number;
  dashpot: number;
  target: number;
}

/** Against a wall, both holes are the same and the second half of each row is nought. */
interface Grip {
  holes: [number, number];
  joint: number;
  friction: number;
  normal: Spring;
  sideways: Spring;
}

/** By the dry engine's numbers. */
interface Touch {
  first: number;
  second: number;
  arms: [Vec2, Vec2];
  normal: Vec2;
  force: Vec2;
  stiffness: number;
  friction: number;
}

const dot = (row: number[], velocities: readonly number[]): number =>
  row.reduce((sum, weight, at) => sum + weight * velocities[at], 0);

const along = ([x, y]: Vec2, [armX, armY]: Vec2, sign: number): number[] =>
  [x, y, armX * y - armY * x].map((weight) => sign * weight);

export class Grips {
  private earlier = new Set<number>();
  private lasting: Touch[] = [];
  private grips: Grip[] = [];
  private readonly mixtures = new Map<number, { stiffness: number; friction: number }>();

  constructor(private readonly system: System) {}

  /** Before the dry steps. */
  watch(): void {
    this.earlier = new Set();
    eachContact(this.system, ({ first, second }) => this.earlier.add(this.keyOf(first, second)));
  }

  /** After them. */
  gather(): void {
    const { grains, pieces, cell } = this.system;
    this.lasting = [];
    eachContact(this.system, ({ first, second, arm, branch, normal, force, energy }) => {
      const push = force[0] * normal[0] + force[1] * normal[1];
      if (push <= 0 || !this.earlier.has(this.keyOf(first, second))) return;
      const wall = pieces[second - grains.length]?.body;
      const own = this.system.body(first) ?? wall;
      const [x, y] = branch ?? cell.wayBetween([own.x, own.y, 0], [wall.x, wall.y, 0]);
      const { stiffness, friction } = this.mixtureOf(grains[first].material, (wall ?? grains[second]).material);
      this.lasting.push({
        first,
        second,
        arms: [
          [arm[0], arm[1]],
          [arm[0] - x, arm[1] - y],
        ],
        normal: [normal[0], normal[1]],
        force: [force[0], force[1]],
        stiffness: energy ? Math.min(push ** 2 / (2 * energy), stiffness) : stiffness,
        friction,
      });
    });
    this.lasting.sort((one, other) => one.first - other.first || one.second - other.second);
  }

  /** Adds them to the equations of the grains in the holes. `means` are those grains' mean velocities in the dry steps. */
  pose(moving: MovingFluid, rides: Ride[], means: Triple[], step: number): void {
    const holeOf = new Map(rides.map(({ rider }, hole) => [rider.index, hole]));
    const walls = this.wallVelocities();
    this.grips = this.lasting.flatMap(({ first, second, arms, normal, force, stiffness, friction }): Grip[] => {
      const wall: Triple | undefined = walls[second - this.system.grains.length];
      const [one, other] = [holeOf.get(first), holeOf.get(wall ? first : second)];
      if (one === undefined || other === undefined) return [];
      const joint = moving.jointOf(one, other);
      if (joint === undefined) return [];
      const phaseSquared = (stiffness * step ** 2) / rides[one].rider.inertia[0];
      const unresolved = phaseSquared / (phaseSquared + RESOLVED_PHASE ** 2);
      const springAlong = (direction: Vec2, share: number): Spring => {
        const row = [...along(direction, arms[0], 1), ...along(direction, arms[1], -1)];
        const ofWall = wall ? dot(row, [...STILL, ...wall]) : 0;
        const target = -ofWall - CALMING * dot(row, [...means[one], ...(wall ?? means[other])]);
        if (wall) row.fill(0, FREEDOMS.length);
        return {
          row,
          target,
          force: force[0] * direction[0] + force[1] * direction[1],
          dashpot: share * unresolved * stiffness * step,
        };
      };
      const pushing = springAlong(normal, STIFFNESS_SHARE.normal);
      const sideways = springAlong([-normal[1], normal[0]], STIFFNESS_SHARE.sideways);
      if (Math.abs(sideways.force) >= STICKING * friction * pushing.force) sideways.dashpot = 0;
      return [{ holes: [one, other], joint, friction, normal: pushing, sideways }];
    });

    const [matrices, loads] = [moving.part(moving.joints).fill(0), moving.part(moving.lumps.load)];
    for (const { holes, joint, normal, sideways } of this.grips) {
      for (const { row, dashpot, target } of [normal, sideways]) {
        for (let i = 0, at = joint * JOINT_WIDTH ** 2; i < JOINT_WIDTH; i++) {
          loads[3 * holes[Math.floor(i / 3)] + (i % 3)] += dashpot * row[i] * target;
          for (let j = 0; j < JOINT_WIDTH; j++) matrices[at++] += dashpot * row[i] * row[j];
        }
      }
    }
  }

  /** What they added to the load on each hole's grain, as far as a contact can bear it: the dry steps take it up next. */
  loadsAt(velocities: Float64Array): Float64Array {
    const loads = new Float64Array(velocities.length);
    for (const { holes, friction, normal, sideways } of this.grips) {
      const both = holes.flatMap((hole) => [...velocities.subarray(3 * hole, 3 * hole + 3)]);
      const forceOf = ({ row, force, dashpot, target }: Spring): number => force - dashpot * (dot(row, both) - target);
      const push = Math.max(forceOf(normal), 0);
      const limit = friction * push;
      const rub = Math.min(Math.max(forceOf(sideways), -limit), limit);
      for (let i = 0; i < JOINT_WIDTH; i++) {
        loads[3 * holes[Math.floor(i / 3)] + (i % 3)] +=
          (push - normal.force) * normal.row[i] + (rub - sideways.force) * sideways.row[i];
      }
    }
    return loads;
  }

  private keyOf(first: number, second: number): number {
    return second * this.system.grains.length + first;
  }

  private wallVelocities(): Triple[] {
    return this.system.pieces.map(({ body }) => [body.vx, body.vy, body.spinZ]);
  }

  /** The stiffness is that between two discs [N/m²]. A corner is softer, and a face has about as much. */
  private mixtureOf(one: number, other: number): { stiffness: number; friction: number } {
    const { setup } = this.system;
    return cached(this.mixtures, one * setup.materials.length + other, () => {
      const { modulus, friction } = mix(setup.materials[one], setup.materials[other]);
      return { stiffness: sphereModel(setup).coefficient(modulus), friction };
    });
  }
}
