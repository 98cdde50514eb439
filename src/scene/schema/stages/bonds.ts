import type { BondSettings } from "../../../rigid/bonds/settings.js";
import { type Dimension, LENGTH, PRESSURE } from "../../units.js";
import { SPRING } from "../contact.js";
import { addFault, keyRule, only, POSITIVE, quantity, section } from "../values.js";

const FORCE: Dimension = { name: "a force", si: "N", usual: "N or kN", powers: { kg: 1, m: 1, s: -2 } };
const MOMENT: Dimension = { name: "a moment", si: "N m", usual: "N m or N mm", powers: { kg: 1, m: 2, s: -2 } };

const spring = quantity(SPRING, POSITIVE).optional();
const turningSpring = quantity(MOMENT, { atLeast: 0 }).optional();
const force = quantity(FORCE, POSITIVE).optional();
const moment = quantity(MOMENT, POSITIVE).optional();

const keys = section({
  strength: quantity(PRESSURE, POSITIVE)
    .optional()
    .describe("The tensile strength, over a section as wide as the smaller grain."),
  tensile_strength: force.describe("The pull that breaks a bond on its own, in place of `strength`."),
  shear_strength: force.describe("The sideways force that does. The tensile strength unless given."),
  bending_strength: moment.describe("The bending moment that does. That of a beam of the same section unless given."),
  twisting_strength: only(3, moment).describe("The twisting moment that does. That of the beam unless given."),
  normal_stiffness: spring.describe(
    "Unless given, that of a linear contact; under other laws, the beam's from `young`.",
  ),
  shear_stiffness: spring.describe("In the contact's proportion to the normal one unless given."),
  bending_stiffness: turningSpring.describe("The moment for each radian. The beam's unless given."),
  twisting_stiffness: only(3, turningSpring).describe("The same for twisting."),
  gap: quantity(LENGTH, { atLeast: 0 })
    .optional()
    .describe("Grains this near each other are bonded too. At most a fifth of the smallest size."),
}).check(
  keyRule((has, context) => {
    if (has("strength") && has("tensile_strength"))
      addFault(context, ["tensile_strength"], "this and `strength` exclude each other.", "Keep one.");
    else if (!has("strength") && !has("tensile_strength"))
      addFault(context, [], "these bonds have no strength.", "Add `strength` [Pa] or `tensile_strength` [N].");
  }),
);

export const bonds = keys
  .transform(
    (entry): BondSettings => ({
      gap: entry.gap,
      normalStiffness: entry.normal_stiffness,
      shearStiffness: entry.shear_stiffness,
      bendingStiffness: entry.bending_stiffness,
      twistingStiffness: entry.twisting_stiffness,
      strength: entry.strength,
      tensileStrength: entry.tensile_strength,
      shearStrength: entry.shear_strength,
      bendingStrength: entry.bending_strength,
      twistingStrength: entry.twisting_strength,
    }),
  )
  .meta({ title: String(keys.meta()?.title) });
