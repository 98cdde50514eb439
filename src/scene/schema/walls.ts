import * as z from "zod";
import { ANGLE, LENGTH } from "../units.js";
import { points } from "./grains/planar-shapes.js";
import { push } from "./grains/soft.js";
import { motion } from "./motion.js";
import { axisEnds, ball, endsApart, plane, regionSchema } from "./regions.js";
import {
  boxWith,
  either,
  filePath,
  flag,
  lengthUnit,
  list,
  name,
  oneKind,
  oneOf,
  only,
  POSITIVE,
  pair,
  quantity,
  quaternion,
  ratio,
  section,
  vector,
  whole,
} from "./values.js";

/** The low and the high face along x, y and z. */
export const BOX_FACES = ["left", "right", "front", "back", "bottom", "top"] as const;

const box = boxWith({
  open: z.array(oneOf(BOX_FACES)).readonly().prefault([]).meta({
    title: "a list of faces",
    description:
      "Faces to leave out: `left` and `right` (low and high x), `front` and `back` (y), `bottom` and `top` (z; in two dimensions y). The other faces go on without end in that direction.",
  }),
});

const sides = whole(3, 10_000);

const round = {
  caps: either(flag, pair(flag))
    .prefault(false)
    .describe("Whether the ends are closed: both, or `from` and `to` each."),
  sides: sides.prefault(64).describe("It is made of so many flat sides, whose corners lie on the true surface."),
};

const cylinder = section({ ...axisEnds, radius: ball.radius, ...round }).check(endsApart);

const cone = section({
  ...axisEnds,
  radii: pair(quantity(LENGTH, { atLeast: 0 })).describe("At `from` and at `to`."),
  ...round,
}).check(endsApart);

const line = section({
  points: points.describe("In order."),
  closed: flag.prefault(false).describe("Whether the last point is joined to the first."),
});

const circle = section({ ...ball, sides: sides.prefault(256).describe("It is made of so many straight sides.") });

export const wallEntry = section({
  name: name.optional().describe("A named wall reports the force and the torque on it in series.csv."),
  material: name.optional().describe("From `materials`. That of the first grain unless given."),
  rigid: flag.prefault(false).describe("A rigid wall does not give: only the grains' `young` counts."),
  permeable: flag.prefault(false).describe("A sieve: it holds the grains, and the `fluid` does not feel it."),
  plane: plane.optional().describe("An endless plane, solid behind."),
  box: box.optional().describe("A box along the axes, which holds the grains inside it."),
  cylinder: only(3, cylinder, "circle").optional().describe("A tube, a drum or a roller."),
  cone: only(3, cone, "line").optional().describe("A cone or a funnel."),
  line: only(2, line, "file, cylinder or cone")
    .optional()
    .describe("A line through points. Grains may lie on either side."),
  circle: only(2, circle, "cylinder").optional().describe("A circle. Grains may lie on either side."),
  file: filePath
    .optional()
    .describe(
      "A mesh (STL, OBJ, PLY or OFF), open or closed. In two dimensions, a table of the points x, y of a line.",
    ),
  unit: lengthUnit.optional().describe("The unit of the numbers in the `file`; metres unless given."),
  scale: ratio(POSITIVE).optional().describe("Enlarges the `file`'s wall about the file's origin."),
  orientation: only(3, quaternion, "angle").optional().describe("Then turns it about that origin."),
  angle: only(2, quantity(ANGLE), "orientation").optional().describe("Then turns it anticlockwise about that origin."),
  position: vector(LENGTH).optional().describe("Then puts that origin here."),
  motion: motion.optional().describe("How the wall moves."),
  push: only(2, push)
    .optional()
    .describe("Among soft grains: a plane moves along its normal so as to press on them this hard."),
  pivot: vector(LENGTH)
    .optional()
    .describe(
      "The point, moving with the wall, that its torque is taken about. Unless given, a point of the axis that it turns about, or else the origin.",
    ),
  stages: list(name, "a list of names or numbers")
    .optional()
    .describe("The stages of `run` in which the wall exists, by name or counted from 0. All unless given."),
}).check(
  oneKind({
    plane: [],
    box: [],
    cylinder: [],
    cone: [],
    line: [],
    circle: [],
    file: ["unit", "scale", "orientation", "angle", "position"],
  }),
);

export type WallEntry = z.output<typeof wallEntry>;

export const outletEntry = section({
  name: name.optional().describe("Heads its columns in series.csv. Unless given, `outlet`, then `outlet2` and so on."),
  region: regionSchema.optional().describe("Takes the grains whose centroids enter it."),
  below: either(quantity(LENGTH), plane)
    .optional()
    .describe("Takes those below this height, measured against gravity from the origin; or behind this plane."),
}).check(oneKind({ region: [], below: [] }));
