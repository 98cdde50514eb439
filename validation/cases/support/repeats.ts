import type { Scene } from "../../../src/index.js";
import { atLeast, type CaseContext, type Check } from "../../case.js";
import { simulate } from "../../simulate.js";
import { sameRun } from "../fitted/beds.js";
import { simulateAlone } from "../flow/scenes.js";
import { interrupted, resumedInNewProcess } from "./bits.js";

/** A plain run against one with frames that is paused at this share of its way; in full, also against 3 threads. */
export async function repeatChecks(
  name: string,
  scene: Scene,
  share: number,
  { full, folder }: Omit<CaseContext, "plot">,
): Promise<Check[]> {
  const plain = await simulateAlone({ ...scene, output: { every: 1 } }, folder);
  const paused = await interrupted({ ...scene, output: { every: 0.1, frames: "points" } }, folder, share);
  const left = plain.summary.steps - paused.summary.steps;
  const checks = [
    atLeast({
      quantity: `${name}: steps after the pause`,
      value: left,
      reference: 4,
      source: "there must be work left",
    }),
    ...sameRun(`${name}, with frames, resumed in a new process on 2 threads`, plain, resumedInNewProcess(paused)),
  ];
  if (full) checks.push(...sameRun(`${name}, on 3 threads`, plain, await simulate(scene, folder, { threads: 3 })));
  return checks;
}
