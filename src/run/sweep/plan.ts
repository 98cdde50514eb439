// What a sweep is to run. Each case is a scene of its own in the sweep's folder, so the folder can be moved.
import { createHash } from "node:crypto";
import { InputError } from "../../engine/errors.js";
import { loadScene, type SceneOptions, type SceneSource } from "../../scene/load.js";
import { thousands } from "../drawing/numbers.js";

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
    `The sweep has ${thousands(count)} runs, and may have ${thousands(MOST_RUNS)}.`,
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

/** Checks every case. One that is refused is kept as such; if all are, the sweep is refused. */
export function planSweep(scene: SceneSource, { keys, rows, seeds, set = {}, solver }: Design): PlannedSweep {
  checkRunCount(rows.length * seeds);
  const refusals: InputError[] = [];
  const warnings: string[] = [];
  const inputs = rows.map(() => new Map<string, Uint8Array>());
  const fixed = Object.entries(set).filter(([key]) => !keys.includes(key));
  const cases = rows.map((values, index): Case => {
    const changes = Object.fromEntries([...fixed, ...keys.map((key, place) => [key, values[place]])]);
    try {
      inputs[index] = loadScene(scene, { set: changes, solver }).inputs();
      return { values, digest: digestOf(inputs[index]) };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      refusals.push(error);
      warnings.push(`The runs with ${caseText({ keys }, { values })} are left out: ${error.message}`);
      return { values, refusal: error.message };
    }
  });
  if (refusals.length === cases.length) throw refusals[0];
  return { plan: { program: "grainworks", format: SWEEP_FORMAT, keys, cases, seeds, solver }, inputs, warnings };
}
