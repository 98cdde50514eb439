import { InputError } from "../engine/errors.js";
import { type LoadedScene, loadScene, type SceneSource } from "../scene/load.js";
import { createEngine } from "../scene/simulation.js";
import { loadCheckpoint, type Plan, requireCheckpoint, savePlan } from "./checkpoints.js";
import { checkFolderIsFree, clearFolder, copyInputs, NAMES, writeSummary } from "./folder.js";
import { inFolder } from "./lock.js";
import { type ResumeOptions, type RunOptions, threadCount } from "./options.js";
import { withSolvingRanks } from "./ranks/solving.js";
import { Recorder } from "./recorder.js";
import { planSchedule } from "./schedule.js";
import type { Summary } from "./summary.js";
import { TimeLoop } from "./time-loop.js";

/** Runs a scene into a folder. Throws an InputError before any work, or a RunError once the output is safe. */
export async function run(scene: SceneSource, options: RunOptions): Promise<Summary> {
  if (!options.out) throw new InputError("A run needs a folder.", "Name one as `out`.");
  const threads = threadCount(options);
  const loaded = loadScene(scene, options);
  const { ranks, ...alone } = options;
  if (ranks) return withSolvingRanks(ranks, () => runLoaded(loaded, threads, alone));
  return runLoaded(loaded, threads, options);
}

async function runLoaded(loaded: LoadedScene, threads: number, options: RunOptions): Promise<Summary> {
  const { out: folder, force = false } = options;
  checkFolderIsFree(folder, force);
  const engine = loaded.start(threads);
  try {
    return await inFolder(folder, () => {
      // Another run may have come and gone while the engine was built.
      checkFolderIsFree(folder, force);
      const { simulation } = loaded;
      const inputs = new Map([...loaded.inputs()].map(([name, bytes]) => [`${NAMES.inputs}/${name}`, bytes]));
      const plan: Plan = { simulation, schedule: planSchedule(simulation, engine.step), inputs: [...inputs.keys()] };
      const state = { nextOutput: 1, cpuSeconds: 0, wallSeconds: 0, warnings: [] };
      const recorder = new Recorder(folder, simulation);
      return new TimeLoop({ folder, plan, engine, recorder, state, threads, options }).complete((start) => {
        clearFolder(folder);
        writeSummary(folder, start);
        savePlan(folder, plan);
        copyInputs(folder, inputs);
      });
    });
  } finally {
    await engine.close();
  }
}

/** Goes on from a run folder's last checkpoint, to the same bits as an unbroken run. */
export async function resume(folder: string, options: ResumeOptions = {}): Promise<Summary> {
  const threads = threadCount(options);
  requireCheckpoint(folder);
  const { ranks, ...alone } = options;
  if (ranks) return withSolvingRanks(ranks, () => resume(folder, alone));
  return inFolder(folder, async () => {
    const { plan, checkpoint } = loadCheckpoint(folder);
    const recorder = new Recorder(folder, plan.simulation);
    const state = checkpoint.loop;
    state.warnings.push(...recorder.adopt(checkpoint.recorder));
    const engine = createEngine(plan.simulation, { threads, state: checkpoint.engine });
    try {
      const loop = new TimeLoop({ folder, plan, engine, recorder, state, threads, options });
      return await loop.complete((start) => writeSummary(folder, start));
    } finally {
      await engine.close();
    }
  });
}
