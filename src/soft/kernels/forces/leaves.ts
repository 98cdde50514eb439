// One body's share of the matrix that takes contact forces to relative moves: B G Bᵀ, with G its compliance.
import { Table } from "../../../compute/kernels/table";
import { both, lower, mulAdd2, upper } from "../../../compute/kernels/twins";
import { Contact } from "../contact/state";
import { shareOf, termOf } from "../contact/terms";
import { at, dot, from, put, turned } from "../plane";
import { Body, bench, Kind, world } from "../world";

function addMembers(contact: Contact, members: Table<i32>, count: i32): i32 {
  for (let nth = 0; nth < contact.unknownCount; nth++) members[count++] = contact.firstUnknown + nth;
  return count;
}

/** Lists the unknowns that move a body, and returns their count. */
export function listMembers(index: i32, members: Table<i32>): i32 {
  let count = 0;
  if (world.bodies[index].kind === Kind.Cell) {
    for (let nth = 0; nth < world.contactCount; nth++) {
      const contact = world.contacts[nth];
      if (contact.imageA !== 0 || contact.imageB !== 0) count = addMembers(contact, members, count);
    }
    return count;
  }
  for (let nth = world.bodies[index].firstContact; nth >= 0; ) {
    const contact = world.contacts[nth];
    count = addMembers(contact, members, count);
    nth = contact.slave === index ? contact.nextOfSlave : contact.nextOfMaster;
  }
  return count;
}

/** In the frame of the body's factors. Returns their count. */
function listEntries(index: i32, body: Body, members: Table<i32>, size: i32): i32 {
  let count = 0;
  for (let slot = 0; slot < size; slot++) {
    const unknown = world.unknowns[members[slot]];
    const row = turned(unknown.row, body.cos, -body.sin);
    const column = turned(unknown.column, body.cos, -body.sin);
    for (let nth = 0; nth < world.contacts[unknown.contact].termCount; nth++) {
      const term = termOf(unknown.contact, nth);
      if (term.body !== index) continue;
      const entry = world.entries[count++];
      entry.row = shareOf(term, row);
      entry.column = shareOf(term, column);
      entry.handle = term.handle - body.firstHandle;
      entry.slot = slot;
    }
  }
  return count;
}

/** Fills a square matrix, by rows, on these unknowns. */
export function fillLeaf(index: i32, members: Table<i32>, size: i32, matrix: Table<f64>): void {
  const body = world.bodies[index];
  const handles = body.handleCount;
  const entries = world.entries;
  const count = listEntries(index, body, members, size);
  const readings = bench().vector;
  for (let slot = 0, next = 0; slot < size; slot++) {
    // G is symmetric, so this is also what the row reads of a unit force on each handle.
    for (let node = 0; node < handles; node++) put(readings, node, both(0));
    for (; next < count && entries[next].slot === slot; next++) {
      const alongX = from(body.compliance, 2 * entries[next].handle * handles);
      const alongY = from(alongX, handles);
      const x = both(lower(entries[next].row));
      const y = both(upper(entries[next].row));
      for (let node = 0; node < handles; node++)
        put(readings, node, mulAdd2(at(alongX, node), x, mulAdd2(at(alongY, node), y, at(readings, node))));
    }
    for (let column = 0; column < size; column++) matrix[slot * size + column] = 0;
    for (let nth = 0; nth < count; nth++) {
      const entry = entries[nth];
      matrix[slot * size + entry.slot] += dot(entry.column, at(readings, entry.handle));
    }
  }
}
