// A sweep's report: each result against the first key, with its spread over the seeds.

import { grouped } from "../../engine/words.js";
import { escapeMarkup } from "../../formats/vtk.js";
import { numberIn } from "../../scene/units.js";
import { typeset } from "../drawing/numbers.js";
import { columnUnit, withUnit } from "../drawing/units.js";
import { factList, pageShell, tableOf } from "../report/markup.js";
import { colourLegend, type Line, plotLines } from "../report/plot.js";
import type { SweepResult, SweepRun } from "./collect.js";
import { SWEEP_NAMES } from "./folder.js";
import { caseText, type SweepPlan, valueText } from "./plan.js";
import type { Spread } from "./results.js";

export interface SweepParts {
  title: string;
  plan: SweepPlan;
  result: SweepResult;
  /** Of the results. */
  names: string[];
  /** For each case and result. */
  spreads: Spread[][];
  /** The runs of each case that have finished. */
  counts: number[];
  dimensions: number;
}

const MOST = { plots: 12, lines: 8, columns: 4, rows: 500, faults: 50 };
/** Results that every run has, which give way to those that the scene asked for. */
const ROUTINE = /_(energy|[ft][xyz]|torque)$|^(time|steps|grains|lost|removed|contacts|greatest_overlap|cpu_seconds)$/;

export const spreadText = ({ mean, deviation }: Spread): string =>
  Number.isNaN(mean) ? "" : typeset(mean) + (Number.isNaN(deviation) ? "" : ` ± ${typeset(deviation, 2)}`);

/** The indices of the results that differ between runs, the most telling first. */
function telling({ names, spreads }: SweepParts): number[] {
  const varies = (index: number): boolean => {
    const known = spreads.map((row) => row[index]).filter(({ mean }) => !Number.isNaN(mean));
    return known.some(({ mean, deviation }) => mean !== known[0].mean || deviation > 0);
  };
  const rank = (index: number): number => Number(ROUTINE.test(names[index]));
  return [...names.keys()].filter(varies).sort((one, other) => rank(one) - rank(other));
}

function plots(parts: SweepParts, shown: number[]): string {
  const { plan, names, spreads, dimensions } = parts;
  const [key, ...others] = plan.keys;
  const labels = [...new Set(plan.cases.map(({ values }) => valueText(values[0])))];
  if (labels.length < 2 || shown.length === 0) return "";
  const isNumeric = labels.every((label) => numberIn(label) !== undefined);
  const placeOf = (value: unknown): number =>
    isNumeric ? Number(numberIn(valueText(value))) : labels.indexOf(valueText(value)) + 1;
  const families = new Map<string, number[]>();
  for (const [index, { values }] of plan.cases.entries()) {
    const name = caseText({ keys: others }, { values: values.slice(1) });
    families.set(name, [...(families.get(name) ?? []), index]);
  }
  const drawn = [...families].slice(0, MOST.lines);
  const lineOf = (cases: number[], result: number): Line => {
    const points = cases
      .map((index) => ({ x: placeOf(plan.cases[index].values[0]), ...spreads[index][result] }))
      .sort((one, other) => one.x - other.x);
    return {
      across: points.map(({ x }) => x),
      up: points.map(({ mean }) => (Number.isNaN(mean) ? null : mean)),
      bars: points.map(({ deviation }) => deviation || 0),
    };
  };
  const drawings = shown.slice(0, MOST.plots).map((result) => {
    const lines = drawn.map(([, cases]) => lineOf(cases, result));
    return plotLines(key, withUnit(names[result], columnUnit(names[result], dimensions)), lines);
  });
  const notes = [
    plan.seeds > 1 ? "A point is the mean over the seeds, and its bar one standard deviation each way." : "",
    isNumeric ? "" : `Along the axis: ${labels.map((label, index) => `${index + 1} is ${label}`).join("; ")}.`,
    families.size > drawn.length ? `${families.size - drawn.length} more lines are in ${SWEEP_NAMES.spreads}.` : "",
  ];
  const legend = others.length > 0 ? colourLegend(drawn.map(([name]) => name)) : "";
  return `<h2>Results</h2>${legend}<div class="plots">${drawings.join("\n")}</div><p class="note">${escapeMarkup(notes.join(" "))}</p>`;
}

function table({ plan, names, spreads, counts }: SweepParts, shown: number[]): string {
  const columns = shown.slice(0, MOST.columns);
  const rows = plan.cases
    .slice(0, MOST.rows)
    .map(({ values }, index) => [
      ...values.map(valueText),
      String(counts[index]),
      ...columns.map((result) => spreadText(spreads[index][result])),
    ]);
  return `<h2>Means and standard deviations</h2>${tableOf([...plan.keys, "runs", ...columns.map((result) => names[result])], rows)}`;
}

/** A table of the runs of which there is something to say. */
function remarks({ plan, result }: SweepParts, title: string, remarkOn: (run: SweepRun) => string): string {
  const rows = result.runs
    .filter(remarkOn)
    .slice(0, MOST.faults)
    .map((run) => [String(run.number), caseText(plan, { values: Object.values(run.values) }), remarkOn(run)]);
  return rows.length > 0 ? `<h2>${title}</h2>${tableOf(["run", "case", "why"], rows)}` : "";
}

const faultOf = ({ status, error }: SweepRun): string => (status === "finished" ? "" : (error ?? status));

export function sweepPage(parts: SweepParts): string {
  const { runs, status } = parts.result;
  const count = (wanted: string): string => grouped(runs.filter((run) => run.status === wanted).length);
  const cpu = runs.reduce((sum, { results }) => sum + (results.cpu_seconds ?? 0), 0);
  const facts = factList([
    ["runs", grouped(runs.length)],
    ["finished", count("finished")],
    ["failed", count("failed")],
    ["with warnings", grouped(runs.filter(({ warnings }) => warnings.length > 0).length)],
    ["seeds for each case", String(parts.plan.seeds)],
    ["CPU time", `${typeset(cpu, 3)} s`],
  ]);
  const shown = telling(parts);
  return pageShell({
    title: parts.title,
    kind: "sweep",
    status,
    body: [
      facts,
      remarks(parts, "Runs that have not finished", faultOf),
      plots(parts, shown),
      table(parts, shown),
      remarks(parts, "Runs with warnings", ({ warnings }) => warnings.join(" ")),
    ].join("\n"),
    footer: `Every figure is in ${SWEEP_NAMES.table} and ${SWEEP_NAMES.spreads}, and each run has its own report in ${SWEEP_NAMES.runs}/.`,
  });
}
