import type { History } from "../../fem/history.js";
import type { Columns, FixedBody } from "../setup.js";
import type { Chain } from "./geometry/chain.js";

/** The steady surface of a die without its free grains. It has no chains if it was not found. */
export interface Undisturbed {
  chains: Chain[];
  warning?: string;
}

/** A free surface on one mesh, fitted or cut, as the stepper and the output see it. */
export interface FreeSurface {
  readonly chains: Chain[];
  /** Once it is known. */
  readonly undisturbedChains?: Chain[];
  /** What the user has yet to be told. The engine empties it. */
  readonly warnings?: Set<string>;
  /** Absent if it cannot tell. */
  readonly isSteady?: boolean;
  /** Of the greatest speed: no step's flow need be solved more closely, however little it changes. */
  readonly precision?: number;
  /** Tells whether a grain is in the liquid, or may soon be. */
  reach(): (grain: { pose: readonly number[]; rider: { radius: number } }) => boolean;
  /** Moves it through a step, at whose end the grains are these bodies. The mesh stays. */
  advance(step: number, velocities: History, places: History, bodies: readonly FixedBody[]): void;
  /** Writes the pressure outside it, and adds to the loads on the grains. */
  load(pressure: Float64Array, loads: Float64Array, velocities: History): void;
  /** Once the flow of that step is solved. */
  settle?(): void;
  longestStep(velocity: Float64Array): number;
  /** Of the series, when the grains are these bodies. */
  columns(bodies: readonly FixedBody[]): [string, number][];
  /** A row for each of these bodies. */
  separations?(bodies: readonly FixedBody[]): Columns;
}
