import type * as z from "zod";
import { ANGLE, DENSITY, type Dimension, LENGTH, TENSION, VISCOSITY } from "../../units.js";
import { formula } from "../formula.js";
import { points } from "../grains/planar-shapes.js";
import {
  addFault,
  boxWith,
  either,
  keyRule,
  list,
  named,
  oneKind,
  POSITIVE,
  pair,
  positiveLength,
  quantity,
  ratio,
  section,
} from "../values.js";

const MOBILITY: Dimension = {
  name: "a mobility",
  si: "m³ s/kg",
  usual: "m^3*s/kg",
  powers: { m: 3, s: 1, kg: -1 },
};

export const contactAngle = quantity(ANGLE, { atLeast: 0, atMost: Math.PI });

const pool = section({
  below: formula(LENGTH, "x").optional().describe("A layer under this y."),
  above: formula(LENGTH, "x").optional().describe("A layer over this y. With `below`, it lies between the two."),
  disc: section({
    centre: pair(quantity(LENGTH))
      .meta({ title: "[x, y], each a length [m]" })
      .prefault([0, 0])
      .describe("Its middle."),
    radius: positiveLength.describe("Half its width."),
  })
    .optional()
    .describe("A drop."),
  box: boxWith({}).optional().describe("A block. A side that lies on the domain's is no interface."),
  points: points.optional().describe("The corners of any other outline."),
}).check(oneKind({ below: [], above: [], disc: [], box: [], points: [] }, undefined, ["below", "above"]));

const cahnHilliard = section({
  alpha: ratio(POSITIVE).describe("α, in the energy −α c² / 2 + β c⁴ / 4 + ε |∇c|² / 2 of a unit of mass."),
  beta: ratio(POSITIVE).describe("β."),
  epsilon: ratio(POSITIVE).describe("ε."),
  mobility: ratio(POSITIVE).describe("M."),
  rho: ratio(POSITIVE).describe("ρ, which only scales that energy."),
});

export const secondFluid = section({
  density: quantity(DENSITY, POSITIVE).optional().describe("The first fluid's unless given."),
  viscosity: quantity(VISCOSITY, POSITIVE).optional().describe("The first fluid's unless given."),
  tension: quantity(TENSION, POSITIVE).optional().describe("Of the interface. Needed unless `cahn_hilliard` is given."),
  start: either(pool, list(pool, "a list of those")).describe("Where it is at first. The first fluid has the rest."),
  contact_angle: contactAngle.prefault("90 deg").describe("Through the second fluid, on every boundary and grain."),
  contact_angles: named(contactAngle).prefault({}).describe("For single boundaries, by their names."),
  thickness: positiveLength
    .optional()
    .describe("ξ, in the profile tanh(z / √2 ξ). Chosen by the program unless given."),
  mobility: quantity(MOBILITY, POSITIVE).optional().describe("Of the diffusion. Chosen by the program unless given."),
  cahn_hilliard: cahnHilliard
    .optional()
    .describe("Choi's parameters, in SI, in place of `tension`, `thickness` and `mobility`."),
}).check(
  keyRule((has, context) => {
    if (!has("cahn_hilliard") && !has("tension"))
      addFault(context, [], "the interface has no tension.", "Add one, such as tension: 30 mN/m.");
    for (const key of has("cahn_hilliard") ? ["tension", "thickness", "mobility"].filter(has) : [])
      addFault(context, [key], "`cahn_hilliard` already decides this.", "Keep one of the two.");
  }),
);

export type SecondFluidEntry = z.output<typeof secondFluid>;
