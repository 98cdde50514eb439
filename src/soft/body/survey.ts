import type { Memory } from "../../compute/memory.js";
import { type Kernels, Point, Tensor2 } from "../generated/kernels.js";
import { laneOfPoint } from "./layout.js";
import { HISTORY_NUMBERS, type SolidStore } from "./store.js";
import { cellCount } from "./template.js";

/** A soft grain between two steps. */
export interface SoftGrain {
  id: number;
  /** The address of its `Solid`. */
  solid: number;
  /** x, y of each node. */
  places: Float64Array;
  velocities: Float64Array;
  /** Of the contacts, at each node of the boundary [Pa]. */
  pressures: Float64Array;
}

/** For each point of integration, 3 × cell + k. Tensors have xx, xy, yx and yy. */
export interface PointStates {
  gradients: Float64Array;
  /** The first Piola–Kirchhoff stress [Pa]. */
  stresses: Float64Array;
  plasticStrains: Float64Array;
}

export type BodyKernels = Pick<Kernels, "surveySolid">;

const DOUBLE = Float64Array.BYTES_PER_ELEMENT;
/** In a plastic state, after the three numbers of the metric. */
const PLASTIC_STRAIN = 6;

function unpacked(memory: Memory, address: number, recordBytes: number, cells: number): Float64Array {
  const stride = recordBytes / DOUBLE;
  const records = memory.doubles(address, 3 * Math.ceil(cells / 2) * stride);
  const tensors = new Float64Array(12 * cells);
  for (let point = 0; point < 3 * cells; point++) {
    const lane = laneOfPoint(Math.floor(point / 3), point % 3);
    for (let k = 0; k < 4; k++) tensors[4 * point + k] = records[(lane >> 1) * stride + 2 * k + (lane & 1)];
  }
  return tensors;
}

export function pointStates(
  store: SolidStore,
  kernels: BodyKernels,
  grain: Omit<SoftGrain, "velocities" | "pressures">,
): PointStates {
  const { memory, desk } = store;
  const cells = cellCount(store.templateOf(grain.id));
  memory.doubles(store.visitor, grain.places.length).set(grain.places);
  kernels.surveySolid(grain.solid, store.visitor);
  const states = store.plasticStates(grain.solid);
  return {
    gradients: unpacked(memory, desk.points, Point.bytes, cells),
    stresses: unpacked(memory, desk.results, Tensor2.bytes, cells),
    plasticStrains: new Float64Array(3 * cells).map((_, point) => {
      const lane = laneOfPoint(Math.floor(point / 3), point % 3);
      return states.length > 0 ? states[(lane >> 1) * HISTORY_NUMBERS + PLASTIC_STRAIN + (lane & 1)] : 0;
    }),
  };
}
