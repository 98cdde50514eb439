// What a step needs to know of a ghost: another rank's grain that lies near this rank's.
import { addressOf, Table } from "../../compute/kernels/table";
import { Body } from "./state/body";
import { world } from "./state/world";

/** Copies the fields from one offset up to another into the message or out of it. Returns where the message goes on. */
function pass(body: usize, from: usize, to: usize, message: usize, isSending: bool): usize {
  for (let offset = from; offset < to; offset += sizeof<f64>()) {
    if (isSending) store<f64>(message + offset - from, load<f64>(body + offset));
    else store<f64>(body + offset, load<f64>(message + offset - from));
  }
  return message + to - from;
}

/** Passes the motion of the bodies at these addresses. Returns the length of the message in bytes. */
export function passMotion(bodies: Table<usize>, count: i32, message: usize, isSending: bool): usize {
  let next = message;
  for (let index = 0; index < count; index++) {
    const body = bodies[index];
    next = pass(body, offsetof<Body>("x"), offsetof<Body>("material"), next, isSending);
    if (world.isLean) continue;
    next = pass(body, offsetof<Body>("qw"), offsetof<Body>("anchorX"), next, isSending);
    next = pass(body, offsetof<Body>("odometer"), offsetof<Body>("size"), next, isSending);
    next = pass(body, offsetof<Body>("rotationXX"), offsetof<Body>("lx"), next, isSending);
  }
  return next - message;
}

/** Takes over another rank's copy of a body, but for its links. */
export function adoptBody(body: Body, copy: Body): void {
  copy.neighbours = body.neighbours;
  copy.neighbourCount = body.neighbourCount;
  memory.copy(addressOf(body), addressOf(copy), world.grainBytes);
}
