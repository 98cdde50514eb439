import { InputError } from "../../engine/errors.js";
import { quoted } from "../../formats/text.js";
import type { Shape } from "../../rigid/setup.js";
import { equivalentDiameter, type Solid, triangleCount, vertexCount } from "../../shape/mesh.js";
import { cornerCount } from "../../shape/outline/outline.js";
import { DEFAULT_VERTICES, type ShapeEntry } from "../schema/grains/shapes.js";
import type { Context } from "./context.js";
import { facetFactors } from "./shapes/facets.js";
import { builtInOutlines, fileOutline, sizeOfOutline } from "./shapes/outlines.js";
import { builtInSolid, fileSolid } from "./shapes/solids.js";

/** A shape as the grains will have it. */
export interface ShapeSummary {
  name: string;
  /** None for a sphere or a disc. */
  vertices: number;
  /** None in two dimensions. */
  triangles: number;
  /** The diameter of the ball of equal volume, or of the disc of equal area [m]. */
  size: number;
  /** Repairs, and what was decided in reading it. */
  notes: string[];
  /** Of an entry that makes several polygons. The other figures are the first one's. */
  variants?: number;
}

export interface BuiltShape {
  shape: Shape;
  summary: ShapeSummary;
}

/** A file's shape that stays whole gets a warning beyond this many vertices, by the scene's dimensions. */
const MANY_VERTICES = { 2: 200, 3: 5000 };
const USUAL_VERTICES = { 2: 20, 3: DEFAULT_VERTICES };
/** Moments of inertia go with the fifth power of a size [m], and must stay within the range of a double. */
const LARGEST = 1e30;

export function roundShape(name: string, size: number): BuiltShape {
  return { shape: { name, round: true }, summary: { name, vertices: 0, triangles: 0, size, notes: [] } };
}

function meshShape(name: string, entry: ShapeEntry, file: string | undefined, { choices }: Context): BuiltShape {
  const meshed = (): number => {
    if (!entry.vertices) choices[`shapes.${name}.vertices`] = { value: DEFAULT_VERTICES, why: "the default" };
    return entry.vertices ?? DEFAULT_VERTICES;
  };
  const solid: Solid & { notes?: string[] } = file === undefined ? builtInSolid(entry, meshed) : fileSolid(file, entry);
  const { surface, mass, notes = [] } = solid;
  const size = equivalentDiameter(mass.volume);
  return {
    shape: { name, surface, mass, ...(entry.facets && { facets: facetFactors(entry.facets, surface) }) },
    summary: { name, vertices: vertexCount(surface), triangles: triangleCount(surface), size, notes },
  };
}

function polygonShapes(family: string, entry: ShapeEntry, file: string | undefined, { scene }: Context): BuiltShape[] {
  const { outlines, notes = [] } = file === undefined ? builtInOutlines(entry) : fileOutline(file, entry);
  return outlines.map((outline, nth) => {
    const name = outlines.length > 1 ? `${family}.${nth}` : family;
    if (name !== family && Object.hasOwn(scene.shapes, name))
      throw new InputError(
        `one of its variants is ${quoted(name)}, and so is another shape.`,
        "Rename one of the two.",
      );
    const summary = { name, vertices: cornerCount(outline), triangles: 0, size: sizeOfOutline(outline), notes };
    return { shape: { name, outline }, summary };
  });
}

function buildEntry(name: string, entry: ShapeEntry, context: Context): BuiltShape[] {
  const round = entry.sphere ?? entry.disc;
  if (round) return [roundShape(name, 2 * round.radius)];
  const { dimensions } = context.scene;
  const file = entry.file === undefined ? undefined : context.inputFile(["shapes", name, "file"]);
  const variants =
    dimensions === 3 ? [meshShape(name, entry, file, context)] : polygonShapes(name, entry, file, context);
  const { vertices, size, notes } = variants[0].summary;
  if (!(size > 1 / LARGEST && size < LARGEST))
    throw new InputError("this shape is too large or too small to work with.", "Check its units.");
  if (notes.length > 0) context.choices[`shapes.${name}`] = { value: notes.join(" "), why: "in preparing the shape" };
  // A soft grain costs what its nodes do, however fine its outline.
  const areAllSoft = context.scene.grains.length > 0 && context.scene.grains.every(({ soft }) => soft);
  if (file !== undefined && entry.vertices === undefined && !areAllSoft && vertices > MANY_VERTICES[dimensions]) {
    const warning = `has ${vertices} vertices. With \`vertices: ${USUAL_VERTICES[dimensions]}\` it would run faster.`;
    context.faults.warn(["shapes", name], warning);
  }
  return variants;
}

/** Of an entry's shape, or of its variants together. */
export function summaryOf(name: string, variants: BuiltShape[]): ShapeSummary {
  return { ...variants[0].summary, name, ...(variants.length > 1 && { variants: variants.length }) };
}

/** Each entry's shape, or its variants, in the order of the scene. An entry that has a fault has none. */
export function buildShapes(context: Context): Map<string, BuiltShape[] | undefined> {
  return new Map(
    Object.entries(context.scene.shapes).map(([name, entry]) => [
      name,
      context.faults.attempt(["shapes", name], () => buildEntry(name, entry, context)),
    ]),
  );
}
