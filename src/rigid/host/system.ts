import { Memory, ROOT_ADDRESS, rowOf } from "../../compute/memory.js";
import { conjugate, type Quaternion, rotate } from "../../compute/quaternion.js";
import { Team } from "../../compute/threads.js";
import type { Vec3 } from "../../compute/vector.js";
import { BondStore } from "../bonds/store.js";
import { type Form, formOf, volumeOf } from "../forms.js";
import {
  Body,
  Census,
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
import type { Grain, RigidSetup } from "../setup.js";
import { setPose } from "./bodies.js";
import { PeriodicCell } from "./cell.js";
import { companyOf } from "./company.js";
import { storeConstants } from "./constants.js";
import { Drivers } from "./drivers.js";
import { NeighbourSearch } from "./search.js";
import { mostVerticesIn, storeForm } from "./shape-store.js";
import { type Piece, pieceCount, storeWalls } from "./walls.js";
import { Workspace } from "./workspace.js";

const TASKS = ["findLoads", "findSphereLoads", "moveGrains", "moveSpheres", "moveGrainsByGear"] as const;
type TaskName = (typeof TASKS)[number];
/** With less work than this, waking another thread costs more than it saves. */
const LINKS_WORTH_SHARING = 96;
const GRAINS_WORTH_SHARING = 64;
const SPHERES_WORTH_SHARING = 256;

function kindOf(form: Form): number {
  if ("round" in form) return Kind.Sphere;
  return "outline" in form ? Kind.Polygon : Kind.Mesh;
}

/**
 * The bodies in shared memory, and the kernels that move them. Kernels number the grains from 0 in the order of the
 * scene's ids, and the pieces of wall after them; `id` here is that number.
 */
export class System {
  readonly memory = new Memory();
  readonly world = new World(this.memory, ROOT_ADDRESS);
  readonly bonds = new BondStore(this.memory, this.world);
  readonly kernels: Kernels;
  readonly cell: PeriodicCell;
  readonly workspace: Workspace;
  readonly search: NeighbourSearch;
  readonly drivers: Drivers;
  readonly shapes: Form[];
  /** Every grain of the scene, present or not, by id. */
  readonly grains: Grain[];
  readonly pieces: Piece[];
  /** What sheets of wall were thickened by [m]. */
  readonly sheetThickness: number;
  private readonly team: Team<Kernels, TaskName>;
  private readonly moveTask: TaskName;
  private readonly storedShapes: Shape[];
  readonly censusSheet: Census;
  /** The address of a `Push` for each id while a fluid carries the grains, or else 0. */
  pushes = 0;

  constructor(
    readonly setup: RigidSetup,
    threads: number,
  ) {
    const { memory, world } = this;
    this.team = new Team("rigid", memory, TASKS, threads);
    this.kernels = this.team.kernels;
    const listed = (setup.grains as Grain[]).concat(...setup.batches.map((batch) => batch.grains));
    // A sort copies the list twice.
    this.grains = listed.every(({ id }, index) => id === index) ? listed : listed.sort((a, b) => a.id - b.id);
    const count = this.grains.length;
    storeConstants(memory, world, setup, this.grains);
    this.cell = new PeriodicCell(memory, this.kernels, world, setup);
    world.set({
      firstWallId: count,
      // One more than needed, so that a grain can be tried in a place before it is added.
      grains: memory.allocate((count + 1) * world.grainBytes),
      bodyById: memory.allocate((count + pieceCount(setup.walls)) * Uint32Array.BYTES_PER_ELEMENT),
    });
    this.shapes = setup.shapes.map((shape) => formOf(shape, setup));
    this.storedShapes = this.shapes.map((form) =>
      storeForm(memory, this.kernels, form, lawOf(setup, form) === "facet-pressure"),
    );
    const company = companyOf(setup, this.grains, this.shapes);
    this.sheetThickness = company.thickness;
    this.pieces = storeWalls(memory, this.kernels, world, setup.walls, company);
    const shapes = [...this.storedShapes.map(({ address }) => address), ...this.pieces.map(({ body }) => body.shape)];
    this.workspace = new Workspace(memory, this.kernels, world, threads, mostVerticesIn(memory, shapes));
    // Two zones to a thread let one that is ahead take over some of another's work.
    const zones = threads > 1 && count >= SPHERES_WORTH_SHARING ? 2 * threads : 1;
    this.search = new NeighbourSearch(memory, this.kernels, world, count, zones);
    this.censusSheet = new Census(memory, memory.allocate(Census.bytes));
    this.moveTask = world.isLean ? "moveSpheres" : setup.integrator === "gear" ? "moveGrainsByGear" : "moveGrains";

    this.drivers = new Drivers(this);
    const meanSize = this.grains.reduce((sum, grain) => sum + grain.size, 0) / count;
    if (setup.walls.some((wall) => wall.motion)) world.wallMargin = MARGIN * meanSize;
    this.showWallsOf(0);
  }

  /** The kernels' number for a grain of the scene. */
  idOf(grain: Grain): number {
    if (this.grains[grain.id] === grain) return grain.id;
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
    const address = this.memory.view.getUint32(this.bodyEntry(id), true);
    return address === 0 ? undefined : new Body(this.memory, address);
  }

  /** The grains present, ascending by id. */
  *bodies(): Generator<Body> {
    for (let id = 0; id < this.grains.length; id++) {
      const body = this.body(id);
      if (body) yield body;
    }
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

  massOf({ material, size }: Grain): number {
    return this.setup.materials[material].density * volumeOf(this.setup, size);
  }

  /** Sets a grain up in the next free row, without adding it. */
  draft(id: number, position: Vec3, attitude: Quaternion): Body {
    const { memory, world } = this;
    const grain = this.grains[id];
    const form = this.shapes[grain.shape];
    const body = new Body(memory, world.grains + world.grainCount * world.grainBytes);
    memory.clear(body.address, world.grainBytes);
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
    this.register(draft.id, draft.address);
    this.world.grainCount++;
    this.world.linksAreStale = 1;
  }

  remove(ids: number[]): void {
    if (ids.length === 0) return;
    for (const id of ids) this.register(id, 0);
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
      this.register(body.id, exists ? body.address : 0);
    }
    if (hasChanged && this.world.grainCount > 0) this.relink();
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
    this.search.keepSprings();
    if (this.bonds.areBreaking) this.kernels.releaseBonds();
    this.search.relink();
    this.drivers.noteSearch();
    this.cell.noteSearch();
  }

  /** Finds the loads on the bodies as they lie, without moving them or any friction spring. */
  load(): void {
    const { world } = this;
    const { step } = world;
    world.step = 0;
    for (const body of world.isLean ? this.bodies() : []) body.set({ fx: 0, fy: 0, fz: 0, tx: 0, ty: 0, tz: 0 });
    this.findLoads();
    for (const body of this.bodies()) this.kernels.gather(body.address);
    world.step = step;
  }

  /**
   * Takes this many steps, or fewer if a kernel meets trouble, and returns the number taken. `timeAfter` gives the time
   * at the end of each, counted from 1.
   */
  takeSteps(count: number, timeAfter: (steps: number) => number = () => 0): number {
    const { world, drivers } = this;
    this.cell.prepareSteps();
    this.move(Move.Start);
    for (let taken = 1; ; taken++) {
      this.cell.deform();
      if (drivers.drives.length > 0) drivers.drive(timeAfter(taken), world.step);
      if (!world.inTrouble) this.findLoads();
      const isLast = taken === count || world.inTrouble !== 0;
      this.move(isLast ? Move.Finish : Move.FinishAndStart);
      if (isLast) return taken;
    }
  }

  /** Valid until the next census. */
  census(): Census {
    this.kernels.takeCensus(this.censusSheet.address);
    return this.censusSheet;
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

  private bodyEntry(id: number): number {
    return this.world.bodyById + id * Uint32Array.BYTES_PER_ELEMENT;
  }

  private register(id: number, address: number): void {
    this.memory.view.setUint32(this.bodyEntry(id), address, true);
  }
}
