import type { Model } from "./model.js";

/** P = c − I. Without a solvent it is the upper-convected Maxwell fluid. */
export const oldroydB: Model = { relaxation: ({ shrinkage }) => shrinkage };
