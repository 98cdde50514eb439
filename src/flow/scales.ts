// What can be told of a flow before there is a mesh.
import { evaluate } from "../compute/expression.js";
import type { Domain, Hole } from "../fem/mesh/mesh.js";
import { outlineProperties, type Vec2 } from "../shape/outline/outline.js";
import { sampleTimes, valueAt, vectorAt } from "./formulas.js";
import type { FlowSetup } from "./setup.js";
import { type Liquid, liquidOf } from "./surface/start.js";

export interface Scales {
  /** Across the domain, and along it [m]. */
  width: number;
  length: number;
  area: number;
  /** The greatest that the flow is expected to reach [m/s]; never 0. */
  speed: number;
  /** Whether the scene sets the fluid itself in motion. If not, `speed` is only that of viscous diffusion. */
  isDriven: boolean;
  /** The way that the flow goes as a whole, as a unit vector, if it has one. */
  heading?: Vec2;
  /** The corners of the box round the domain. */
  min: Vec2;
  max: Vec2;
  /** With a free surface. */
  liquid?: Liquid;
}

const POINTS_ON_SIDE = 16;

/** Pieces of a boundary, each from one point to another. */
type Rims = Map<string, (readonly [Vec2, Vec2])[]>;

const cornersOf = (points: Float64Array): Vec2[] =>
  Array.from({ length: points.length / 2 }, (_, corner) => [points[2 * corner], points[2 * corner + 1]]);

function ringOf(hole: Hole): Vec2[] {
  if ("outline" in hole) return cornersOf(hole.outline.points);
  const turns = Array.from({ length: 4 * POINTS_ON_SIDE }, (_, index) => (Math.PI * index) / (2 * POINTS_ON_SIDE));
  return turns.map((turn) => [
    hole.centre[0] + hole.radius * Math.cos(turn),
    hole.centre[1] + hole.radius * Math.sin(turn),
  ]);
}

/** Anticlockwise round the fluid. */
export function rimsOf(domain: Domain): Rims {
  const rims: Rims = new Map();
  const addPiece = (name: string, from: Vec2, to: Vec2): void => {
    if (!rims.has(name)) rims.set(name, []);
    rims.get(name)?.push([from, to]);
  };
  const addRing = (ring: Vec2[], names: string | string[]): void => {
    for (const [side, from] of ring.entries())
      addPiece(typeof names === "string" ? names : names[side], from, ring[(side + 1) % ring.length]);
  };
  if (domain.kind === "box") {
    const { min, max } = domain;
    addRing([min, [max[0], min[1]], max, [min[0], max[1]]], ["bottom", "right", "top", "left"]);
  } else if (domain.kind === "annulus") {
    addRing(ringOf({ centre: domain.centre, radius: domain.outer }), "outer");
    if (domain.inner > 0) addRing(ringOf({ centre: domain.centre, radius: domain.inner }).reverse(), "inner");
  } else if (domain.kind === "polygon") {
    addRing(ringOf(domain), domain.sides);
    for (const { name, hole } of domain.obstacles) addRing(ringOf(hole).reverse(), name);
  } else {
    const { nodes, boundaries } = domain.mesh;
    const at = (node: number): Vec2 => [nodes[2 * node], nodes[2 * node + 1]];
    for (const { name, nodes: ends } of boundaries) {
      for (let first = 0; first < ends.length; first += 3) addPiece(name, at(ends[first]), at(ends[first + 1]));
    }
  }
  return rims;
}

/** The centre and the diameter of the disc of equal area. */
export function discLike(hole: Hole): { centre: Vec2; diameter: number } {
  if (!("outline" in hole)) return { centre: hole.centre, diameter: 2 * hole.radius };
  const { area, centroid } = outlineProperties(hole.outline);
  return { centre: centroid, diameter: 2 * Math.sqrt(area / Math.PI) };
}

function extentOf(domain: Domain, rims: Rims): Omit<Scales, "speed" | "isDriven"> {
  const pieces = [...rims.values()].flat();
  const [min, max] = [Math.min, Math.max].map((pick): Vec2 => {
    const along = (axis: number): number => pieces.reduce((best, [from]) => pick(best, from[axis]), pieces[0][0][axis]);
    return [along(0), along(1)];
  });
  let [area, perimeter] = [0, 0];
  for (const [a, b] of pieces) {
    area += ((a[0] + b[0]) / 2 - min[0]) * (b[1] - a[1]);
    perimeter += Math.hypot(b[0] - a[0], b[1] - a[1]);
  }
  const sides = [max[0] - min[0], max[1] - min[1]];
  const gap = domain.kind === "annulus" && domain.inner > 0 ? domain.outer - domain.inner : (4 * area) / perimeter;
  return { min, max, area, width: Math.min(...sides, gap), length: Math.max(...sides) };
}

/** Evenly along a boundary, each with the piece that it lies on. */
function pointsOn(pieces: (readonly [Vec2, Vec2])[]): { at: Vec2; outward: Vec2 }[] {
  const count = Math.ceil(POINTS_ON_SIDE / pieces.length);
  return pieces.flatMap(([a, b]) =>
    Array.from({ length: count }, (_, index) => {
      const share = (index + 0.5) / count;
      return {
        at: [a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1])] as const,
        outward: [(b[1] - a[1]) / count, (a[0] - b[0]) / count] as const,
      };
    }),
  );
}

export function scalesOf(setup: FlowSetup): Scales {
  const { density, viscosity, gravity, periodic = [null, null] } = setup;
  const rims = rimsOf(setup.domain);
  const extent = extentOf(setup.domain, rims);
  const { width, length, min, max } = extent;
  const times = sampleTimes(setup);
  const isTimed = setup.inertia && setup.stages.every(({ duration }) => duration !== undefined);
  const duration = isTimed
    ? setup.stages.reduce((sum, stage) => sum + (stage.duration ?? 0), 0)
    : Number.POSITIVE_INFINITY;
  /** Under a force on each unit of volume: Poiseuille's speed, unless there is no time to reach it. */
  const drivenBy = (force: number): number =>
    Math.abs(force) * Math.min(width ** 2 / (8 * viscosity), duration / density);

  const liquid = setup.surface && liquidOf(setup, setup.surface);
  let speed = liquid?.speed ?? setup.phases?.speed ?? 0;
  const course = [0, 0];
  const pressures = { least: Number.POSITIVE_INFINITY, greatest: Number.NEGATIVE_INFINITY };
  for (const [name, boundary] of Object.entries(setup.boundaries)) {
    const key = `fluid.boundaries.${name}`;
    for (const { at, outward } of pointsOn(rims.get(name) ?? [])) {
      for (const time of times) {
        if (boundary.kind === "velocity") {
          const velocity = vectorAt(boundary.velocity, ...at, time, key);
          const inflow = Math.max(0, -velocity[0] * outward[0] - velocity[1] * outward[1]);
          speed = Math.max(speed, Math.hypot(...velocity));
          const isInflow = inflow > 1e-2 * Math.hypot(...velocity) * Math.hypot(...outward);
          if (isInflow) for (const axis of [0, 1]) course[axis] += velocity[axis] * inflow;
        } else if (boundary.kind === "pressure" || boundary.kind === "outflow") {
          const pressure = boundary.kind === "outflow" ? 0 : valueAt(boundary.pressure, ...at, time, key);
          pressures.least = Math.min(pressures.least, pressure);
          pressures.greatest = Math.max(pressures.greatest, pressure);
        }
      }
    }
  }
  speed = Math.max(speed, drivenBy(Math.max(0, pressures.greatest - pressures.least) / length));
  periodic.forEach((repeat, axis) => {
    if (!repeat) return;
    for (const time of times) {
      const given = valueAt(repeat.flowRate ?? repeat.pressureDrop ?? 0, 0, 0, time, "fluid");
      const force = given / (max[axis] - min[axis]) + density * gravity[axis];
      const along =
        repeat.flowRate === undefined
          ? Math.sign(force) * drivenBy(force)
          : (1.5 * given) / (max[1 - axis] - min[1 - axis]);
      speed = Math.max(speed, Math.abs(along));
      course[axis] += along * Math.abs(along) * width;
    }
  });
  // A formula need not have a value outside the fluid, so these are looked at between the rim and its middle.
  for (const { at } of pointsOn([...rims.values()].flat().slice(0, 4 * POINTS_ON_SIDE))) {
    for (const share of [0, 0.3, 0.6]) {
      const [x, y] = [0, 1].map((axis) => at[axis] + share * ((min[axis] + max[axis]) / 2 - at[axis]));
      const sizeOf = (formula: FlowSetup["force"], time: number): number =>
        Math.hypot(...(formula ?? []).map((part) => evaluate(part, [x, y, time])).filter(Number.isFinite));
      speed = Math.max(speed, sizeOf(setup.start, 0), ...times.map((time) => drivenBy(sizeOf(setup.force, time))));
    }
  }
  const size = Math.hypot(...course);
  return {
    ...extent,
    liquid,
    speed: speed || viscosity / (density * width),
    isDriven: speed > 0,
    heading: size > 0 ? [course[0] / size, course[1] / size] : undefined,
  };
}

/** The Reynolds number on this length; 0 without inertia. */
export function reynolds({ inertia, density, viscosity }: FlowSetup, speed: number, length: number): number {
  return inertia ? (density * speed * length) / viscosity : 0;
}
