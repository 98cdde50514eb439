import type { Engine } from "../../engine/engine.js";
import type { FlowResults } from "../../flow/setup.js";
import { plotOf } from "./plot.js";

const MOST_LINES = 4;
const MOST_POINTS = 1000;
const UNITS = { vx: "m/s", vy: "m/s", pressure: "Pa" };

/** The plots along a flow's first few lines, as markup. */
export function lineSection(engine: Engine & Partial<FlowResults>): string {
  const plots = (engine.samples?.() ?? []).slice(0, MOST_LINES).flatMap(({ name, columns }) => {
    const thinned = (column: string): number[] =>
      [...(columns.get(column) ?? [])].filter((_, row, { length }) => row % Math.ceil(length / MOST_POINTS) === 0);
    if (columns.has("part")) {
      const [xs, ys, parts] = ["x", "y", "part"].map(thinned);
      const values = ys.map((y, row) => (row > 0 && parts[row] !== parts[row - 1] ? null : y));
      return plotOf({ title: "x (m)", values: xs }, { title: `${name}: y (m)`, values });
    }
    const across = { title: "distance (m)", values: thinned("distance") };
    return Object.entries(UNITS).flatMap(([column, unit]) => {
      const values = thinned(column).map((value) => (Number.isFinite(value) ? value : null));
      return values.every((value) => value === null)
        ? []
        : plotOf(across, { title: `${name}: ${column} (${unit})`, values });
    });
  });
  return plots.length > 0 ? `<h2>Along the lines</h2><div class="plots">${plots.join("\n")}</div>` : "";
}
