import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { parseAssignment } from "../../src/scene/source/document.js";
import { scratch } from "../run/scratch.js";
import { refusal } from "./support.js";
import { rounded, TEXT_SAMPLES, type TextSample } from "./text-samples.js";

function readAs({ file, read }: TextSample, content: string | Uint8Array): unknown {
  const path = join(scratch(), file);
  writeFileSync(path, content);
  return rounded(read(path));
}

const decimalCommas = (text) => text.replace(/(?<=\d)\.(?=\d)/g, ",");
const semicolons = (text) => decimalCommas(text.replaceAll(",", ";"));
const windows = (text) => text.replaceAll("\n", "\r\n");
/** Paths, the keys that are calibrated and the units of a scene keep their case. */
const capitalKeys = (text) => text.replace(/(?<![\w.])\w+(?="?:)|random/g, (word) => word.toUpperCase());
const TITLE = "Sand from the north pit, 3 May 2024";

/** Each gives nothing for a kind of file that cannot have that form. */
const FORMS = {
  "as it is": (text) => text,
  "a byte-order mark": (text) => `\ufeff${text}`,
  "UTF-16": (text) => Buffer.from(`\ufeff${windows(text)}`, "utf16le"),
  "big-endian UTF-16 with no mark": (text) => Buffer.from(text, "utf16le").swap16(),
  "Windows-1252": (text) => Buffer.from(text, "latin1"),
  CRLF: windows,
  "decimal commas": (text, kind) => ({ table: semicolons(text), words: decimalCommas(text) })[kind],
  capitals: (text, kind) => (kind === "yaml" ? capitalKeys(text) : text.toUpperCase()),
  "small letters": (text) => text.toLowerCase(),
  "empty rows": (text, kind) => `\n${text}`.replaceAll("\n", kind === "table" ? "\n,,\n\n" : "\n \n\n"),
  "a title": (text, kind) => `${kind === "yaml" ? "# " : ""}${TITLE}\n\n${text}`,
  "no-break spaces": (text) => text.replaceAll(" ", "\u00a0"),
  "all that a spreadsheet does": (text, kind) =>
    kind === "table" ? Buffer.from(windows(`${TITLE};;\n;;\n${semicolons(text)};;\n`), "latin1") : undefined,
};

describe.each(Object.entries(TEXT_SAMPLES))("%s", (_, sample) => {
  const forms = Object.entries(FORMS).map(([name, form]) => [name, form(sample.text, sample.kind)]);
  test.each(forms.filter(([, content]) => content))("%s", (_, content) => {
    expect(readAs(sample, content)).toEqual(rounded(sample.values));
  });
});

test.each([
  ["scene", "2500 µm", "0.25 CM"],
  ["scene", "shape: ball", "shape: Ball"],
  ["scene", "[0, 0, -1.5]", "[0,0, -1.5]"],
  ["scene", "[15 mm, -0.02, 0.5]", "[15 mm,-0.02,\n      0.5]"],
  ["measured curve", "\n0.5,120.5", "\n0.5%,120.5 kPa"],
  ["motion table", "0,0\n0.5,1500.5\n2,", "0 s,0 µm\n0.5 s,1500.5 µm\n2 s,"],
  ["sieve table", "12.5", "１２．５ g"],
  ["STL", /\n(?=outer|vertex|endloop)/gi, " "],
  ["STL", /\nouter loop\nvertex(.*)\nvertex(.*)\nvertex/g, " Outer Loop Vertex$1 Vertex$2 Vertex"],
])("%s with %s as %j", (name, sound, put) => {
  const sample = TEXT_SAMPLES[name];
  expect(sample.text).toMatch(sound);
  expect(readAs(sample, sample.text.replace(sound, put))).toEqual(rounded(sample.values));
});

test.each(["[1,2,3]", "[1,2,\n 3]", "[1,2,3, 4]", "[1,2, 3.5]", "[[1,2], [3,4]]", "{1: 5,2: 6}"])(
  "the commas of %j part its items",
  (text) => expect(parseAssignment(`a=${text}`)[1]).toEqual(parse(text)),
);

test.each([
  ["scene", "[0, 0, -1.5]", "[0, -1,5]", /:8: "-1,5" may be one number or two/],
  ["scene", "radius: 2 mm", "radius: 2,5 mm", /:3: "2,5 mm" may be one number or two/],
  ["scene", "0.5 s", "0,5 s", /:11: .*"0,5 s" has a comma in its number/],
  ["scene", "2 mm", "2 MM", /:3: .*"MM" may mean Mm or mm/],
  ["scene", "# Café", "Café", /:1: "Café" .*\n.*Begin a title or a remark with #/],
  ["scene", "run:", "Run: {}\nrun:", /:11: the key "run" is also on line 10, in another letter case/],
  ["scene", "    size: 2500 µm", "    Size: big", /:6: grains.0.size: "big"/],
  ["grain table", ",2500,", ',"2,500",', /:2: "2,500" .* may mean 2.5 or 2500/],
  ["grain table", ",2500,", ',"2,500 µm",', /:2: "2,500" .* may mean 2.5 or 2500/],
  ["grain table", ",2500,", ",2.5 mm,", /:2: "2.5 mm" .* is not a number/],
  ["outline", "1500.5,-20", "1500,5,-20", /:3: this row has 3 cells.*\n.*decimal marks/],
])("%s with %j as %j is refused for its cause", (name, sound, put, message) => {
  const sample = TEXT_SAMPLES[name];
  expect(refusal(() => readAs(sample, sample.text.replace(sound, put)))).toMatch(message);
});
