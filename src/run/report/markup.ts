// The pieces that all reports are made of.
import { escapeMarkup } from "../../formats/vtk.js";
import { VERSION } from "../version.js";
import { STYLE } from "./style.js";

const LONGEST_TITLE = 160;

export interface Shell {
  title: string;
  kind: "run" | "sweep" | "calibration";
  status: string;
  /** As markup. */
  body: string;
  footer: string;
}

/** A page without scripts, which loads nothing. */
export function pageShell({ title: whole, kind, status, body, footer }: Shell): string {
  const title = escapeMarkup(whole.slice(0, LONGEST_TITLE)) + (whole.length > LONGEST_TITLE ? "…" : "");
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<link rel="icon" href="data:,">
<title>${title} · Grainworks</title>
<style>${STYLE}</style>
</head>
<body>
<header><h1>${title}</h1><p>A Grainworks ${kind}: <span class="status ${status}">${status}</span></p></header>
${body}
<footer>Grainworks ${VERSION}. ${escapeMarkup(footer)}</footer>
</body>
</html>
`;
}

/** Names with their values, side by side. */
export function factList(rows: string[][]): string {
  const items = rows.map(([name, value]) => `<div><dt>${escapeMarkup(name)}</dt><dd>${escapeMarkup(value)}</dd></div>`);
  return `<dl>${items.join("")}</dl>`;
}

export function tableOf(header: string[], rows: string[][]): string {
  const row = (tag: string, cells: string[]): string =>
    `<tr>${cells.map((cell) => `<${tag}>${escapeMarkup(cell)}</${tag}>`).join("")}</tr>\n`;
  return `<table class="grid">${row("th", header)}${rows.map((cells) => row("td", cells)).join("")}</table>`;
}
