import { closeSync, existsSync, openSync, readSync } from "node:fs";
import { StringDecoder } from "node:string_decoder";
import { readTable } from "../formats/table.js";
import { encodeText } from "../formats/text.js";
import type { Curve } from "./view/protocol.js";

const CHUNK_BYTES = 1 << 20;

/** The whole lines of a file of any length, which may be growing. */
function* linesOf(path: string): Iterable<string> {
  const descriptor = openSync(path, "r");
  try {
    const [chunk, decoder] = [Buffer.alloc(CHUNK_BYTES), new StringDecoder()];
    let rest = "";
    for (let bytes = readSync(descriptor, chunk); bytes > 0; bytes = readSync(descriptor, chunk)) {
      const lines = (rest + decoder.write(chunk.subarray(0, bytes))).split("\n");
      rest = lines.pop() ?? "";
      yield* lines;
    }
  } finally {
    closeSync(descriptor);
  }
}

/** Keeps the ends, and the least value, the greatest and a gap in each of so many equal spans of time. */
function thin(curve: Curve, spans: number): void {
  const { times, values } = curve;
  const last = times.length - 1;
  const spanOf = (row: number): number =>
    Math.min(
      Math.ceil(spans),
      Math.max(0, Math.floor((spans * (times[row] - times[0])) / (times[last] - times[0])) || 0),
    );
  const kept = new Set([0, last]);
  for (let row = 0; row <= last; ) {
    let [least, most, gap] = [row, row, row];
    for (const span = spanOf(row); row <= last && spanOf(row) <= span; row++) {
      const value = values[row];
      if (value === null) gap = row;
      else if (value < (values[least] ?? Infinity)) least = row;
      if (value !== null && value > (values[most] ?? -Infinity)) most = row;
    }
    kept.add(least).add(most);
    if (values[gap] === null) kept.add(gap);
  }
  const rows = [...kept].sort((a, b) => a - b);
  curve.times = rows.map((row) => times[row]);
  curve.values = rows.map((row) => values[row]);
}

/** The columns of a series.csv against time, each with at most about `most` points. Peaks are never lost. */
export function readCurves(path: string, most: number): Curve[] {
  let curves: Curve[] | undefined;
  let [header, quotes] = ["", 0];
  for (const line of existsSync(path) ? linesOf(path) : []) {
    if (!curves) {
      header += `${line}\n`;
      // A quoted name may hold a line break.
      quotes += line.split('"').length - 1;
      if (quotes % 2 === 1) continue;
      const [, ...names] = readTable(encodeText(`sep=,\n${header}`), path).columns;
      curves = names.map((name) => ({ name, times: [], values: [] }));
      continue;
    }
    const [time, ...cells] = line.split(",").map(Number.parseFloat);
    if (!Number.isFinite(time)) continue;
    for (const [column, curve] of curves.entries()) {
      curve.times.push(time);
      curve.values.push(Number.isFinite(cells[column]) ? cells[column] : null);
      if (curve.times.length > 4 * most) thin(curve, most / 3);
    }
  }
  for (const curve of curves ?? []) if (curve.times.length > most) thin(curve, most / 3);
  return curves ?? [];
}
