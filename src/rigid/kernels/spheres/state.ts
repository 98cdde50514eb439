import { Table } from "../../../compute/kernels/table";
import { Body } from "../state/body";
import { ById } from "../state/by-id";
import { Interaction } from "../state/world";

/** What a contact of two spheres remembers. The rolling part is there only in scenes with rolling friction. */
@unmanaged
export class SphereSpring {
  /** How far the sticking surfaces have shifted [m]. */
  slipX: f64;
  slipY: f64;
  slipZ: f64;
  /** The separating speed one step before. */
  lastSpeed: f32;
  /** The pass in which they last touched. An older spring is forgotten, so parting costs nothing. */
  pass: i32;
  rollX: f64;
  rollY: f64;
  rollZ: f64;
}

export const LOADS_FIRST: usize = 1;
export const LOADS_SECOND: usize = 2;
export const LOADS_BOTH: usize = 3;
export const CROSSES_PERIOD: usize = 4;
/** The class of the image (see `Periods`) stands in the three bits from here, above every id and interaction. */
export const CLASS_SHIFT = 28;
const BELOW_CLASS: usize = (1 << CLASS_SHIFT) - 1;

/** Two spheres that may meet before the links are next found. The first has the lower id. */
@unmanaged
export class SphereLink {
  first: Body;
  second: Body;
  /** Null until they touch. */
  spring: SphereSpring | null;
  /** The address of its `Interaction`, plus the bits above: which spheres this copy loads, and through which image they meet. */
  tag: usize;

  get interaction(): Interaction {
    return changetype<Interaction>(this.tag & BELOW_CLASS & ~(LOADS_BOTH | CROSSES_PERIOD));
  }

  get imageClass(): i32 {
    return <i32>(this.tag >> CLASS_SHIFT);
  }

  /** What tells it from the first sphere's other links. */
  get key(): i32 {
    return this.second.id | (this.imageClass << CLASS_SHIFT);
  }
}

/** For a link of the batch in hand, the shortest way from its second sphere to its first. */
@unmanaged
export class NearLink {
  xAndY: v128;
  /** And the sum of the radii. */
  zAndRadii: v128;
}

/**
 * The links of some spheres, which one thread works through. A link between two zones stands in both, and each copy
 * loads its own zone's sphere, so no two threads write to one place.
 */
@unmanaged
export class Zone {
  ownFrom: i32;
  ownTo: i32;
  /** Copies of other zones' links. */
  copiedFrom: i32;
  copiedTo: i32;
  nextSpring: usize;
}

/** A spring while the links are found anew, in a chain for each first sphere. The spring's bytes follow it. */
@unmanaged
export class KeptSpring {
  next: KeptSpring | null;
  /** Its link's. */
  key: i32;

  get spring(): SphereSpring {
    return changetype<SphereSpring>(changetype<usize>(this) + offsetof<KeptSpring>());
  }
}

export enum SphereLaw {
  /** F = (4/3) E* √(R δ) δ */
  Hertz,
  /** F = k δ, with k given. */
  Linear,
  /** The same with k in proportion to R. */
  ScaledLinear,
  /** The facet-pressure law on a cap, F = π k δ² (R − δ/3), with k given. */
  Cap,
  /** The same with k in inverse proportion to R. */
  ScaledCap,
}

@unmanaged
export class Spheres {
  /** Adding and then subtracting these rounds a load to a multiple of one step, so that sums are exact in any order. */
  forceRounding: f64;
  torqueRounding: f64;
  /** The secant stiffness F / δ times this is F² / 2w. */
  energyStiffness: f64;
  /** Spheres may touch at a distance of this times the sum of their radii. Above 1 only with cohesion. */
  reach: f64;
  law: SphereLaw;
  /** Whether pairs with a sphere or disc take these laws at all. */
  areOwnPath: bool;
  roll: bool;
  cohere: bool;
  /** Where in a body its loads are summed. */
  loadOffset: usize;
  springBytes: usize;

  links: Table<SphereLink>;
  linkCount: i32;
  linkCapacity: i32;
  zones: Table<Zone>;
  zoneCount: i32;
  /** Room for one to a link. */
  springs: usize;
  /** The address of each grain's first kept spring, by id. */
  keptById: ById;
  nextKept: usize;
}
