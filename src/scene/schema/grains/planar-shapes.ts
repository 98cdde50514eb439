import { AXES } from "../../../shape/outline/slice.js";
import { LIMITS } from "../../limits.js";
import { LENGTH } from "../../units.js";
import {
  either,
  flag,
  positiveLength as length,
  list,
  oneKind,
  oneOf,
  only,
  pair,
  quantity,
  ratio,
  section,
  span,
  whole,
} from "../values.js";

export const points = list(pair(quantity(LENGTH)), "a list of points [x, y], each a length [m]");

const corners = whole(3, 1000);

const family = {
  size: length.prefault("10 mm").describe("The diameter of the disc of equal area."),
  variants: whole(1, LIMITS.variants)
    .prefault(100)
    .describe("So many different ones, which the grains take in turn. Those of `stone` are `stone.0`, `stone.1`, …"),
  seed: whole(0).prefault(0).describe("Each seed gives other polygons."),
};

export const slice = either(
  oneOf(AXES),
  section({
    axis: oneOf(AXES).describe("The cut is at right angles to this axis."),
    at: quantity(LENGTH)
      .optional()
      .describe("Where along it, after `unit` is applied; through the centroid unless given."),
  }),
)
  .optional()
  .describe("Cuts the `file`'s shape across this axis, and takes the largest outline.");

export const planarShapes = {
  disc: only(2, section({ radius: length.describe("Half its size.") }), "sphere")
    .optional()
    .describe("A true disc."),
  polygon: only(2, section({ points: points.describe("Its corners, in order either way round.") }), "file")
    .optional()
    .describe("A polygon, convex or not."),
  rectangle: only(2, section({ size: pair(length).describe("The lengths of the sides along x and y.") }), "box")
    .optional()
    .describe("A rectangle."),
  regular_polygon: only(
    2,
    section({
      corners: corners.describe("How many it has."),
      radius: length.optional().describe("Of the circle through the corners."),
      edge: length.optional().describe("The length of a side, instead of the radius."),
    }).check(oneKind({ radius: [], edge: [] })),
  )
    .optional()
    .describe("A regular polygon, standing on a side."),
  random_polygon: only(
    2,
    section({
      ...family,
      corners: either(corners, span(corners, "number"))
        .prefault([5, 9])
        .describe("A number, or the fewest and the most."),
      elongation: ratio({ atLeast: 0.01, atMost: 1 })
        .optional()
        .describe("The ellipse's short axis over its long one; 1/1.2 unless given."),
      irregularity: ratio({ atLeast: 0, atMost: 0.9 })
        .prefault(0.1)
        .describe("Each corner moves in or out by up to this part."),
      convex: flag.prefault(true).describe("Whether only convex ones are kept."),
    }),
    "random",
  )
    .optional()
    .describe("Polygons inscribed in an ellipse, and disturbed (Ng 2015)."),
  random_hull: only(
    2,
    section({ ...family, points: corners.prefault(10).describe("How many points are drawn.") }),
    "random",
  )
    .optional()
    .describe("Convex hulls of random points in a square (Ng 2015)."),
};

export const PLANAR_KINDS = Object.keys(planarShapes);
