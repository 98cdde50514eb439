// The part of the consistent tangent that comes from the turning of normals and the sliding of feet.
import { Table } from "../../../compute/kernels/table";
import { both, lower } from "../../../compute/kernels/twins";
import { addTo, along, at, cross, dot, left, scaled, vector } from "../plane";
import { Kind, world } from "../world";
import { Role } from "./state";
import { armOf, forceOf, shareOf, termOf } from "./terms";

/**
 * Adds to `loads` how the handles' forces change with `moves`, while the contact keeps this push and rub.
 * Returns the change of its slip, beyond the relative move along the tangent.
 */
export function addGeometricChange(index: i32, push: f64, rub: f64, moves: Table<f64>, loads: Table<f64>): f64 {
  const contact = world.contacts[index];
  const normal = contact.normal();
  const tangent = contact.tangent();
  const speed = contact.speed;

  // At a fixed ξ: the node's move against the side, and n · δX′.
  let relative = both(0);
  let tilt: f64 = 0;
  for (let nth = 0; nth < contact.termCount; nth++) {
    const term = termOf(index, nth);
    const move = at(moves, term.handle);
    if (term.role === Role.Shift) {
      relative = along(relative, term.weight, move);
      tilt += term.slope * dot(normal, move);
    } else if (term.role === Role.Turn) {
      relative = along(relative, lower(move), left(armOf(term)));
      tilt -= term.slope * lower(move) * speed;
    }
  }

  // δξ, and the swing ψ of the contact's axes: δt = ψ n and δn = −ψ t.
  let sliding: f64 = 0;
  let swing = -dot(tangent, relative) / contact.distance;
  if (world.bodies[contact.master].kind !== Kind.Disc) {
    const lean = contact.distance / speed;
    sliding = (dot(tangent, relative) + lean * tilt) / (speed - lean * contact.bend);
    swing = (tilt + contact.bend * sliding) / speed;
  }

  const force = forceOf(contact, push, rub);
  const change = scaled(left(force), -swing);
  for (let nth = 0; nth < contact.termCount; nth++) {
    const term = termOf(index, nth);
    if (term.role === Role.Shift) {
      addTo(loads, term.handle, along(shareOf(term, change), -term.slope * sliding, force));
    } else if (term.role === Role.Turn) {
      const turn = term.weight * lower(at(moves, term.handle));
      const armChange = along(scaled(left(armOf(term)), turn), -term.slope * speed * sliding, tangent);
      addTo(loads, term.handle, along(shareOf(term, change), cross(armChange, force), vector(1, 0)));
    }
  }
  return swing * contact.parting - contact.stretching * sliding;
}
