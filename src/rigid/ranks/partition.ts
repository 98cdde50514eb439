// Space, cut into one box for each rank by recursive bisection (Berger and Bokhari 1987). Along a direction that
// repeats, a place is a share of the cell, so the boxes deform with it. No result depends on where the cuts lie.

/** A cut keeps its direction until the grains reach this many times as far along another. */
const RELUCTANCE = 1.5;
/** Grains lie in memory in rows along x. A cut along the rows leaves the ghosts in runs, which are quicker to send. */
const PREFERENCE = [1, 1.1, 1.1];
/** The share of the grains, at either end, that does not count towards that reach. */
const STRAYS = 0.05;

/** A grain that stands for several. */
export interface Specimen {
  place: number[];
  weight: number;
}

/** How places are measured along one axis. */
export interface Direction {
  repeats: boolean;
  perMetre: number;
}

interface Box {
  low: number[];
  high: number[];
}

/** A rank, or a cut with what lies below and above it. */
type Branch = number | { axis: number; at: number; below: Branch; above: Branch };

/** Between two spans of an axis. */
function gapBetween(low: number, high: number, otherLow: number, otherHigh: number, repeats: boolean): number {
  const direct = Math.max(otherLow - high, low - otherHigh, 0);
  return repeats ? Math.min(direct, low + 1 - otherHigh, otherLow + 1 - high) : direct;
}

function reachAlong(specimens: Specimen[], axis: number): number {
  const places = Float64Array.from(specimens, ({ place }) => place[axis]).sort();
  const strays = Math.floor(STRAYS * places.length);
  return places[places.length - 1 - strays] - places[strays] || 0;
}

export class Partition {
  private readonly boxes: Box[] = [];
  private readonly root: Branch;

  /** Gives each of so many ranks an equal weight of the specimens. */
  constructor(specimens: Specimen[], directions: Direction[], ranks: number, earlier?: Partition) {
    const low = directions.map(({ repeats }) => (repeats ? 0 : -Infinity));
    const high = directions.map(({ repeats }) => (repeats ? 1 : Infinity));
    this.root = this.divide(specimens, directions, ranks, { low, high }, earlier?.root);
  }

  ownerOf(place: Float64Array): number {
    let branch = this.root;
    while (typeof branch !== "number") branch = place[branch.axis] < branch.at ? branch.below : branch.above;
    return branch;
  }

  /** The other ranks whose boxes come within this reach [m] of a rank's. */
  neighboursOf(rank: number, reach: number, directions: Direction[]): number[] {
    const own = this.boxes[rank];
    const isNear = ({ low, high }: Box): boolean =>
      directions.every(
        ({ repeats, perMetre }, axis) =>
          gapBetween(own.low[axis], own.high[axis], low[axis], high[axis], repeats) <= reach * perMetre,
      );
    return this.boxes.flatMap((box, other) => (other !== rank && isNear(box) ? other : []));
  }

  /** Whether a rank's box may come within this reach [m] of a place. */
  isNear(rank: number, place: Float64Array, reach: number, directions: Direction[]): boolean {
    const { low, high } = this.boxes[rank];
    for (let axis = 0; axis < directions.length; axis++) {
      const { repeats, perMetre } = directions[axis];
      if (gapBetween(place[axis], place[axis], low[axis], high[axis], repeats) > reach * perMetre) return false;
    }
    return true;
  }

  private divide(specimens: Specimen[], directions: Direction[], ranks: number, box: Box, earlier?: Branch): Branch {
    if (ranks === 1) return this.boxes.push(box) - 1;
    const before = typeof earlier === "object" ? earlier : undefined;
    const reaches = directions.map(
      ({ perMetre }, axis) =>
        (reachAlong(specimens, axis) / perMetre) * PREFERENCE[axis] * (axis === before?.axis ? RELUCTANCE : 1),
    );
    const axis = Math.max(reaches.indexOf(Math.max(...reaches)), 0);
    const sorted = specimens.toSorted((one, other) => one.place[axis] - other.place[axis]);
    const lower = ranks >> 1;
    let left = (sorted.reduce((sum, { weight }) => sum + weight, 0) * lower) / ranks;
    let count = 0;
    while (count < sorted.length - 1 && left > sorted[count].weight / 2) left -= sorted[count++].weight;
    const at = Math.min(Math.max(sorted[count]?.place[axis] || 0, box.low[axis]), box.high[axis]);
    const [below, above] = [
      { low: box.low, high: box.high.with(axis, at) },
      { low: box.low.with(axis, at), high: box.high },
    ];
    return {
      axis,
      at,
      below: this.divide(sorted.slice(0, count), directions, lower, below, before?.below),
      above: this.divide(sorted.slice(count), directions, ranks - lower, above, before?.above),
    };
  }
}
