// What the program tells the user of immersed bodies before it starts.
import type { Choice } from "../../engine/engine.js";
import { rounded } from "../../engine/words.js";
import { flowChoices, flowWarnings } from "../choices.js";
import { isEven } from "./grid/zones.js";
import type { Stepper } from "./stepper.js";

const ELEMENTS = {
  q2q1: "quadratic velocity and linear pressure",
  q1q1: "linear velocity and pressure, stabilised",
  nurbs: "quadratic splines for the velocity and linear pressure, stabilised",
};
/** Quadratic cells along a body. */
const FEWEST_CELLS = 2;

export function immersedChoices({ workshop, background, contacts }: Stepper): Record<string, Choice> {
  const { setup, own, resolution, solids } = workshop;
  const choices = flowChoices(background.fluid);
  choices["fluid.unknowns"].why = `${ELEMENTS[own.element]}; and those of the grains`;
  choices["fluid.elements"].why = isEven(setup, own)
    ? "as the scene has it"
    : `${rounded(resolution.cell)} m wide at the grains, and graded anew as they move; \`refine: 2\` halves the spacing`;
  choices["grains.elements"] = { value: solids.quadCount, why: "quadrilaterals that suit the fluid's mesh" };
  choices["grains.skin"] = {
    value: rounded(contacts.skin),
    unit: "m",
    why: "the gap at which a contact begins to push",
  };
  return choices;
}

export function immersedWarnings({ workshop, background }: Stepper): string[] {
  const small = workshop.solids.bodies.find(({ length }) => length < FEWEST_CELLS * workshop.resolution.span);
  const warnings = flowWarnings(background.fluid).filter((warning) => !warning.startsWith("A steady stage"));
  if (small)
    warnings.push(
      `${small.key} is hardly larger than the fluid's cells, so its motion will be far out. Use finer cells, or let the program choose.`,
    );
  return warnings;
}
