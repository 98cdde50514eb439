// The forces of one step, which the output reads.
import { cached } from "../../../fem/form/term.js";
import type { Workshop } from "../background.js";
import type { Contacts } from "../contact/contacts.js";
import type { Equations } from "../equations.js";
import { sharedMasses } from "../solid/masses.js";
import type { Stride } from "../terms/term.js";

/** For each pair that touches: the first's index, the other's as in a `Touch`, and x and y of these three. */
export const PAIR = { first: 0, other: 1, place: 2, normal: 4, force: 6, count: 8 };

export type Ledger = {
  /** The fluid's force and torque on each body, with buoyancy. */
  fluidLoads: Float64Array;
  /** x and y of the force on each hold. */
  holdForces: Float64Array;
  pairs: Float64Array;
  /** Each node's mass beyond that of the fluid under it. */
  excessMasses: Float64Array;
  /** The same for each element, where its corners share it. */
  sharedMasses: Float64Array;
};

export function emptyLedger({ solids, fixtures, setup }: Workshop): Ledger {
  const excessMasses = solids.areas.slice();
  for (const { nodes, density } of solids.bodies)
    for (let node = nodes[0]; node < nodes[1]; node++)
      excessMasses[node] = density * solids.areas[node] - (setup.inertia ? setup.density * excessMasses[node] : 0);
  return {
    fluidLoads: new Float64Array(3 * solids.bodies.length),
    holdForces: new Float64Array(2 * fixtures.holds.length),
    pairs: new Float64Array(),
    excessMasses,
    sharedMasses: sharedMasses(solids, (density) => density - (setup.inertia ? setup.density : 0)),
  };
}

/** The place and the normal of a pair are means over its nodes, by their pushes. */
function pairsOf(contacts: Contacts, values: Float64Array, places: Float64Array): Float64Array {
  const pairs = new Map<string, { numbers: number[]; total: number }>();
  for (const contact of contacts.list) {
    const { body, other, node, normal } = contact;
    const force = contacts.forceOf(contact, values);
    const push = force[0] * normal[0] + force[1] * normal[1];
    if (contacts.gapAfter(contact, values) >= contacts.skin || !(push > 0) || other === body.index) continue;
    const isReversed = other >= 0 && other < body.index;
    const [ends, sign] = isReversed ? [[other, body.index], -1] : [[body.index, other], 1];
    const pair = cached(pairs, ends.join(), () => ({ numbers: [...ends, 0, 0, 0, 0, 0, 0], total: 0 }));
    pair.total += push;
    for (const axis of [0, 1]) {
      pair.numbers[PAIR.place + axis] +=
        (push / pair.total) * (places[2 * node + axis] - pair.numbers[PAIR.place + axis]);
      pair.numbers[PAIR.normal + axis] += sign * push * normal[axis];
      pair.numbers[PAIR.force + axis] += sign * force[axis];
    }
  }
  const rows = Array.from(pairs.values(), ({ numbers }) => numbers);
  return Float64Array.from(
    rows.sort((one, other) => one[PAIR.first] - other[PAIR.first] || one[PAIR.other] - other[PAIR.other]).flat(),
  );
}

/** Of a step that has been solved. It also leaves what the walls bear with the system. */
export function ledgerOf(
  { solids, fixtures }: Workshop,
  equations: Equations,
  contacts: Contacts,
  stride: Stride,
): Ledger {
  const { background, inertia, grip } = equations;
  const { system, fluid } = background;
  const { values } = fluid;
  const all = system.borne.fill(0);
  grip.addResidual(values, all);
  const gripped = background.solidPart(all).slice();
  for (const term of system.terms) if (term !== grip) term.addResidual(values, all);
  const whole = background.solidPart(all).slice();
  system.followers.handOn(all);

  const fluidLoads = new Float64Array(3 * solids.bodies.length);
  for (const body of solids.bodies) {
    const centre = solids.mean(body, stride.middle);
    for (let number = 2 * body.nodes[0]; number < 2 * body.nodes[1]; number++) {
      const axis = number & 1;
      const force =
        (body.kind === "carried" ? whole[number] : -gripped[number]) +
        inertia.displacedLoad(number, body.density, values);
      fluidLoads[3 * body.index + axis] += force;
      fluidLoads[3 * body.index + 2] += (axis ? force : -force) * (stride.middle[number ^ 1] - centre[1 - axis]);
    }
  }
  const holdForces = new Float64Array(2 * fixtures.holds.length);
  for (const [index, { numbers, body }] of fixtures.holds.entries())
    for (const number of numbers)
      holdForces[2 * index + (number & 1)] +=
        body.kind === "carried" ? inertia.pullOnHold(number, values) : -whole[number];
  return {
    fluidLoads,
    holdForces,
    pairs: pairsOf(contacts, values, stride.middle),
    excessMasses: inertia.excess.slice(),
    sharedMasses: inertia.shared.slice(),
  };
}
