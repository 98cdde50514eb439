// Puts grains into their regions at random, clear of each other and of the walls.
import { conjugate, fromAxisAngle, multiply, type Quaternion, rotate } from "../../compute/quaternion.js";
import { Random } from "../../compute/random.js";
import { add, type Box, scale, type Vec3, vectorAt } from "../../compute/vector.js";
import { vertexCount } from "../../shape/mesh.js";
import { depthIn, regionBounds } from "../../shape/region.js";
import { cornersOf, type Form, isPlanar, support } from "../forms.js";
import { Body } from "../generated/kernels.js";
import { positionOf } from "../host/bodies.js";
import type { System } from "../host/system.js";
import type { Piece } from "../host/walls.js";
import type { Batch, Grain } from "../setup.js";
import { Ballot } from "./ballot.js";
import { meetsWall, oneHoldsTheOther, surfacesMeet } from "./clashes.js";
import { Occupancy } from "./occupancy.js";

/** Names this file's streams of random numbers. */
const PLACING = 101;
/** Places tried in each orientation. */
const PLACES_PER_TURN = 10;
const AXES: Vec3[] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

function verticesOf(form: Form): Vec3[] {
  if ("round" in form) return [];
  if ("outline" in form) return cornersOf(form.outline);
  return Array.from({ length: vertexCount(form.surface) }, (_, vertex) => vectorAt(form.surface.positions, vertex));
}

/** The grains' indices, the largest first. */
function bySize(grains: Grain[]): Uint32Array {
  const sizes = new Float64Array(grains.length).map((_, index) => grains[index].size);
  return new Uint32Array(sizes.length).map((_, index) => index).sort((a, b) => sizes[b] - sizes[a] || a - b);
}

/** One batch's grains, and how many of them are in. Every rank draws each place, and asks its own grains about it. */
export class Inserter {
  placed = 0;
  /** At once, the largest go first, as they are the hardest to fit. It is kept only while some are waiting. */
  private order?: Uint32Array;
  private readonly count: number;
  private readonly isOrdered: boolean;
  /** The mass of the whole batch, and of its first so many grains [kg]. */
  private readonly mass = { whole: 0, ofFirst: 0, count: 0 };
  private readonly bounds: Box;
  private readonly meanRadius: number;

  constructor(
    private readonly system: System,
    readonly batch: Batch,
  ) {
    const { grains } = batch;
    const firstSize = grains[0]?.size;
    let [radii, isUniform] = [0, true];
    for (const grain of grains) {
      radii += grain.size * system.shapes[grain.shape].radius;
      isUniform &&= grain.size === firstSize;
      this.mass.whole += system.massOf(grain);
    }
    this.count = grains.length;
    this.isOrdered = batch.over > 0 || isUniform;
    this.bounds = regionBounds(batch.region);
    this.meanRadius = radii / grains.length;
  }

  get isDone(): boolean {
    return this.placed === this.count;
  }

  /** When the last grain is due [s]. */
  get end(): number {
    return (this.batch.start ?? 0) + this.batch.over;
  }

  /** When the next one is [s]. */
  get nextDue(): number {
    if (this.isDone) return Number.POSITIVE_INFINITY;
    return (
      (this.batch.start ?? 0) + this.batch.over * (this.batch.byMass ? this.shareOfMass() : this.placed / this.count)
    );
  }

  *waiting(): Generator<Grain> {
    for (let nth = this.placed; nth < this.count; nth++) yield this.inTurn(nth);
  }

  /** Adds the grains due by this time, until one finds no place in this many tries. Calls `welcome` with each. */
  fill(time: number, tries: number, occasion: number, welcome: (body: Body) => void): void {
    if (this.nextDue > time) return;
    const { system } = this;
    const expected = this.batch.over > 0 ? system.countPresent() : system.grains.length;
    const occupancy = new Occupancy(
      this.bounds,
      system.setup.periodic ?? [],
      this.meanRadius,
      expected,
      system.ranks.size,
    );
    for (const body of system.bodies()) occupancy.add(positionOf(body), body.radius, body.address);
    const walls = system.presentPieces();
    while (this.nextDue <= time) {
      const grain = this.inTurn(this.placed);
      const body = this.findPlace(
        grain,
        occupancy,
        walls,
        tries,
        new Random(system.setup.seed, PLACING, grain.id, occasion),
      );
      if (!body) return;
      if (system.division?.owns(positionOf(body)) ?? true) {
        system.add(body);
        occupancy.add(positionOf(body), body.radius, body.address);
      }
      welcome(body);
      this.placed++;
    }
    if (this.isDone) this.order = undefined;
  }

  private inTurn(nth: number): Grain {
    const { grains } = this.batch;
    if (this.isOrdered) return grains[nth];
    this.order ??= bySize(grains);
    return grains[this.order[nth]];
  }

  /** That of the grains that are in. */
  private shareOfMass(): number {
    const { mass } = this;
    while (mass.count < this.placed) mass.ofFirst += this.system.massOf(this.batch.grains[mass.count++]);
    return mass.ofFirst / mass.whole;
  }

  private drawOrientation(random: Random): Quaternion {
    return isPlanar(this.system.setup)
      ? fromAxisAngle(AXES[2], random.uniform(-Math.PI, Math.PI))
      : random.orientation();
  }

  /** Where the centroid may lie. A grain may straddle a period that the region spans. */
  private room(grain: Grain, attitude: Quaternion): Box {
    const { setup, shapes } = this.system;
    const { min, max } = this.bounds;
    const extent = (axis: number, sign: number): number => {
      const period = setup.periodic?.[axis];
      if ((isPlanar(setup) && axis === 2) || (period && min[axis] <= period[0] && max[axis] >= period[1])) return 0;
      return grain.size * support(shapes[grain.shape], rotate(conjugate(attitude), scale(AXES[axis], sign)));
    };
    const [lowZ, highZ] = isPlanar(setup) ? [0, 0] : [min[2] + extent(2, -1), max[2] - extent(2, 1)];
    return {
      min: [min[0] + extent(0, -1), min[1] + extent(1, -1), lowZ],
      max: [max[0] - extent(0, 1), max[1] - extent(1, 1), highZ],
    };
  }

  /** For a place within `room`. */
  private liesInRegion(grain: Grain, position: Vec3, attitude: Quaternion): boolean {
    const { region } = this.batch;
    if ("box" in region) return true;
    const form = this.system.shapes[grain.shape];
    const depth = depthIn(region, position);
    if (depth >= grain.size * form.radius || depth < 0 || "round" in form) return depth >= grain.size * form.radius;
    return verticesOf(form).every(
      (vertex) => depthIn(region, add(position, scale(rotate(attitude, vertex), grain.size))) >= 0,
    );
  }

  private findPlace(
    grain: Grain,
    occupancy: Occupancy,
    walls: Piece[],
    tries: number,
    random: Random,
  ): Body | undefined {
    const { system } = this;
    const form = system.shapes[grain.shape];
    const ballot = new Ballot(system.ranks);
    for (let tried = 0; tried < tries; tried += PLACES_PER_TURN) {
      const attitude = multiply(this.batch.orientation ?? this.drawOrientation(random), form.axes);
      const { min, max } = this.room(grain, attitude);
      if (min.some((low, axis) => low > max[axis])) continue;
      for (let place = 0; place < PLACES_PER_TURN; place++) {
        const position: Vec3 = [
          random.uniform(min[0], max[0]),
          random.uniform(min[1], max[1]),
          random.uniform(min[2], max[2]),
        ];
        if (ballot.isBlocked(tried + place) || !this.liesInRegion(grain, position, attitude)) continue;
        const near = occupancy
          .near(position, grain.size * form.radius)
          .map((address) => new Body(system.memory, address));
        if (near.length > 0 && system.world.isLean) continue;
        const body = system.draft(system.idOf(grain), position, attitude);
        const isBlocked =
          near.some((other) => surfacesMeet(system, body, other)) ||
          walls.some((piece) => meetsWall(system, body, piece)) ||
          near.some((other) => oneHoldsTheOther(system, body, other));
        if (!isBlocked && ballot.carries(tried + place)) return body;
      }
    }
    ballot.giveUp();
    return undefined;
  }
}
