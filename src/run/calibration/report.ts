// A calibration's report.

import { columnsOf } from "../../compute/dense.js";
import { escapeMarkup } from "../../formats/vtk.js";
import type { Calibration } from "../../scene/calibration.js";
import { typeset } from "../drawing/numbers.js";
import { pageShell, tableOf } from "../report/markup.js";
import { colourLegend, type Line, plotLines } from "../report/plot.js";
import type { SweepRun } from "../sweep/collect.js";
import { spreadText } from "../sweep/report.js";
import { spreadOf } from "../sweep/results.js";
import type { Fit } from "./fit.js";
import type { Posterior } from "./posterior.js";
import { valueAt } from "./scale.js";
import type { Trial } from "./surface.js";
import { heightsOf, type NamedTarget } from "./targets.js";

const DOTS = 150;
const MOST_TRENDS = 12;

export interface CalibrationParts {
  title: string;
  calibration: Calibration;
  fit: Fit;
  posterior: Posterior;
  /** For each test, the runs at the fitted values. */
  confirmations: SweepRun[][];
  targets: NamedTarget[];
  /** Of all the rounds. */
  trials: Trial[];
}

const dots = (across: number[], up: number[]): Line => ({ across, up, bars: up.map(() => 0), isUnjoined: true });

const section = (title: string, legend: string[], drawings: string[]): string =>
  drawings.length > 0 ? `<h2>${title}</h2>${colourLegend(legend)}<div class="plots">${drawings.join("\n")}</div>` : "";

function curves({ calibration, confirmations }: CalibrationParts): string {
  const drawings = calibration.tests.flatMap((test, index) =>
    test.curves.map((curve) => {
      const [across, measured] = columnsOf(curve.points);
      const runs = confirmations[index].filter(({ status }) => status === "finished");
      const heights = runs.map(({ folder }) => heightsOf(folder, curve));
      const means = across.map((_, point) => spreadOf(heights.map((run) => run[point])).mean);
      const simulated = { across, up: means.map((mean) => (Number.isNaN(mean) ? null : mean)) };
      return plotLines(curve.x, curve.y, [simulated, dots(across, measured)]);
    }),
  );
  return section("Curves", ["the mean of the runs", "measured"], drawings);
}

/** Each measured value that is not part of a curve, against each parameter. */
function trends({ calibration: { parameters }, targets, trials }: CalibrationParts): string {
  const drawings = targets.flatMap(({ name, value, curve }, target) =>
    (curve ? [] : parameters).map((parameter, axis) => {
      const tried = trials.map(({ point }) => valueAt(parameter, point[axis]));
      const given = trials.map(({ results }) => results[target]);
      return plotLines(parameter.key, name, [dots(tried, given), { across: parameter.range, up: [value, value] }]);
    }),
  );
  return section("All the runs", ["a run", "measured"], drawings.slice(0, MOST_TRENDS));
}

function pairs({ calibration: { parameters }, posterior: { samples }, fit }: CalibrationParts): string {
  const some = samples.filter((_, index) => index % Math.ceil(samples.length / DOTS + 1) === 0);
  const values = columnsOf(some).map((shares, axis) => shares.map((share) => valueAt(parameters[axis], share)));
  const drawings = fit.parameters.flatMap((one, first) =>
    fit.parameters
      .slice(0, first)
      .map((other, second) =>
        plotLines(other.key, one.key, [dots(values[second], values[first]), dots([other.value], [one.value])]),
      ),
  );
  return section("Values that agree with the measurements", ["likely", "the fit"], drawings);
}

export function calibrationPage(parts: CalibrationParts): string {
  const { parameters, measurements, warnings } = parts.fit;
  const span = (ends: number[]): string => ends.map((end) => typeset(end, 3)).join(" to ");
  const fitted = parameters.map(({ key, value, deviation, interval, range }) => [
    key,
    spreadText({ mean: value, deviation }),
    span(interval),
    span(range),
  ]);
  const compared = measurements.map(({ test, name, measured, error, simulated, deviation, reproduced }) => [
    String(test),
    name,
    spreadText({ mean: measured, deviation: error || Number.NaN }),
    spreadText({ mean: simulated, deviation }),
    reproduced ? "yes" : "no",
  ]);
  const body = [
    ...warnings.map((warning) => `<p class="fault">${escapeMarkup(warning)}</p>`),
    `<h2>Parameters</h2>${tableOf(["key", "fit", "95% interval", "searched"], fitted)}`,
    `<h2>Fresh runs at these values</h2>${tableOf(["test", "result", "measured", "simulated", "reproduced"], compared)}`,
    curves(parts),
    trends(parts),
    pairs(parts),
  ].join("\n");
  const footer = "A figure after ± is a standard deviation. All are in calibration.json, and each round is a sweep.";
  return pageShell({ title: parts.title, kind: "calibration", status: "finished", body, footer });
}
