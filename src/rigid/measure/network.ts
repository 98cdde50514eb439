// The network of contacts: how many there are, how strong, and which way they point.
import type { Ranks } from "../../compute/mpi/ranks.js";
import { countOver, greatestOver } from "../../compute/mpi/talk.js";
import { totalOf } from "../../compute/total.js";
import { dot, norm, scale, subtract, vectorAt } from "../../compute/vector.js";
import type { Selection } from "./selection.js";
import { Dyads, type Readings } from "./tensor.js";

/** A force must pass the mean by this share to be strong, so that rounding does not sort equal ones. */
const ROUNDING = 1e-9;
/** From the fabric's deviator to the coefficient a of the normals' distribution (Rothenburg and Bathurst 1989). */
const ANISOTROPY = { 2: 2, 3: 15 / 2 };

const mean = (ranks: Ranks, values: Float64Array): number =>
  totalOf(ranks, values, (value) => value) / countOver(ranks, values.length);

function greatest(ranks: Ranks, values: Float64Array): number {
  const [most] = greatestOver(
    ranks,
    values.reduce((sofar, value) => Math.max(sofar, value), -Infinity),
  );
  return most > -Infinity ? most : Number.NaN;
}

/** The mechanical number leaves out the grains with fewer than two contacts (Thornton 2000). */
export function coordination(selection: Selection): Readings {
  const { ranks } = selection.assembly;
  const neighbours = selection.assembly.neighbours();
  const counts = Float64Array.from(selection.members(), (grain) => neighbours[grain]);
  const held = counts.filter((count) => count >= 2);
  return {
    coordination: mean(ranks, counts),
    coordination_mechanical: mean(ranks, held),
    rattler_share: 1 - countOver(ranks, held.length) / countOver(ranks, counts.length),
  };
}

/** A strong contact pushes harder than the mean (Radjai et al. 1998). */
export function forces(selection: Selection): Readings {
  const { ranks } = selection.assembly;
  const states = selection.assembly.contacts();
  const contacts = selection.contacts();
  const normal = new Float64Array(contacts.length);
  const tangential = new Float64Array(contacts.length);
  for (const [index, contact] of contacts.entries()) {
    const [force, direction] = [vectorAt(states.force, contact), vectorAt(states.normal, contact)];
    normal[index] = dot(force, direction);
    tangential[index] = norm(subtract(force, scale(direction, normal[index])));
  }
  const meanNormal = mean(ranks, normal);
  const threshold = meanNormal + ROUNDING * Math.abs(meanNormal);
  return {
    normal_force_mean: meanNormal,
    normal_force_greatest: greatest(ranks, normal),
    tangential_force_mean: mean(ranks, tangential),
    tangential_force_greatest: greatest(ranks, tangential),
    strong_share: mean(
      ranks,
      normal.map((push) => Number(push > threshold)),
    ),
  };
}

/** The mean of n ⊗ n over the contacts (Satake 1982). */
export function fabric(selection: Selection): Readings {
  const { assembly } = selection;
  const { dimensions } = assembly.space;
  const { normal } = assembly.contacts();
  const contacts = selection.contacts();
  const dyads = new Dyads(dimensions);
  for (const contact of contacts) dyads.add(vectorAt(normal, contact), vectorAt(normal, contact), 1);
  const [sum, count] = [dyads.over(assembly.ranks), countOver(assembly.ranks, contacts.length)];
  return {
    ...sum.components("fabric", count),
    anisotropy: (ANISOTROPY[dimensions] * sum.deviator()) / count,
  };
}
