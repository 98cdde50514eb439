// The surface's columns of the series.
import { boxRoundPoints } from "../../fem/mesh/mesh.js";
import { between, distance } from "../../shape/outline/plane.js";
import type { Columns, Die, Surface } from "../setup.js";
import { type Chain, chainLength, sidesOf } from "./geometry/chain.js";

/** Of the highest part of the surface over x. NaN if there is none. */
function heightAt(x: number, chains: Chain[], tolerance: number): number {
  const heights = chains.flatMap(sidesOf).flatMap(([a, b]) => {
    if (x < Math.min(a[0], b[0]) - tolerance || x > Math.max(a[0], b[0]) + tolerance) return [];
    if (Math.abs(b[0] - a[0]) <= tolerance) return Math.max(a[1], b[1]);
    return between(a, b, (x - a[0]) / (b[0] - a[0]))[1];
  });
  return heights.length > 0 ? Math.max(...heights) : Number.NaN;
}

/** The jet's thickness over the die's width: the greatest, and that at its end. */
function swellColumns([one, other]: Chain[], { width, end, axis }: Die, tolerance: number): [string, number][] {
  const ratioAt = (x: number, y: number): number =>
    Math.abs(y - (axis ?? heightAt(x, other ? [other] : [], tolerance))) / width;
  const ratios = (one?.points ?? []).map(([x, y]) => ratioAt(x, y)).filter(Number.isFinite);
  return [
    ["swell_ratio", ratios.length > 0 ? Math.max(...ratios) : Number.NaN],
    ["end_swell_ratio", ratioAt(end, heightAt(end, one ? [one] : [], tolerance))],
  ];
}

export function surfaceColumns(
  chains: Chain[],
  volume: number,
  { gauges, die }: Surface,
  tolerance: number,
): [string, number][] {
  const [min, max] = boxRoundPoints(chains.flatMap(({ points }) => points.flat()));
  const known = (value: number): number => (Number.isFinite(value) ? value : Number.NaN);
  return [
    ["fluid_area", volume],
    ["surface_length", chains.reduce((sum, chain) => sum + chainLength(chain), 0)],
    ["surface_min_x", known(min[0])],
    ["surface_max_x", known(max[0])],
    ["surface_min_y", known(min[1])],
    ["surface_max_y", known(max[1])],
    ...gauges.map(({ name, x }): [string, number] => [`${name}_height`, heightAt(x, chains, tolerance)]),
    ...(die ? swellColumns(chains, die, tolerance) : []),
  ];
}

/** A row for each marker, in order along each part of the surface, with the liquid on the right. */
export function surfaceLine(chains: Chain[]): Columns {
  let way = 0;
  const rows = chains.flatMap(({ points }, part) =>
    points.toReversed().map((at, marker, all) => {
      if (marker > 0) way += distance(at, all[marker - 1]);
      return [way, ...at, part];
    }),
  );
  return new Map(["distance", "x", "y", "part"].map((name, at) => [name, Float64Array.from(rows, (row) => row[at])]));
}

/** The open chains that `surfaceLine` was given. */
export function chainsIn(line: Columns): Chain[] {
  const [xs, ys, parts] = ["x", "y", "part"].map((name) => line.get(name) ?? new Float64Array());
  const chains: Chain[] = [];
  for (const [row, part] of parts.entries()) {
    chains[part] ??= { points: [], isClosed: false };
    chains[part].points.unshift([xs[row], ys[row]]);
  }
  return chains;
}
