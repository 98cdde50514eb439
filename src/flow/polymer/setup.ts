import type { Expression } from "../../compute/expression.js";
import type { ElasticModel } from "./models/index.js";

export interface Mode {
  /** [Pa s] */
  viscosity: number;
  /** [s] */
  relaxationTime: number;
  /** The model's own number, such as Giesekus's mobility; 0 if it has none. */
  parameter: number;
}

export interface PolymerSetup {
  model: ElasticModel | "carreau";
  /** The solvent's viscosity [Pa s]. It may be 0. */
  solvent: number;
  /** A Carreau fluid has one. */
  modes: Mode[];
  /** xx, xy and yy of the polymer's stress at the start, as formulas of x and y [Pa]. None unless given. */
  stress?: readonly [Expression, Expression, Expression];
}

export type ElasticSetup = PolymerSetup & { model: ElasticModel };

export const isElastic = (polymer?: PolymerSetup): polymer is ElasticSetup =>
  polymer !== undefined && polymer.model !== "carreau";

/** [Pa] */
export const modulusOf = ({ viscosity, relaxationTime }: Mode): number => viscosity / relaxationTime;

/** [s]; 0 for a fluid with no memory. */
export const longestRelaxation = (polymer?: PolymerSetup): number =>
  isElastic(polymer) ? Math.max(...polymer.modes.map(({ relaxationTime }) => relaxationTime)) : 0;

/** The mean of the modes' times, by their viscosities [s]. */
export function meanRelaxation({ modes }: PolymerSetup): number {
  const total = modes.reduce((sum, { viscosity }) => sum + viscosity, 0);
  return modes.reduce((sum, { viscosity, relaxationTime }) => sum + (viscosity / total) * relaxationTime, 0);
}
