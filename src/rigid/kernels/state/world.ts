import { Table } from "../../../compute/kernels/table";
import { Spheres } from "../spheres/state";
import { Body, Neighbour } from "./body";
import { ById } from "./by-id";
import { Law, Link } from "./pair";
import { CELL_OFFSET, Periods } from "./periods";

/** How two materials meet. */
@unmanaged
export class Interaction {
  /** E* [Pa] */
  modulus: f64;
  /** Tangential over normal stiffness. */
  shearRatio: f64;
  friction: f64;
  /** The share of critical damping. */
  damping: f64;
  /** The harmonic mean of the two Young's moduli [Pa]. */
  young: f64;
  rollingFriction: f64;
  /** The work of parting [J/m²]. */
  adhesion: f64;
  /** The coefficient of the spheres' law. With s = F / δ, their sideways spring is `sphereShear` s. */
  sphereStiffness: f64;
  sphereShear: f64;
  /** Their dashpots over √(s M). */
  sphereDashpot: f64;
  sphereShearDashpot: f64;
}

export const SPHERES_OFFSET = 1024;

/** The root of all shared state. */
@unmanaged
export class World {
  /** [s] */
  step: f64;
  gravityX: f64;
  gravityY: f64;
  gravityZ: f64;
  /** The scene's contact settings, each 0 where the program chooses. See `ContactSettings`. */
  exponent: f64;
  stiffness: f64;
  viscousFriction: f64;
  /** The share of each component of a grain's net load that is turned against its motion (Cundall 1987). */
  localDamping: f64;
  law: Law;
  isPlanar: bool;
  /** Grains are never wrapped, but walls that have an extent meet the image of each that lies within the periods. */
  wallsMeetImages: bool;
  /** A square table, by the two materials. */
  interactions: Table<Interaction>;
  materialCount: i32;

  grains: usize;
  /** `LEAN_BODY_BYTES`, or the size of a whole body. */
  grainBytes: usize;
  isLean: bool;
  grainCount: i32;
  walls: Table<Body>;
  wallCount: i32;
  /** Links reach this far beyond a wall, and hold until a wall has moved as far [m]. */
  wallMargin: f64;
  /** The address of each body, or 0 for one that is not in the run. */
  bodyById: ById;
  /** Ids from here on are walls. */
  firstWallId: i32;
  links: Table<Link>;
  linkCount: i32;
  neighbours: Table<Neighbour>;

  /** The address of each thread's `Scratch`. */
  scratches: Table<usize>;
  /** Items that each list in a scratch can hold. */
  scratchCapacity: i32;
  heap: usize;
  heapCapacity: usize;
  /** Counts the evaluations of the contacts, so that one cut short for lack of memory can be taken up again. */
  pass: i32;

  // Kernels raise these, and the host lowers them.
  linksAreStale: i32;
  heapIsFull: i32;
  scratchIsFull: i32;
  inTrouble: i32;

  // Work done, for benchmarks and tests. Threads may lose counts.
  searches: i32;
  openLoops: i32;

  heapUsed: usize;

  interaction(first: Body, second: Body): Interaction {
    return this.interactions[<i32>first.material * this.materialCount + <i32>second.material];
  }

  /** At a fixed place after the world, so that reading its constants takes one step. */
  get spheres(): Spheres {
    return changetype<Spheres>(changetype<usize>(this) + SPHERES_OFFSET);
  }

  get cell(): Periods {
    return changetype<Periods>(changetype<usize>(this) + CELL_OFFSET);
  }

  grain(index: i32): Body {
    return changetype<Body>(this.grains + <usize>index * this.grainBytes);
  }

  isWall(body: Body): bool {
    return body.id >= this.firstWallId;
  }

  /** The stiffness that the scene gives for this law, or 0. */
  givenStiffness(law: Law): f64 {
    return this.law === law ? this.stiffness : 0;
  }

  body(id: i32): Body {
    return changetype<Body>(this.bodyById.get(id));
  }
}

/** `ROOT_ADDRESS` of compute/memory.ts. */
export const world = changetype<World>(65536);
