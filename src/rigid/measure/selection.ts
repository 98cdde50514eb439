import { countOver } from "../../compute/mpi/talk.js";
import { quaternionAt } from "../../compute/quaternion.js";
import { Random } from "../../compute/random.js";
import { add, cross, distance, normalize, scale, subtract, type Vec3, ZERO } from "../../compute/vector.js";
import { middleOf } from "../../shape/geometry/transform.js";
import { depthIn, regionBounds } from "../../shape/region.js";
import { type Assembly, ELSEWHERE, once, WALL } from "./assembly.js";
import { type Frame, Lines } from "./lines.js";
import type { BoundedRegion } from "./requests.js";
import { chord, type Span } from "./space.js";

/** The lines for all the grains that a region's boundary cuts, and the limits for one of them. */
const LINES_IN_ALL = 1e5;
const FEWEST_LINES = 36;
const MOST_LINES = 4096;

/** Oblique, so that the lines do not run along the faces of a box, nor of a grain on a lattice. */
function obliqueFrame(dimensions: 2 | 3): Frame {
  const up = normalize([0.6, 0.7, dimensions === 2 ? 0 : 0.8]);
  const u = normalize(cross(up, [0, 0, 1]));
  return [u, dimensions === 2 ? [0, 0, 1] : cross(up, u), up];
}

/** A grain, or a periodic image of one, that the boundary may cut. */
interface Cut {
  grain: number;
  centre: Vec3;
}

/** What lies in one region of an assembly, or all of it. */
export class Selection {
  private readonly middle: Vec3;

  constructor(
    readonly assembly: Assembly,
    readonly region?: BoundedRegion,
  ) {
    this.middle = region ? middleOf(regionBounds(region)) : ZERO;
  }

  /** The periodic image of a point that the region could hold. */
  image(point: Vec3): Vec3 {
    return this.region ? this.assembly.space.nearestImage(point, this.middle) : point;
  }

  holds(point: Vec3): boolean {
    return !this.region || depthIn(this.region, this.image(point)) >= 0;
  }

  /** The grains whose centroids it holds. */
  readonly members = once(() => this.assembly.all().filter((grain) => this.holds(this.assembly.position(grain))));

  /** The contacts between two grains that act in it. Each is listed on the rank of its first. */
  readonly contacts = once(() => {
    const { first, second } = this.assembly.ends();
    const all = new Uint32Array(second.length).map((_, contact) => contact);
    return all.filter(
      (contact) =>
        first[contact] !== ELSEWHERE && second[contact] !== WALL && this.holds(this.assembly.contactPoint(contact)),
    );
  });

  /** Without a region, that of the box around the grains. */
  readonly volume = once(() => {
    const { assembly, region } = this;
    if (!region && countOver(assembly.ranks, assembly.count) === 0) return Number.NaN;
    return assembly.space.volume(region ?? { box: assembly.space.cell(assembly.bounds(assembly.all(), 0.5)) });
  });

  /** For each grain of the assembly, the share of its volume that lies inside. */
  readonly shares = once(() => {
    const { assembly, region } = this;
    const shares = new Float64Array(assembly.count);
    if (!region) return shares.fill(1);
    const bounds = regionBounds(region);
    const cuts: Cut[] = [];
    for (let grain = 0; grain < assembly.count; grain++) {
      const radius = assembly.radius(grain);
      assembly.space.eachImage(assembly.position(grain), bounds, radius, (centre) => {
        const depth = depthIn(region, centre);
        if (depth >= radius) shares[grain]++;
        else if (depth > -radius) cuts.push({ grain, centre });
      });
    }
    const { dimensions } = assembly.space;
    const count = Math.min(Math.max(LINES_IN_ALL / countOver(assembly.ranks, cuts.length), FEWEST_LINES), MOST_LINES);
    const lines = new Lines(
      obliqueFrame(dimensions),
      Math.ceil(dimensions === 2 ? count : Math.sqrt(count)),
      dimensions,
    );
    const reach = distance(bounds.min, bounds.max) / 2;
    for (const cut of cuts) shares[cut.grain] += this.shareOf(cut, region, reach, lines);
    return shares;
  });

  /** The lines cover the smaller of the grain and the region, whose known volume then scales what they find. */
  private shareOf({ grain, centre }: Cut, region: BoundedRegion, reach: number, lines: Lines): number {
    const { assembly } = this;
    const { id, size, orientation } = assembly.grains;
    const overGrain = assembly.radius(grain) <= reach;
    const [middle, radius] = overGrain ? [centre, assembly.radius(grain)] : [this.middle, reach];
    const cell = (2 * radius) / lines.columns;
    const [u, v, up] = lines.frame;
    const origin = subtract(middle, scale(assembly.space.dimensions === 2 ? u : add(u, v), radius));
    const spanOf = (line: number): Span =>
      chord(region, add(origin, add(scale(u, cell * lines.u[line]), scale(v, cell * lines.v[line]))), scale(up, cell));

    lines.scatter(new Random(id[grain]));
    let [inGrain, inBoth] = [0, 0];
    const place = scale(lines.inFrame(subtract(centre, origin)), 1 / cell);
    const stretch = scale([1, 1, 1], size[grain] / cell);
    lines.cross(assembly.form(grain), quaternionAt(orientation, grain), place, stretch, (line, height, sign) => {
      const [low, high] = spanOf(line);
      inGrain += sign * height;
      inBoth += sign * Math.min(Math.max(height, low), high);
    });
    if (!(inBoth > 0)) return 0;
    if (overGrain) return inBoth / inGrain;
    const inRegion = lines.u.reduce((sum, _, line) => sum + spanOf(line)[1] - spanOf(line)[0], 0);
    return ((inBoth / inRegion) * this.volume()) / assembly.volume(grain);
  }
}
