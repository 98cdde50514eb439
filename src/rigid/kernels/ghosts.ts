// What a step needs to know of a ghost: another rank's grain that lies near this rank's.
import { addressOf, Table } from "../../compute/kernels/table";
import { Body } from "./state/body";
import { world } from "./state/world";

/** A multiple of 8 bytes. `memory.copy` would call out of the module for each. */
function copy(to: usize, from: usize, bytes: usize): void {
  let offset: usize = 0;
  for (; offset + sizeof<v128>() <= bytes; offset += sizeof<v128>()) v128.store(to + offset, v128.load(from + offset));
  if (offset < bytes) store<u64>(to + offset, load<u64>(from + offset));
}

/** Passes the fields from one offset up to another. Returns where the message goes on. */
function pass(bodies: Table<usize>, count: i32, from: usize, to: usize, message: usize, isSending: bool): usize {
  const bytes = to - from;
  for (let index = 0; index < count; index++) {
    const fields = bodies[index] + from;
    const place = message + <usize>index * bytes;
    copy(select(place, fields, isSending), select(fields, place, isSending), bytes);
  }
  return message + <usize>count * bytes;
}

/** Copies the motion of the bodies at these addresses into a message or out of it. Returns its length in bytes. */
export function passMotion(bodies: Table<usize>, count: i32, message: usize, isSending: bool): usize {
  let next = pass(bodies, count, offsetof<Body>("x"), offsetof<Body>("material"), message, isSending);
  if (world.isLean) return next - message;
  next = pass(bodies, count, offsetof<Body>("qw"), offsetof<Body>("anchorX"), next, isSending);
  next = pass(bodies, count, offsetof<Body>("odometer"), offsetof<Body>("size"), next, isSending);
  next = pass(bodies, count, offsetof<Body>("rotationXX"), offsetof<Body>("lx"), next, isSending);
  return next - message;
}

/** Takes over another rank's copy of a body, but for its links. */
export function adoptBody(body: Body, copy: Body): void {
  copy.neighbours = body.neighbours;
  copy.neighbourCount = body.neighbourCount;
  memory.copy(addressOf(body), addressOf(copy), world.grainBytes);
}

/** The first of these links between spheres that touch, and of which one leaves the rank; or else `end`. */
export function nextLeavingSpring(from: i32, end: i32): i32 {
  for (let index = from; index < end; index++) {
    const link = world.spheres.links[index];
    const spring = link.spring;
    if (spring !== null && (link.first.isLeaving || link.second.isLeaving) && spring.pass === world.pass) return index;
  }
  return end;
}
