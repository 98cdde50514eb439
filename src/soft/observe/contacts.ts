// The contacts of nodes, gathered into one for each pair of bodies that touch.
import type { ContactStates } from "../../engine/engine.js";
import type { Touches } from "../../rigid/measure/assembly.js";
import type { Vec2 } from "../../shape/outline/outline.js";
import type { SoftWall } from "../setup.js";
import type { Scheme } from "../step/scheme.js";
import type { Member, SoftSystem } from "../system/system.js";

export interface Touch {
  /** A grain; and a later grain, or a wall. */
  first: Member;
  second: Member;
  branch: Vec2;
  /** The force on the first; the sum of the pushes, or pulls where greater; and sums of the arms and normals, so weighted. */
  force: [number, number];
  push: number;
  arm: [number, number];
  normal: [number, number];
}

export function touchesOf(system: SoftSystem, { contacts, cell }: Scheme): Touch[] {
  const { members, tables } = system;
  const centres = members.map((member) => system.mean(tables.places, member));
  const touches = new Map<string, Touch>();
  for (const { slave, master, imageA, imageB, node, radius, normalX, normalY, push, pull, rub } of contacts) {
    const weight = Math.max(push, pull);
    if (weight === 0 || (slave === master && imageA === 0 && imageB === 0)) continue;
    const sign = Math.sign(master - slave || imageA || imageB);
    const [first, second] = sign > 0 ? [slave, master] : [master, slave];
    const offset = cell?.offset([imageA, imageB]) ?? [0, 0];
    const key = [first, second, sign * imageA + 0, sign * imageB + 0].join();
    const [branchX, branchY] = offset.map((part, axis) => centres[second][axis] + sign * part - centres[first][axis]);
    const touch = touches.get(key) ?? {
      first: members[first],
      second: members[second],
      branch: [branchX, branchY],
      force: [0, 0],
      push: 0,
      arm: [0, 0],
      normal: [0, 0],
    };
    touches.set(key, touch);
    touch.push += weight;
    for (const [axis, [normal, tangent]] of [
      [normalX, -normalY],
      [normalY, normalX],
    ].entries()) {
      const point = tables.rims[2 * node + axis] - radius * normal - (sign > 0 ? 0 : offset[axis]);
      touch.force[axis] += sign * ((push - pull) * normal + rub * tangent);
      touch.arm[axis] += weight * (point - centres[first][axis]);
      touch.normal[axis] += sign * weight * normal;
    }
  }
  return [...touches.values()].sort(
    (one, other) => one.first.index - other.first.index || one.second.index - other.second.index,
  );
}

export function contactStates(system: SoftSystem, all: Touch[], most = Infinity): ContactStates {
  const strongest = new Set(all.toSorted((one, other) => other.push - one.push).slice(0, most));
  const touches = all.filter((touch) => strongest.has(touch));
  const vectors = (of: (touch: Touch) => readonly number[]): Float64Array =>
    Float64Array.from(touches.flatMap((touch) => [...of(touch), 0]));
  const armOf = ({ arm, push }: Touch): number[] => arm.map((part) => part / push);
  return {
    first: Int32Array.from(touches, ({ first }) => first.grain?.id ?? 0),
    second: Int32Array.from(
      touches,
      ({ second: { grain, wall } }) => grain?.id ?? -1 - system.setup.walls.indexOf(wall as SoftWall),
    ),
    arm: vectors(armOf),
    branch: vectors((touch) => (touch.second.wall ? armOf(touch) : touch.branch)),
    normal: vectors(({ normal }) => normal.map((part) => part / (Math.hypot(...normal) || 1))),
    force: vectors(({ force }) => force),
  };
}

export function touchCounts(system: SoftSystem, touches: Touch[]): Touches {
  const counts = new Uint32Array(system.grains.length);
  for (const { first, second } of touches) for (const { grain, index } of [first, second]) if (grain) counts[index]++;
  return {
    counts,
    walls: contactStates(
      system,
      touches.filter(({ second }) => second.wall),
    ),
  };
}
