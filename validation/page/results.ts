// What the cases last gave. It is kept beside the page, so that hours of cases can be run a few at a time.
import { rounded } from "../../src/engine/words.js";
import type { Check, Plot, Points } from "../case.js";

export interface CaseResult {
  full: boolean;
  checks: Check[];
  plots: Plot[];
}

/** By the case's name. */
export type Results = Record<string, (CaseResult & { version: string }) | undefined>;

const MOST_POINTS = { ours: 120, references: 40 };

function thinned({ name, across, up }: Points, most: number): Points {
  const stride = Math.ceil(across.length / most);
  const some = (values: number[]): number[] =>
    values.filter((_, row) => row % stride === 0).map((value) => rounded(value, 5));
  return { name, across: some(across), up: some(up) };
}

/** With no more than the page needs. */
export const trimmed = ({ full, checks, plots }: CaseResult): CaseResult => ({
  full,
  checks: checks.map(({ quantity, value, reference, tolerance, source, passed }) => {
    return { quantity, value, reference, tolerance, source, passed };
  }),
  plots: plots.map((plot) => ({
    ...plot,
    ours: plot.ours.map((points) => thinned(points, MOST_POINTS.ours)),
    references: plot.references.map((points) => thinned(points, MOST_POINTS.references)),
  })),
});

/** One line for each case. */
export function resultsText(results: Results): string {
  const lines = Object.keys(results)
    .sort()
    .map((name) => `${JSON.stringify(name)}: ${JSON.stringify(results[name])}`);
  return `{\n${lines.join(",\n")}\n}\n`;
}

/** Undefined for text that `resultsText` did not write. JSON has null for a number that is not finite. */
export function resultsIn(text: string): Results | undefined {
  try {
    const results: Results = JSON.parse(text, (_, value) => value ?? Number.NaN);
    const isWhole = Object.values(results).every((each) => Array.isArray(each?.checks) && Array.isArray(each.plots));
    return isWhole ? results : undefined;
  } catch {
    return undefined;
  }
}
