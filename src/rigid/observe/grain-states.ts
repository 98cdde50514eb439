import { conjugate, multiply } from "../../compute/quaternion.js";
import type { GrainStates, Holding } from "../../engine/engine.js";
import { attitudeOf, forceOn, positionOf, spinOf, velocityOf } from "../host/bodies.js";
import type { System } from "../host/system.js";

const WORD = Uint32Array.BYTES_PER_ELEMENT;
const DOUBLE = Float64Array.BYTES_PER_ELEMENT;
const BYTES_PER_GRAIN = 3 * WORD + 17 * DOUBLE;

function blankStates({ ownCount: count, memory, search, capacity }: System, holding: Holding): GrainStates {
  let next = holding === "loan" ? search.lend(capacity * BYTES_PER_GRAIN) : 0;
  function take(bytes: number): number {
    next += bytes;
    return next - bytes;
  }
  const doubles = (width: number): Float64Array =>
    holding === "loan" ? memory.doubles(take(width * count * DOUBLE), width * count) : new Float64Array(width * count);
  const words = (): Uint32Array =>
    holding === "loan" ? memory.words(take(count * WORD), count) : new Uint32Array(count);
  // The doubles come first, which aligns them.
  return {
    size: doubles(1),
    position: doubles(3),
    orientation: doubles(4),
    velocity: doubles(3),
    spin: doubles(3),
    force: doubles(3),
    id: words(),
    shape: words(),
    material: words(),
  };
}

export function grainStates(system: System, holding: Holding): GrainStates {
  const states = blankStates(system, holding);
  let row = 0;
  for (const body of system.bodies()) {
    const { id, shape, material, size } = system.grainOf(body);
    states.id[row] = id;
    states.shape[row] = shape;
    states.material[row] = material;
    states.size[row] = size;
    states.position.set(system.cell.wrapped(positionOf(body)), 3 * row);
    states.orientation.set(multiply(attitudeOf(body), conjugate(system.shapes[shape].axes)), 4 * row);
    states.velocity.set(velocityOf(body), 3 * row);
    states.spin.set(spinOf(body), 3 * row);
    states.force.set(forceOn(body), 3 * row);
    row++;
  }
  return states;
}
