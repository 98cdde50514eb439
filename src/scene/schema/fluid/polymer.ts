import type * as z from "zod";
import { PRESSURE, TIME, VISCOSITY } from "../../units.js";
import { formula } from "../formula.js";
import { list, oneOf, POSITIVE, quantity, ratio, section } from "../values.js";

const modeKeys = {
  viscosity: quantity(VISCOSITY, POSITIVE).optional().describe("What the polymer adds to the solvent's in slow flow."),
  relaxation_time: quantity(TIME, { atLeast: 0 }).optional().describe("λ. With 0 the polymer is only viscous."),
  mobility: ratio({ atLeast: 0, atMost: 1 }).optional().describe("α of `giesekus`."),
  extensibility: ratio({ above: 3 }).optional().describe("L² of `fene-p`: the bound on the conformation's trace."),
  epsilon: ratio({ atLeast: 0, atMost: 1 }).optional().describe("ε of `ptt` and `exponential-ptt`."),
  power_index: ratio({ above: 0, atMost: 2 })
    .optional()
    .describe("n of `carreau`. Below 1 the fluid thins with shear."),
};

const component = formula(PRESSURE, "x and y").prefault(0);

export const polymer = section({
  model: oneOf(["oldroyd-b", "ucm", "giesekus", "fene-p", "ptt", "exponential-ptt", "carreau"])
    .prefault("oldroyd-b")
    .describe("`ucm`, the upper-convected Maxwell fluid, is `oldroyd-b` with no solvent."),
  ...modeKeys,
  modes: list(section(modeKeys), "a list of modes")
    .optional()
    .describe("A spectrum, whose stresses add up. A key that a mode leaves out is taken from beside `model`."),
  stress: section({
    xx: component.describe("Along x."),
    xy: component.describe("The shear."),
    yy: component.describe("Along y."),
  })
    .optional()
    .describe("The polymer's, at the start; none unless given. The modes share it by their moduli."),
});

export type PolymerEntry = z.output<typeof polymer>;
