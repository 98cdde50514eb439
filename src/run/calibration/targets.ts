// The measurements as single numbers, and the same numbers of a run.
import { join } from "node:path";
import { InputError, type Place } from "../../engine/errors.js";
import { quoted } from "../../formats/text.js";
import type { CalibrationTest, MeasuredCurve } from "../../scene/calibration.js";
import { suggest } from "../../scene/faults.js";
import { loadScene } from "../../scene/load.js";
import { typeset } from "../drawing/numbers.js";
import { NAMES } from "../folder.js";
import { readCurves } from "../series.js";
import type { SweepRun } from "../sweep/collect.js";
import { SUMMARY_RESULTS, spreadOf, TEST_RESULT } from "../sweep/results.js";
import type { Target } from "./posterior.js";

/** A curve counts by its mean height over so many parts, since its neighbouring points say the same. */
const CURVE_PARTS = 5;
/** A run's curve is taken as level beyond its ends, for this share of the measured span. */
const OVERHANG = 0.02;

export interface NamedTarget extends Target {
  name: string;
}

/** NaN if the run lacks a point, since the mean of the others would be another quantity. */
const heightOfPart = (heights: number[]): number => (heights.some(Number.isNaN) ? Number.NaN : spreadOf(heights).mean);

function inParts<Item>(items: Item[]): Item[][] {
  const count = Math.min(CURVE_PARTS, items.length);
  const startOf = (part: number): number => Math.round((part * items.length) / count);
  return Array.from({ length: count }, (_, part) => items.slice(startOf(part), startOf(part + 1)));
}

export function targetsOf({ values, curves }: CalibrationTest, test: number): NamedTarget[] {
  const parts = curves.flatMap((curve) =>
    inParts(curve.points).map((points) => ({
      name: `${curve.y} near ${curve.x} = ${typeset(spreadOf(points.map(([x]) => x)).mean, 3)}`,
      value: heightOfPart(points.map(([, y]) => y)),
      error: curve.error,
      test,
      curve,
    })),
  );
  return [...values.map(({ name, value, error }) => ({ name, value, error, test })), ...parts];
}

/** Refuses, before any run, a name that the scene will not give. */
export async function checkNames({ scene, set, values, curves }: CalibrationTest): Promise<void> {
  const engine = loadScene(scene, { set }).start(1);
  const columns = ["time", ...engine.measure().keys()];
  await engine.close();
  function require(name: string, known: string[], place: Place): void {
    if (!known.includes(name)) throw new InputError(`${scene} gives no ${quoted(name)}.`, suggest(name, known), place);
  }
  for (const { name, place } of values)
    if (!TEST_RESULT.test(name)) require(name, [...columns, ...SUMMARY_RESULTS], place);
  for (const { x, y, place } of curves) for (const name of [x, y]) require(name, columns, place);
}

/** The rows since x last turned back by more than `slack`. An earlier stage, such as `prepare`, has its own strains. */
function lastStretch(rows: number[][], slack: number): number[][] {
  let [least, most] = [rows.length - 1, rows.length - 1];
  for (let row = rows.length - 2; row >= 0; row--) {
    const [x, farthest] = [rows[row][0], Math.min(least, most)];
    const isWide = rows[most][0] - rows[least][0] > slack;
    const retreat = farthest === least ? x - rows[least][0] : rows[most][0] - x;
    if (isWide && retreat > slack) return rows.slice(farthest);
    if (x < rows[least][0]) least = row;
    if (x > rows[most][0]) most = row;
  }
  return rows;
}

/** A run's heights at the measured places. NaN where it never comes. */
export function heightsOf(folder: string, { x, y, points }: Pick<MeasuredCurve, "x" | "y" | "points">): number[] {
  const series = readCurves(join(folder, NAMES.series), Number.POSITIVE_INFINITY);
  const [xs, ys] = [x, y].map((wanted) =>
    wanted === "time" ? series[0].times : (series.find(({ name }) => name === wanted)?.values ?? []),
  );
  const all = xs.flatMap((across, row) => (across === null || ys[row] === null ? [] : [[across, ys[row]]]));
  const overhang = OVERHANG * (points[points.length - 1][0] - points[0][0]);
  const rows = lastStretch(all, overhang);
  return points.map(([at]) => {
    const after = rows.findLastIndex(([across], row) => row > 0 && (across - at) * (rows[row - 1][0] - at) <= 0);
    if (after < 0) return rows.findLast(([across]) => Math.abs(across - at) <= overhang)?.[1] ?? Number.NaN;
    const [[x0, y0], [x1, y1]] = [rows[after - 1], rows[after]];
    return x1 === x0 ? y1 : y0 + ((y1 - y0) * (at - x0)) / (x1 - x0);
  });
}

/** In the order of `targetsOf`. NaN for any that the run does not give. */
export function simulatedTargets({ values, curves }: CalibrationTest, { status, results, folder }: SweepRun): number[] {
  const heights = (curve: MeasuredCurve): number[] =>
    status === "finished" ? heightsOf(folder, curve) : curve.points.map(() => Number.NaN);
  return [
    ...values.map(({ name }) => results[name] ?? Number.NaN),
    ...curves.flatMap((curve) => inParts(heights(curve)).map(heightOfPart)),
  ];
}
