import type { Vec2 } from "../../shape/outline/outline.js";
import { placeIn, REFERENCE } from "./mapping.js";
import { CORNERS, type Edges, type ElementKind, elementCount, type Mesh, NODES } from "./mesh.js";
import { type Rim, toSecondOrder } from "./second-order.js";

/** The small cells of a reference cell, by their corners on a grid of `pieces` steps each way. */
function smallCells(kind: ElementKind, pieces: number): Vec2[][] {
  const cells: Vec2[][] = [];
  for (let j = 0; j < pieces; j++) {
    for (let i = 0; i < pieces; i++) {
      // biome-ignore format: the corners of a square
      const [a, b, c, d]: Vec2[] = [[i, j], [i + 1, j], [i + 1, j + 1], [i, j + 1]];
      if (kind === "quadrilaterals") cells.push([a, b, c, d]);
      else if (i + j < pieces) cells.push([a, b, d]);
      if (kind === "triangles" && i + j < pieces - 1) cells.push([b, c, d]);
    }
  }
  return cells;
}

/** Cuts every side into so many pieces. Curved elements keep their shape exactly. */
export function subdivide(mesh: Mesh, pieces: number): Mesh {
  if (!Number.isInteger(pieces) || pieces < 1) throw new RangeError("A side is cut into a whole number of pieces.");
  if (pieces === 1) return mesh;
  const { kind, elements } = mesh;
  const [corners, perElement] = [CORNERS[kind], NODES[kind]];
  const small = smallCells(kind, pieces);
  const gridCorners = smallCells(kind, 1)[0];
  const slotOf = ([i, j]: Vec2): number => j * (pieces + 1) + i;

  // The points along each old side, from its start. Its middle node names it.
  let count = mesh.corners;
  const firstAlong = new Int32Array(mesh.nodes.length / 2).fill(-1);
  const along = (start: number, end: number, middle: number): number[] => {
    if (firstAlong[middle] < 0) {
      firstAlong[middle] = count;
      count += pieces - 1;
    }
    const inner = Array.from({ length: pieces - 1 }, (_, k) => firstAlong[middle] + k);
    return [start, ...(start < end ? inner : inner.reverse()), end];
  };

  const cells: number[] = [];
  for (let first = 0; first < elements.length; first += perElement) {
    const grid: number[] = [];
    for (let side = 0; side < corners; side++) {
      const next = (side + 1) % corners;
      const [from, to] = [slotOf(gridCorners[side]), slotOf(gridCorners[next])];
      const points = along(elements[first + side], elements[first + next], elements[first + corners + side]);
      for (const [k, point] of points.entries()) grid[from * pieces + k * (to - from)] = point;
    }
    for (const corner of small.flat()) {
      grid[slotOf(corner)] ??= count++;
      cells.push(grid[slotOf(corner)]);
    }
  }

  const rimOf = ({ nodes }: Edges, isReversed = false): Rim => {
    const ends: number[] = [];
    for (let k = 0; k < nodes.length; k += 3) {
      const points = along(nodes[k], nodes[k + 1], nodes[k + 2]);
      const edges = points.slice(1).map((end, piece) => [points[piece], end]);
      ends.push(...(isReversed ? edges.reverse() : edges).flat());
    }
    return { ends };
  };
  const fine = toSecondOrder({
    kind,
    points: new Float64Array(2 * count),
    cells,
    boundaries: mesh.boundaries.map((edges) => ({ name: edges.name, ...rimOf(edges) })),
    holes: mesh.holes.map((edges) => rimOf(edges)),
    seams: mesh.seams.map((seam) => ({ ...seam, low: rimOf(seam.low), high: rimOf(seam.high, true) })),
  });

  const places = small.map((cell) => referencePlaces(cell, kind, pieces));
  for (let element = 0, slot = 0; element < elementCount(mesh); element++) {
    for (const [xi, eta] of places.flat()) fine.nodes.set(placeIn(mesh, element, xi, eta), 2 * fine.elements[slot++]);
  }
  fine.nodes.set(mesh.nodes.subarray(0, 2 * mesh.corners));
  return fine;
}

/** Where the nodes of a small cell are in the reference cell of the large one. */
function referencePlaces(cell: Vec2[], kind: ElementKind, pieces: number): Vec2[] {
  const [low] = REFERENCE[kind][0];
  const mean = (of: Vec2[]): Vec2 => {
    const [i, j] = [0, 1].map((axis) => of.reduce((sum, corner) => sum + corner[axis], 0) / (of.length * pieces));
    return [low + (1 - low) * i, low + (1 - low) * j];
  };
  const middles = cell.map((corner, k) => [corner, cell[(k + 1) % cell.length]]);
  return [...cell.map((corner) => [corner]), ...middles, ...(kind === "quadrilaterals" ? [cell] : [])].map(mean);
}
