import type * as z from "zod";
import { CONVENTIONS } from "../../../formats/harmonics-convention.js";
import { PLATONIC_NAMES, type PlatonicName, TETROMINO_NAMES } from "../../../shape/builtin.js";
import { WEIGHTINGS } from "../../../shape/simplify/quadrics.js";
import { PLACEMENTS } from "../../../shape/simplify/simplify.js";
import { SAMPLINGS } from "../../../shape/sphere-mesh.js";
import { LIMITS } from "../../limits.js";
import { ANGLE } from "../../units.js";
import {
  addFault,
  direction,
  filePath,
  flag,
  keyRule,
  positiveLength as length,
  lengthUnit,
  list,
  oneKind,
  oneOf,
  only,
  pair,
  quantity,
  ratio,
  section,
  triple,
  whole,
} from "../values.js";
import { PLANAR_KINDS, planarShapes, slice } from "./planar-shapes.js";

/** Of a curved built-in shape, unless given. */
export const DEFAULT_VERTICES = 200;

const radii = triple(length).describe("The half-lengths along the axes.");

const fileOptions = {
  unit: lengthUnit.optional().describe("The unit of the numbers in the `file`; metres unless given."),
  placement: only(3, oneOf(PLACEMENTS))
    .optional()
    .describe("Where simplification puts a merged vertex; `optimal` unless given."),
  weighting: only(3, oneOf(WEIGHTINGS))
    .optional()
    .describe("How simplification weighs a triangle; `area-squared` unless given."),
  keep_volume: only(3, flag)
    .optional()
    .describe("Whether simplification keeps the volume. Unless given, it does under `optimal`."),
  convention: oneOf(CONVENTIONS).optional().describe("Of harmonic coefficients; told from the file unless given."),
  degree: whole(0).optional().describe("Cuts a harmonic series after this degree."),
  sampling: oneOf(SAMPLINGS).optional().describe("How a harmonic surface is meshed; `golden-spiral` unless given."),
  simplify: only(3, flag)
    .optional()
    .describe("If false, a harmonic surface is meshed directly with `vertices`, and has that mesh's mass and inertia."),
};

const curved = {
  ellipsoid: section({ radii }).optional().describe("An ellipsoid."),
  cylinder: section({ radius: length.describe("Of the ends."), length: length.describe("Along z.") })
    .optional()
    .describe("A cylinder."),
  superquadric: section({
    radii,
    exponents: pair(ratio({ atLeast: 0.5, atMost: 50 })).describe(
      "Along z, and around z. 1 gives an octahedron, 2 an ellipsoid, and more a rounded block.",
    ),
  })
    .optional()
    .describe("A superquadric."),
  random: section({
    seed: whole(0).prefault(0).describe("Each seed gives another stone."),
    size: length.prefault("10 mm").describe("The diameter of the ball of equal volume."),
    elongation: ratio({ atLeast: 0.2, atMost: 1 }).prefault(0.8).describe("The middle extent over the longest."),
    flatness: ratio({ atLeast: 0.2, atMost: 1 }).prefault(0.8).describe("The shortest extent over the middle one."),
    roughness: ratio({ atLeast: 0, atMost: 1 })
      .prefault(0.5)
      .describe("From a worn pebble to a crushed stone with sharp edges."),
  })
    .optional()
    .describe("A generated stone."),
};

const regularSolid = section({ edge: length.describe("The length of an edge.") }).optional();
const platonic = Object.fromEntries(
  PLATONIC_NAMES.map((name) => [name, regularSolid.describe(`A regular ${name}.`)]),
) as Record<PlatonicName, typeof regularSolid>;

const polyhedra = {
  box: section({ size: triple(length).describe("The lengths of the sides.") })
    .optional()
    .describe("A box."),
  ...platonic,
  icosphere: section({
    radius: length.describe("Of the sphere on which its vertices lie."),
    subdivisions: whole(0, 6).prefault(1).describe("Each splits every triangle in four."),
  })
    .optional()
    .describe("A subdivided icosahedron."),
  tetromino: section({
    kind: oneOf(TETROMINO_NAMES).describe("Its outline in the x–y plane."),
    edge: length.describe("Of each cube."),
  })
    .optional()
    .describe("Four cubes, joined."),
  nut: section({
    width: length.describe("Across the flats."),
    height: length.optional().describe("Along z; half the width unless given."),
    bore: length.optional().describe("The diameter of the hole; 0.6 of the width unless given."),
    triangles: whole(48, LIMITS.vertices).optional().describe("A multiple of four; 444 unless given."),
  })
    .optional()
    .describe("A hexagonal nut."),
};

const facetRule = section({
  facing: direction.optional().describe("Chooses the triangles that face this way, on the shape as its file has it."),
  within: quantity(ANGLE, { atLeast: 0 })
    .optional()
    .describe("How far from `facing` they may face; 10 deg unless given."),
  triangles: list(whole(0), "a list of whole numbers")
    .optional()
    .describe("Chooses triangles by number, from 0, as in the run's frames/shape-*.vtp."),
  stiffness_factor: ratio({ above: 0 }).optional().describe("Multiplies their stiffness."),
  friction_factor: ratio({ atLeast: 0 }).optional().describe("Multiplies their friction."),
}).check(
  oneKind({ facing: ["within"], triangles: [] }),
  keyRule((has, context) => {
    if (has("stiffness_factor") || has("friction_factor")) return;
    addFault(context, [], "this entry changes nothing.", "Add stiffness_factor or friction_factor.");
  }),
);

export type FacetRule = z.output<typeof facetRule>;

function inSpace<Keys extends Record<string, z.ZodType>>(keys: Keys): Keys {
  const instead = `${PLANAR_KINDS.join(", ")} or file`;
  return Object.fromEntries(Object.entries(keys).map(([key, schema]) => [key, only(3, schema, instead)])) as Keys;
}

const kindsOf = (keys: object, takes: string[]) => Object.fromEntries(Object.keys(keys).map((kind) => [kind, takes]));

export const shapeEntry = section({
  file: filePath
    .optional()
    .describe(
      "A closed mesh (STL, OBJ, PLY or OFF), or spherical-harmonic coefficients. In two dimensions, a table of points x, y, or one of those with a `slice`.",
    ),
  vertices: whole(4, LIMITS.vertices)
    .optional()
    .describe(
      `A file's shape is simplified to so many vertices, and keeps its mass and inertia (an outline, its area); without this key it stays whole. A curved built-in shape is meshed with so many; ${DEFAULT_VERTICES} unless given.`,
    ),
  ...fileOptions,
  slice: only(2, slice),
  sphere: only(3, section({ radius: length.describe("Half its size.") }), "disc")
    .optional()
    .describe("A true sphere, the fastest shape."),
  ...inSpace(curved),
  ...inSpace(polyhedra),
  ...planarShapes,
  facets: only(3, list(facetRule, "a list of entries"))
    .optional()
    .describe(
      "Stiffness and friction that differ from facet to facet, under `facet-pressure`. A later entry overrides.",
    ),
}).check(
  oneKind({
    file: ["vertices", "slice", "facets", ...Object.keys(fileOptions)],
    sphere: [],
    ...kindsOf(curved, ["vertices", "facets"]),
    ...kindsOf(polyhedra, ["facets"]),
    ...kindsOf(planarShapes, []),
  }),
);

export type ShapeEntry = z.output<typeof shapeEntry>;
