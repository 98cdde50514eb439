import { escapeMarkup } from "../../formats/vtk.js";
import { placeIn, type Range } from "../drawing/colours.js";
import { KEY_FONT, label } from "../drawing/legend.js";
import { tickLabels, ticks } from "../drawing/numbers.js";

/** [px] */
const [WIDTH, HEIGHT, TOP, BOTTOM, RIGHT] = [240, 165, 24, 130, 228];
const LETTER = 6.2;
const KEY_LINE = 12;
const PLOT_FONT = KEY_FONT.replace('"12"', '"10.5"');
const MOST_LETTERS = 36;
const LINE_COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#1d2733", "#999999"];

function paddedRange(values: number[]): Range {
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const margin = high > low ? 0.05 * (high - low) : Math.abs(low) || 1;
  return { low: low >= 0 ? Math.max(0, low - margin) : low - margin, high: high + margin };
}

export interface Axis<Value = number> {
  title: string;
  values: Value[];
}

export interface Line {
  across: number[];
  up: (number | null)[];
  /** With these, each point has a dot, and a bar that goes so far up and down. */
  bars?: number[];
  isUnjoined?: boolean;
}

type Scaler = (value: number) => number;

function drawLine({ across, up, bars, isUnjoined }: Line, colour: string, x: Scaler, y: Scaler): string {
  const place = (row: number, value: number): string => `${x(across[row]).toFixed(1)} ${y(value).toFixed(1)}`;
  const path = (pieceOf: (row: number, value: number) => string, width: number, attributes = ""): string => {
    const pieces = up.map((value, row) => (value === null ? "" : pieceOf(row, value)));
    return `<path ${attributes}d="${pieces.join("")}" fill="none" stroke="${colour}" stroke-width="${width}" stroke-linejoin="round" stroke-linecap="round"/>`;
  };
  const dot = (row: number, value: number): string => `M${place(row, value)}h0`;
  // A piece starts with a step of no length, so that a lone point shows.
  const joint = (row: number, value: number): string =>
    (up[row - 1] ?? null) === null ? dot(row, value) : `L${place(row, value)}`;
  const curve = isUnjoined ? "" : path(joint, 1.4, 'class="curve" ');
  if (!bars) return curve;
  const bar = (row: number, value: number): string =>
    `M${place(row, value - bars[row])}L${place(row, value + bars[row])}`;
  return curve + path(bar, 1) + path(dot, 4);
}

const cutShort = (title: string): string => (title.length > MOST_LETTERS ? `…${title.slice(-MOST_LETTERS)}` : title);

/** Some curves as one SVG drawing, in the colours of `colourLegend`. */
export function plotLines(acrossTitle: string, upTitle: string, lines: Line[]): string {
  const acrosses = lines.flatMap(({ across }) => across);
  const heights = lines.flatMap(({ up, bars }) =>
    up.flatMap((value, row) => (value === null ? [] : bars ? [value - bars[row], value + bars[row]] : value)),
  );
  const hasDots = lines.some(({ bars }) => bars);
  const xRange = hasDots ? paddedRange(acrosses) : { low: Math.min(...acrosses), high: Math.max(...acrosses) };
  const yRange = paddedRange(heights);
  const [xTicks, yTicks] = [xRange, yRange].map(({ low, high }) => ticks(low, high));
  const [xLabels, yLabels] = [xTicks, yTicks].map(tickLabels);
  const left = 8 + LETTER * Math.max(5, ...yLabels.map((text) => text.length));
  const x = (value: number): number => left + (RIGHT - left) * placeIn(xRange, value);
  const y = (value: number): number => BOTTOM - (BOTTOM - TOP) * placeIn(yRange, value);
  const crowded = LETTER * xLabels.join("  ").length > RIGHT - left;

  const grid = yTicks.map((value) => `M${left} ${y(value).toFixed(1)}H${RIGHT}`);
  const marks = xTicks.map((value) => `M${x(value).toFixed(1)} ${BOTTOM}v4`);
  return [
    `<svg viewBox="0 0 ${WIDTH} ${HEIGHT}" role="img" ${PLOT_FONT}>`,
    label(0, 13, cutShort(upTitle), 'font-weight="bold" font-size="11.5"'),
    `<path d="${grid.join("")}" stroke="#e2e6eb"/>`,
    `<path d="M${left} ${TOP}V${BOTTOM}H${RIGHT}${marks.join("")}" fill="none" stroke="#5b6776" stroke-width="0.8"/>`,
    ...yTicks.map((value, index) => label(left - 5, y(value) + 3.5, yLabels[index], 'text-anchor="end"')),
    ...xTicks.map((value, index) =>
      crowded && index % 2 === 1 ? "" : label(x(value), BOTTOM + 16, xLabels[index], 'text-anchor="middle"'),
    ),
    label((left + RIGHT) / 2, HEIGHT - 4, cutShort(acrossTitle), 'text-anchor="middle"'),
    ...lines.map((line, index) => drawLine(line, LINE_COLOURS[index], x, y)),
    "</svg>",
  ].join("");
}

/** As a file of its own, with a line below for the name of each curve. */
export function plotFile(acrossTitle: string, upTitle: string, lines: (Line & { name: string })[]): string {
  const height = HEIGHT + KEY_LINE * lines.length + 4;
  const key = lines.map(({ name, bars }, index) =>
    label(8, HEIGHT + KEY_LINE * (index + 1), `${bars ? "•" : "—"} ${name}`, `fill="${LINE_COLOURS[index]}"`),
  );
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${1.5 * WIDTH}" viewBox="-4 0 ${WIDTH + 8} ${height}" ${PLOT_FONT}>`,
    `<rect x="-4" width="${WIDTH + 8}" height="${height}" fill="#fff"/>`,
    `<svg width="${WIDTH}" height="${HEIGHT}">${plotLines(acrossTitle, upTitle, lines)}</svg>`,
    ...key,
    "</svg>\n",
  ].join("");
}

export const plotOf = (across: Axis, up: Axis<number | null>): string =>
  plotLines(across.title, up.title, [{ across: across.values, up: up.values }]);

export function colourLegend(names: string[]): string {
  const key = (name: string, index: number): string =>
    `<span class="key"><span style="color:${LINE_COLOURS[index]}">●</span> ${escapeMarkup(name)}</span>`;
  return `<p>${names.map(key).join("")}</p>`;
}
