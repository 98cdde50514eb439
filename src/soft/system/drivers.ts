// All that the scene prescribes in a substep: weights and loads, holds, and the motions of walls and driven grains.
import { rotate } from "../../compute/quaternion.js";
import type { Vec3 } from "../../compute/vector.js";
import { placed, velocityIn } from "../../rigid/host/drivers.js";
import { beltAt, motionEnd, poseAt } from "../../rigid/motion/evaluate.js";
import type { Motion } from "../../rigid/motion/types.js";
import { addLoad } from "../body/loads.js";
import { Kind } from "../generated/kernels.js";
import type { SoftCell } from "./cell.js";
import { angleOf } from "./parts.js";
import type { Member, SoftSystem } from "./system.js";

/** A pushing wall that meets nothing crosses the scene in this share of the stage, unless that is faster than √(p/ρ). */
const CROSSING_SHARE = 0.01;

const motionOf = ({ wall, grain }: Member): Motion | undefined => wall?.motion ?? grain?.motion;

export class Drivers {
  /** When the last motion ends for good [s]; those that never end are left out. */
  readonly end: number;
  /** About how long the stage lasts [s]. */
  stageLength = 1;
  private readonly byId: Map<number | undefined, Member>;
  private readonly weights: Float64Array;
  private readonly driven: Member[];
  private readonly pushing: Member[];
  private readonly freeRigid: Member[];
  private readonly extent: number;
  private readonly density: number;

  constructor(
    private readonly system: SoftSystem,
    private readonly cell?: SoftCell,
  ) {
    const { setup, members, grains, tables } = system;
    this.byId = new Map(grains.map((member) => [member.grain?.id, member]));
    this.pushing = members.filter(({ wall }) => wall?.push);
    this.driven = members.filter(({ mass, kind, wall }) => mass === 0 && kind !== Kind.Cell && !wall?.push);
    this.freeRigid = grains.filter(({ mass, template }) => mass > 0 && !template);
    this.weights = tables.masses.map((mass, at) => mass * setup.gravity[at & 1]);
    for (const { first } of this.freeRigid) this.weights[first + 2] = 0;
    const motions = [
      ...members.flatMap((member) => motionOf(member) ?? []),
      ...setup.holds.map(({ motion }) => motion),
    ];
    this.end = motions
      .map(motionEnd)
      .reduce((latest, end) => (Number.isFinite(end) ? Math.max(latest, end) : latest), 0);
    this.extent = Math.sqrt(grains.reduce((sum, { lever }) => sum + (2 * lever) ** 2, 0));
    this.density = grains.reduce((most, { material }) => Math.max(most, setup.materials[material].density), 0);
    for (const { grain, nodes, axes } of setup.holds) {
      const first = system.world.held + this.memberOf(grain).first;
      for (const node of nodes)
        for (const axis of [0, 1]) if (axes[axis]) system.memory.view.setUint8(first + 2 * node + axis, 1);
    }
  }

  memberOf(id: number): Member {
    return this.byId.get(id) as Member;
  }

  /** The weights and loads at this time. */
  load(time: number): void {
    const { system } = this;
    const { applied } = system.tables;
    applied.set(this.weights);
    const pressuresOn = (grain: number): Float64Array => system.store.pressures(this.memberOf(grain).body.solid);
    for (const { grain } of system.setup.loads) pressuresOn(grain).fill(0);
    for (const load of system.setup.loads)
      addLoad(load, time, system.own(applied, this.memberOf(load.grain)), pressuresOn(load.grain));
  }

  /** For a substep that ends at this time. It comes after the anchors, the drifts and the first guess are set. */
  aim(time: number, span: number): void {
    const { system } = this;
    const { drifts, masses } = system.tables;
    this.load(time);
    this.placeHolds(time);
    for (const member of system.members) if (member.mass === 0) system.own(drifts, member).fill(0);
    for (const member of this.driven) this.drive(member, time, time - span / 2);
    for (const member of this.pushing) this.push(member, span);
    for (const { first, compliance } of this.freeRigid)
      for (const k of [0, 1, 2]) compliance[5 * k] = 1 / (masses[first + k] * system.world.rate ** 2);
    this.cell?.aim(span);
    for (const { body, compliance, template } of system.members)
      if (!template) body.looseness = Math.max(compliance[0], compliance[5], compliance[10], compliance[15]);
  }

  /** Gives the driven grains and the held nodes the velocities with which their motions begin. */
  launch(step: number): void {
    const { system } = this;
    const { places } = system.tables;
    const start = places.slice();
    const moved = this.driven.filter((member) => member.grain);
    this.placeHolds(step);
    for (const member of moved) this.drive(member, step, 0);
    for (let at = 0; at < places.length; at++) {
      if (places[at] !== start[at]) system.velocities[at] = (places[at] - start[at]) / step;
      if (!system.memory.view.getUint8(system.world.held + at)) continue;
      system.velocities[at] = (places[at] - start[at]) / step;
      system.accelerations[at] = 0;
    }
    places.set(start);
  }

  private placeHolds(time: number): void {
    const { places } = this.system.tables;
    for (const { grain, nodes, axes, motion, centre } of this.system.setup.holds) {
      const member = this.memberOf(grain);
      const pose = poseAt(motion, time, centre);
      for (const node of nodes) {
        const place = placed(pose, [member.places[2 * node], member.places[2 * node + 1], 0]);
        for (const axis of [0, 1]) if (axes[axis]) places[member.first + 2 * node + axis] = place[axis];
      }
    }
  }

  private drive(member: Member, time: number, beltTime: number): void {
    const { places, anchors, starts } = this.system.tables;
    const { first, lever, body } = member;
    const motion = motionOf(member);
    let values = member.places;
    if (motion) {
      const centre: Vec3 = [values[0], values[1], 0];
      const pose = poseAt(motion, time, centre);
      const angle = values[2] / lever + angleOf(pose.orientation);
      const rounds = Math.round((starts[first + 2] / lever - angle) / (2 * Math.PI));
      const [x, y] = placed(pose, centre);
      values = [x, y, lever * (angle + 2 * Math.PI * rounds), 0];
      const belt = beltAt(motion, beltTime);
      const [beltX, beltY] = velocityIn({ pose, before: pose, belt, step: 1 }, centre);
      body.set({ beltX, beltY, beltSpin: rotate(pose.orientation, belt.spin)[2] });
    }
    places.set(values, first);
    anchors.set(values, first);
  }

  /** The wall moves at its greatest speed times the share of its force that the grains do not bear. */
  private push(member: Member, span: number): void {
    const { system } = this;
    const { starts, anchors } = system.tables;
    const { first, compliance, wall } = member;
    if (!wall?.push) return;
    const { normal } = wall.planes[0];
    const length = this.lengthOf(member, normal);
    const force = "force" in wall.push ? wall.push.force : wall.push.pressure * length;
    const speed = Math.min(
      Math.sqrt(force / (length * this.density)),
      this.extent / (CROSSING_SHARE * this.stageLength),
    );
    const travel = system.isPresent(member) ? span * speed : 0;
    anchors.set(system.own(starts, member), first);
    for (const row of [0, 1]) {
      anchors[first + row] += travel * normal[row];
      for (const column of [0, 1]) compliance[4 * row + column] = (travel / force) * normal[row] * normal[column];
    }
  }

  /** Of a plane: between the planes beside it, or over a period, or else as far as the grains reach along it. */
  private lengthOf(plane: Member, [normalX, normalY]: Vec3): number {
    const { system, cell } = this;
    const [alongX, alongY] = [-normalY, normalX];
    const axis = Math.abs(alongX) > Math.abs(alongY) ? 0 : 1;
    if (cell?.repeats[axis]) return Math.hypot(...cell.offset([1 - axis, axis], system.tables.starts));
    const [[x, y]] = this.lineOf(plane);
    let [low, high] = [-Infinity, Infinity];
    for (const other of system.members.filter((member) => member.kind === Kind.Plane && system.isPresent(member))) {
      const [point, normal] = this.lineOf(other);
      const slope = normal[0] * alongX + normal[1] * alongY;
      const crossing = (normal[0] * (point[0] - x) + normal[1] * (point[1] - y)) / slope;
      if (slope > 1e-9) low = Math.max(low, crossing);
      if (slope < -1e-9) high = Math.min(high, crossing);
    }
    if (Number.isFinite(high - low) && high > low) return high - low;
    let [least, most] = [Infinity, -Infinity];
    for (const member of system.grains) {
      const places = system.own(system.tables.starts, member);
      const reach = member.template ? 0 : member.lever;
      for (let at = 0; at < (member.template ? places.length : 2); at += 2) {
        const along = (places[at] - x) * alongX + (places[at + 1] - y) * alongY;
        [least, most] = [Math.min(least, along - reach), Math.max(most, along + reach)];
      }
    }
    return (Number.isFinite(high) ? high : most) - (Number.isFinite(low) ? low : least);
  }

  /** A point and the normal of a plane, at the substep's start. */
  private lineOf({ first, lever, rim }: Member): [Vec3, Vec3] {
    const { starts } = this.system.tables;
    const [cos, sin] = [Math.cos(starts[first + 2] / lever), Math.sin(starts[first + 2] / lever)];
    const [from, to] = rim.joints.map(({ armX, armY }) => [cos * armX - sin * armY, sin * armX + cos * armY]);
    const length = Math.hypot(to[0] - from[0], to[1] - from[1]);
    return [
      [starts[first] + from[0], starts[first + 1] + from[1], 0],
      [(to[1] - from[1]) / length, (from[0] - to[0]) / length, 0],
    ];
  }
}
