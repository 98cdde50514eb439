import { FLUID_ELEMENTS, IMMERSED_METHODS } from "../../../flow/immersed/setup.js";
import { oneOf, pair, section, whole } from "../values.js";

export const immersed = section({
  method: oneOf(IMMERSED_METHODS)
    .optional()
    .describe(
      "The immersed finite element method unless given. Under `ispm`, the structural potential method, bodies are incompressible.",
    ),
  element: oneOf(FLUID_ELEMENTS)
    .optional()
    .describe(
      "Of the fluid: Taylor and Hood's, stabilised bilinear ones, or quadratic splines. `q2q1` unless given, and `q1q1` under ISPM.",
    ),
  map: oneOf(["weak", "nodal"])
    .optional()
    .describe("Of IFEM: `weak` unless given. With `nodal`, the paper's own, each node has just the fluid's velocity."),
  cells: pair(whole(4, 10_000))
    .optional()
    .describe("An even mesh in a box, with so many cells along x and y, in place of the program's choice."),
});
