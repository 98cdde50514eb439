// Finds the parameters that reproduce measurements, by sweeps over ever narrower ranges.
import { existsSync, readdirSync, rmSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import type { Matrix } from "../../compute/dense.js";
import { Random } from "../../compute/random.js";
import { InputError, RunError } from "../../engine/errors.js";
import { type Calibration, loadCalibration } from "../../scene/calibration.js";
import { replaceFile } from "../disk.js";
import { NAMES } from "../folder.js";
import { inFolder } from "../lock.js";
import type { SweepRun } from "../sweep/collect.js";
import { OTHER_SWEEP } from "../sweep/folder.js";
import { awaitSweep, type BatchOptions, checkBatch, removeSweeps, runDesign } from "../sweep/sweep.js";
import { type Fit, fitOf } from "./fit.js";
import { nextBox, type Posterior, posteriorOf } from "./posterior.js";
import { calibrationPage } from "./report.js";
import { valueAt } from "./scale.js";
import { type Box, isInside, latinHypercube, ResponseSurface, type Trial, termCount } from "./surface.js";
import { checkNames, type NamedTarget, simulatedTargets, targetsOf } from "./targets.js";

const FIT_FILE = "calibration.json";
const RESULT_FILES = [FIT_FILE, NAMES.report];
const SWEEP_FOLDERS = { all: /^(round-\d+|fit)-test-\d+$/, confirming: /^fit-test-\d+$/ };
/** For each term of the response surface: the usual runs in a round. And the fewest beyond the terms. */
const RUNS = { usual: 4, spare: 3 };
const CONFIRMATIONS = 4;
/** The runs' seeds begin far from those that people choose. */
const FIRST_SEED = 1_000_000;

export interface CalibrationOptions extends BatchOptions {
  /** The calibration's folder. If it holds the same calibration, that goes on. */
  out: string;
  /** Replace a calibration that is already there. */
  force?: boolean;
  /** Called as each sweep begins, with its folder. */
  onSweep?: (folder: string, runs: number) => void;
}

/** Removes the fit and some of the sweeps that led to it. */
async function discard(out: string, sweeps: RegExp): Promise<void> {
  await removeSweeps(readdirSync(out).flatMap((name) => (sweeps.test(name) ? join(out, name) : [])));
  for (const name of RESULT_FILES) rmSync(join(out, name), { force: true });
}

function interruption(sweep: string, { slurm, signal }: BatchOptions): RunError {
  const remedy = "Give the same command, without --force, to go on.";
  if (slurm && !signal?.aborted)
    return new RunError(
      `Slurm ended the jobs of ${sweep} before their runs had finished.`,
      `See its logs for a limit of time or memory. ${remedy}`,
    );
  return new RunError(
    `The calibration was interrupted in ${sweep}.`,
    slurm ? `${remedy} Slurm keeps its jobs.` : remedy,
  );
}

function inOwnWords(error: unknown, out: string): never {
  if (!(error instanceof InputError && error.reason === OTHER_SWEEP)) throw error;
  const reason = "this folder holds a calibration with other scenes, ranges or measurements.";
  throw new InputError(reason, "Choose another --out, or add --force to replace it.", { file: out });
}

class Search {
  private readonly targets: NamedTarget[];
  private readonly trials: Trial[] = [];
  private readonly terms: number;
  private nextSeed: number;

  constructor(
    private readonly calibration: Calibration,
    private readonly options: CalibrationOptions,
  ) {
    this.targets = calibration.tests.flatMap(targetsOf);
    this.terms = termCount(calibration.parameters.length);
    this.nextSeed = FIRST_SEED * (1 + (calibration.seed % 1000));
  }

  async complete(): Promise<Fit> {
    const { calibration, targets } = this;
    const { parameters, rounds, runs = RUNS.usual * this.terms, seed } = calibration;
    const { out } = this.options;
    const random = new Random(seed);
    let box: Box = parameters.map(() => [0, 1]);
    for (let round = 1; ; round++) {
      // Rounds may be added to a calibration that has ended.
      if (!existsSync(join(out, `round-${round}-test-0`))) await discard(out, SWEEP_FOLDERS.confirming);
      const surface = await this.survey(`round-${round}`, box, latinHypercube(box, runs, random));
      const posterior = posteriorOf(surface, targets, random);
      if (round === rounds) return this.confirm(surface, posterior);
      box = nextBox(posterior, box);
    }
  }

  /** For each test, its run at each point. Every point has a seed of its own. */
  private async runAt(name: string, points: Matrix): Promise<SweepRun[][]> {
    const { parameters, tests } = this.calibration;
    const keys = [...parameters.map(({ key }) => key), "seed"];
    const rows = points.map((point) => [...point.map((share, at) => valueAt(parameters[at], share)), this.nextSeed++]);
    const runs: SweepRun[][] = [];
    for (const [index, { scene, set }] of tests.entries()) {
      const out = join(this.options.out, `${name}-test-${index}`);
      this.options.onSweep?.(out, rows.length);
      const design = { keys, rows, seeds: 1, set: { "output.frames": "none", ...set } };
      let result = await runDesign(scene, design, { ...this.options, out, force: false }).catch((error) =>
        inOwnWords(error, this.options.out),
      );
      if (result.status === "submitted") result = await awaitSweep(out, this.options.signal);
      if (result.status === "interrupted") throw interruption(out, this.options);
      runs.push(result.runs);
    }
    return runs;
  }

  private resultsOf(runs: SweepRun[][]): Matrix {
    const { tests } = this.calibration;
    return runs[0].map((_, point) => tests.flatMap((test, index) => simulatedTargets(test, runs[index][point])));
  }

  private async survey(name: string, box: Box, points: Matrix): Promise<ResponseSurface> {
    const runs = await this.runAt(name, points);
    const trials = this.resultsOf(runs).map((results, index) => ({ point: points[index], results }));
    const sound = trials.filter(({ results }) => results.every(Number.isFinite));
    this.trials.push(...sound);
    const lacking = trials.map(({ results }) => results.findIndex(Number.isNaN)).find((index) => index >= 0);
    const cause = runs.flat().find(({ error }) => error)?.error ?? `${this.targets[lacking ?? 0].name} has no value.`;
    const loss = `${points.length - sound.length} of the ${points.length} points of ${name} are of no use`;
    const near = this.trials.filter(({ point }) => isInside(point, box));
    if (near.length < this.terms + RUNS.spare)
      throw new RunError(
        `${loss}: ${cause}`,
        "Narrow the ranges, or see that each scene runs as far as its measurements, and that tables name their units.",
      );
    if (sound.length < points.length) this.options.onWarning?.(`${loss}: ${cause}`);
    return new ResponseSurface(box, near);
  }

  private async confirm(surface: ResponseSurface, posterior: Posterior): Promise<Fit> {
    const { calibration, targets } = this;
    const { out } = this.options;
    const confirmations = await this.runAt("fit", new Array(CONFIRMATIONS).fill(posterior.best));
    const fit = fitOf(calibration, { surface, posterior, targets, confirmations: this.resultsOf(confirmations) });
    for (const [test, runs] of confirmations.entries()) {
      const [warning] = runs.flatMap(({ warnings }) => warnings);
      if (warning) fit.warnings.push(`A fresh run of test ${test} warns: ${warning}`);
    }
    replaceFile(join(out, FIT_FILE), `${JSON.stringify(fit, null, 2)}\n`);
    const title = basename(resolve(out));
    const parts = { title, calibration, fit, posterior, confirmations, targets, trials: this.trials };
    replaceFile(join(out, NAMES.report), calibrationPage(parts));
    return fit;
  }
}

/** Runs the calibration that a file describes. Under Slurm it waits for each sweep. */
export async function calibrate(file: string, options: CalibrationOptions): Promise<Fit> {
  const { out, force } = options;
  if (!out) throw new InputError("A calibration needs a folder.", "Name one as `out`.");
  checkBatch(options);
  const calibration = loadCalibration(file);
  const fewest = termCount(calibration.parameters.length) + RUNS.spare;
  if ((calibration.runs ?? fewest) < fewest)
    throw new InputError("these are too few for so many parameters.", `Give ${fewest} or more.`, { file, key: "runs" });
  for (const test of calibration.tests) await checkNames(test);
  const isOwn = existsSync(join(out, "round-1-test-0"));
  const taken = existsSync(out) && !isOwn && readdirSync(out).find((name) => RESULT_FILES.includes(name));
  if (taken)
    throw new InputError(`no calibration wrote the ${taken} in this folder.`, "Choose another --out.", { file: out });
  return inFolder(out, async () => {
    // All at once, so that the same command without `force` can go on after an interruption.
    if (force) await discard(out, SWEEP_FOLDERS.all);
    return new Search(calibration, options).complete();
  });
}
