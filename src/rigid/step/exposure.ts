// What a scene may do to its grains: how far they can fall, and how hard they can be hit.
import { greatestOver } from "../../compute/mpi/talk.js";
import { type Box, dot, norm, scale, subtract, type Vec3 } from "../../compute/vector.js";
import { boundsOf } from "../../shape/geometry/transform.js";
import { regionBounds } from "../../shape/region.js";
import { cornersOf } from "../forms.js";
import { type Body, Kind } from "../generated/kernels.js";
import { positionOf, spinOf, velocityOf } from "../host/bodies.js";
import { spinIn, strideAt, velocityIn } from "../host/drivers.js";
import type { System } from "../host/system.js";
import type { Piece } from "../host/walls.js";
import { normalOf } from "../insertion/clashes.js";
import { motionEnd } from "../motion/evaluate.js";
import type { Grain } from "../setup.js";

/** A motion's speed is looked at this many times in a stage, at uneven intervals that no vibration keeps step with. */
const SPEED_SAMPLES = 400;

export interface Exposure {
  /** How far a grain can fall [m]. */
  height: number;
  /** Of the hardest impact [m/s]. */
  speed: number;
  /** [rad/s] */
  spin: number;
  /** That of a loaded cell [Pa]. */
  stress?: number;
}

/** The unit vector against gravity, if there is any. */
export function upward({ setup: { gravity } }: System): Vec3 | undefined {
  return norm(gravity) > 0 ? scale(gravity, -1 / norm(gravity)) : undefined;
}

/** The planes that can carry a grain. */
export function floorsOf(system: System, up: Vec3): Body[] {
  const planes = system.presentPieces().filter(({ body }) => body.kind === Kind.Plane);
  return planes.map(({ body }) => body).filter((plane) => dot(normalOf(plane), up) > 1e-9);
}

export function lowestOf({ min, max }: Box, up: Vec3): number {
  return Math.min(...cornersOfBox(min, max).map((corner) => dot(corner, up)));
}

/** How low a mesh or line of wall reaches along `up`; if it moves, however it may be turned. */
export function lowestPointOf({ wall, body }: Piece, up: Vec3): number {
  if (wall.motion && motionEnd(wall.motion) > 0) return dot(positionOf(body), up) - body.size;
  const positions = wall.line ? Float64Array.from(cornersOf(wall.line).flat()) : wall.surface?.positions;
  return positions ? lowestOf(boundsOf(positions), up) : Number.NEGATIVE_INFINITY;
}

function cornersOfBox(min: Vec3, max: Vec3): Vec3[] {
  return [min[0], max[0]].flatMap((x) => [min[1], max[1]].flatMap((y) => [min[2], max[2]].map((z): Vec3 => [x, y, z])));
}

/** Where grains are, and where those still to come may appear. */
function* startingPoints(system: System): Generator<Vec3> {
  for (const body of system.bodies()) yield system.cell.wrapped(positionOf(body));
  for (const { region, over, start = 0 } of system.setup.batches) {
    const { min, max } = regionBounds(region);
    if (over + start > 0) yield* cornersOfBox(min, max);
  }
}

function fallHeight(system: System, up: Vec3): number {
  // A steep plane guides a grain rather than stops it.
  const floors = floorsOf(system, up)
    .map((plane) => ({ point: positionOf(plane), normal: normalOf(plane) }))
    .filter(({ normal }) => dot(normal, up) > 0.1);
  let [lowest, highest, toFloor] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY, 0];
  for (const point of startingPoints(system)) {
    lowest = Math.min(lowest, dot(point, up));
    highest = Math.max(highest, dot(point, up));
    let drop = Number.POSITIVE_INFINITY;
    for (const floor of floors)
      drop = Math.min(drop, dot(subtract(point, floor.point), floor.normal) / dot(floor.normal, up));
    if (floors.length > 0) toFloor = Math.max(toFloor, drop);
  }
  for (const piece of system.presentPieces()) {
    if (piece.body.kind !== Kind.Plane && floors.length === 0) lowest = Math.min(lowest, lowestPointOf(piece, up));
  }
  const [drop, top, negatedBottom] = greatestOver(system.ranks, toFloor, highest, -lowest);
  return Math.max(drop, top + negatedBottom, 0);
}

/** The greatest speed of a driven surface in this span of time: of any, or of a grain's alone. */
export function drivenSpeed(system: System, from: number, duration: number, areWallsCounted = true): number {
  let greatest = 0;
  for (const drive of system.drivers.drives) {
    const span = Math.min(duration, drive.end - from);
    const watched = Number.isFinite(span) ? span : 1;
    for (let sample = 1; sample <= SPEED_SAMPLES && watched > 0; sample++) {
      const stride = strideAt(drive, from + watched * ((sample * Math.SQRT1_2) % 1), watched * 2 ** -24);
      for (const { id, position } of drive.riders) {
        const body = system.body(id);
        if (!body || (!areWallsCounted && id >= system.grains.length)) continue;
        const reach = body.kind === Kind.Plane ? system.search.reachFrom(positionOf(body)) : body.radius;
        greatest = Math.max(greatest, norm(velocityIn(stride, position)) + reach * norm(spinIn(stride)));
      }
    }
  }
  return greatest;
}

/** For a stage that begins at this time, with these grains still to come. */
export function exposureOf(system: System, time: number, duration: number, due: Iterable<Grain>): Exposure {
  const up = upward(system);
  const height = up ? fallHeight(system, up) : 0;
  let [speed, spin] = [drivenSpeed(system, time, duration), 0];
  function note({ shape, size }: Pick<Grain, "shape" | "size">, velocity: Vec3, turning: Vec3): void {
    const form = system.shapes[shape];
    // A sphere's spin brings no point of it nearer to anything.
    const ownSpin = "round" in form ? 0 : norm(turning);
    spin = Math.max(spin, ownSpin);
    speed = Math.max(speed, norm(velocity) + ownSpin * size * form.radius);
  }
  for (const body of system.bodies()) note(system.grainOf(body), velocityOf(body), spinOf(body));
  for (const grain of due) note(grain, grain.velocity, grain.spin);
  [speed, spin] = greatestOver(system.ranks, speed, spin);
  return { height, spin, speed: Math.sqrt(speed * speed + 2 * norm(system.setup.gravity) * height) };
}
