import type { ValidationCase } from "../../case.js";
import { boundaries } from "./boundaries.js";
import { cavity } from "./cavity.js";
import { creepingCylinders, shedding, steadyCylinder } from "./cylinders.js";
import { orders } from "./orders.js";
import { flowRepeatability } from "./repeatability.js";

export const FLOW_CASES: ValidationCase[] = [
  orders,
  boundaries,
  creepingCylinders,
  steadyCylinder,
  cavity,
  shedding,
  flowRepeatability,
];
