import * as z from "zod";
import { SOLID_LAWS } from "../../../fem/solid/laws.js";
import { parseExpression } from "../../expression.js";
import { type Dimension, FREQUENCY, LENGTH, PRESSURE, TENSION, TIME } from "../../units.js";
import { LAYER } from "../contact.js";
import { motion } from "../motion.js";
import { regionSchema } from "../regions.js";
import {
  either,
  flag,
  list,
  name,
  named,
  oneKind,
  oneOf,
  POSITIVE,
  pair,
  positiveLength,
  quantity,
  ratio,
  reading,
  section,
  vector,
  whole,
} from "../values.js";

export const USUAL_NODES = 100;
const FORCE: Dimension = { ...TENSION, name: "a force per depth", usual: "N/m or kN/m" };
const NOT_NEGATIVE = { atLeast: 0 };

const part = regionSchema
  .optional()
  .describe("The part of the boundary that lies in here at the start. All of it unless given.");

const hold = section({
  name: name.optional().describe("A named hold reports the force on it in series.csv."),
  region: part,
  along: oneOf(["x", "y"]).optional().describe("Holds this direction alone, as a roller does. Both unless given."),
  motion: motion.optional().describe("The part follows this. It stays where it is unless given."),
});

const load = section({
  region: part,
  pressure: quantity(PRESSURE).optional().describe("Pushes inwards, and follows the boundary as it moves."),
  traction: vector(PRESSURE)
    .optional()
    .describe("A force per area of the boundary at the start. It keeps its direction."),
  force: vector(FORCE).optional().describe("Spread evenly over the part. It keeps its direction."),
  factor: z
    .union([z.number(), z.string()])
    .transform(reading((text) => parseExpression(String(text), ["t"])))
    .optional()
    .meta({ title: "a formula of t", description: "Multiplies the load, such as `min(t / 2, 1)`. 1 unless given." }),
}).check(oneKind({ pressure: [], traction: [], force: [] }));

const focus = section({
  centre: vector(LENGTH).describe("As the grain lies at the start."),
  radius: positiveLength.describe("Beyond it the spacing grows."),
  refine: ratio({ atLeast: 1, atMost: 100 }).prefault(4).describe("Divides the spacing of the nodes within it."),
});

const body = section({
  nodes: whole(12, 3000)
    .optional()
    .describe(`In each grain; ${USUAL_NODES} unless given. In a fluid, the least that it has.`),
  focus: focus.optional().describe("For a single grain: a circle in which the nodes crowd."),
  element: oneOf(["enhanced", "plain"])
    .optional()
    .describe("In a fluid: `enhanced` unless given. Plain elements lock in bending and where `poisson` nears 0.5."),
  stretch: pair(ratio({ atLeast: 0.1, atMost: 10 }))
    .optional()
    .describe("In a fluid: the grains start stretched by these factors along x and y, and spring back."),
  holds: list(hold, "a list of entries").optional().describe("Parts of the boundary whose displacement is prescribed."),
  loads: list(load, "a list of entries").optional().describe("Forces on parts of the boundary."),
  probes: named(vector(LENGTH)).optional().meta({
    title: "a map from names to [x, y]",
    description: "For a single grain: points of its material, whose displacements go into series.csv.",
  }),
});

export const soft = either(flag, body);
export type SoftEntry = z.output<typeof body>;
export type HoldEntry = z.output<typeof hold>;
export type LoadEntry = z.output<typeof load>;

/** The keys of a material that act on soft grains alone. */
export const softMaterial = {
  law: oneOf(SOLID_LAWS).optional().describe("For soft grains: the elastic law. `neo-hookean` unless given."),
  yield_stress: quantity(PRESSURE, POSITIVE)
    .optional()
    .describe("For soft grains: von Mises' stress at which they flow. They are elastic unless given."),
  hardening: quantity(PRESSURE, NOT_NEGATIVE)
    .optional()
    .describe("The slope of the yield stress against the plastic strain. 0 unless given."),
  damping_time: quantity(TIME, NOT_NEGATIVE)
    .optional()
    .describe(
      "For soft grains: the viscous stress over the rate of the elastic one. It leaves rigid motion alone. Unless given, half of size × √(density / young).",
    ),
  rayleigh: section({
    mass: quantity(FREQUENCY, NOT_NEGATIVE).prefault(0).describe("α, which brakes every motion."),
    stiffness: quantity(TIME, NOT_NEGATIVE).prefault(0).describe("β, which brakes strain and large rotations."),
  })
    .optional()
    .describe("In place of `damping_time`: Rayleigh's damping, α M + β K, with the stiffness at the start."),
  adhesion: quantity(PRESSURE, NOT_NEGATIVE)
    .optional()
    .describe("The tension that a contact of a soft grain bears before it parts. None unless given."),
};

export const push = section({
  pressure: quantity(PRESSURE, POSITIVE).optional().describe("Over its length between the walls beside it."),
  force: quantity(FORCE, POSITIVE).optional().describe("Per metre of depth."),
}).check(oneKind({ pressure: [], force: [] }));

export const solver = section({
  scheme: oneOf(["composite", "trapezoidal"])
    .optional()
    .describe("Bathe's composite scheme unless given. The trapezoidal rule damps nothing, and lets contacts chatter."),
  gap: positiveLength
    .optional()
    .describe("The deepest overlap that a step may leave. Chosen by the program unless given."),
  penalty: quantity(LAYER, POSITIVE)
    .optional()
    .describe("A contact's stiffness before it is augmented. It changes the cost, and not the answer."),
  factors: oneOf(["kept", "fresh"])
    .optional()
    .describe("`fresh` factorises the whole system at every iteration, which is slower. `kept` unless given."),
});
