import { grouped } from "../../engine/words.js";
import { escapeMarkup } from "../../formats/vtk.js";
import { byInterest, changes, known } from "../drawing/curves.js";
import { typeset } from "../drawing/numbers.js";
import { steadyResults } from "../drawing/results.js";
import { columnUnit, withUnit } from "../drawing/units.js";
import { isSteadyFlow, type Summary } from "../summary.js";
import type { Curve } from "../view/protocol.js";
import { factList, pageShell } from "./markup.js";
import { plotOf } from "./plot.js";

export interface ReportParts {
  title: string;
  summary: Summary;
  dimensions: number;
  /** As markup. */
  picture: string;
  /** As markup. It takes the place of the plots against time. */
  elementTest?: string;
  /** As markup: the plots along a flow's lines. */
  lines?: string;
  curves: Curve[];
  /** The text of the scene. */
  scene: string;
}

/** Bytes of markup for each part that a run can make as long as it likes. With the picture they stay under 5 MB. */
const ROOM = { title: 1e3, error: 20e3, warnings: 200e3, choices: 500e3, scene: 300e3 };
const MOST_BYTES_PER_LETTER = "&#60;".length;
const MOST_PLOTS = 6;

/** As many pieces of markup as have room, and the number left out. */
function fitted(pieces: string[], room: number): [markup: string, leftOut: number] {
  let used = 0;
  const kept = pieces.filter((piece) => {
    used += Buffer.byteLength(piece);
    return used <= room;
  });
  return [kept.join(""), pieces.length - kept.length];
}

function text(whole: string, room: number): string {
  const letters = room / MOST_BYTES_PER_LETTER;
  return escapeMarkup(whole.slice(0, letters)) + (whole.length > letters ? "…" : "");
}

const more = (count: number, file: string): string =>
  count > 0 ? `<p class="note">${count} more in ${file}.</p>` : "";

function facts(summary: Summary): string {
  const { time, steps, step, grains, removed, lost, porosity, cpu_seconds, threads } = summary;
  const course = [
    ["simulated time", `${typeset(time)} s`],
    ["steps", grouped(steps)],
    ["time step", `${typeset(step, 3)} s`],
  ];
  const rows = [
    ...(isSteadyFlow(summary) ? [["flow", "steady"]] : course),
    ["grains", grouped(grains)],
    ...(removed > 0 ? [["removed", grouped(removed)]] : []),
    ["lost", grouped(lost)],
    ...(porosity === null ? [] : [["porosity", typeset(porosity, 3)]]),
    ["CPU time", `${typeset(cpu_seconds, 3)} s`],
    ["threads", String(threads)],
    ...(summary.ranks ? [["ranks", String(summary.ranks)]] : []),
  ];
  return factList(rows);
}

function warnings({ warnings }: Summary): string {
  if (warnings.length === 0) return "";
  const items = warnings.map((warning) => `<li>${text(warning, ROOM.error)}</li>`);
  const [markup, leftOut] = fitted(items, ROOM.warnings);
  return `<h2>Warnings</h2><ul>${markup}</ul>${more(leftOut, "summary.json")}`;
}

function plots({ curves, dimensions }: ReportParts): string {
  const shown = byInterest(curves)
    .filter((curve, place) => changes(curve) || (place === 0 && known(curve).length > 0))
    .slice(0, MOST_PLOTS);
  if (shown.length === 0) return "";
  const drawings = shown.map(({ name, times, values }) =>
    plotOf({ title: "time (s)", values: times }, { title: withUnit(name, columnUnit(name, dimensions)), values }),
  );
  return `<h2>Series</h2><div class="plots">${drawings.join("\n")}</div>${more(curves.length - shown.length, "series.csv")}`;
}

function results({ curves }: ReportParts): string {
  const rows = steadyResults(curves).map(
    ([name, value]) => `<div><dt>${text(name, ROOM.title)}</dt><dd>${value}</dd></div>`,
  );
  return `<h2>Results</h2><dl class="results">${rows.join("")}</dl>${more(curves.length - rows.length, "series.csv")}`;
}

function choices({ choices }: Summary): string {
  const rows = Object.entries(choices).map(([key, { value, unit = "", why }]) => {
    const shown = `${typeof value === "number" ? typeset(value) : value} ${unit}`;
    const [name, amount, reason] = [key, shown.trim(), why].map((cell) => text(cell, ROOM.error));
    return `<tr><th>${name}</th><td>${amount}</td><td class="why">${reason}</td></tr>\n`;
  });
  const [markup, leftOut] = fitted(rows, ROOM.choices);
  return `<h2>Chosen by the program</h2><table>${markup}</table>${more(leftOut, "summary.json")}`;
}

export function reportPage(parts: ReportParts): string {
  const { summary } = parts;
  const body = `${summary.error === undefined ? "" : `<p class="fault">${text(summary.error, ROOM.error)}</p>`}
${facts(summary)}
${parts.picture}
${warnings(summary)}
${parts.elementTest ?? (isSteadyFlow(summary) ? results(parts) : plots(parts))}
${parts.lines ?? ""}
${choices(summary)}
<h2>The scene</h2><pre>${text(parts.scene, ROOM.scene)}</pre>`;
  const footer = "The figures are in full in summary.json, series.csv and grains.csv, and the scene is in inputs/.";
  return pageShell({ title: parts.title, kind: "run", status: summary.status, body, footer });
}
