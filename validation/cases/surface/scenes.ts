import type { Scene } from "../../../src/index.js";
import { atMost, type Check } from "../../case.js";
import type { Results } from "../../simulate.js";
import type { FluidEntry } from "../flow/scenes.js";
import { greatest, percentOff } from "../support/figures.js";

export const GRAVITY = 9.81;
export const SLIPPERY: FluidEntry["boundaries"] = { left: "slip", right: "slip", bottom: "slip" };

export const tank = (width: number, height: number): FluidEntry["domain"] => ({
  box: { min: [0, 0], max: [width, height] },
});

/** With 300 rows in the series, and no grains unless `rest` has some. */
export function liquidScene(fluid: FluidEntry, duration: number, rest: Partial<Scene> = {}): Scene {
  return {
    dimensions: 2,
    gravity: [0, -GRAVITY],
    grains: [],
    fluid,
    run: { duration },
    output: { every: duration / 300 },
    ...rest,
  };
}

/** At its worst, against what the scene's geometry gives. */
export function keepsVolume(name: string, { series }: Results, volume: number): Check {
  const value = greatest(series.fluid_area.map((found) => percentOff(found, volume)));
  return atMost({
    quantity: `${name}: greatest change of volume [%]`,
    value,
    reference: 0.5,
    source: "incompressible",
  });
}

/** A column of the series, between its rows. */
export function valueAt(time: number, { series }: Results, column: string): number {
  const after = series.time.findIndex((each) => each >= time * (1 - 1e-12));
  const [times, values] = [series.time, series[column]].map((all) => all.slice(after - 1));
  return values[0] + ((values[1] - values[0]) * (time - times[0])) / (times[1] - times[0]);
}
