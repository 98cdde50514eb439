import { readFileSync } from "node:fs";
import { join } from "node:path";
import { readTable } from "../../../src/formats/table.js";
import type { Scene } from "../../../src/index.js";
import { type Results, simulate } from "../../simulate.js";
import { last } from "../support/figures.js";

export type FluidEntry = NonNullable<Scene["fluid"]>;

export const UNIT_BOX: FluidEntry["domain"] = { box: { min: [0, 0], max: [1, 1] } };

/** A steady flow without bodies, unless `rest` says otherwise. */
export function flowScene(fluid: FluidEntry, rest: Partial<Scene> = {}): Scene {
  return { dimensions: 2, grains: [], fluid, run: { until: "steady" }, ...rest };
}

export const fixedDisc = (radius: number, x: number, y: number): Pick<Scene, "shapes" | "grains"> => ({
  shapes: { disc: { disc: { radius } } },
  grains: [{ shape: "disc", position: [x, y], fixed: true }],
});

export interface Channel {
  /** Of the cylinder [m]. */
  diameter: number;
  /** The mean at the inlet [m/s]. */
  speed: number;
  density: number;
  reynolds: number;
}

export const CASE_2D1: Channel = { diameter: 0.1, speed: 0.2, density: 1, reynolds: 20 };
export const CASE_2D2: Channel = { diameter: 0.1, speed: 1, density: 1, reynolds: 100 };
export const DRAG_2D1 = 5.57953523384;

/** Schäfer and Turek's cylinder in a channel, at any size and speed. */
export function channel(
  { diameter, speed, density, reynolds }: Channel,
  fluid: Partial<FluidEntry> = {},
  rest: Partial<Scene> = {},
): Scene {
  const height = 4.1 * diameter;
  return flowScene(
    {
      density,
      viscosity: (density * speed * diameter) / reynolds,
      domain: { box: { min: [0, 0], max: [22 * diameter, height] } },
      boundaries: { left: { velocity: [`6 * ${speed} * y / ${height} * (1 - y / ${height})`, 0] }, right: "outflow" },
      probes: { front: [1.5 * diameter, 2 * diameter], back: [2.5 * diameter, 2 * diameter] },
      ...fluid,
    },
    { ...fixedDisc(diameter / 2, 2 * diameter, 2 * diameter), ...rest },
  );
}

export const simulateAlone = (scene: Scene, folder: string): Promise<Results> =>
  simulate(scene, folder, { threads: 1 });

/** The last row of the series. */
export async function finalRow(scene: Scene, folder: string): Promise<Record<string, number>> {
  const { series } = await simulateAlone(scene, folder);
  return Object.fromEntries(Object.entries(series).map(([name, values]) => [name, last(values)]));
}

export function lineRows({ out }: Results, name: string): Record<string, number>[] {
  const file = join(out, "lines", `${name}.csv`);
  const { columns, rows } = readTable(readFileSync(file), file);
  return rows.map(({ cells }) =>
    Object.fromEntries(columns.map((column, index) => [column, Number.parseFloat(cells[index])])),
  );
}
