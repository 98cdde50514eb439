import { fromAxisAngle } from "../../compute/quaternion.js";
import { subtract, ZERO } from "../../compute/vector.js";
import type { WallState } from "../../engine/engine.js";
import { placed } from "../../rigid/host/drivers.js";
import { probeColumns } from "../body/loads.js";
import { Kind } from "../generated/kernels.js";
import { strainEnergy } from "../step/pace.js";
import { kineticEnergy, turning } from "../step/roughness.js";
import type { Scheme } from "../step/scheme.js";
import type { Member, SoftSystem } from "../system/system.js";
import type { Touch } from "./contacts.js";

export function wallStates(system: SoftSystem): WallState[] {
  return system.setup.walls.map((wall) => {
    const member = system.members.find((piece) => piece.wall === wall) as Member;
    const [x, y, turn] = system.own(system.tables.places, member);
    const orientation = fromAxisAngle([0, 0, 1], turn / member.lever);
    const shift = subtract([x, y, 0], placed({ orientation, shift: ZERO }, wall.pivot ?? ZERO));
    return { present: system.isPresent(member), shift, orientation };
  });
}

/**
 * A node of a soft boundary is in contact if it pushes on another body, or if another's node pushes on the boundary
 * within a hundredth of a side from it: of two nodes that meet, either may carry the force.
 */
function boundaryInContact(system: SoftSystem, { contacts }: Scheme): number {
  const touching = new Set<number>();
  for (const { slave, master, node, side, foot, push } of contacts) {
    if (push === 0) continue;
    const { kind, firstRim, rimCount } = system.members[master].body;
    if (system.members[slave].template) touching.add(node);
    if (kind === Kind.Soft && Math.abs(foot - 0.5) > 0.49)
      touching.add(firstRim + ((side + Number(foot > 0.5)) % rimCount));
  }
  return touching.size / system.softGrains.reduce((sum, { body }) => sum + body.rimCount, 0);
}

function addWallLoads(row: Map<string, number>, system: SoftSystem): void {
  for (const wall of system.setup.walls.filter(({ name }) => name !== undefined)) {
    let [fx, fy, torque] = [0, 0, 0];
    for (const member of system.members.filter((piece) => piece.wall === wall)) {
      const [x, y, turn] = system.pushesOn(member);
      [fx, fy, torque] = [fx + x, fy + y, torque + turn * member.lever];
    }
    for (const [name, value] of Object.entries({ fx, fy, torque })) row.set(`${wall.name}_${name}`, value);
  }
}

function addHoldsAndProbes(row: Map<string, number>, system: SoftSystem, { drivers }: Scheme): void {
  for (const { name, grain, nodes, axes } of system.setup.holds.filter((hold) => hold.name !== undefined)) {
    const residuals = system.own(system.tables.residuals, drivers.memberOf(grain));
    for (const [axis, column] of [`${name}_fx`, `${name}_fy`].entries())
      row.set(
        column,
        nodes.reduce((sum, node) => sum + (axes[axis] ? residuals[2 * node + axis] : 0), row.get(column) ?? 0),
      );
  }
  for (const probe of system.setup.probes) {
    const member = drivers.memberOf(probe.grain);
    const columns = probeColumns(probe, system.own(system.tables.places, member), Float64Array.from(member.places));
    for (const [name, value] of columns) row.set(name, value);
  }
}

/** One row of series.csv, but for the scene's own measurements. */
export function seriesRow(system: SoftSystem, scheme: Scheme, touches: Touch[]): Map<string, number> {
  const { gravity } = system.setup;
  let [rotational, potential, overlap] = [0, 0, 0];
  for (const member of system.grains.filter(({ mass }) => mass > 0)) {
    const { momentum, inertia } = turning(system, member, system.velocities);
    const [x, y] = system.mean(system.tables.places, member);
    rotational += (momentum * momentum) / (2 * inertia);
    potential -= member.mass * (gravity[0] * x + gravity[1] * y);
  }
  for (const { isLive, gap, allowance } of scheme.contacts) if (isLive) overlap = Math.max(overlap, allowance - gap);
  const row = new Map([
    ["kinetic_energy", kineticEnergy(system, system.velocities)],
    ["rotational_energy", rotational],
    ["potential_energy", potential],
    ["elastic_energy", strainEnergy(system)],
    ["grains", system.grains.length],
    ["contacts", touches.length],
    ["boundary_in_contact", boundaryInContact(system, scheme)],
    ["deepest_overlap", overlap],
  ]);
  addWallLoads(row, system);
  addHoldsAndProbes(row, system, scheme);
  return row;
}
