import { feneP } from "./fene-p.js";
import { giesekus } from "./giesekus.js";
import type { Model } from "./model.js";
import { oldroydB } from "./oldroyd-b.js";
import { exponentialPtt, linearPtt } from "./ptt.js";

/** By their names in a scene. */
export const MODELS = {
  "oldroyd-b": oldroydB,
  ucm: oldroydB,
  giesekus,
  "fene-p": feneP,
  ptt: linearPtt,
  "exponential-ptt": exponentialPtt,
} satisfies Record<string, Model>;

export type ElasticModel = keyof typeof MODELS;
