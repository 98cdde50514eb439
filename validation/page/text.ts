// The validation page as Markdown, and its drawings.
import { figure } from "../../src/engine/words.js";
import { escapeMarkdown, markdownTable } from "../../src/formats/markdown.js";
import { plotFile } from "../../src/run/report/plot.js";
import type { Check, Plot, Topic, ValidationCase } from "../case.js";
import type { CaseResult, Results } from "./results.js";

export const MARK = "<!-- `grainworks validate` writes this page. -->";

const INTRODUCTION = `# Validation

\`\`\`sh
grainworks validate --list                           # the cases
grainworks validate                                  # every case in a coarse form: a few minutes
grainworks validate --full                           # all at full size, which takes hours, and this page
grainworks validate --full hopper --page results.md  # enters one case in a page, and keeps its others
\`\`\`

A case is a set of scenes that makes its own inputs. Its references are closed forms and papers. Where it compares two of our own
runs, such as two meshes or a resume, its source says so.`;

const short = (value: number, figures: number): string => figure(value, figures).replace(/^-/, "−");

/** Enough to show how far the value lies from its reference. */
const figuresFor = ({ reference, tolerance }: Check): number =>
  tolerance > 0 ? Math.min(Math.max(Math.ceil(Math.log10(Math.abs(reference) / tolerance)) + 2, 3), 8) : 4;

function cellsOf(check: Check): string[] {
  const { quantity, value, reference, tolerance, source, passed } = check;
  const shown = (number: number): string => short(number, Number.isInteger(number) ? 12 : figuresFor(check) || 4);
  const against = shown(reference) + (tolerance > 0 ? ` ± ${short(tolerance, 2)}` : "");
  return [escapeMarkdown(quantity), shown(value), against, escapeMarkdown(source), passed ? "pass" : "**MISS**"];
}

const COLUMNS = ["quantity", "measured", "reference or bound", "source", ""];

const drawingOf = ({ across, up, ours, references }: Plot): string =>
  plotFile(across, up, [
    ...ours.map((points) => ({ ...points, bars: points.up.length > 1 ? undefined : [0] })),
    ...references.map((points) => ({ ...points, bars: points.up.map(() => 0), isUnjoined: true })),
  ]);

const drawingName = (name: string, nth: number): string => `${name}-${nth + 1}.svg`;

/** By the names of their files. */
export const drawingsOf = (name: string, { plots }: CaseResult): [string, string][] =>
  plots.map((plot, nth) => [drawingName(name, nth), drawingOf(plot)]);

function sectionOf({ name, about }: ValidationCase, folder: string, result?: CaseResult): string[] {
  const head = [`### ${name}`, escapeMarkdown(about)];
  if (!result) return [...head, "**Not run.**"];
  const pictures = result.plots.map(
    ({ up, across }, nth) =>
      `![${escapeMarkdown(`${up}, against ${across}`)}](${encodeURIComponent(folder)}/${drawingName(name, nth)})`,
  );
  return [
    ...head,
    ...(result.full ? [] : ["**In its coarse form only.**"]),
    ...(pictures.length > 0 ? [pictures.join("\n")] : []),
    markdownTable(COLUMNS, result.checks.map(cellsOf)),
  ];
}

const linkTo = (name: string, anchor = name): string => `[${name}](#${anchor.toLowerCase().replaceAll(" ", "-")})`;

function tallyOf({ title, cases }: Topic, results: Results): string[] {
  const run = cases.flatMap(({ name }) => results[name] ?? []);
  const checks = run.flatMap((result) => result.checks);
  const counts = [cases, run.filter(({ full }) => full), checks, checks.filter(({ passed }) => !passed)];
  return [linkTo(title), ...counts.map(({ length }) => String(length))];
}

/** `folder` holds the drawings, and lies beside the page. */
export function pageText(topics: Topic[], results: Results, folder: string): string {
  const names = topics.flatMap(({ cases }) => cases.map(({ name }) => name));
  const versions = new Set(names.flatMap((name) => results[name]?.version ?? []));
  const misses = names.flatMap((name) =>
    (results[name]?.checks ?? []).filter(({ passed }) => !passed).map((check) => [linkTo(name), ...cellsOf(check)]),
  );
  const unsure = names.filter((name) => !results[name]?.full).map((name) => linkTo(name));
  const parts = [
    MARK,
    `${INTRODUCTION} The figures are those of Grainworks ${escapeMarkdown([...versions].join(" and "))}.`,
    markdownTable(
      ["topic", "cases", "run at full size", "checks", "misses"],
      topics.map((topic) => tallyOf(topic, results)),
    ),
    "## Misses",
    misses.length > 0 ? markdownTable(["case", ...COLUMNS], misses) : "None of the checks that were run has missed.",
    ...(unsure.length > 0
      ? [`These cases have no full-size results here, and may have misses too: ${unsure.join(", ")}.`]
      : []),
    ...topics.flatMap(({ title, cases }) => [
      `## ${title}`,
      ...cases.flatMap((each) => sectionOf(each, folder, results[each.name])),
    ]),
  ];
  return `${parts.join("\n\n")}\n`;
}
