// Puts a given number of nodes on and in an outline, and joins them into the cells of integration.
import { triangulateRim } from "../../fem/mesh/delaunay/constrain.js";
import { quality, relax } from "../../fem/mesh/delaunay/relax.js";
import { NONE, nextSide, Triangulation } from "../../fem/mesh/delaunay/triangulation.js";
import { checkedOutline, type Outline, outlineProperties, type Vec2 } from "../../shape/outline/outline.js";
import { placeRim, type Rim, type Spacing } from "./rim.js";

/** Nodes are so many times closer within this circle. */
export interface Focus {
  centre: Vec2;
  radius: number;
  times: number;
}

export interface Nodes {
  /** x, y of each, with the boundary's first. */
  nodes: Float64Array;
  corners: Uint8Array;
  /** Three nodes for each, anticlockwise. */
  triangles: Int32Array;
}

/** Contact is felt at the boundary's nodes, so they stand closer. */
const RIM_SPACING = 0.87;
const AREA_PER_NODE = Math.sqrt(3) / 2;
/** The spacing's growth with the distance from a focus. */
const GROWTH = 0.22;
/** Triangles are split until their circumradii are below this many spacings, which gives each node its area. */
const LARGEST_RADIUS = 0.74;
const RELAXATIONS = 6;
/** The quality of a triangle with an angle of half a degree. */
const FLATTEST = 0.015;
/** The rim's polygon may miss this share of the area. */
const AREA_MISSED = 0.06;

/** In which the rim lies within the unit square. */
class Frame {
  private readonly width: number;

  constructor(points: number[]) {
    this.width = 2 * points.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  }

  inward = (value: number): number => value / this.width + 0.5;
  outward = (value: number): number => (value - 0.5) * this.width;
}

function triangulated({ points, corners }: Rim, frame: Frame): Triangulation {
  const mesh = new Triangulation();
  for (let at = 0; at < points.length; at += 2)
    mesh.addPoint(frame.inward(points[at]), frame.inward(points[at + 1]), 0, 0);
  triangulateRim(
    mesh,
    corners.map((_, node) => (node + 1) % corners.length),
  );
  return mesh;
}

/** The spacing at which a grain has this many nodes. */
function evenSpacing(area: number, perimeter: number, count: number): number {
  const [inner, outer] = [area / AREA_PER_NODE, perimeter / (2 * RIM_SPACING)];
  return (outer + Math.sqrt(outer * outer + 4 * inner * (count - 1))) / (2 * (count - 1));
}

/** Splits the largest triangle, until there are `most` nodes or none is larger than `largest` spacings. */
function fill(mesh: Triangulation, frame: Frame, spacing: Spacing, most: number, largest: number): void {
  const sizes: number[] = [];
  const circle = (side: number): [number, number, number] => {
    const { x, y, start } = mesh;
    const [a, b, c] = [start[side], start[side + 1], start[side + 2]];
    const toCentre = mesh.dot(a, b, x[c], y[c]) / (2 * mesh.turn(a, b, x[c], y[c]));
    const [cx, cy] = [(x[a] + x[b]) / 2 + toCentre * (y[a] - y[b]), (y[a] + y[b]) / 2 + toCentre * (x[b] - x[a])];
    return [cx, cy, Math.hypot(cx - x[a], cy - y[a])];
  };
  const centroid = (side: number, values: Float64Array): number =>
    (values[mesh.start[side]] + values[mesh.start[side + 1]] + values[mesh.start[side + 2]]) / 3;
  const measure = (side: number): void => {
    const first = side - (side % 3);
    const wanted = spacing(frame.outward(centroid(first, mesh.x)), frame.outward(centroid(first, mesh.y)));
    sizes[first / 3] = frame.outward(0.5 + circle(first)[2]) / wanted;
  };
  const crowdsRim = (holder: number, x: number, y: number): boolean =>
    [holder, nextSide(holder), nextSide(nextSide(holder))].some((side) => {
      const [a, b] = [mesh.start[side], mesh.start[nextSide(side)]];
      return mesh.twin[side] === NONE && mesh.dot(a, b, x, y) <= -mesh.turn(a, b, x, y);
    });
  for (let side = 0; side < mesh.sides; side += 3) measure(side);
  while (mesh.points < most) {
    let worst = 0;
    for (let triangle = 1; triangle < sizes.length; triangle++) if (sizes[triangle] > sizes[worst]) worst = triangle;
    if (sizes[worst] <= largest) return;
    let [x, y] = circle(3 * worst);
    let holder = mesh.locate(3 * worst, x, y);
    if (holder === NONE || crowdsRim(holder, x, y))
      [holder, x, y] = [3 * worst, centroid(3 * worst, mesh.x), centroid(3 * worst, mesh.y)];
    mesh.insert(holder, mesh.addPoint(x, y, 0, NONE));
    for (const side of mesh.changed.splice(0)) measure(side);
  }
}

/** The coarsest rim that follows the outline, or none if the nodes are too few for that. */
function faithfulRim(outline: Outline, spacing: Spacing, most: number): Rim | undefined {
  const { area } = outlineProperties(outline);
  for (const [closer, detail] of [1, 0.8, 0.6, 0.45, 1.25, 1.6].flatMap((c) => [1, 0.3, 0.02].map((d) => [c, d]))) {
    const rim = placeRim(outline, (x, y) => closer * RIM_SPACING * spacing(x, y), detail);
    const points = Float64Array.from(rim.points);
    if (rim.corners.length > most || Math.abs(outlineProperties({ points }).area / area - 1) > AREA_MISSED) continue;
    try {
      if (checkedOutline(points).points.length === points.length) return rim;
    } catch {
      // Its chords cross.
    }
  }
  return undefined;
}

/** The outline is about the origin. Undefined if the nodes are too few to follow it. */
export function nodesIn(outline: Outline, count: number, focus?: Focus): Nodes | undefined {
  const { area, perimeter } = outlineProperties(outline);
  let largest = evenSpacing(area, perimeter, count);
  const spacing: Spacing = (x, y) => {
    if (!focus) return largest;
    const beyond = Math.max(0, Math.hypot(x - focus.centre[0], y - focus.centre[1]) - focus.radius);
    return Math.min(largest, largest / focus.times + GROWTH * beyond);
  };
  const frame = new Frame([...outline.points]);
  for (let trial = 0; focus && trial < 8; trial++) {
    const rim = faithfulRim(outline, spacing, Infinity);
    if (!rim) return undefined;
    const mesh = triangulated(rim, frame);
    fill(mesh, frame, spacing, 4 * count, LARGEST_RADIUS);
    largest *= (mesh.points / count) ** 0.6;
  }
  const rim = faithfulRim(outline, spacing, count);
  if (!rim) return undefined;
  const mesh = triangulated(rim, frame);
  fill(mesh, frame, spacing, count, 0);
  for (let round = 0; round < RELAXATIONS; round++) {
    relax(mesh);
    mesh.legalise();
  }
  for (let side = 0; side < mesh.sides; side += 3) {
    const [a, b, c] = mesh.start.subarray(side, side + 3);
    if (!(quality(mesh, a, b, mesh.x[c], mesh.y[c]) > FLATTEST)) return undefined;
  }
  const inner = (at: number): number => frame.outward((at % 2 ? mesh.y : mesh.x)[at >> 1]);
  return {
    nodes: Float64Array.from({ length: 2 * count }, (_, at) => rim.points[at] ?? inner(at)),
    corners: Uint8Array.from(rim.corners),
    triangles: mesh.start.slice(0, mesh.sides),
  };
}

/** From the boundary inwards, without the node at the centre. All but the last are even. */
function ringCounts(count: number): number[] {
  const spacing = evenSpacing(Math.PI / 4, Math.PI, count);
  const rings = Math.max(1, Math.round(0.5 / (AREA_PER_NODE * spacing)));
  const shares = Array.from({ length: rings }, (_, ring) => (rings - ring) / (ring === 0 ? RIM_SPACING : 1));
  let [left, leftShare] = [count - 1, shares.reduce((total, share) => total + share)];
  return shares.map((share, ring) => {
    const own = ring === rings - 1 ? left : 2 * Math.round((left * share) / (2 * leftShare));
    [left, leftShare] = [left - own, leftShare - share];
    return own;
  });
}

/** Rings in a disc of diameter 1. Each starts at the bottom, and left mirrors right, so a disc falls without turning. */
export function nodesInDisc(count: number): Nodes {
  const counts = ringCounts(count);
  const placed = (warp: number): number[] =>
    counts
      .flatMap((own, ring) =>
        Array.from({ length: own }, (_, k) => {
          const even = (2 * Math.PI * k) / own;
          const angle = even + warp * ring * Math.sin(even);
          const radius = 0.5 * (1 - ring / counts.length);
          return [radius * Math.sin(angle), -radius * Math.cos(angle)];
        }).flat(),
      )
      .concat(0, 0);
  // Ties between four nodes on a circle are broken alike on both sides.
  const warped = placed(1e-4);
  const frame = new Frame(warped);
  const corners = Array<number>(counts[0]).fill(0);
  const mesh = triangulated({ points: warped.slice(0, 2 * counts[0]), corners }, frame);
  for (let node = counts[0]; node < count; node++) {
    const [x, y] = [frame.inward(warped[2 * node]) + 1e-9, frame.inward(warped[2 * node + 1]) + 1.7e-9];
    mesh.insert(mesh.locate(mesh.sides - 1, x, y), mesh.addPoint(x, y, 0, NONE));
  }
  return {
    nodes: Float64Array.from(placed(0)),
    corners: Uint8Array.from(corners),
    triangles: mesh.start.slice(0, mesh.sides),
  };
}
