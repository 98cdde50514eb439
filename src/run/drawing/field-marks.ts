import type { Box } from "../../compute/vector.js";
import type { FieldMesh } from "../../engine/fields.js";
import { withDepth } from "../frames/snapshot.js";
import { type Colour, INK, type MapName, type Range, rangeOf } from "./colours.js";
import { arrows, contourStep, contours, streamlines } from "./field-lines.js";
import { type Key, sampleKey } from "./legend.js";
import { Locator } from "./locator.js";
import { typeset } from "./numbers.js";
import { magnitudes, vectorFor } from "./quantities.js";
import { rimOf, type Segments, segmentsBetween, sidesOf } from "./strokes.js";
import { withUnit } from "./units.js";

export const FIELD_MARKS = ["mesh", "contours", "streamlines", "arrows"] as const;
export type FieldMark = (typeof FIELD_MARKS)[number];

export interface Strokes {
  ends: Segments;
  /** [px] */
  width: number;
  colour: Colour;
}

export interface ShownField {
  choice: string;
  /** For each mesh. */
  values: Float64Array[];
  scale: Range & { map: MapName };
}

/** [px] */
const SPACING = 26;
/** So wide that 0 is its only contour in a phase: the interface, which is drawn over every other field. */
const ONLY_ZERO: Range = { low: -1e3, high: 1e3 };
const locators = new WeakMap<FieldMesh, Locator>();

function locatorOf(mesh: FieldMesh): Locator {
  const locator = locators.get(mesh) ?? new Locator(mesh);
  locators.set(mesh, locator);
  return locator;
}

const rims = new WeakMap<FieldMesh, Segments>();

function rimLines(mesh: FieldMesh): Segments {
  const ends = rims.get(mesh) ?? segmentsBetween(withDepth(mesh.nodes), rimOf(mesh.triangles, mesh.nodes.length / 2));
  rims.set(mesh, ends);
  return ends;
}

/** The lines over the colours of a field, in a window of which a pixel shows the length `pixel`. */
export function fieldMarks(
  meshes: FieldMesh[],
  { choice, values, scale }: ShownField,
  marks: FieldMark[],
  { window, pixel }: { window: Box; pixel: number },
): { strokes: Strokes[]; keys: Key[] } {
  const strokes: Strokes[] = [];
  const keys: Key[] = [];
  const standsOut: Colour = scale.map === "blue–red" ? INK : [1, 1, 1];
  for (const [index, mesh] of meshes.entries()) {
    // The middle of this map is as pale as the page, and grains that touch would merge.
    if (scale.map === "blue–red" || mesh.owners) strokes.push({ ends: rimLines(mesh), width: 0.8, colour: INK });
    const phase = choice === "phase" ? undefined : mesh.fields.find(({ name }) => name === "phase");
    if (phase) strokes.push({ ends: contours(mesh, phase.values, ONLY_ZERO), width: 1.6, colour: standsOut });
    if (marks.includes("mesh")) {
      const ends = segmentsBetween(withDepth(mesh.nodes), mesh.edges ?? sidesOf(mesh.triangles));
      strokes.push({ ends, width: 0.5, colour: INK });
    }
    if (marks.includes("contours"))
      strokes.push({ ends: contours(mesh, values[index], scale), width: 0.9, colour: INK });
    const vector = vectorFor(mesh, choice);
    if (vector && marks.includes("streamlines") && !(index > 0 && mesh.owners)) {
      const ends = streamlines(locatorOf(mesh), vector.values, window, SPACING * pixel);
      strokes.push({ ends, width: 1, colour: standsOut });
    }
    if (vector && marks.includes("arrows")) {
      const full = rangeOf([magnitudes(vector.values, 2)]).high;
      const ends = arrows(locatorOf(mesh), vector.values, window, SPACING * pixel, full);
      strokes.push({ ends, width: 1.3, colour: standsOut });
      keys.push(sampleKey(`arrows: ${withUnit(vector.name, vector.unit)}`, typeset(full, 3), 1.3, SPACING, "#1d2733"));
    }
  }
  if (marks.includes("contours") && scale.high > scale.low) {
    keys.unshift(sampleKey("contours", `every ${typeset(contourStep(scale))}`, 1, SPACING, "#1d2733"));
  }
  return { strokes, keys };
}
