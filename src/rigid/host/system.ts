import { Memory, ROOT_ADDRESS, rowOf } from "../../compute/memory.js";
import { ALONE, type Ranks } from "../../compute/mpi/ranks.js";
import { countOver, countUpTo } from "../../compute/mpi/talk.js";
import { conjugate, type Quaternion, rotate } from "../../compute/quaternion.js";
import { Team } from "../../compute/threads.js";
import type { Vec3 } from "../../compute/vector.js";
import { OutOfRoom } from "../../engine/errors.js";
import { BondStore } from "../bonds/store.js";
import { type Form, formOf, volumeOf } from "../forms.js";
import {
  Body,
  type Census,
  type Kernels,
  Kind,
  Link,
  MARGIN,
  Move,
  Neighbour,
  type Shape,
  World,
} from "../generated/kernels.js";
import { lawOf } from "../laws.js";
import { Division } from "../ranks/division.js";
import type { Grain, RigidSetup } from "../setup.js";
import { setPose } from "./bodies.js";
import { IdTable } from "./by-id.js";
import { PeriodicCell } from "./cell.js";
import { CensusTaker } from "./census.js";
import { companyOf } from "./company.js";
import { storeConstants } from "./constants.js";
import { Drivers } from "./drivers.js";
import { NeighbourSearch } from "./search.js";
import { mostVerticesIn, storeForm } from "./shape-store.js";
import { allGrainsOf, type Stock, stockOf } from "./stock.js";
import { type Piece, pieceCount, storeWalls } from "./walls.js";
import { Workspace } from "./workspace.js";

const TASKS = ["findLoads", "findSphereLoads", "moveGrains", "moveSpheres", "moveGrainsByGear"] as const;
type TaskName = (typeof TASKS)[number];
/** With less work than this, waking another thread costs more than it saves. */
const LINKS_WORTH_SHARING = 96;
const GRAINS_WORTH_SHARING = 64;
const SPHERES_WORTH_SHARING = 256;
/** The grains and ghosts that one rank's 4 GiB are laid out for. Room that is never written costs nothing. */
const MOST_ON_A_RANK = 1_500_000;
/** Below that, a rank has room for this many times its even share, and so many more. */
const RANK_ROOM = { shares: 3, more: 300_000 };

function kindOf(form: Form): number {
  if ("round" in form) return Kind.Sphere;
  return "outline" in form ? Kind.Polygon : Kind.Mesh;
}

/**
 * The bodies in shared memory, and the kernels that move them. Kernels number the grains from 0 in the order of the
 * scene's ids, and the pieces of wall after them; `id` here is that number. Where ranks share a run, each has a
 * system with its own grains and their ghosts, and all make the same calls.
 */
export class System {
  readonly memory = new Memory();
  readonly world = new World(this.memory, ROOT_ADDRESS);
  readonly bonds: BondStore;
  readonly kernels: Kernels;
  readonly cell: PeriodicCell;
  readonly workspace: Workspace;
  readonly search: NeighbourSearch;
  readonly drivers: Drivers;
  readonly shapes: Form[];
  /** Every grain of the scene, present or not, by id. */
  readonly grains: Grain[];
  readonly stock: Stock;
  /** The most grains that there is room for here. */
  readonly capacity: number;
  /** The address of each body that is here. */
  readonly byId: IdTable;
  readonly division?: Division;
  readonly pieces: Piece[];
  /** What sheets of wall were thickened by [m]. */
  readonly sheetThickness: number;
  private readonly team: Team<Kernels, TaskName>;
  private readonly moveTask: TaskName;
  private readonly storedShapes: Shape[];
  private readonly shapeAt: Map<number, number>;
  /** Whether the scene's ids are the kernels' numbers. */
  private readonly areIdsPlain: boolean;
  readonly censusTaker: CensusTaker;
  /** The address of a `Push` for each id while a fluid carries the grains, or else 0. */
  pushes = 0;

  constructor(
    readonly setup: RigidSetup,
    threads: number,
    readonly ranks: Ranks = ALONE,
  ) {
    const { memory, world } = this;
    this.team = new Team("rigid", memory, TASKS, threads);
    this.kernels = this.team.kernels;
    this.grains = allGrainsOf(setup);
    const count = this.grains.length;
    this.areIdsPlain = this.grains[count - 1]?.id === count - 1;
    this.stock = stockOf(this.grains, setup.shapes.length);
    const room = RANK_ROOM.shares * Math.ceil(count / ranks.size) + RANK_ROOM.more;
    this.capacity = ranks.size > 1 ? Math.min(count, room, MOST_ON_A_RANK) : count;
    const newTable = (ids: number): IdTable => new IdTable(memory, this.kernels, ranks.size > 1 ? undefined : ids);
    this.byId = newTable(count + pieceCount(setup.walls));
    this.bonds = new BondStore(this, () => newTable(count));
    storeConstants(memory, world, setup, this.stock.extremes);
    this.cell = new PeriodicCell(memory, this.kernels, world, setup);
    world.set({
      firstWallId: count,
      // One more than needed, so that a grain can be tried in a place before it is added.
      grains: memory.allocate((this.capacity + 1) * world.grainBytes),
      bodyById: this.byId.address,
    });
    // Up to here all ranks allocate alike, so a body's shape has the same address on each.
    this.shapes = setup.shapes.map((shape) => formOf(shape, setup));
    this.storedShapes = this.shapes.map((form) =>
      storeForm(memory, this.kernels, form, lawOf(setup, form) === "facet-pressure"),
    );
    this.shapeAt = new Map(this.storedShapes.map(({ address }, index) => [address, index]));
    const company = companyOf(setup, this.stock.extremes, this.shapes);
    this.sheetThickness = company.thickness;
    this.pieces = storeWalls(memory, this.kernels, world, setup.walls, company);
    const shapes = [...this.storedShapes.map(({ address }) => address), ...this.pieces.map(({ body }) => body.shape)];
    this.workspace = new Workspace(memory, this.kernels, world, threads, mostVerticesIn(memory, shapes), this.capacity);
    // Two zones to a thread let one that is ahead take over some of another's work.
    const zones = threads > 1 && count >= SPHERES_WORTH_SHARING ? 2 * threads : 1;
    this.search = new NeighbourSearch(memory, this.kernels, world, this.capacity, zones, newTable(count));
    this.censusTaker = new CensusTaker(this);
    this.moveTask = world.isLean ? "moveSpheres" : setup.integrator === "gear" ? "moveGrainsByGear" : "moveGrains";

    this.drivers = new Drivers(this);
    if (setup.walls.some((wall) => wall.motion)) world.wallMargin = MARGIN * this.stock.meanSize;
    this.showWallsOf(0);
    if (ranks.size > 1) this.division = new Division(this);
  }

  /** The grains here that are no ghosts. */
  get ownCount(): number {
    return this.world.grainCount - (this.division?.ghostCount ?? 0);
  }

  /** The grains in the run, on all ranks. */
  countPresent(): number {
    return countOver(this.ranks, this.ownCount);
  }

  /** The inverse of `idOf`. */
  sceneIdOf(id: number): number {
    return this.areIdsPlain ? id : this.grains[id].id;
  }

  /** What the scene says of a grain that is here, without a look into its list. */
  grainOf({ id, shape, material, size }: Body): Pick<Grain, "id" | "shape" | "material" | "size"> {
    return { id: this.sceneIdOf(id), shape: this.shapeAt.get(shape) as number, material, size };
  }

  /** The kernels' number for a grain of the scene. */
  idOf(grain: Grain): number {
    if (this.areIdsPlain) return grain.id;
    let low = 0;
    for (let high = this.grains.length - 1; low < high; ) {
      const middle = (low + high) >> 1;
      if (this.grains[middle].id < grain.id) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** Undefined for one that is not in the run. The view holds until the next step, which may move grains in memory. */
  body(id: number): Body | undefined {
    const address = this.byId.get(id);
    return address === 0 ? undefined : new Body(this.memory, address);
  }

  /** In the order of storage, ghosts among them. */
  row(index: number): Body {
    return new Body(this.memory, this.world.grains + index * this.world.grainBytes);
  }

  /** The grains present, ascending by id, without the ghosts. */
  *bodies(): Generator<Body> {
    const ids = this.division && this.heldIds();
    for (let nth = 0, count = (ids ?? this.grains).length; nth < count; nth++) {
      const body = this.body(ids ? ids[nth] : nth);
      if (body && !body.isGhost) yield body;
    }
  }

  /** Numbers the grains that are here, ghosts too, in the order of their ids. One process leaves gaps. */
  numbering(): { count: number; numberOf: (id: number) => number } {
    if (!this.division) return { count: this.grains.length, numberOf: (id) => id };
    const ids = this.heldIds();
    return { count: ids.length, numberOf: (id) => countUpTo(ids, id) - 1 };
  }

  /** The address of the link between these ids, or 0. */
  linkBetween(firstId: number, secondId: number): number {
    const [first, second] = [this.byId.get(firstId), this.byId.get(secondId)];
    return first !== 0 && second !== 0 ? this.kernels.linkBetween(first, second) >>> 0 : 0;
  }

  presentPieces(): Piece[] {
    return this.pieces.filter((piece) => this.body(piece.body.id));
  }

  *links(): Generator<Link> {
    for (let index = 0; index < this.world.linkCount; index++) yield rowOf(Link, this.memory, this.world.links, index);
  }

  /** The links in which this grain is the first body and touches the second, ascending by the second's id. */
  *touchingLinksOf(body: Body): Generator<Link> {
    for (let index = 0; index < body.neighbourCount; index++) {
      const neighbour = rowOf(Neighbour, this.memory, body.neighbours, index);
      const link = new Link(this.memory, neighbour.link);
      if (neighbour.id > body.id && link.touching) yield link;
    }
  }

  massOf({ material, size }: Pick<Grain, "material" | "size">): number {
    return this.setup.materials[material].density * volumeOf(this.setup, size);
  }

  /** The row after the last, blank. */
  freeRow(): Body {
    const body = this.row(this.world.grainCount);
    this.memory.clear(body.address, this.world.grainBytes);
    return body;
  }

  /** Sets a grain up in the next free row, without adding it. */
  draft(id: number, position: Vec3, attitude: Quaternion): Body {
    const grain = this.grains[id];
    const form = this.shapes[grain.shape];
    const body = this.freeRow();
    body.id = id;
    body.kind = kindOf(form);
    body.shape = this.storedShapes[grain.shape].address;
    body.material = grain.material;
    body.size = grain.size;
    body.radius = form.radius * grain.size;
    setPose(body, position, attitude);
    if (!("motion" in grain && grain.motion)) this.setInMotion(body, grain, attitude);
    this.kernels.orient(body.address);
    return body;
  }

  add(draft: Body): void {
    if (this.world.grainCount === this.capacity)
      throw new OutOfRoom(`One rank would hold more than ${this.capacity} grains and ghosts.`, "Use more ranks.");
    this.byId.set(draft.id, draft.address);
    this.world.grainCount++;
    this.world.linksAreStale = 1;
  }

  /** Every rank names all that leave. */
  remove(ids: number[]): void {
    if (ids.length === 0) return;
    for (const id of ids) if (this.body(id)) this.byId.set(id, 0);
    this.relink();
  }

  /** Takes every grain out, so that an earlier snapshot can be restored. */
  clear(): void {
    this.remove(Array.from(this.bodies(), ({ id }) => id));
  }

  /** Makes the walls of this stage exist, and no others. */
  showWallsOf(stage: number): void {
    let hasChanged = false;
    for (const { wall, body } of this.pieces) {
      const exists = wall.stages?.includes(stage) ?? true;
      hasChanged ||= exists !== (this.body(body.id) !== undefined);
      this.byId.set(body.id, exists ? body.address : 0);
    }
    if (hasChanged && this.countPresent() > 0) this.relink();
  }

  /** For two meshes, or two planar bodies, which also count as crossing where one holds the other. */
  surfacesCross(one: Body, other: Body): boolean {
    const ask = this.world.isPlanar ? this.kernels.polygonsOverlap : this.kernels.surfacesCross;
    for (;;) {
      const answer = ask(one.address, other.address);
      if (answer >= 0) return answer === 1;
      this.workspace.enlargeLists();
    }
  }

  relink(): void {
    const search = (): void => {
      if (this.bonds.areBreaking) this.kernels.releaseBonds();
      this.search.relink();
    };
    if (this.division) this.division.redivide(search);
    else {
      this.search.keepSprings();
      search();
    }
    this.drivers.noteSearch();
    this.cell.noteSearch();
  }

  /** Finds the loads on the bodies as they lie, without moving them or any friction spring. */
  load(): void {
    const { world } = this;
    const { step } = world;
    world.step = 0;
    for (const body of world.isLean ? this.bodies() : []) body.set({ fx: 0, fy: 0, fz: 0, tx: 0, ty: 0, tz: 0 });
    this.division?.share();
    this.findLoads();
    this.division?.share();
    for (const body of this.bodies()) this.kernels.gather(body.address);
    world.step = step;
  }

  /**
   * Takes this many steps, or fewer if a kernel meets trouble, and returns the number taken. `timeAfter` gives the time
   * at the end of each, counted from 1.
   */
  takeSteps(count: number, timeAfter: (steps: number) => number = () => 0): number {
    const { world, drivers, division } = this;
    this.cell.prepareSteps();
    this.move(Move.Start);
    for (let taken = 1; ; taken++) {
      this.cell.deform();
      if (drivers.drives.length > 0) drivers.drive(timeAfter(taken), world.step);
      division?.share();
      const wasInTrouble = world.inTrouble !== 0;
      if (!wasInTrouble) this.findLoads();
      // Ranks hear of trouble in the loads only at the next step, which saves a wait in every one.
      const isLast = taken === count || (division ? wasInTrouble : world.inTrouble !== 0);
      this.move(isLast ? Move.Finish : Move.FinishAndStart);
      if (!isLast) continue;
      division?.share();
      return taken;
    }
  }

  /** Valid until the next census. */
  census(): Census {
    return this.censusTaker.take();
  }

  close(): Promise<void> {
    return this.team.close();
  }

  private setInMotion(body: Body, grain: Grain, attitude: Quaternion): void {
    const mass = this.massOf(grain);
    const perUnitMoment = (mass * grain.size * grain.size) / volumeOf(this.setup, 1);
    const moments = this.shapes[grain.shape].inertia.map((moment) => moment * perUnitMoment);
    body.inverseMass = 1 / mass;
    [body.inverseInertiaX, body.inverseInertiaY, body.inverseInertiaZ] = moments.map((moment) => 1 / moment);
    [body.vx, body.vy, body.vz] = grain.velocity;
    [body.spinX, body.spinY, body.spinZ] = grain.spin;
    if (this.world.isLean) return;
    const ownSpin = rotate(conjugate(attitude), grain.spin);
    const [x, y, z] = moments.map((moment, axis) => (Number.isFinite(moment) ? moment * ownSpin[axis] : 0));
    [body.lx, body.ly, body.lz] = rotate(attitude, [x, y, z]);
  }

  private move(part: number): void {
    const worthSharing = this.world.isLean ? SPHERES_WORTH_SHARING : GRAINS_WORTH_SHARING;
    if (this.pushes) this.kernels.pushGrains(this.pushes, this.world.step * (part === Move.FinishAndStart ? 1 : 0.5));
    this.team.run(this.moveTask, this.world.grainCount, worthSharing, part);
  }

  findLoads(): void {
    const { team, world } = this;
    const { spheres } = this.search;
    if (world.linksAreStale || this.bonds.areBreaking) this.relink();
    world.pass++;
    if (spheres.linkCount > 0) team.run("findSphereLoads", spheres.zoneCount, 2);
    if (this.bonds.count > 0) this.kernels.findBondLoads();
    do team.run("findLoads", world.linkCount, LINKS_WORTH_SHARING);
    while (this.workspace.makeRoom());
  }

  private heldIds(): Int32Array {
    return new Int32Array(this.world.grainCount).map((_, row) => this.row(row).id).sort();
  }
}
