// The second fluid as the contour c = 0 bounds it. Each cell is divided into small triangles, which are clipped.
import { writeQuadraticShapes } from "../../fem/cut/carry.js";
import { FULL_TURN, norm } from "../../fem/mesh/geometry/curve.js";
import { elementCount, NODES } from "../../fem/mesh/mesh.js";
import type { Fluid } from "../fluid.js";

const WIDTH = NODES.quadrilaterals;
/** Along each side of a cell. */
const PIECES = 4;
/** A cell whose nodes all have more c than this has none of the second fluid. */
const CLEAR = 0.3;
/** A layer is spread more evenly along a period than this. */
const GATHERED = 0.1;

/** `clearance` is the distance from the nearest grain. */
type Vertex = Record<"x" | "y" | "u" | "v" | "c" | "clearance", number>;

export interface Contour {
  origin: number[];
  length: number;
  /** Integrals over what it bounds: of 1, of the place from `origin`, of its products, and of the velocity. */
  sums: Record<"area" | "x" | "y" | "xx" | "xy" | "yy" | "u" | "v", number>;
}

const GRID = Array.from({ length: (PIECES + 1) ** 2 }, (_, point) => {
  const shapes = new Float64Array(WIDTH);
  const [xi, eta] = [point % (PIECES + 1), Math.floor(point / (PIECES + 1))].map((step) => (2 * step) / PIECES - 1);
  writeQuadraticShapes(xi, eta, shapes);
  return shapes;
});

function between(one: Vertex, other: Vertex, share: number): Vertex {
  const along = (key: keyof Vertex): number => one[key] + share * (other[key] - one[key]);
  return { x: along("x"), y: along("y"), u: along("u"), v: along("v"), c: along("c"), clearance: along("clearance") };
}

/** Keeps the part where the level is positive. `crossings` gains the new vertices. */
function clip(ring: Vertex[], levelOf: (vertex: Vertex) => number, crossings: Vertex[] = []): Vertex[] {
  const kept: Vertex[] = [];
  for (const [at, own] of ring.entries()) {
    const next = ring[(at + 1) % ring.length];
    const [here, there] = [levelOf(own), levelOf(next)];
    if (here > 0) kept.push(own);
    if (here > 0 === there > 0) continue;
    crossings.push(between(own, next, here / (here - there)));
    kept.push(crossings[crossings.length - 1]);
  }
  return kept;
}

function addTriangle({ sums }: Contour, a: Vertex, b: Vertex, c: Vertex): void {
  const area = ((b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x)) / 2;
  const [x, y] = [a.x + b.x + c.x, a.y + b.y + c.y];
  sums.area += area;
  sums.x += (area * x) / 3;
  sums.y += (area * y) / 3;
  sums.xx += (area * (x * x + a.x * a.x + b.x * b.x + c.x * c.x)) / 12;
  sums.xy += (area * (x * y + a.x * a.y + b.x * b.y + c.x * c.y)) / 12;
  sums.yy += (area * (y * y + a.y * a.y + b.y * b.y + c.y * c.y)) / 12;
  sums.u += (area * (a.u + b.u + c.u)) / 3;
  sums.v += (area * (a.v + b.v + c.v)) / 3;
}

function addPiece(contour: Contour, triangle: Vertex[], isCut: boolean): void {
  const ends: Vertex[] = [];
  const ring = clip(isCut ? clip(triangle, ({ clearance }) => clearance) : triangle, ({ c }) => -c, ends);
  if (ends.length === 2) contour.length += norm(ends[0].x - ends[1].x, ends[0].y - ends[1].y);
  for (let at = 2; at < ring.length; at++) addTriangle(contour, ring[0], ring[at - 1], ring[at]);
}

/** Along a period this is where the second fluid gathers, so that a drop on the seam counts as one. */
function originOf({ mesh }: Fluid, phase: Float64Array, middle: readonly number[]): number[] {
  const origin = [...middle];
  const inside = [...phase.keys()].filter((node) => phase[node] < 0);
  for (const { axis, period } of mesh.seams) {
    const turns = inside.map((node) => (FULL_TURN * (mesh.nodes[2 * node + axis] - middle[axis])) / period);
    const [cos, sin] = [Math.cos, Math.sin].map((wave) => turns.reduce((sum, turn) => sum + wave(turn), 0));
    if (norm(cos, sin) > GATHERED * inside.length) origin[axis] += (period * Math.atan2(sin, cos)) / FULL_TURN;
  }
  return origin;
}

export function contourOf(fluid: Fluid, phase: Float64Array, middle: readonly number[]): Contour {
  const { mesh, velocity, cutting } = fluid;
  const contour = {
    origin: originOf(fluid, phase, middle),
    length: 0,
    sums: { area: 0, x: 0, y: 0, xx: 0, xy: 0, yy: 0, u: 0, v: 0 },
  };
  for (let element = 0; element < elementCount(mesh); element++) {
    const nodes = mesh.elements.subarray(WIDTH * element, WIDTH * (element + 1));
    if (fluid.ruleOf(element).length === 0 || nodes.every((node) => phase[node] > CLEAR)) continue;
    const origin = [...contour.origin];
    for (const { axis, period } of mesh.seams)
      origin[axis] += period * Math.round((mesh.nodes[2 * nodes[WIDTH - 1] + axis] - origin[axis]) / period);
    const solids = cutting?.cover.solidsIn(element) ?? [];
    const vertices = GRID.map((shapes) => {
      const vertex = { x: 0, y: 0, u: 0, v: 0, c: 0, clearance: 0 };
      for (let local = 0; local < WIDTH; local++) {
        const node = nodes[local];
        vertex.x += shapes[local] * (mesh.nodes[2 * node] - origin[0]);
        vertex.y += shapes[local] * (mesh.nodes[2 * node + 1] - origin[1]);
        vertex.u += shapes[local] * velocity[2 * node];
        vertex.v += shapes[local] * velocity[2 * node + 1];
        vertex.c += shapes[local] * phase[node];
      }
      if (solids.length > 0)
        vertex.clearance = Math.min(
          ...solids.map((solid) => solid.distance(vertex.x + origin[0], vertex.y + origin[1])),
        );
      return vertex;
    });
    for (let piece = 0; piece < PIECES ** 2; piece++) {
      const low = piece + Math.floor(piece / PIECES);
      const high = low + PIECES + 1;
      addPiece(contour, [vertices[low], vertices[low + 1], vertices[high + 1]], solids.length > 0);
      addPiece(contour, [vertices[low], vertices[high + 1], vertices[high]], solids.length > 0);
    }
  }
  return contour;
}

/** Taylor's (L − B) / (L + B), of the ellipse that has the same second moments. */
export function deformationOf({ sums: { area, x, y, xx, xy, yy } }: Contour): number {
  const [a, b, d] = [xx - (x * x) / area, xy - (x * y) / area, yy - (y * y) / area];
  const [long, broad] = [1, -1].map((sign) => Math.sqrt((a + d) / 2 + sign * norm((a - d) / 2, b)));
  return (long - broad) / (long + broad);
}
