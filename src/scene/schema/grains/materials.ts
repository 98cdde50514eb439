import { DENSITY, PRESSURE, SURFACE_ENERGY } from "../../units.js";
import { only, POSITIVE, quantity, ratio, section } from "../values.js";
import { softMaterial } from "./soft.js";

export const material = section({
  density: quantity(DENSITY, POSITIVE).prefault(2650).describe("Mass per volume of the solid."),
  young: quantity(PRESSURE, POSITIVE)
    .prefault("10 MPa")
    .describe("Young's modulus. A softer material allows longer steps, and gives larger overlaps."),
  poisson: ratio({ above: -1, atMost: 0.5 }).prefault(0.25).describe("Poisson's ratio."),
  friction: ratio({ atLeast: 0 }).prefault(0.5).describe("Coulomb's coefficient of friction."),
  restitution: ratio({ above: 0, atMost: 1 })
    .prefault(0.5)
    .describe("Rebound speed over approach speed in a central impact."),
  rolling_friction: ratio({ atLeast: 0 })
    .optional()
    .describe(
      "For spheres and discs: the greatest torque against rolling, over the normal force times the reduced radius. None unless given.",
    ),
  surface_energy: only(3, quantity(SURFACE_ENERGY, { atLeast: 0 }))
    .optional()
    .describe("For spheres: γ in JKR cohesion. Two such surfaces part against the work 2 γ. None unless given."),
  ...softMaterial,
});
