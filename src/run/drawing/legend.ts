import { escapeMarkup } from "../../formats/vtk.js";
import { CATEGORY_COLOURS, COLOUR_MAPS, placeIn, type Scale } from "./colours.js";
import { roundDown, tickLabels, ticks, typeset } from "./numbers.js";
import { lengthText } from "./units.js";

/** A piece of SVG with its origin at the top left, and its height [px]. */
export interface Key {
  markup: string;
  height: number;
}

export const KEY_WIDTH = 200;
export const KEY_FONT = 'font-family="Helvetica, Arial, sans-serif" font-size="12" fill="#1d2733"';
const LINE = 17;
const MOST_LETTERS = 26;

const shortened = (name: string): string => (name.length > MOST_LETTERS ? `${name.slice(0, MOST_LETTERS)}…` : name);

export const label = (x: number, y: number, text: string, attributes = ""): string =>
  `<text x="${x.toFixed(1)}" y="${y.toFixed(1)}" ${attributes}>${escapeMarkup(text)}</text>`;

const heading = (title: string): string => label(0, 12, title, 'font-weight="bold"');

function categoryKey(title: string, names: string[]): Key {
  const rows = names.slice(0, CATEGORY_COLOURS.length).map((name, row) => {
    const top = LINE * (row + 1) + 3;
    const swatch = `<rect y="${top}" width="11" height="11" rx="2" fill="${CATEGORY_COLOURS[row]}"/>`;
    return swatch + label(17, top + 10, shortened(name));
  });
  const more = names.length - rows.length;
  if (more > 0) rows.push(label(0, LINE * (rows.length + 1) + 13, `and ${more} more, in the same colours`));
  return { markup: heading(title) + rows.join(""), height: LINE * (rows.length + 1) };
}

export function colourKey(scale: Scale): Key {
  if ("categories" in scale) return categoryKey(scale.title, scale.categories);
  if (!(scale.high > scale.low)) return { markup: heading(`${scale.title}: ${typeset(scale.low)}`), height: LINE };
  const colours = COLOUR_MAPS[scale.map];
  const id = `map-${Object.keys(COLOUR_MAPS).indexOf(scale.map)}`;
  const stops = colours.map((hex, index) => `<stop offset="${index / (colours.length - 1)}" stop-color="${hex}"/>`);
  const values = ticks(scale.low, scale.high);
  const texts = tickLabels(values);
  const crowded = texts.join("").length > 22;
  const marks = values.map((value, index) => {
    const x = KEY_WIDTH * placeIn(scale, value);
    const anchor = x < 20 ? "start" : x > KEY_WIDTH - 20 ? "end" : "middle";
    const text = crowded && index % 2 === 1 ? "" : label(x, 48, texts[index], `text-anchor="${anchor}"`);
    return `<rect x="${(x - 0.5).toFixed(1)}" y="31" width="1" height="4" stroke="none"/>${text}`;
  });
  const bar = `<rect y="20" width="${KEY_WIDTH}" height="11" fill="url(#${id})"/>`;
  const gradient = `<linearGradient id="${id}">${stops.join("")}</linearGradient>`;
  return { markup: heading(scale.title) + gradient + bar + marks.join(""), height: 50 };
}

/** A sample of a line or an arrow, with what it stands for. */
export function sampleKey(title: string, text: string, width: number, length: number, fill: string): Key {
  const sample = `<rect y="${26 - width / 2}" width="${length}" height="${width}" fill="${fill}"/>`;
  return { markup: heading(title) + sample + label(length + 6, 30, text), height: 2 * LINE };
}

/** `pixel` is the length that one pixel shows. Without a unit, lengths are in those of a file. */
export function scaleBar(pixel: number, inMetres = true): Key {
  const length = roundDown(130 * pixel);
  const text = inMetres ? lengthText(length) : `${typeset(length)} in the file's units`;
  const bar = `<rect y="18" width="${(length / pixel).toFixed(1)}" height="3"/>`;
  return { markup: label(0, 12, text) + bar, height: 22 };
}

const GAP = 12;

/** One below the other. */
export function stacked(keys: Key[]): Key {
  let top = 0;
  const groups = keys.map(({ markup, height }) => {
    top += height + GAP;
    return `<g transform="translate(0 ${top - height - GAP})">${markup}</g>`;
  });
  return { markup: groups.join(""), height: Math.max(top - GAP, 0) };
}
