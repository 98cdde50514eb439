import { InputError } from "../../engine/errors.js";
import { quoted } from "../../formats/text.js";
import type { RigidStage } from "../../rigid/setup.js";
import { listed } from "../faults.js";
import type { CheckedScene } from "../schema/scene.js";
import { buildCellTest, CELL_TESTS } from "../schema/stages/cell-tests.js";
import type { Context } from "./context.js";

const stagesOf = ({ run }: CheckedScene) => [run].flat();

/** The time [s] by which the run has surely ended; Infinity if only the engine can tell. */
export function longestRun(scene: CheckedScene): number {
  return stagesOf(scene).reduce(
    (time, { duration = Infinity, steps = Infinity, step = Infinity }) => time + Math.min(duration, steps * step),
    0,
  );
}

export const loadsPeriodicCell = (scene: CheckedScene): boolean =>
  stagesOf(scene).some((stage) => CELL_TESTS.some((kind) => stage[kind]) || (stage.deform && !stage.deform.boundary));

export function buildStages({ scene, faults }: Context): RigidStage[] {
  const stages = stagesOf(scene);
  return stages.map((stage, index) => {
    const { name, duration, steps, until, step, deform, bonds } = stage;
    const path = Array.isArray(scene.run) ? ["run", index] : ["run"];
    if (name !== undefined && stages.findIndex((other) => other.name === name) < index)
      faults.add(["run", index, "name"], `another stage is named ${quoted(name)}.`, "Give each a name of its own.");
    const test = faults.attempt(path, () => buildCellTest(stage, scene.dimensions));
    return Object.fromEntries(
      Object.entries({ duration, steps, until, step, deform, test, bonds }).filter(([, value]) => value),
    );
  });
}

/** The indices of stages that are given by name or by number. */
export function stageIndices(scene: CheckedScene, wanted: readonly string[]): number[] {
  const names = stagesOf(scene).map(({ name }) => name);
  const indices = wanted.map((word, nth) => {
    if (names.includes(word)) return names.indexOf(word);
    if (/^\d+$/.test(word) && Number(word) < names.length) return Number(word);
    const remedy = `Choose from ${listed(
      names.map((name, index) => name ?? String(index)),
      "and",
    )}. Numbers count from 0.`;
    throw new InputError(`the run has no stage ${quoted(word)}.`, remedy, { key: `stages.${nth}` });
  });
  return [...new Set(indices)].sort((a, b) => a - b);
}
