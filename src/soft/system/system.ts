import { Memory, ROOT_ADDRESS, rowOf } from "../../compute/memory.js";
import { Team } from "../../compute/threads.js";
import type { Vec2 } from "../../shape/outline/outline.js";
import type { SolverKind } from "../../sparse/index.js";
import { lawImports } from "../body/point-laws.js";
import { SolidStore } from "../body/store.js";
import type { Template } from "../body/template.js";
import { Bench, Body, Curve, Joint, type Kernels, Kind, Meeting, World } from "../generated/kernels.js";
import type { SoftSetup } from "../setup.js";
import { type Envelope, writeOrdering } from "./ordering.js";
import type { Part } from "./parts.js";

const BODY_TASKS = [
  "beginGrainSubsteps",
  "acceptGrainSubsteps",
  "extrapolateBodies",
  "surveyBodies",
  "weighBodies",
  "condenseBodies",

  "moveBodies",
  "respondBodies",
  "correctBodies",
] as const;
const TASKS = [...BODY_TASKS, "lineariseContacts"] as const;
const NODE_TABLES = [
  "places",
  "starts",
  "earlier",
  "anchors",
  "drifts",
  "masses",
  "applied",
  "residuals",
  "halfway",
  "factored",
] as const;
const HANDLE_TABLES = ["pushes", "freeMoves", "loads", "moves", "expected"] as const;
const RIM_TABLES = ["rims", "startRims"] as const;
type TableName = (typeof NODE_TABLES | typeof HANDLE_TABLES | typeof RIM_TABLES)[number];

export const DOUBLE = Float64Array.BYTES_PER_ELEMENT;
const WORD = Int32Array.BYTES_PER_ELEMENT;
/** Fewer than these are not worth sharing among threads. */
const SHARED_BODIES = 8;
const SHARED_CONTACTS = 400;
/** Unless given, the deepest overlap is this share of the least distance between two nodes of a soft boundary. */
const GAP_PER_SPACING = 1e-3;

/** A part with its place in the kernels' memory. */
export interface Member extends Part {
  index: number;
  body: Body;
  /** Where its numbers begin and end in a table of nodes. */
  first: number;
  end: number;
  mass: number;
  /** Of a soft grain's interior. */
  factor?: Float64Array;
  compliance: Float64Array;
}

/** The bodies of a scene and their state, in the memory that the kernels work on. */
export class SoftSystem {
  readonly memory = new Memory();
  readonly world = new World(this.memory, ROOT_ADDRESS);
  readonly kernels: Kernels;
  readonly store: SolidStore;
  readonly members: Member[];
  /** By ascending id. They are the first members. */
  readonly grains: Member[];
  readonly softGrains: Member[];
  readonly tables = {} as Record<TableName, Float64Array>;
  readonly velocities: Float64Array;
  readonly accelerations: Float64Array;
  /** The index of the stage, which decides what walls there are. */
  stage = 0;
  frictionLimit = Infinity;
  private readonly team: Team<Kernels, (typeof TASKS)[number]>;
  private readonly envelopes = new Map<Template, Envelope>();

  constructor(
    readonly setup: SoftSetup,
    parts: Part[],
    readonly threads: number,
    readonly solver?: SolverKind,
  ) {
    const { memory, world } = this;
    this.team = new Team("soft", memory, TASKS, threads, lawImports());
    this.kernels = this.team.kernels;
    this.store = new SolidStore(memory, setup, threads);
    world.set({ bodies: memory.allocate(parts.length * Body.bytes), cell: -1, stiffening: 1 });
    let nodes = 0;
    this.members = parts.map((part) => {
      nodes += part.places.length / 2;
      return this.admit(part, nodes - part.places.length / 2);
    });
    this.grains = this.members.filter((member) => member.grain);
    this.softGrains = this.members.filter((member) => member.template);
    this.velocities = this.doubles(2 * nodes);
    this.accelerations = this.doubles(2 * nodes);
    this.allocateTables(nodes);
    this.allocateBenches(threads);
    this.capFriction(Infinity);
    const finest = this.softGrains.reduce(
      (least, { rim }) => rim.joints.reduce((own, { share }) => Math.min(own, share), least),
      Infinity,
    );
    world.set({ targetGap: setup.solver.gap ?? GAP_PER_SPACING * finest, penalty: setup.solver.penalty ?? 0 });
  }

  forBodies(task: (typeof BODY_TASKS)[number], argument = 0): void {
    this.team.run(task, this.members.length, SHARED_BODIES, argument);
  }

  /** Finds the contacts' gaps and forces at the present places. Returns the worst gap [m]. */
  linearise(): number {
    this.team.run("lineariseContacts", this.world.contactCount, SHARED_CONTACTS);
    return this.kernels.sumPushes();
  }

  isPresent({ wall }: Member): boolean {
    return wall?.stages?.includes(this.stage) ?? true;
  }

  /** A member's share of a table of nodes. */
  own(table: Float64Array, { first, end }: Member): Float64Array {
    return table.subarray(first, end);
  }

  /** The contacts' forces on a member's handles. */
  pushesOn({ body }: Member): Float64Array {
    return this.tables.pushes.subarray(2 * body.firstHandle, 2 * (body.firstHandle + body.handleCount));
  }

  /** The centroid's share of a table of nodes: its place, its velocity or its acceleration. */
  mean(table: Float64Array, member: Member): Vec2 {
    const { first, end, mass, template } = member;
    if (!template) return [table[first], table[first + 1]];
    const { masses } = this.tables;
    let [x, y] = [0, 0];
    for (let at = first; at < end; at += 2) {
      x += masses[at] * (table[at] - table[first]);
      y += masses[at] * (table[at + 1] - table[first + 1]);
    }
    return [table[first] + x / mass, table[first + 1] + y / mass];
  }

  addressOf(table: TableName, { first }: Member): number {
    return this.world[table] + first * DOUBLE;
  }

  nameOf({ grain, wall }: Member): string {
    return grain ? `grain ${grain.id}` : `the wall ${wall?.name ?? wall?.key}`;
  }

  close(): Promise<void> {
    return this.team.close();
  }

  private doubles(count: number): Float64Array {
    return this.memory.doubles(this.memory.allocate(count * DOUBLE), count);
  }

  private admit(part: Part, firstNode: number): Member {
    const { memory, world } = this;
    const { kind, material, rim, lever, grain, template, wall } = part;
    const index = world.bodyCount++;
    const handleCount = template?.boundaryCount ?? 2;
    const compliance = this.doubles((2 * handleCount) ** 2);
    const body = rowOf(Body, memory, world.bodies, index).set({
      kind,
      material,
      lever,
      width: rim.width,
      spacing: rim.spacing,
      cos: 1,
      rank: -1,
      firstNode,
      nodeCount: part.places.length / 2,
      firstHandle: world.handleCount,
      handleCount,
      firstRim: world.rimCount,
      rimCount: rim.joints.length - Number(kind === Kind.Disc),
      compliance: compliance.byteOffset,
      isWall: Number(wall !== undefined),
      isSheet: Number(wall?.line !== undefined),
    });
    world.handleCount += handleCount;
    world.rimCount += rim.joints.length;
    if (kind === Kind.Cell) world.cell = index;
    const first = 2 * firstNode;
    const mass = template ? Array.from(part.masses).reduce((sum, own) => sum + own / 2, 0) : part.masses[0];
    const member = {
      ...part,
      index,
      body,
      first,
      end: first + part.places.length,
      mass,
      compliance,
      factor: undefined,
    };
    if (!grain || !template) return member;

    const envelope = this.envelopes.get(template) ?? writeOrdering(memory, template);
    this.envelopes.set(template, envelope);
    const factor = this.doubles(4 * envelope.blocks);
    const { rayleigh } = this.setup.materials[material];
    const isHeld = this.setup.holds.some((hold) => hold.grain === grain.id);
    body.set({
      solid: this.store.add(grain, grain.angle),
      ordering: envelope.address,
      factor: factor.byteOffset,
      drag: rayleigh?.mass ?? 0,
      turnsFreely: Number(!isHeld && !rayleigh?.stiffness),
    });
    return { ...member, factor };
  }

  private allocateTables(nodes: number): void {
    const { memory, world, tables, members } = this;
    for (const name of NODE_TABLES) tables[name] = this.doubles(2 * nodes);
    for (const name of HANDLE_TABLES) tables[name] = this.doubles(2 * world.handleCount);
    for (const name of RIM_TABLES) tables[name] = this.doubles(2 * world.rimCount);
    for (const [name, table] of Object.entries(tables)) world[name as TableName] = table.byteOffset;
    world.set({
      held: memory.allocate(2 * nodes),
      joints: memory.allocate(world.rimCount * Joint.bytes),
      formerOfNode: memory.allocate(world.rimCount * WORD),
      nearSides: memory.allocate(world.rimCount * WORD),
      leaves: memory.allocate(members.length * WORD),
    });
    for (const { body, first, places, masses, rim } of members) {
      tables.places.set(places, first);
      tables.masses.set(masses, first);
      for (const [node, joint] of rim.joints.entries())
        rowOf(Joint, memory, world.joints, body.firstRim + node).set(joint);
    }
  }

  private allocateBenches(threads: number): void {
    const { memory, world } = this;
    const size = this.members.reduce((most, { first, end }) => Math.max(most, end - first), 0);
    world.benches = memory.allocate(threads * Bench.bytes);
    for (let thread = 0; thread < threads; thread++) {
      rowOf(Bench, memory, world.benches, thread).set({
        curve: memory.allocate(Curve.bytes),
        tangent: memory.allocate(size * size * DOUBLE),
        vector: memory.allocate(size * DOUBLE),
      });
    }
  }

  /** Friction and adhesion are the lesser of the two materials', and no friction exceeds this. */
  capFriction(limit: number): void {
    this.frictionLimit = limit;
    const { memory, world } = this;
    const { materials } = this.setup;
    world.set({
      meetings: memory.reserve(world.meetings, materials.length ** 2 * Meeting.bytes),
      materialCount: materials.length,
    });
    for (const [row, one] of materials.entries()) {
      for (const [column, other] of materials.entries()) {
        rowOf(Meeting, memory, world.meetings, row * materials.length + column).set({
          friction: Math.min(one.friction, other.friction, limit),
          adhesion: Math.min(one.adhesion ?? 0, other.adhesion ?? 0),
        });
      }
    }
  }
}
