// The surface's columns of the series.
import { boxRoundPoints } from "../../fem/mesh/mesh.js";
import type { Surface } from "../setup.js";
import { between, type Chain, chainLength, sidesOf } from "./chain.js";

/** Of the highest part of the surface over x. NaN if there is none. */
function heightAt(x: number, chains: Chain[], tolerance: number): number {
  const heights = chains.flatMap(sidesOf).flatMap(([a, b]) => {
    if (x < Math.min(a[0], b[0]) - tolerance || x > Math.max(a[0], b[0]) + tolerance) return [];
    if (Math.abs(b[0] - a[0]) <= tolerance) return Math.max(a[1], b[1]);
    return between(a, b, (x - a[0]) / (b[0] - a[0]))[1];
  });
  return heights.length > 0 ? Math.max(...heights) : Number.NaN;
}

export function surfaceColumns(
  chains: Chain[],
  volume: number,
  { gauges }: Surface,
  tolerance: number,
): [string, number][] {
  const [min, max] = boxRoundPoints(chains.flatMap(({ points }) => points.flat()));
  const known = (value: number): number => (Number.isFinite(value) ? value : Number.NaN);
  return [
    ["fluid_volume", volume],
    ["surface_length", chains.reduce((sum, chain) => sum + chainLength(chain), 0)],
    ["surface_min_x", known(min[0])],
    ["surface_max_x", known(max[0])],
    ["surface_min_y", known(min[1])],
    ["surface_max_y", known(max[1])],
    ...gauges.map(({ name, x }): [string, number] => [`${name}_height`, heightAt(x, chains, tolerance)]),
  ];
}
