import * as z from "zod";
import type { Expression } from "../../compute/expression.js";
import { parseExpression } from "../expression.js";
import { type Dimension, parseQuantity } from "../units.js";
import { reading } from "./values.js";

/** A number and then a word, as in `3 mm/s`, is no formula. */
const WITH_UNIT = /^\s*[-+−]?[\d.,]+(?:e[-+]?\d+)?\s*(?!e[-+]?\d|[xyt]\b|pi\b)[\p{L}°]/iu;

/** A quantity, or a formula in SI. Its variables are numbered x, y, t, whichever of them may stand in it. */
export function formula(dimension: Dimension, variables: "x, y and t" | "x and y" | "x" | "t") {
  const names = ["x", "y", "t"].map((variable) => (variables.includes(variable) ? variable : undefined));
  const read = (value: number | string): Expression =>
    typeof value === "number" || WITH_UNIT.test(value)
      ? parseQuantity(value, dimension)
      : parseExpression(value, names);
  return z
    .union([z.number(), z.string()])
    .transform(reading(read))
    .meta({ title: `${dimension.name} [${dimension.si}] or a formula of ${variables}` });
}
