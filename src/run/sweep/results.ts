// What the runs of a sweep have come to.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { readIfPresent } from "../disk.js";
import { NAMES, readSummary } from "../folder.js";
import { isLocked } from "../lock.js";
import { readCurves } from "../series.js";
import type { Summary } from "../summary.js";
import { faultFile, runFolder } from "./folder.js";
import type { Member, SweepPlan } from "./plan.js";

export type RunStatus = Summary["status"] | "waiting" | "running";

export interface Standing {
  status: RunStatus;
  error?: string;
}

/** The least that `readCurves` can be asked for. It keeps the last row. */
const FEW_POINTS = 30;
export const SUMMARY_RESULTS = ["porosity", "time", "steps", "grains", "lost", "removed", "cpu_seconds"] as const;
/** The name of a result that only a finished test on a cell gives. */
export const TEST_RESULT = /^(stage\d+_)?((peak_friction|dilatancy|critical_friction)_degrees|peak_strain|cycles)$/;

export function standingOf(folder: string, plan: SweepPlan, member: Member): Standing {
  const out = runFolder(folder, member);
  const summary = readSummary(out);
  if (summary?.status === "finished") return { status: "finished" };
  if (existsSync(out) && isLocked(out)) return { status: "running" };
  const error =
    plan.cases[member.caseIndex].refusal ??
    summary?.error ??
    readIfPresent(faultFile(folder, member))?.toString().trim();
  return error === undefined ? { status: summary?.status ?? "waiting" } : { status: "failed", error };
}

/** What is read off the curves of its tests on a cell. Where there are several, each name begins with its stage. */
function testResults({ tests = [] }: Summary): [string, number][] {
  return tests.flatMap(({ stage, test: _, ...figures }) =>
    Object.entries(figures).map(([name, value]): [string, number] => [
      tests.length > 1 ? `stage${stage}_${name}` : name,
      Number(value),
    ]),
  );
}

/** Of a finished run: the figures of its summary, and the last row of its series. NaN stands for one that is undefined. */
export function resultsOf(out: string): Map<string, number> {
  const summary = readSummary(out);
  if (summary?.status !== "finished") return new Map();
  const figures = SUMMARY_RESULTS.map((name): [string, number] => [name, summary[name] ?? Number.NaN]);
  const lastRow = readCurves(join(out, NAMES.series), FEW_POINTS).map(({ name, values }): [string, number] => [
    name,
    values.at(-1) ?? Number.NaN,
  ]);
  return new Map([...testResults(summary), ...figures, ...lastRow]);
}

export interface Spread {
  mean: number;
  /** The sample's standard deviation; NaN for fewer than two values. */
  deviation: number;
}

/** Of those values that are numbers. */
export function spreadOf(given: number[]): Spread {
  const values = given.filter(Number.isFinite);
  // Sums from the first value leave no rounding where all are the same.
  const mean = values[0] + values.reduce((sum, value) => sum + (value - values[0]), 0) / values.length;
  const squares = values.reduce((sum, value) => sum + (value - mean) ** 2, 0);
  return { mean, deviation: values.length > 1 ? Math.sqrt(squares / (values.length - 1)) : Number.NaN };
}
