import { ExactSum } from "../../../compute/kernels/exact-sum";
import { Keyed } from "../../../compute/kernels/sort";
import { Table } from "../../../compute/kernels/table";
import { FacetScratch } from "../facets/state";
import { Rubbing } from "../laws/dissipation";
import { Patch, Wrench } from "../laws/patch";
import { CandidateGroup } from "../mesh/candidate";
import { RoughTransform, Transform } from "../mesh/placement";
import { PlanarScratch } from "../planar/state";
import { SurfaceSpring } from "../spheres/on-surface";
import { NearLink, SphereSpring } from "../spheres/state";
import { Touch } from "../spheres/touch";
import { Point, VolumeTerm } from "./shape";
import { world } from "./world";

/** One thread's working space for the pair in hand. The host allocates it. */
@unmanaged
export class Scratch {
  /** From the first body's centroid to the second's, in the world's frame [m]. */
  apartX: f64;
  apartY: f64;
  apartZ: f64;
  /** The second body's size over the first's. */
  sizeRatio: f64;
  /** No coordinate of either shape, in the first's frame, exceeds this while they touch. */
  extent: f64;
  /** The overlap's volume [m³]. */
  volume: f64;
  /** A point of the contact, in the first body's frame and units. Sums taken about it keep their digits. */
  originX: f64;
  originY: f64;
  originZ: f64;
  /** That of the search in hand, which may thin it. */
  skin: f32;
  secondIsPlane: bool;
  /** Each table has one entry for each side: 0 for the first body's frame or edges, and 1 for the second's. */
  intoOther: Table<Transform>;
  roughIntoOther: Table<RoughTransform>;
  /** The origin, as `VolumeTerm.setOrigin` has it. */
  origins: Table<VolumeTerm>;
  /** On the first body, in its frame. */
  wrench: Wrench;
  rubbing: Rubbing;
  facets: FacetScratch;
  planar: PlanarScratch;
  /** For spheres: a batch of links and their touches, a spring that never touched, and a pair's former springs. */
  nearLinks: Table<NearLink>;
  touches: Table<Touch>;
  slackSpring: SphereSpring;
  oldSprings: Table<SurfaceSpring>;
  exactSum: ExactSum;
  /** Five points for the exact tests. */
  corners: Table<Point>;

  // Each of these holds `world.scratchCapacity` items.
  stack: Table<usize>;
  candidates: Table<CandidateGroup>;
  crossings: Table<Keyed>;
  crossedEdges: Table<Keyed>;
  /** The loop in hand, by coordinate: its corners, and for each segment the way between its two anchors. */
  loopX: Table<f64>;
  loopY: Table<f64>;
  loopZ: Table<f64>;
  anchorsX: Table<f64>;
  anchorsY: Table<f64>;
  anchorsZ: Table<f64>;
  fractions: Table<f64>;
  patches: Table<Patch>;

  /** A mark and a place in a queue for each vertex of the largest shape. */
  marks: Table<i32>;
  queue: Table<usize>;
  mark: i32;
}

/** Globals belong to an instance, and so to a thread. */
let thread = 0;

export function joinAs(index: i32): void {
  thread = index;
}

export function ownScratch(): Scratch {
  return changetype<Scratch>(world.scratches[thread]);
}
