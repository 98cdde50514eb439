// Bilinear quadrilaterals in a body's outline.
import { InputError } from "../../../engine/errors.js";
import { toQuadrilaterals } from "../../../fem/mesh/quadrilaterals.js";
import { cornerCount, isConvex, type Outline, outlineProperties } from "../../../shape/outline/outline.js";
import { nodesIn } from "../../../soft/body/nodes.js";

/** About the centroid. */
export interface QuadMesh {
  points: number[];
  /** Four corners for each, anticlockwise. */
  quads: number[];
  /** The nodes round it, anticlockwise. */
  rim: number[];
}

/** Of a disc's radius: the reach of its inner block along an axis. And how far that block is rounded to a circle. */
const CORE = { reach: 0.55, rounding: 0.35 };
const FEWEST_TRIANGLE_NODES = 12;
const MORE_NODES = 1.3;
const MOST_TRIES = 24;

const piecesIn = (length: number, spacing: number): number => Math.max(2, Math.ceil(length / spacing - 1e-6));

/** `place` maps the unit square. */
function block(columns: number, rows: number, place: (s: number, t: number) => number[]): QuadMesh {
  const mesh: QuadMesh = { points: [], quads: [], rim: [] };
  const at = (column: number, row: number): number => row * (columns + 1) + column;
  for (let row = 0; row <= rows; row++) {
    for (let column = 0; column <= columns; column++) {
      mesh.points.push(...place(column / columns, row / rows));
      if (row < rows && column < columns)
        mesh.quads.push(at(column, row), at(column + 1, row), at(column + 1, row + 1), at(column, row + 1));
    }
  }
  for (let column = 0; column < columns; column++) mesh.rim.push(at(column, 0));
  for (let row = 0; row < rows; row++) mesh.rim.push(at(columns, row));
  for (let column = columns; column > 0; column--) mesh.rim.push(at(column, rows));
  for (let row = rows; row > 0; row--) mesh.rim.push(at(0, row));
  return mesh;
}

function inFourSides({ points }: Outline, spacing: number): QuadMesh {
  const side = (from: number): number =>
    Math.hypot(points[(2 * from + 2) % 8] - points[2 * from], points[(2 * from + 3) % 8] - points[2 * from + 1]);
  const lengths = [0, 1].map((first) => Math.max(side(first), side(first + 2)));
  const [columns, rows] = lengths.map((length) => piecesIn(length, spacing));
  return block(columns, rows, (s, t) =>
    [0, 1].map(
      (axis) =>
        (1 - t) * ((1 - s) * points[axis] + s * points[2 + axis]) +
        t * (s * points[4 + axis] + (1 - s) * points[6 + axis]),
    ),
  );
}

/** A rounded block in rings. Left mirrors right, so a disc sinks without turning. */
function inDisc(radius: number, spacing: number): QuadMesh {
  const side = 2 * Math.max(2, Math.round((Math.PI * radius) / (4.2 * spacing)));
  const mesh = block(side, side, (s, t) => {
    const [x, y] = [2 * s - 1, 2 * t - 1];
    const drawnIn = (other: number): number => 1 - CORE.rounding * (1 - Math.sqrt(1 - other ** 2 / 2));
    return [CORE.reach * radius * x * drawnIn(y), CORE.reach * radius * y * drawnIn(x)];
  });
  const inner = mesh.rim;
  const rings = Math.max(1, Math.round(((1 - CORE.reach) * radius) / spacing));
  for (let ring = 1; ring <= rings; ring++) {
    const [first, share] = [mesh.points.length / 2, ring / rings];
    for (const [nth, node] of inner.entries()) {
      const angle = 2 * Math.PI * (nth / inner.length - 3 / 8);
      const next = (nth + 1) % inner.length;
      for (const [axis, outer] of [Math.cos(angle), Math.sin(angle)].entries())
        mesh.points.push((1 - share) * mesh.points[2 * node + axis] + share * radius * outer);
      mesh.quads.push(mesh.rim[nth], first + nth, first + next, mesh.rim[next]);
    }
    mesh.rim = inner.map((_, nth) => first + nth);
  }
  return mesh;
}

/** From the triangles of a dry soft grain, which smooth what is finer than they are. */
function inAnyOutline(outline: Outline, spacing: number): QuadMesh {
  const { area, perimeter } = outlineProperties(outline);
  let count = Math.max(FEWEST_TRIANGLE_NODES, area / (2 * spacing) ** 2 + perimeter / (3 * spacing));
  for (let trial = 0; trial < MOST_TRIES; trial++, count *= MORE_NODES) {
    const found = nodesIn(outline, Math.ceil(count));
    if (!found) continue;
    const ends = [...found.corners.keys()].flatMap((node) => [node, (node + 1) % found.corners.length]);
    const { points, cells, boundaries } = toQuadrilaterals({
      kind: "triangles",
      points: found.nodes,
      cells: found.triangles,
      boundaries: [{ name: "rim", ends }],
      holes: [],
      seams: [],
    });
    const rim = boundaries[0].ends.filter((_, at) => at % 2 === 0);
    return { points: Array.from(points), quads: Array.from(cells), rim };
  }
  throw new InputError("the outline is too thin or too ragged to be meshed.", "Simplify it with `vertices`.");
}

/** The mesh has the body's own area and centroid. */
export function meshSolid(outline: Outline | undefined, size: number, spacing: number): QuadMesh {
  if (outline && cornerCount(outline) === 4 && isConvex(outline)) return inFourSides(outline, spacing);
  const mesh = outline ? inAnyOutline(outline, spacing) : inDisc(size / 2, spacing);
  const points = Float64Array.from(mesh.rim.flatMap((node) => mesh.points.slice(2 * node, 2 * node + 2)));
  const { area, centroid } = outlineProperties({ points });
  const scale = (size / 2) * Math.sqrt(Math.PI / area);
  return { ...mesh, points: mesh.points.map((value, at) => scale * (value - centroid[at % 2])) };
}
