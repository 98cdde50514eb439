import type { Scene } from "../../../src/index.js";
import { follow } from "../support/follow.js";

export type Row = Map<string, number>;

/** The series with a row after every so many steps, and not at set times. */
export async function watch(
  scene: Scene,
  steps = 1,
  isOver?: (row: Row) => boolean,
): Promise<Record<string, number[]>> {
  const rows = await follow(scene, { steps, isOver }, (engine) => engine.measure().set("time", engine.time));
  return Object.fromEntries([...rows[0].keys()].map((name) => [name, rows.map((row) => row.get(name) ?? Number.NaN)]));
}
