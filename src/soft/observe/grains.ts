import { fromAxisAngle } from "../../compute/quaternion.js";
import type { GrainStates } from "../../engine/engine.js";
import type { Vec2 } from "../../shape/outline/outline.js";
import type { SoftGrain } from "../body/survey.js";
import { turning } from "../step/roughness.js";
import type { SoftCell } from "../system/cell.js";
import type { Member, SoftSystem } from "../system/system.js";

/** For each grain, what takes its centroid into the cell. */
function wrappings(system: SoftSystem, cell?: SoftCell): Vec2[] {
  const wrap = cell?.wrapping();
  return system.grains.map((member) =>
    cell && wrap ? cell.offset(wrap(system.mean(system.tables.places, member))) : [0, 0],
  );
}

/** A soft grain's is that of the rigid turn which fits its nodes best. */
function angleNow(system: SoftSystem, member: Member): number {
  const { places, masses } = system.tables;
  const { first, end, grain, lever } = member;
  if (!member.template || !grain) return places[first + 2] / lever;
  const [x, y] = system.mean(places, member);
  let [cos, sin] = [0, 0];
  for (let at = first; at < end; at += 2) {
    const [wasX, wasY] = [member.places[at - first] - grain.centre[0], member.places[at + 1 - first] - grain.centre[1]];
    cos += masses[at] * (wasX * (places[at] - x) + wasY * (places[at + 1] - y));
    sin += masses[at] * (wasX * (places[at + 1] - y) - wasY * (places[at] - x));
  }
  return grain.angle + Math.atan2(sin, cos);
}

function spinOf(system: SoftSystem, member: Member): number {
  if (!member.template) return system.velocities[member.first + 2] / member.lever;
  const { momentum, inertia } = turning(system, member, system.velocities);
  return momentum / inertia;
}

function contactForce(system: SoftSystem, member: Member): Vec2 {
  const pushes = system.pushesOn(member);
  let [x, y] = [0, 0];
  for (let at = 0; at < (member.template ? pushes.length : 2); at += 2) [x, y] = [x + pushes[at], y + pushes[at + 1]];
  return [x, y];
}

export function grainStates(system: SoftSystem, cell?: SoftCell): GrainStates {
  const { grains, tables } = system;
  const offsets = wrappings(system, cell);
  const listed = (of: (member: Member) => readonly number[]): Float64Array => Float64Array.from(grains.flatMap(of));
  return {
    id: Uint32Array.from(grains, ({ grain }) => grain?.id ?? 0),
    shape: Uint32Array.from(grains, ({ grain }) => grain?.shape ?? 0),
    material: Uint32Array.from(grains, ({ material }) => material),
    size: Float64Array.from(grains, ({ grain }) => grain?.size ?? 0),
    position: listed((member) => [
      ...system.mean(tables.places, member).map((value, axis) => value + offsets[member.index][axis]),
      0,
    ]),
    orientation: listed((member) => fromAxisAngle([0, 0, 1], angleNow(system, member))),
    velocity: listed((member) => [...system.mean(system.velocities, member), 0]),
    spin: listed((member) => [0, 0, spinOf(system, member)]),
    force: listed((member) => [...contactForce(system, member), 0]),
  };
}

/** Each node's contact force against the boundary's normal, over the length that the node now stands for. */
function pressuresOn(system: SoftSystem, member: Member): Float64Array {
  const pushes = system.pushesOn(member);
  const places = system.own(system.tables.places, member);
  const count = pushes.length / 2;
  return new Float64Array(count).map((_, node) => {
    const [before, after] = [2 * ((node + count - 1) % count), 2 * ((node + 1) % count)];
    const [alongX, alongY] = [(places[after] - places[before]) / 2, (places[after + 1] - places[before + 1]) / 2];
    return (pushes[2 * node + 1] * alongX - pushes[2 * node] * alongY) / (alongX * alongX + alongY * alongY) + 0;
  });
}

/** As they are drawn: each with its centroid in the cell. */
export function softGrains(system: SoftSystem, cell?: SoftCell): SoftGrain[] {
  const offsets = wrappings(system, cell);
  return system.softGrains.map((member) => ({
    id: member.grain?.id ?? 0,
    solid: member.body.solid,
    places: system.own(system.tables.places, member).map((value, at) => value + offsets[member.index][at & 1]),
    velocities: system.own(system.velocities, member),
    pressures: pressuresOn(system, member),
  }));
}
