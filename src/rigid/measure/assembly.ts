import { perAxis } from "../../compute/matrix.js";
import { ALONE, type Ranks } from "../../compute/mpi/ranks.js";
import { dealRows } from "../../compute/mpi/tables.js";
import { greatestOver } from "../../compute/mpi/talk.js";
import { totalOf } from "../../compute/total.js";
import { add, type Box, type Vec3, vectorAt } from "../../compute/vector.js";
import type { ContactStates, GrainStates } from "../../engine/engine.js";
import type { RigidSetup } from "../setup.js";
import type { Form } from "./lines.js";
import type { Space } from "./space.js";

export const WALL = -1;
/** In place of the index of another rank's grain. */
export const ELSEWHERE = -2;

/** What a grain takes along when it is dealt to another rank to be measured there. */
const DEALT = { id: 1, shape: 1, material: 1, size: 1, position: 3, orientation: 4, counts: 1 };

/** Does the work at the first call only. */
export function once<T>(work: () => T): () => T {
  let result: T | undefined;
  return () => (result ??= work());
}

/** The place of each id among the grains' ascending ids. */
function indicesOf(wanted: Int32Array, ids: Uint32Array): Int32Array {
  return wanted.map((id) => {
    if (id < 0) return WALL;
    if (ids[id] === id) return id;
    let [low, high] = [0, ids.length - 1];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (ids[middle] < id) low = middle + 1;
      else high = middle;
    }
    return ids[low] === id ? low : ELSEWHERE;
  });
}

/** What a bed needs to know of the contacts, which takes far less memory than they do. */
export interface Touches {
  /** How many grains and walls each grain touches. */
  counts: Uint32Array;
  /** The contacts with walls. */
  walls: ContactStates;
}

/** The state of one moment, each part made when it is asked for. A rank has its own grains, and all their contacts. */
export interface Observer {
  ranks?: Ranks;
  grains: () => GrainStates;
  contacts: () => ContactStates;
  touches: () => Touches;
}

/** The grains and their contacts at one moment. A grain is known by its index in `grains`. */
export class Assembly {
  readonly grains: GrainStates;
  readonly count: number;
  readonly ranks: Ranks;
  readonly contacts: () => ContactStates;
  readonly touches: () => Touches;

  constructor(
    readonly setup: RigidSetup,
    readonly space: Space,
    private readonly forms: Form[],
    { ranks = ALONE, grains, contacts, touches }: Observer,
  ) {
    this.ranks = ranks;
    this.grains = grains();
    this.count = this.grains.id.length;
    this.contacts = once(contacts);
    this.touches = once(touches);
  }

  /** The two grains of each contact; the second may be WALL, and either ELSEWHERE. */
  readonly ends = once(() => {
    const { first, second } = this.contacts();
    return { first: indicesOf(first, this.grains.id), second: indicesOf(second, this.grains.id) };
  });

  /** The grain of each contact with a wall. */
  readonly onWalls = once(() => indicesOf(this.touches().walls.first, this.grains.id));

  /** How many grains and walls each grain touches. */
  neighbours(): Uint32Array {
    return this.touches().counts;
  }

  all(): Uint32Array {
    const grains = new Uint32Array(this.count);
    for (let grain = 0; grain < grains.length; grain++) grains[grain] = grain;
    return grains;
  }

  position(grain: number): Vec3 {
    return vectorAt(this.grains.position, grain);
  }

  form(grain: number): Form {
    return this.forms[this.grains.shape[grain]];
  }

  /** Of the ball about its centroid that holds the grain. */
  radius(grain: number): number {
    return this.form(grain).radius * this.grains.size[grain];
  }

  volume(grain: number): number {
    return this.space.ballVolume(this.grains.size[grain]);
  }

  mass(grain: number): number {
    return this.setup.materials[this.grains.material[grain]].density * this.volume(grain);
  }

  contactPoint(contact: number): Vec3 {
    return add(this.position(this.ends().first[contact]), vectorAt(this.contacts().arm, contact));
  }

  /** The mean size of these grains, by volume. */
  typicalSize(grains: Uint32Array): number {
    const volume = totalOf(this.ranks, grains, (grain) => this.volume(grain));
    return totalOf(this.ranks, grains, (grain) => this.volume(grain) * this.grains.size[grain]) / volume;
  }

  /** Sends each rank the grains listed for it. Those that come keep their shapes, places and counts of neighbours. */
  dealt(grainsFor: ArrayLike<number>[]): Assembly {
    const { counts, ...grains } = dealRows(this.ranks, { ...this.grains, counts: this.neighbours() }, DEALT, grainsFor);
    const none = new Float64Array();
    const lack = (): never => {
      throw new Error("Dealt grains have no contacts.");
    };
    return new Assembly(this.setup, this.space, this.forms, {
      ranks: this.ranks,
      grains: () => ({ ...grains, velocity: none, spin: none, force: none }),
      contacts: lack,
      touches: () => ({
        counts,
        get walls() {
          return lack();
        },
      }),
    });
  }

  /** Around these grains' centroids, each grown by a share of its size. */
  bounds(grains: Uint32Array, share = 0): Box {
    const { position, size } = this.grains;
    const furthest = (sign: number): Vec3 =>
      perAxis((axis) => {
        if (axis >= this.space.dimensions) return 0;
        const reach = (grain: number): number => sign * position[3 * grain + axis] + share * size[grain];
        const own = grains.reduce((most, grain) => Math.max(most, reach(grain)), -Infinity);
        return sign * greatestOver(this.ranks, own)[0];
      });
    return { min: furthest(-1), max: furthest(1) };
  }
}
