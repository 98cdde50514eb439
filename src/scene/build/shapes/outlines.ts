import { Random } from "../../../compute/random.js";
import { InputError } from "../../../engine/errors.js";
import { meshFormatOf } from "../../../formats/mesh/index.js";
import { readOutline } from "../../../formats/outline.js";
import {
  centredOutline,
  checkedOutline,
  equivalentDiscDiameter,
  type Outline,
  outlineProperties,
} from "../../../shape/outline/outline.js";
import { randomHullPolygon, randomPolygon, rectangle, regularPolygon } from "../../../shape/outline/polygons.js";
import { simplifyOutline } from "../../../shape/outline/simplify.js";
import { sliceMesh } from "../../../shape/outline/slice.js";
import type { ShapeEntry } from "../../schema/grains/shapes.js";
import { inFile, loadShapeFile, readInputFile } from "../../shape-file.js";
import { LENGTH, unitInSI } from "../../units.js";

/** The outline of one shape, or those of its variants. */
export interface Outlines {
  outlines: Outline[];
  notes?: string[];
}

export const sizeOfOutline = (outline: Outline): number => equivalentDiscDiameter(outlineProperties(outline).area);

function family(
  { size, variants, seed }: { size: number; variants: number; seed: number },
  draw: (seed: number) => Outline,
): Outline[] {
  const random = new Random(seed);
  return Array.from({ length: variants }, () => centredOutline(draw(random.index(2 ** 32)), size));
}

export function builtInOutlines(entry: ShapeEntry): Outlines {
  const { polygon, regular_polygon: regular, random_polygon: random, random_hull: hull } = entry;
  if (polygon) return { outlines: [checkedOutline(polygon.points.flat())] };
  if (entry.rectangle) return { outlines: [rectangle(entry.rectangle.size)] };
  if (random) return { outlines: family(random, (seed) => randomPolygon({ ...random, seed })) };
  if (hull) return { outlines: family(hull, (seed) => randomHullPolygon({ ...hull, seed })) };
  if (!regular) throw new TypeError("The schema let through a shape of no kind.");
  const { corners, edge = 0, radius = edge / (2 * Math.sin(Math.PI / corners)) } = regular;
  return { outlines: [regularPolygon(corners, radius)] };
}

function wholeOutline(file: string, entry: ShapeEntry): { outline: Outline; notes?: string[] } {
  const { slice, unit, convention, degree, sampling } = entry;
  const scale = unit ? unitInSI(unit, LENGTH) : undefined;
  if (slice) {
    const { axis, at } = typeof slice === "string" ? { axis: slice, at: undefined } : slice;
    const { surface, notes } = loadShapeFile(file, { scale, convention, degree, sampling });
    return { outline: inFile(file, () => sliceMesh(surface, axis, at)), notes };
  }
  const bytes = readInputFile(file);
  if (meshFormatOf(bytes, file) || (convention ?? degree ?? sampling) !== undefined)
    throw new InputError(
      "this is a solid, and the scene has two dimensions.",
      "Add `slice: z`, to cut an outline from it.",
      { file },
    );
  return { outline: inFile(file, () => checkedOutline(readOutline(bytes, file, { scale }))) };
}

export function fileOutline(file: string, entry: ShapeEntry): Outlines {
  const { outline, notes } = wholeOutline(file, entry);
  if (entry.vertices === undefined) return { outlines: [outline], notes };
  return { outlines: [centredOutline(simplifyOutline(outline, entry.vertices), sizeOfOutline(outline))], notes };
}
