// P = f (c − I), where f grows with ε tr (c − I) (Phan-Thien and Tanner 1977, Phan-Thien 1978). The chains do not slip.
import { sum, times } from "../../../fem/form/algebra.js";
import { expm1 } from "../../../fem/form/functions.js";
import { ONE } from "../../../fem/form/term.js";
import { scaled } from "../conformation.js";
import type { Model } from "./model.js";

export const linearPtt: Model = {
  relaxation: ({ shrinkage, extension }, epsilon) => scaled(sum(ONE, times(epsilon, extension)), shrinkage),
};

export const exponentialPtt: Model = {
  relaxation: ({ shrinkage, extension }, epsilon) => scaled(sum(ONE, expm1(times(epsilon, extension))), shrinkage),
};
