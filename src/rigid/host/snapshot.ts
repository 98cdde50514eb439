// A system's state as plain numbers. The lists of fields are the checkpoint's format: never change or reorder them.
import { rowOf } from "../../compute/memory.js";
import { IDENTITY } from "../../compute/quaternion.js";
import { ZERO } from "../../compute/vector.js";
import type { Holding } from "../../engine/engine.js";
import { NumberStream, type Numbers, partsOf, whole } from "../../engine/numbers.js";
import {
  BLOCK_HEADER,
  Body,
  KeptSpring,
  Law,
  Link,
  Pair,
  SphereSpring,
  Spring,
  SurfaceSpring,
} from "../generated/kernels.js";
import type { System } from "./system.js";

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

const NUMBERS_PER_PART = 8192;

/** Passes numbers between views and a list, in one direction. */
class Tape {
  position = 0;
  private values: Float64Array = new Float64Array();
  private readonly unread?: Iterator<Float64Array, undefined>;

  /** Without a source, it writes. */
  constructor(source?: Numbers) {
    this.unread = source && partsOf(source)[Symbol.iterator]();
  }

  /** Turns to the source's next part where that is due. */
  get isAtEnd(): boolean {
    while (this.position >= this.values.length) {
      const part = this.unread?.next().value;
      if (!part) return true;
      [this.values, this.position] = [part, 0];
    }
    return false;
  }

  put(value: number): void {
    if (this.position === this.values.length) {
      const longer = new Float64Array(2 * this.values.length + 1024);
      longer.set(this.values);
      this.values = longer;
    }
    this.values[this.position++] = value;
  }

  take(): number {
    if (this.isAtEnd) throw new Error("The checkpoint ends within a record.");
    return this.values[this.position++];
  }

  pass<Field extends string>(view: Record<Field, number>, fields: readonly Field[]): void {
    for (const field of fields) {
      if (this.unread) view[field] = this.take();
      else this.put(view[field]);
    }
  }

  /** What was written since the last time. Further writing goes over it. */
  drain(): Float64Array {
    const written = this.values.subarray(0, this.position);
    this.position = 0;
    return written;
  }
}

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

function numbersPerSphereSpring({ search }: System): number {
  return 2 + SLIP_FIELDS.length + (search.spheres.roll ? ROLL_FIELDS.length : 0);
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
  return streamOf(system, system.world.grainCount * (1 + MOTION_FIELDS.length + SPIN_FIELDS.length), (tape, body) => {
    tape.put(body.id);
    passGrain(system, tape, body);
  });
}

function streamSphereSprings(system: System): NumberStream {
  const { memory, search } = system;
  const length = search.keepSprings() * numbersPerSphereSpring(system);
  const firstKept = memory.words(search.spheres.keptById, system.grains.length);
  return streamOf(system, length, (tape, { id }) => {
    for (let address = firstKept[id]; address !== 0; ) {
      const kept = new KeptSpring(memory, address);
      tape.put(id);
      tape.put(kept.key);
      passSphereSpring(system, tape, new SphereSpring(memory, address + KeptSpring.bytes));
      address = kept.next;
    }
  });
}

function writePairs(system: System): Float64Array {
  const { memory } = system;
  const tape = new Tape();
  for (const body of system.bodies()) {
    if (body.neighbourCount === 0) continue;
    for (const link of system.touchingLinksOf(body)) {
      const pair = new Pair(memory, link.pair);
      tape.put(body.id);
      tape.put(new Body(memory, link.second).id);
      tape.pass(pair, PAIR_FIELDS);
      passSprings(system, tape, pair);
    }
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

function restorePair(system: System, tape: Tape): void {
  const { memory, kernels, workspace } = system;
  const [first, second] = [system.body(tape.take()), system.body(tape.take())];
  const address = first && second ? kernels.linkBetween(first.address, second.address) >>> 0 : 0;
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

/** Into a system whose walls are in place. Its grains, if it has any, give way. */
export function restoreSnapshot(system: System, snapshot: Snapshot): void {
  const { memory, kernels, search } = system;
  system.clear();
  system.cell.restore(whole(snapshot.cell));
  system.bonds.restore(whole(snapshot.bonds));
  for (const tape = new Tape(snapshot.grains); !tape.isAtEnd; ) {
    const body = system.draft(tape.take(), ZERO, IDENTITY);
    passGrain(system, tape, body);
    kernels.orient(body.address);
    system.add(body);
  }
  search.startKeeping(snapshot.spheres.length / numbersPerSphereSpring(system));
  for (const tape = new Tape(snapshot.spheres); !tape.isAtEnd; ) {
    const spring = new SphereSpring(memory, kernels.keepSphereSpring(tape.take(), tape.take()) >>> 0);
    passSphereSpring(system, tape, spring);
    spring.pass = system.world.pass;
  }
  search.relink();
  system.cell.noteSearch();
  for (const tape = new Tape(snapshot.pairs); !tape.isAtEnd; ) restorePair(system, tape);
}
