import { ALONE, type Ranks } from "../compute/mpi/ranks.js";
import { InputError } from "../engine/errors.js";
import { type LoadedScene, loadScene, type SceneSource } from "../scene/load.js";
import { createEngine, withSolver } from "../scene/simulation.js";
import { loadPlan, loadState, type Plan, requireCheckpoint, savePlan } from "./checkpoints.js";
import { checkFolderIsFree, clearFolder, copyInputs, NAMES, writeSummary } from "./folder.js";
import { type ResumeOptions, type RunOptions, threadCount } from "./options.js";
import { byFirst, inSharedFolder } from "./ranks/first.js";
import { withSolvingRanks } from "./ranks/solving.js";
import { Recorder } from "./recorder.js";
import { planSchedule } from "./schedule.js";
import type { Summary } from "./summary.js";
import { TimeLoop } from "./time-loop.js";

/** Runs a scene into a folder. Throws an InputError before any work, or a RunError once the output is safe. */
export async function run(scene: SceneSource, options: RunOptions): Promise<Summary> {
  if (!options.out) throw new InputError("A run needs a folder.", "Name one as `out`.");
  const threads = threadCount(options);
  const { ranks, ...alone } = options;
  const loaded = loadScene(scene, options, ranks);
  if (ranks && loaded.simulation.model.engine !== "rigid")
    return solveOn(ranks, options, () => runLoaded(loaded, threads, alone));
  return runLoaded(loaded, threads, options);
}

function solveOn(ranks: Ranks, { solver }: ResumeOptions, work: () => Promise<Summary>): Promise<Summary> {
  if (solver === "embedded")
    throw new InputError("Under `mpirun` the solver is the parallel MUMPS.", "Leave --solver out.");
  return withSolvingRanks(ranks, work);
}

async function runLoaded(loaded: LoadedScene, threads: number, options: RunOptions): Promise<Summary> {
  const { out: folder, force = false, ranks = ALONE } = options;
  const checkFolder = (): void => byFirst(ranks, () => checkFolderIsFree(folder, force));
  checkFolder();
  const engine = loaded.start(threads);
  try {
    return await inSharedFolder(ranks, folder, () => {
      // Another run may have come and gone while the engine was built.
      checkFolder();
      const { simulation } = loaded;
      const files = ranks.size > 1 ? loaded.unheldInputs() : loaded.inputs();
      const inputs = new Map([...files].map(([name, bytes]) => [`${NAMES.inputs}/${name}`, bytes]));
      const plan: Plan = { simulation, schedule: planSchedule(simulation, engine.step), inputs: [...inputs.keys()] };
      const state = { nextOutput: 1, cpuSeconds: 0, wallSeconds: 0, warnings: [] };
      const recorder = new Recorder(folder, simulation, ranks);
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

/** Goes on from a run folder's last checkpoint, to the same bits as an unbroken run, on any number of ranks. */
export async function resume(folder: string, options: ResumeOptions = {}): Promise<Summary> {
  const threads = threadCount(options);
  requireCheckpoint(folder);
  const { ranks = ALONE, ...alone } = options;
  if (ranks.size > 1 && byFirst(ranks, () => loadPlan(folder, ranks).simulation.model.engine) !== "rigid")
    return solveOn(ranks, options, () => resume(folder, { ...alone, threads }));
  return inSharedFolder(ranks, folder, async () => {
    const stored = loadPlan(folder, ranks);
    const plan = { ...stored, simulation: withSolver(stored.simulation, options.solver) };
    const checkpoint = loadState(folder, ranks);
    const recorder = new Recorder(folder, plan.simulation, ranks);
    const state = checkpoint.loop;
    state.warnings.push(...recorder.adopt(checkpoint.recorder));
    const engine = createEngine(plan.simulation, { threads, state: checkpoint.engine }, ranks);
    try {
      const serial = checkpoint.pieces?.serial;
      const loop = new TimeLoop({ folder, plan, engine, recorder, state, threads, options, serial });
      return await loop.complete((start) => writeSummary(folder, start));
    } finally {
      await engine.close();
    }
  });
}
