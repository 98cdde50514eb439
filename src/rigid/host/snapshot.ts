// A system's state as plain numbers. The lists of fields are the checkpoint's format: never change or reorder them.
import { rowOf } from "../../compute/memory.js";
import { IDENTITY } from "../../compute/quaternion.js";
import { ZERO } from "../../compute/vector.js";
import type { Holding } from "../../engine/engine.js";
import { joinedNumbers, NumberStream, type Numbers, whole } from "../../engine/numbers.js";
import {
  BLOCK_HEADER,
  Body,
  CLASS_SHIFT,
  KeptSpring,
  Law,
  Link,
  Pair,
  type SphereLink,
  SphereSpring,
  Spring,
  SurfaceSpring,
} from "../generated/kernels.js";
import type { System } from "./system.js";
import { Tape } from "./tape.js";

const MOTION_FIELDS = [
  "x",
  "y",
  "z",
  "qw",
  "qx",
  "qy",
  "qz",
  "vx",
  "vy",
  "vz",
  "fx",
  "fy",
  "fz",
  "tx",
  "ty",
  "tz",
] as const;
/** A lean or driven grain's spin is state. Any other's follows from its angular momentum. */
const SPIN_FIELDS = ["spinX", "spinY", "spinZ"] as const;
const MOMENTUM_FIELDS = ["lx", "ly", "lz"] as const;
const PAIR_FIELDS = [
  ...["fx", "fy", "fz", "firstTx", "firstTy", "firstTz", "secondTx", "secondTy", "secondTz"],
  ...["energy", "overlap", "frequencySquared", "contacts"],
] as const satisfies (keyof Pair)[];
const NORMAL_FIELDS = ["normalX", "normalY", "normalZ"] as const;
const SPRING_FIELDS = ["x", "y", "z", "reach", "fx", "fy", "fz", "twist", "stiffness", ...NORMAL_FIELDS] as const;
const SLIP_FIELDS = ["slipX", "slipY", "slipZ", "lastSpeed"] as const;
const ROLL_FIELDS = ["rollX", "rollY", "rollZ"] as const;

/**
 * Each grain is its id and fields. Each touching pair is its two ids, its fields, and then each contact's spring. Each
 * touching pair of spheres is the first's id, the link's key and its spring, with the rolling part only where the scene
 * has such friction. The cell is its edges, deformation gradient and velocity gradient.
 */
export type Snapshot = Record<"grains" | "pairs" | "spheres" | "cell" | "bonds", Numbers>;

/** The lists of which each rank has a piece. Their records may come in any order. */
export const PIECES = ["grains", "pairs", "spheres", "bonds"] satisfies (keyof Snapshot)[];
export const GRAIN_RECORD = 1 + MOTION_FIELDS.length + SPIN_FIELDS.length;

const NUMBERS_PER_PART = 8192;

function passGrain(system: System, tape: Tape, body: Body): void {
  tape.pass(body, MOTION_FIELDS);
  tape.pass<keyof Body & `${"spin" | "l"}${string}`>(
    body,
    system.world.isLean || body.inverseMass === 0 ? SPIN_FIELDS : MOMENTUM_FIELDS,
  );
}

function passSphereSpring(system: System, tape: Tape, spring: SphereSpring): void {
  tape.pass(spring, SLIP_FIELDS);
  if (system.search.spheres.roll) tape.pass(spring, ROLL_FIELDS);
}

function passSprings(system: System, tape: Tape, pair: Pair): void {
  const { memory } = system;
  const springs = pair.springs + BLOCK_HEADER;
  for (let index = 0; index < pair.contacts; index++) {
    if (pair.law === Law.OfSpheres) {
      const spring = rowOf(SurfaceSpring, memory, springs, index);
      passSphereSpring(system, tape, spring);
      tape.pass(spring, [...NORMAL_FIELDS, "arm"]);
    } else {
      tape.pass(rowOf(Spring, memory, springs, index), SPRING_FIELDS);
    }
  }
}

/** How many numbers there are in each. The head of a pair ends with the count of its springs. */
export function recordLengths({
  search,
}: System): Record<"pair" | "spring" | "surfaceSpring" | "sphereSpring", number> {
  const slips = SLIP_FIELDS.length + (search.spheres.roll ? ROLL_FIELDS.length : 0);
  return {
    pair: 2 + PAIR_FIELDS.length,
    spring: SPRING_FIELDS.length,
    surfaceSpring: slips + NORMAL_FIELDS.length + 1,
    sphereSpring: 2 + slips,
  };
}

/** `SphereLink.key` of the kernels. */
export const keyOf = ({ memory }: System, { second, tag }: SphereLink): number =>
  new Body(memory, second).id | ((tag >>> CLASS_SHIFT) << CLASS_SHIFT);

export function writeSphereSpring(system: System, tape: Tape, id: number, key: number, spring: SphereSpring): void {
  tape.put(id);
  tape.put(key);
  passSphereSpring(system, tape, spring);
}

export function writePair(system: System, tape: Tape, link: Link): void {
  const { memory } = system;
  const pair = new Pair(memory, link.pair);
  tape.put(new Body(memory, link.first).id);
  tape.put(new Body(memory, link.second).id);
  tape.pass(pair, PAIR_FIELDS);
  passSprings(system, tape, pair);
}

/** What `write` puts for each grain in turn, which is `length` numbers in all. */
function streamOf(system: System, length: number, write: (tape: Tape, body: Body) => void): NumberStream {
  return new NumberStream(length, function* () {
    const tape = new Tape();
    for (const body of system.bodies()) {
      write(tape, body);
      if (tape.position >= NUMBERS_PER_PART) yield tape.drain();
    }
    yield tape.drain();
  });
}

function streamGrains(system: System): NumberStream {
  return streamOf(system, system.ownCount * GRAIN_RECORD, (tape, body) => {
    tape.put(body.id);
    passGrain(system, tape, body);
  });
}

function streamSphereSprings(system: System): NumberStream {
  const { memory, search } = system;
  function eachKept(id: number, visit: (kept: KeptSpring) => void): void {
    for (let address = search.keptById.get(id); address !== 0; ) {
      const kept = new KeptSpring(memory, address);
      visit(kept);
      address = kept.next;
    }
  }
  let count = search.keepSprings();
  for (const id of system.division?.ghostIds() ?? []) eachKept(id, () => count--);
  return streamOf(system, count * recordLengths(system).sphereSpring, (tape, { id }) =>
    eachKept(id, ({ key, address }) =>
      writeSphereSpring(system, tape, id, key, new SphereSpring(memory, address + KeptSpring.bytes)),
    ),
  );
}

function writePairs(system: System): Float64Array {
  const tape = new Tape();
  for (const body of system.bodies()) {
    if (body.neighbourCount === 0) continue;
    for (const link of system.touchingLinksOf(body)) writePair(system, tape, link);
  }
  return tape.drain();
}

export function takeSnapshot(system: System, holding: Holding = "copy"): Snapshot {
  const held = (stream: NumberStream): Numbers => (holding === "loan" ? stream : whole(stream));
  return {
    grains: held(streamGrains(system)),
    pairs: writePairs(system),
    spheres: held(streamSphereSprings(system)),
    cell: system.cell.save(),
    bonds: system.bonds.save(),
  };
}

export function restorePair(system: System, tape: Tape): void {
  const { memory, kernels, workspace } = system;
  const address = system.linkBetween(tape.take(), tape.take());
  if (address === 0) throw new Error("The checkpoint holds a contact between bodies that are apart.");
  const link = new Link(memory, address);
  while (kernels.pairOf(link.address) === 0) workspace.makeRoom();
  link.touching = 1;
  // Making room moves the pair.
  const pair = (): Pair => new Pair(memory, link.pair);
  tape.pass(pair(), PAIR_FIELDS);
  const resize = pair().law === Law.OfSpheres ? kernels.resizeSurfaceSprings : kernels.resizeSprings;
  while (resize(link.pair, pair().contacts) === 0) workspace.makeRoom();
  passSprings(system, tape, pair());
}

export function restoreGrain(system: System, tape: Tape): void {
  const body = system.draft(tape.take(), ZERO, IDENTITY);
  passGrain(system, tape, body);
  system.kernels.orient(body.address);
  system.add(body);
}

/** Adds them to the kept springs, whose list `open` starts with room for so many more. */
export function restoreSphereSprings(system: System, lists: Numbers[], open: (room: number) => void): void {
  const { memory, kernels } = system;
  const numbers = joinedNumbers(lists);
  open(numbers.length / recordLengths(system).sphereSpring);
  for (const tape = new Tape(numbers); !tape.isAtEnd; ) {
    const spring = new SphereSpring(memory, kernels.keepSphereSpring(tape.take(), tape.take()) >>> 0);
    passSphereSpring(system, tape, spring);
    spring.pass = system.world.pass;
  }
}

/** For a system whose grains have been restored. */
export function restoreContacts(system: System, { bonds, spheres, pairs }: Snapshot): void {
  const { search } = system;
  system.bonds.restore(bonds);
  restoreSphereSprings(system, [spheres], (room) => search.startKeeping(room));
  search.relink();
  system.cell.noteSearch();
  for (const tape = new Tape(pairs); !tape.isAtEnd; ) restorePair(system, tape);
}

/** Into a system that is not divided, and whose walls are in place. Its grains, if it has any, give way. */
export function restoreSnapshot(system: System, snapshot: Snapshot): void {
  system.clear();
  system.cell.restore(whole(snapshot.cell));
  for (const tape = new Tape(snapshot.grains); !tape.isAtEnd; ) restoreGrain(system, tape);
  restoreContacts(system, snapshot);
}
