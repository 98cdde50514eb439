import type { SizeField } from "../geometry/size-field.js";
import { NONE, nextSide, previousSide, type Triangulation } from "./triangulation.js";

/** A triangle is too large if its circumradius is above this share of the spacing. An equilateral one has 0.58. */
const LARGEST_RADIUS = 0.73;
/** It is too thin if its circumradius is above this many shortest sides, which is an angle below 28°. */
const THINNEST = 1.065;
/** Thin triangles whose circumradius is below this share of the spacing are left as they are. */
const SMALLEST_RADIUS = 0.3;
/** A side of up to this many spacings is part of the front. */
const LONGEST_FRONT = 1.45;
/** A new triangle is at most this many times as high as its base is long. */
const TALLEST = 1.4;
/** No point comes so near to a side of the rim that the cotangent of the angle it sees is below this: 110°. */
const NEAREST_TO_RIM = -0.36;

/**
 * Frontal Delaunay refinement (Rebay, 1993; Engwirda and Ivers, 2016). A bad triangle gets a point on the bisector of
 * its shortest side, where that makes a triangle of the right size, but no farther than the circumcentre. No other
 * point is then nearer to it than the ends of that side.
 */
export function fill(mesh: Triangulation, field: SizeField): void {
  let queue: number[] = [];
  for (let side = 0; side < mesh.sides; side += 3) queue.push(side);
  const postponed: number[] = [];
  while (queue.length > 0 || postponed.length > 0) {
    if (queue.length === 0) refine(mesh, field, postponed.pop() as number, Infinity);
    for (const side of queue) if (!refine(mesh, field, side, LONGEST_FRONT)) postponed.push(side);
    queue = mesh.changed.splice(0);
  }
}

/** Returns false if the triangle is bad but not at the front. */
function refine(mesh: Triangulation, field: SizeField, anySide: number, longestFront: number): boolean {
  const { x, y, start, spacing } = mesh;
  let side = anySide;
  let shortest = Infinity;
  for (let k = 0, candidate = anySide; k < 3; k++, candidate = nextSide(candidate)) {
    const end = start[nextSide(candidate)];
    const squared = mesh.dot(end, end, x[start[candidate]], y[start[candidate]]);
    if (squared >= shortest) continue;
    shortest = squared;
    side = candidate;
  }
  const a = start[side];
  const b = start[nextSide(side)];
  const apex = start[previousSide(side)];
  const base = Math.sqrt(shortest);
  // From the middle of the base to the circumcentre, in bases.
  const toCentre = mesh.dot(a, b, x[apex], y[apex]) / (2 * mesh.turn(a, b, x[apex], y[apex]));
  const radius = base * Math.sqrt(toCentre * toCentre + 0.25);
  const atBase = (spacing[a] + spacing[b]) / 2;
  const wanted = (2 * atBase + spacing[apex]) / 3;
  const isThin = radius > THINNEST * base && radius > SMALLEST_RADIUS * wanted;
  if (radius <= LARGEST_RADIUS * wanted && !isThin) return true;
  if (base > longestFront * atBase) return false;

  const middleX = (x[a] + x[b]) / 2;
  const middleY = (y[a] + y[b]) / 2;
  const normalX = y[a] - y[b];
  const normalY = x[b] - x[a];
  const guess = heightFor(atBase / base, toCentre);
  const most = atBase + field.growth * base * (guess + 0.5);
  const there = field.at(middleX + guess * normalX, middleY + guess * normalY, most);
  const height = heightFor((atBase + there) / (2 * base), toCentre);
  const px = middleX + height * normalX;
  const py = middleY + height * normalY;
  if (base * Math.sqrt(height * height + 0.25) < SMALLEST_RADIUS * atBase) return true;
  const holder = mesh.locate(side, px, py);
  if (holder === NONE || crowdsRim(mesh, holder, px, py)) return true;
  mesh.insert(holder, mesh.addPoint(px, py, there, NONE));
  return true;
}

/** Of a triangle with these legs, in bases. */
function heightFor(legs: number, toCentre: number): number {
  return Math.min(toCentre, TALLEST, Math.sqrt(Math.max(legs * legs - 0.25, 0.3)));
}

function crowdsRim(mesh: Triangulation, holder: number, x: number, y: number): boolean {
  for (let k = 0, side = holder; k < 3; k++, side = nextSide(side)) {
    if (mesh.twin[side] !== NONE) continue;
    const a = mesh.start[side];
    const b = mesh.start[nextSide(side)];
    if (mesh.dot(a, b, x, y) <= NEAREST_TO_RIM * mesh.turn(a, b, x, y)) return true;
  }
  return false;
}
