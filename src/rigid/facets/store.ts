// Writes facets into shared memory, in the layout of kernels/facets/state.ts.
import { type Memory, rowOf } from "../../compute/memory.js";
import { cross, dot, norm, scale, subtract, type Vec3 } from "../../compute/vector.js";
import type { TriangleMesh } from "../../shape/mesh.js";
import {
  Cell,
  CellList,
  CellPair,
  CellSide,
  ContactSums,
  FacetScratch,
  FacetSet,
  Interface,
  PlanePoint,
  PlaneView,
  type Shape,
} from "../generated/kernels.js";
import type { FacetFactors } from "../setup.js";
import { cellsOf, type FacetCell, reversed } from "./cells.js";
import { type Face, type Facet, FacetedSurface } from "./faces.js";
import type { Side } from "./mitres.js";
import { ROUNDING } from "./tolerances.js";

const WORD = Uint32Array.BYTES_PER_ELEMENT;
const POLYGONS = ["corners", "spare", "whole", "rest"] as const;
/** A side at a smaller angle [rad] to its facet lies level under it. */
const LEVEL = 1e-6;

function writeSide(stored: CellSide, side: Side, facetNormal: Vec3, growth: number): void {
  const rise = dot(side.normal, facetNormal);
  const across = subtract(side.normal, scale(facetNormal, rise));
  const toUnit = norm(across) > LEVEL ? 1 / norm(across) : 0;
  const out = scale(across, toUnit);
  [stored.normalX, stored.normalY, stored.normalZ] = side.normal;
  [stored.outX, stored.outY, stored.outZ] = out;
  [stored.alongX, stored.alongY, stored.alongZ] = cross(facetNormal, out);
  stored.level = side.level + growth;
  stored.lean = -rise * toUnit;
}

/** Finds, by index, the cells of a face or facet, and those of a face that have a side towards another. */
function directoryOf(cells: FacetCell[]) {
  const within = new Map<Face | Facet, number[]>();
  const facing = new Map<Face, Map<Face | Facet, number[]>>();
  const enter = (lists: Map<Face | Facet, number[]>, owner: Face | Facet, index: number): void => {
    if (lists.get(owner)?.push(index) === undefined) lists.set(owner, [index]);
  };
  cells.forEach(({ facet, sides, shore }, index) => {
    enter(within, facet, index);
    enter(within, facet.face, index);
    const lists = facing.get(facet.face) ?? new Map();
    facing.set(facet.face, lists);
    for (const owner of [...sides, ...shore].flatMap((side) => side.beyond)) enter(lists, owner, index);
  });
  return {
    within: (owner: Face | Facet): number[] => within.get(owner) ?? [],
    facing: (owner: Face | Facet, face: Face): number[] | undefined => facing.get(owner as Face)?.get(face),
  };
}

/** Returns the address of the facets of a shape whose triangles are already stored. */
export function storeFacets(memory: Memory, shape: Shape, mesh: TriangleMesh, factors?: FacetFactors): number {
  const surface = new FacetedSurface(mesh, shape.radius, factors);
  const cells = cellsOf(surface);
  const directory = directoryOf(cells);
  const sideCount = cells.reduce((count, { sides, shore }) => count + sides.length + 2 * shore.length, 0);
  const cellTable = memory.allocate(cells.length * Cell.bytes);
  const sideTable = memory.allocate(sideCount * CellSide.bytes);
  const listTable = memory.allocate((surface.facetOf.length + sideCount) * CellList.bytes);

  const lists = Array.from(surface.facetOf, directory.within);
  let sidesStored = 0;
  /** Returns the address of the first. */
  const storeSides = (sides: Side[], face: Face, growth: number): number => {
    const first = sideTable + sidesStored * CellSide.bytes;
    for (const side of sides) {
      const stored = rowOf(CellSide, memory, sideTable, sidesStored++);
      writeSide(stored, side, face.normal, growth);
      stored.beyond = listTable + lists.length * CellList.bytes;
      const beyond = side.beyond.map((owner) => directory.facing(owner, face) ?? directory.within(owner));
      lists.push(beyond.length === 1 ? beyond[0] : beyond.flat());
    }
    return first;
  };
  // Cells overlap by what rounding could take away, so that a walk never slips between two.
  const growth = ROUNDING * shape.radius;
  const storeBay = (shore: Side[], face: Face): number => {
    const reverses = storeSides(shore, face, growth);
    const inward = shore.map((side) => ({ ...reversed(side), beyond: [] }));
    const sides = storeSides(inward, face, -growth);
    for (const index of shore.keys()) rowOf(CellSide, memory, sides, index).reverse = reverses + index * CellSide.bytes;
    return new Cell(memory, memory.allocate(Cell.bytes)).set({ sides, sideCount: shore.length }).address;
  };
  cells.forEach(({ facet: { face }, sides, shore }, index) => {
    const cell = rowOf(Cell, memory, cellTable, index);
    [cell.normalX, cell.normalY, cell.normalZ] = face.normal;
    cell.set({ level: face.level, compliance: 1 / face.stiffness, friction: face.friction });
    cell.set({ sides: storeSides(sides, face, growth), sideCount: sides.length });
    if (shore.length > 0) cell.bay = storeBay(shore, face);
  });

  const starts = new Map(lists.map((list) => [list, 0]));
  let next = memory.allocate([...starts.keys()].reduce((count, list) => count + list.length, 0) * WORD);
  for (const list of starts.keys()) {
    starts.set(list, next);
    memory.words(next, list.length).set(list.map((index) => cellTable + index * Cell.bytes));
    next += list.length * WORD;
  }
  lists.forEach((list, index) => {
    rowOf(CellList, memory, listTable, index).set({ cells: starts.get(list), count: list.length });
  });
  return new FacetSet(memory, memory.allocate(FacetSet.bytes)).set({ underTriangle: listTable }).address;
}

function storeHalfSpace(memory: Memory): number {
  const cell = new Cell(memory, memory.allocate(Cell.bytes)).set({ normalZ: 1, compliance: 1, friction: 1 });
  const list = new CellList(memory, memory.allocate(CellList.bytes)).set({ cells: memory.allocate(WORD), count: 1 });
  memory.words(list.cells, 1)[0] = cell.address;
  return list.address;
}

export function newFacetScratch(memory: Memory): number {
  const between = new Interface(memory, memory.allocate(Interface.bytes));
  between.views = memory.allocate(2 * PlaneView.bytes);
  return new FacetScratch(memory, memory.allocate(FacetScratch.bytes)).set({
    between: between.address,
    sums: memory.allocate(ContactSums.bytes),
    halfSpace: storeHalfSpace(memory),
  }).address;
}

export function resizeFacetScratch(memory: Memory, address: number, capacity: number): void {
  const scratch = new FacetScratch(memory, address);
  const between = new Interface(memory, scratch.between);
  // The hash table stays under two thirds full.
  const slots = 2 ** Math.ceil(Math.log2(1.5 * capacity));
  for (const list of POLYGONS) between[list] = memory.reserve(between[list], capacity * PlanePoint.bytes);
  scratch.queue = memory.reserve(scratch.queue, capacity * CellPair.bytes);
  scratch.seen = memory.reserve(scratch.seen, slots * CellPair.bytes);
  scratch.seenMask = slots - 1;
}
