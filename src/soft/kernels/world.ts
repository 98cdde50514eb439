import { Table } from "../../compute/kernels/table";
import { Contact, Curve, Joint, Pair, Term } from "./contact/state";
import { Entry, Front, Unknown } from "./forces/state";

export enum Kind {
  Soft,
  Polygon,
  Disc,
  Plane,
  Cell,
}

/** The order in which a template's nodes are eliminated, the boundary last, and the envelope of its factor. */
@unmanaged
export class Ordering {
  /** The node of each row. */
  nodes: Table<i32>;
  /** For each row, its first column, and the block at which it starts. */
  firsts: Table<i32>;
  starts: Table<i32>;
}

/**
 * A grain, a piece of a wall, or the periodic cell. Its unknowns come in twos, called nodes. A rigid body has two
 * nodes: its centre, and its angle times `lever` beside a 0. The cell's two are its edges.
 * Contacts act on its first nodes, the handles: all of a rigid body's, and those of a soft grain's boundary.
 */
@unmanaged
export class Body {
  /** Its breadth, 4 area / perimeter, and the mean distance between the nodes of its rim [m]. */
  width: f64;
  spacing: f64;
  /** The radius of a disc, or of the circle about the centre that holds a rigid outline [m]. */
  lever: f64;
  /** How far a node of a soft grain's boundary gives under a unit force, by deformation alone [m²/N]. */
  softness: f64;
  /** The most that any handle gives, with the motion as a whole [m²/N]. */
  looseness: f64;
  /** Rayleigh's factor of the mass [1/s]. */
  drag: f64;
  /** The velocity of a belt at the centre, and its spin. */
  beltX: f64;
  beltY: f64;
  beltSpin: f64;

  /** Within the substep, every node of the rim stays within `slack` of its start plus the shift [m]. */
  shiftX: f64;
  shiftY: f64;
  slack: f64;
  /** The furthest that one now is from there. */
  straying: f64;
  /** The box round the rim at the substep's start. */
  lowX: f64;
  lowY: f64;
  highX: f64;
  highY: f64;
  /** Its `width` then. */
  presentWidth: f64;

  /** The turn since its factors were made. */
  cos: f64;
  sin: f64;
  /** Σ x · f of the internal forces: the stiffness that its stress lends to a turn [N]. */
  turnStiffness: f64;
  /** What was added to the boundary's diagonal to make it positive [Pa]. */
  propping: f64;
  /** The mean of the factorised matrix's diagonal [Pa]. */
  stiffness: f64;
  /** The energy of the forces that its factors did not foresee [J/m]. */
  surprise: f64;
  /** Sums over the nodes of the squares of the last correction, and of the way from the substep's start [m²]. */
  correction: f64;
  stride: f64;
  largestCorrection: f64;
  /** The same two sums, without the motion as a whole. */
  strainingCorrection: f64;
  strainingStride: f64;

  kind: Kind;
  material: i32;
  firstNode: i32;
  nodeCount: i32;
  firstHandle: i32;
  handleCount: i32;
  firstRim: i32;
  rimCount: i32;
  /** Its place among the leaves of the tree of elimination, or −1 if no force moves it. */
  rank: i32;
  /** The start of its list of contacts, or −1. */
  firstContact: i32;
  /** A `Solid`. */
  solid: usize;
  ordering: Ordering;
  /** Cholesky's factor of its interior, in blocks of 2 × 2. */
  factor: usize;
  /** The handles' displacements under unit forces, as it was turned when its factors were made. */
  compliance: Table<f64>;
  isWall: bool;
  /** A wall's line, which has no inside. */
  isSheet: bool;
  /** Whether nothing ties it to the axes, so that its factors can turn with it. */
  turnsFreely: bool;
  isStale: bool;
  /** Whether some of its material is inside out, or its matrix has no factors. */
  isBroken: bool;
}

/** How two materials meet. */
@unmanaged
export class Meeting {
  friction: f64;
  /** [Pa] */
  adhesion: f64;
}

/** One thread's working space. */
@unmanaged
export class Bench {
  curve: Curve;
  /** Room for the dense tangent of the largest grain, all zero between uses. */
  tangent: Table<f64>;
  /** Room for all the nodes of one grain. */
  vector: Table<f64>;
}

/** Tables of nodes, handles and rims hold x and y of each. */
@unmanaged
export class World {
  /** In a substep of the length `span`, v = rate (x − anchor) and a = rate (v − drift). */
  rate: f64;
  span: f64;
  /** The same formula, as `beginSubstep` takes it. */
  ofStart: f64;
  ofStartRate: f64;
  ofMiddle: f64;
  /** The share of the last substep's motion that the first guess repeats. */
  foresight: f64;
  /** The deepest overlap to be left [m]. */
  targetGap: f64;
  /** The stiffness of a contact [Pa/m], or 0 for one that suits its bodies; and what augmentation has multiplied it by. */
  penalty: f64;
  stiffening: f64;
  /** The least `softness` of any soft grain. */
  leastSoftness: f64;
  /** The deepest overlap that the last search found [m]. */
  deepest: f64;
  /** The greatest predicted travel of near bodies against each other, over what a step allows. */
  haste: f64;
  /** Displacements [m] and forces [N/m] that count for nothing in deciding a contact's state. */
  slightMove: f64;
  slightForce: f64;
  rounding: f64;

  bodies: Table<Body>;
  bodyCount: i32;
  /** The index of the cell's body, or −1. */
  cell: i32;
  meetings: Table<Meeting>;
  materialCount: i32;
  benches: Table<Bench>;

  places: Table<f64>;
  /** At the substep's start, and at that of the one before. */
  starts: Table<f64>;
  earlier: Table<f64>;
  anchors: Table<f64>;
  drifts: Table<f64>;
  masses: Table<f64>;
  /** Weights and loads. */
  applied: Table<f64>;
  /** Whether each unknown is prescribed. */
  held: Table<bool>;
  /** The force that is out of balance. On a held unknown, the force on its hold. */
  residuals: Table<f64>;
  /** The residuals after the forward pass through the factors. */
  halfway: Table<f64>;
  /** The places, about the centroid, at which each grain's factors were made. For the cell, those that the search expected. */
  factored: Table<f64>;

  handleCount: i32;
  /** The contacts' forces, and the handles' moves if those stayed as they are. */
  pushes: Table<f64>;
  freeMoves: Table<f64>;
  /** Further forces, and the moves that they add. */
  loads: Table<f64>;
  moves: Table<f64>;
  /** The forces that the last correction allowed for. */
  expected: Table<f64>;

  rimCount: i32;
  rims: Table<f64>;
  startRims: Table<f64>;
  joints: Table<Joint>;

  pairs: Table<Pair>;
  /** Room for the sides of the longest rim. */
  nearSides: Table<i32>;
  contacts: Table<Contact>;
  contactCount: i32;
  contactRoom: i32;
  terms: Table<Term>;
  /** Those of the last search, from which the forces are inherited. */
  formerContacts: Table<Contact>;
  formerCount: i32;
  /** For each node of a rim, the first of its former contacts. */
  formerOfNode: Table<i32>;
  /** Once set, a loaded contact keeps its side of a corner. */
  isSettling: bool;

  unknowns: Table<Unknown>;
  unknownCount: i32;
  /** One for each unknown, and a spare. */
  values: Table<f64>;
  /** The bodies that forces move. The grains come first, in an order that keeps near ones together. */
  leaves: Table<i32>;
  leafCount: i32;
  grainLeafCount: i32;
  fronts: Table<Front>;
  frontCount: i32;
  entries: Table<Entry>;
  /** Three blocks of `arenaBytes` each: for the factors, for what fronts hand on, and for the front in hand. */
  arena: usize;
  arenaBytes: usize;
}

/** `ROOT_ADDRESS` of compute/memory.ts. */
export const world = changetype<World>(65536);

let ownThread = 0;

export function joinWorldAs(thread: i32): void {
  ownThread = thread;
}

export function bench(): Bench {
  return world.benches[ownThread];
}
