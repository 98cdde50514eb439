import { IDENTITY } from "../../compute/quaternion.js";
import { add, cross, subtract, type Vec3, ZERO } from "../../compute/vector.js";
import type { WallState } from "../../engine/engine.js";
import { isPlanar } from "../forms.js";
import { forceOn, positionOf, torqueOn } from "../host/bodies.js";
import { placed } from "../host/drivers.js";
import type { System } from "../host/system.js";
import { poseAt } from "../motion/evaluate.js";
import type { Outlets } from "../outlets.js";

export function wallStates(system: System, time: number): WallState[] {
  const present = new Set(system.presentPieces().map((piece) => piece.wall));
  return system.setup.walls.map((wall) => ({
    present: present.has(wall),
    ...(wall.motion ? poseAt(wall.motion, time, wall.pivot ?? ZERO) : { shift: ZERO, orientation: IDENTITY }),
  }));
}

/** The grains' force on each named wall, and their torque about its pivot. Needs a fresh census. */
function addWallLoads(row: Map<string, number>, system: System, time: number): void {
  const states = wallStates(system, time);
  system.setup.walls.forEach((wall, index) => {
    if (wall.name === undefined) return;
    const pivot = placed(states[index], wall.pivot ?? ZERO);
    let [force, torque]: Vec3[] = [ZERO, ZERO];
    for (const { body } of system.pieces.filter((piece) => piece.wall === wall)) {
      force = add(force, forceOn(body));
      torque = add(torque, add(torqueOn(body), cross(subtract(positionOf(body), pivot), forceOn(body))));
    }
    const loads = isPlanar(system.setup)
      ? { fx: force[0], fy: force[1], torque: torque[2] }
      : { fx: force[0], fy: force[1], fz: force[2], tx: torque[0], ty: torque[1], tz: torque[2] };
    for (const [name, value] of Object.entries(loads)) row.set(`${wall.name}_${name}`, value);
  });
}

/** One row of series.csv, but for the scene's own measurements. */
export function seriesRow(system: System, outlets: Outlets, time: number): Map<string, number> {
  const census = system.census();
  const row = new Map([
    ["kinetic_energy", census.translational + census.rotational],
    ["rotational_energy", census.rotational],
    ["potential_energy", census.potential],
    ["elastic_energy", census.elastic],
    ["grains", system.countPresent()],
    ["contacts", census.contacts],
    ["greatest_overlap", census.deepestOverlap],
  ]);
  if (system.setup.stages.some((stage) => stage.bonds))
    for (const [name, count] of Object.entries(system.bonds.counts())) row.set(name, count);
  addWallLoads(row, system, time);
  system.setup.outlets?.forEach(({ name }, index) => {
    row.set(`${name}_grains`, outlets.counts[index]).set(`${name}_mass`, outlets.masses[index]);
  });
  return row;
}
