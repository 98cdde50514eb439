import { negate } from "../../../fem/form/term.js";
import { plus, scaled } from "../conformation.js";
import type { Model } from "./model.js";

/** P = (c − I) + α (c − I)², with the mobility α (Giesekus 1982). */
export const giesekus: Model = {
  relaxation: ({ stretch, shrinkage }, mobility) => plus(shrinkage, scaled(negate(mobility), plus(stretch, shrinkage))),
};
