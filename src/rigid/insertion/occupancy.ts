import type { Box, Vec3 } from "../../compute/vector.js";
import type { Period } from "../setup.js";

const NONE = -1;
const CELLS_PER_BALL = 4;

/** The cells along one axis: over the period where there is one, and otherwise over the region. */
class Axis {
  readonly count: number;
  readonly period: number;
  private readonly low: number;
  private readonly perMetre: number;

  constructor([low, high]: Period, isPeriodic: boolean, cellSize: number) {
    this.low = low;
    this.count = Math.max(Math.floor((high - low) / cellSize), 1);
    this.perMetre = high > low ? this.count / (high - low) : 0;
    this.period = isPeriodic ? high - low : 0;
  }

  /** The first cell that reaches up to this value. Cells beyond a period wrap round. */
  first(value: number): number {
    const cell = Math.floor((value - this.low) * this.perMetre);
    return this.period > 0 ? cell : Math.max(cell, 0);
  }

  last(value: number): number {
    const cell = Math.floor((value - this.low) * this.perMetre);
    return this.period > 0 ? cell : Math.min(cell, this.count - 1);
  }

  wrap(cell: number): number {
    return cell >= 0 && cell < this.count ? cell : ((cell % this.count) + this.count) % this.count;
  }

  nearest(difference: number): number {
    return this.period > 0 ? difference - this.period * Math.round(difference / this.period) : difference;
  }
}

/** Grows by doubling. */
function withRoom<List extends Int32Array | Float64Array>(
  list: List,
  length: number,
  make: (length: number) => List,
): List {
  if (length <= list.length) return list;
  const longer = make(2 * length);
  longer.set(list);
  return longer;
}

/** The bounding balls near a region, each listed in every cell that it may reach. */
export class Occupancy {
  private readonly axes: Axis[];
  private readonly heads: Int32Array;
  /** For each listing, the ball and the next listing in its cell. */
  private listings = new Int32Array(0);
  private listingCount = 0;
  /** For each ball, x, y, z, the radius and the body's address. */
  private balls = new Float64Array(0);
  private ballCount = 0;

  /** Where ranks share the expected balls, each has those in a part of the region, and its cells share their lists. */
  constructor(region: Box, periods: (Period | null)[], typicalRadius: number, expected: number, ranks: number) {
    const layOut = (cellSize: number): Axis[] =>
      region.min.map(
        (low, axis) => new Axis(periods[axis] ?? [low, region.max[axis]], Boolean(periods[axis]), cellSize),
      );
    const cellsOf = (axes: Axis[]): number => axes.reduce((cells, axis) => cells * axis.count, 1);
    let cellSize = 4 * typicalRadius;
    while (cellsOf(layOut(cellSize)) > CELLS_PER_BALL * expected + 1024) cellSize *= 2;
    this.axes = layOut(cellSize);
    this.heads = new Int32Array(Math.ceil(cellsOf(this.axes) / ranks) | 1).fill(NONE);
  }

  add(centre: Vec3, radius: number, address: number): void {
    const ball = this.ballCount;
    const listed = this.listingCount;
    this.visitCells(centre, radius, (cell) => {
      this.listings = withRoom(this.listings, 2 * this.listingCount + 2, (length) => new Int32Array(length));
      this.listings[2 * this.listingCount] = ball;
      this.listings[2 * this.listingCount + 1] = this.heads[cell];
      this.heads[cell] = this.listingCount++;
    });
    if (this.listingCount === listed) return;
    this.balls = withRoom(this.balls, 5 * ball + 5, (length) => new Float64Array(length));
    this.balls.set([...centre, radius, address], 5 * this.ballCount++);
  }

  /** The addresses of the bodies whose balls meet this one, the deepest first: they are the likeliest to be in the way. */
  near(centre: Vec3, radius: number): number[] {
    const { axes, balls, listings } = this;
    const found: { address: number; apart: number }[] = [];
    this.visitCells(centre, radius, (cell) => {
      for (let listing = this.heads[cell]; listing !== NONE; listing = listings[2 * listing + 1]) {
        const at = 5 * listings[2 * listing];
        const x = axes[0].nearest(balls[at] - centre[0]);
        const y = axes[1].nearest(balls[at + 1] - centre[1]);
        const z = axes[2].nearest(balls[at + 2] - centre[2]);
        const reach = radius + balls[at + 3];
        const apart = (x * x + y * y + z * z) / (reach * reach);
        const address = balls[at + 4];
        if (apart < 1 && !found.some((other) => other.address === address)) found.push({ address, apart });
      }
    });
    return found.sort((one, other) => one.apart - other.apart).map(({ address }) => address);
  }

  private visitCells([x, y, z]: Vec3, radius: number, visit: (cell: number) => void): void {
    const [alongX, alongY, alongZ] = this.axes;
    for (let layer = alongZ.first(z - radius); layer <= alongZ.last(z + radius); layer++) {
      for (let row = alongY.first(y - radius); row <= alongY.last(y + radius); row++) {
        const start = alongX.count * (alongY.wrap(row) + alongY.count * alongZ.wrap(layer));
        for (let cell = alongX.first(x - radius); cell <= alongX.last(x + radius); cell++)
          visit((start + alongX.wrap(cell)) % this.heads.length);
      }
    }
  }
}
