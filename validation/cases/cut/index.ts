import type { ValidationCase } from "../../case.js";
import { orbitWith } from "../fitted/orbit.js";
import { cutRepeatability, suspension } from "./crowds.js";
import { cutSinking, variants } from "./newtonian.js";
import { ordersInSpace, ordersInTime } from "./orders.js";
import { pairs, strings } from "./strings.js";

export const CUT_CASES: ValidationCase[] = [
  ordersInSpace,
  ordersInTime,
  variants,
  cutSinking,
  orbitWith("cut"),
  pairs,
  strings,
  suspension,
  cutRepeatability,
];
