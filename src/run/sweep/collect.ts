// Gathers a sweep's runs into its tables and its report.
import { basename, join, resolve } from "node:path";
import { csvLine } from "../../formats/table.js";
import { SceneDocument } from "../../scene/source/document.js";
import { replaceFile } from "../disk.js";
import { readSummary } from "../folder.js";
import { readPlan, runFolder, SWEEP_NAMES } from "./folder.js";
import { sceneOf, seedOf } from "./member.js";
import { membersOf, valueText } from "./plan.js";
import { sweepPage } from "./report.js";
import { resultsOf, type Standing, spreadOf, standingOf } from "./results.js";

export interface SweepRun extends Standing {
  /** Counted from 1. */
  number: number;
  folder: string;
  /** By the keys that are varied. */
  values: Record<string, unknown>;
  /** Absent if its scene was refused. */
  seed?: number;
  /** Empty unless it has finished. */
  results: Record<string, number>;
  warnings: string[];
}

export interface SweepResult {
  /** `failed` if every run has ended and some of them failed. `submitted` while Slurm has them. */
  status: "finished" | "failed" | "interrupted" | "submitted";
  runs: SweepRun[];
}

const cellOf = (value: unknown): string | number => (typeof value === "number" ? value : valueText(value));

const oneLine = (text: string): string => text.replace(/\s*\n\s*/g, " ");

function statusOf(runs: SweepRun[]): SweepResult["status"] {
  if (runs.every(({ status }) => status === "finished")) return "finished";
  return runs.every(({ status }) => status === "finished" || status === "failed") ? "failed" : "interrupted";
}

/** Writes sweep.csv, spreads.csv and report.html from the runs as they stand. */
export function collect(folder: string): SweepResult {
  const plan = readPlan(folder);
  const { keys, cases, seeds } = plan;
  const members = membersOf(plan);
  const runs = members.map((member): SweepRun => {
    const { values, refusal } = cases[member.caseIndex];
    return {
      number: member.number,
      folder: runFolder(folder, member),
      values: Object.fromEntries(keys.map((key, index) => [key, values[index]])),
      seed: refusal ? undefined : seedOf(folder, member),
      ...standingOf(folder, plan, member),
      results: Object.fromEntries(resultsOf(runFolder(folder, member))),
      warnings: readSummary(runFolder(folder, member))?.warnings ?? [],
    };
  });
  const names = [...new Set(runs.flatMap(({ results }) => Object.keys(results)))];
  const groups = cases.map((_, index) => runs.slice(index * seeds, (index + 1) * seeds));
  const spreads = groups.map((group) => names.map((name) => spreadOf(group.map(({ results }) => results[name]))));
  const counts = groups.map((group) => group.filter(({ status }) => status === "finished").length);

  const others = keys.filter((key) => key !== "seed");
  const rows = runs.map(({ number, values, seed, status, results, error = "", warnings }) => [
    ...[number, ...others.map((key) => cellOf(values[key])), seed ?? "", status],
    ...[...names.map((name) => results[name] ?? ""), oneLine(error), oneLine(warnings.join(" "))],
  ]);
  const header = ["run", ...others, "seed", "status", ...names, "error", "warnings"];
  replaceFile(join(folder, SWEEP_NAMES.table), [header, ...rows].map(csvLine));
  const spreadRows = cases.map(({ values }, index) => [
    ...values.map(cellOf),
    counts[index],
    ...spreads[index].flatMap(({ mean, deviation }) => [mean, deviation]),
  ]);
  const spreadHeader = [...keys, "runs", ...names.flatMap((name) => [`${name}_mean`, `${name}_deviation`])];
  replaceFile(join(folder, SWEEP_NAMES.spreads), [spreadHeader, ...spreadRows].map(csvLine));

  const result = { status: statusOf(runs), runs };
  const sound = members.find(({ caseIndex }) => !cases[caseIndex].refusal) ?? members[0];
  const dimensions = Number(SceneDocument.fromFile(sceneOf(folder, sound)).get(["dimensions"]) ?? 3);
  const title = basename(resolve(folder));
  replaceFile(join(folder, SWEEP_NAMES.report), sweepPage({ title, plan, result, names, spreads, counts, dimensions }));
  return result;
}
