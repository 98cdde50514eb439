// What a sweep is to run. Each case is a scene of its own in the sweep's folder, so the folder can be moved.
import { createHash } from "node:crypto";
import * as z from "zod";
import { InputError } from "../../engine/errors.js";
import { grouped } from "../../engine/words.js";
import { loadScene, type SceneOptions, type SceneSource } from "../../scene/load.js";

export const SWEEP_FORMAT = 1;
const MOST_RUNS = 100_000;

/** One value for each key that is varied. */
export interface Case {
  values: unknown[];
  /** Of its scene and the files that this names. */
  digest?: string;
  /** Why its scene cannot run. */
  refusal?: string;
}

/** What sweep.json holds. */
export interface SweepPlan {
  program: "grainworks";
  format: number;
  keys: string[];
  cases: Case[];
  /** The runs of each case, whose seeds count up from its scene's. */
  seeds: number;
  solver?: SceneOptions["solver"];
  /** If Slurm runs it: the options for sbatch, and the jobs last submitted. */
  slurm?: { options: string[]; jobs: string[] };
}

const texts = z.array(z.string());
const storedPlan = z.object({
  program: z.literal("grainworks"),
  keys: texts,
  cases: z.array(z.object({ values: z.array(z.unknown()), refusal: z.string().optional() })).min(1),
  seeds: z.int().min(1),
  slurm: z.object({ options: texts, jobs: texts }).optional(),
});

/** Of what was read from sweep.json. */
export function isWholePlan(read: unknown): read is SweepPlan {
  const { data: plan } = storedPlan.safeParse(read);
  if (!plan || plan.cases.length * plan.seeds > MOST_RUNS) return false;
  return plan.cases.every(({ values }) => values.length === plan.keys.length);
}

/** One run of a sweep. */
export interface Member {
  /** Counted from 1. */
  number: number;
  caseIndex: number;
  /** What is added to the scene's seed. */
  repeat: number;
}

export interface Design extends SceneOptions {
  keys: string[];
  /** One row of values for each case. */
  rows: unknown[][];
  seeds: number;
}

export interface PlannedSweep {
  plan: SweepPlan;
  /** For each case, its scene and files by name. */
  inputs: Map<string, Uint8Array>[];
  warnings: string[];
}

export function checkRunCount(count: number): void {
  if (count <= MOST_RUNS) return;
  throw new InputError(
    `The sweep has ${grouped(count)} runs, and may have ${grouped(MOST_RUNS)}.`,
    "Give fewer values or seeds.",
  );
}

/** Every way to take one value from each list. The last list changes fastest. */
export const combinations = (lists: unknown[][]): unknown[][] =>
  lists.reduce<unknown[][]>((rows, list) => rows.flatMap((row) => list.map((value) => [...row, value])), [[]]);

export const membersOf = ({ cases, seeds }: SweepPlan): Member[] =>
  Array.from({ length: cases.length * seeds }, (_, index) => ({
    number: index + 1,
    caseIndex: Math.floor(index / seeds),
    repeat: index % seeds,
  }));

export const valueText = (value: unknown): string => (typeof value === "string" ? value : JSON.stringify(value));

export const caseText = ({ keys }: Pick<SweepPlan, "keys">, { values }: Case): string =>
  keys.map((key, index) => `${key} = ${valueText(values[index])}`).join(", ");

function digestOf(inputs: Map<string, Uint8Array>): string {
  const hash = createHash("sha256");
  for (const [name, bytes] of inputs) hash.update(`${name}\0${bytes.length}\0`).update(bytes);
  return hash.digest("hex");
}

/** Changes are made in order, so a varied key would undo an earlier change to it or within it. */
function checkOverlaps(fixed: string[], keys: string[]): void {
  for (const [index, key] of keys.entries()) {
    const undone = [...fixed, ...keys.slice(0, index)].find((earlier) => `${earlier}.`.startsWith(`${key}.`));
    if (undone) throw new InputError(`this has no effect, since ${key} is varied.`, "Remove it.", { key: undone });
  }
}

/** The scene's reader takes every change for one of --set. */
function blamed(error: InputError, keys: string[]): InputError {
  const { file, key = "" } = error.place;
  const isVaried = file === "--set" && keys.includes(key);
  return isVaried ? new InputError(error.reason, error.remedy, { key }) : error;
}

/** Checks every case. One that is refused is kept as such; if all are, the sweep is refused. */
export function planSweep(scene: SceneSource, { keys, rows, seeds, set = {}, solver }: Design): PlannedSweep {
  checkRunCount(rows.length * seeds);
  const refusals: InputError[] = [];
  const warnings: string[] = [];
  const inputs = rows.map(() => new Map<string, Uint8Array>());
  checkOverlaps(Object.keys(set), keys);
  const cases = rows.map((values, index): Case => {
    const changes = Object.fromEntries([...Object.entries(set), ...keys.map((key, place) => [key, values[place]])]);
    try {
      inputs[index] = loadScene(scene, { set: changes, solver }).inputs();
      return { values, digest: digestOf(inputs[index]) };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const refusal = blamed(error, keys);
      refusals.push(refusal);
      warnings.push(`The runs with ${caseText({ keys }, { values })} are left out: ${refusal.message}`);
      return { values, refusal: refusal.message };
    }
  });
  if (refusals.length === cases.length) throw refusals[0];
  return { plan: { program: "grainworks", format: SWEEP_FORMAT, keys, cases, seeds, solver }, inputs, warnings };
}
