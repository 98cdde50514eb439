import uPlot from "uplot";
import { byInterest } from "../../src/run/drawing/curves.js";
import { tickLabels, typeset } from "../../src/run/drawing/numbers.js";
import { columnUnit, withUnit } from "../../src/run/drawing/units.js";
import type { Curve } from "../../src/run/view/protocol.js";
import { create, element, select, setOptions } from "../dom.js";

const HEIGHT = 112;
const FIRST_PLOTS = 3;
const AXIS: uPlot.Axis = {
  stroke: "#5b6776",
  font: "11px Helvetica, Arial, sans-serif",
  grid: { stroke: "#e4e8ed", width: 1 },
  ticks: { show: false },
  gap: 3,
  values: (_, splits) => tickLabels(splits),
};

/** The index of the time nearest to this one, in an ascending list. */
export function nearest(times: number[], time: number): number {
  const after = times.findIndex((other) => other >= time);
  if (after < 0) return times.length - 1;
  return after > 0 && time - times[after - 1] < times[after] - time ? after - 1 : after;
}

class Plot {
  readonly figure = create("figure");
  private readonly title = create("b");
  private readonly value = create("output");
  private readonly cursor = Object.assign(create("div"), { className: "now" });
  private readonly chart: uPlot;

  constructor(seek: (time: number) => void, remove: () => void) {
    const close = Object.assign(create("button", "×"), { onclick: remove, ariaLabel: "Remove this plot" });
    this.figure.append(create("figcaption", this.title, this.value, close));
    element("plots").append(this.figure);
    const options: uPlot.Options = {
      width: this.figure.clientWidth,
      height: HEIGHT,
      padding: [8, 12, 0, 0],
      legend: { show: false },
      cursor: { show: false },
      scales: { x: { time: false } },
      axes: [
        { ...AXIS, size: 20, values: (_, splits) => tickLabels(splits).map((text) => `${text} s`), space: 56 },
        { ...AXIS, size: 58, space: 24 },
      ],
      series: [{}, { stroke: "#0072b2", width: 1.5, points: { show: false } }],
    };
    this.chart = new uPlot(options, [[], []], this.figure);
    const { over } = this.chart;
    over.append(this.cursor);
    over.onpointerdown = over.onpointermove = ({ buttons, clientX }) => {
      if (buttons === 1) seek(this.chart.posToVal(clientX - over.getBoundingClientRect().left, "x"));
    };
  }

  show({ name, times, values }: Curve, dimensions: number): void {
    this.title.textContent = withUnit(name, columnUnit(name, dimensions));
    this.chart.setSize({ width: this.figure.clientWidth, height: HEIGHT });
    this.chart.setData([times, values]);
  }

  mark({ times, values }: Curve, time: number): void {
    const span = times[times.length - 1] - times[0];
    this.cursor.style.left = `${100 * Math.min(1, (time - times[0]) / span || 0)}%`;
    const row = nearest(times, time);
    const value = values[row] ?? null;
    // A long series is thinned, and may lack this very row.
    this.value.textContent = value === null ? "none" : `${times[row] === time ? "" : "≈ "}${typeset(value)}`;
  }

  remove(): void {
    this.chart.destroy();
    this.figure.remove();
  }
}

/** Plots of the columns of series.csv, which share the time cursor. */
export class Plots {
  private readonly plots = new Map<string, Plot>();
  private curves: Curve[] = [];
  private dimensions = 3;
  private time = 0;
  /** Until the user chooses, the most telling columns are plotted. */
  private chosen?: string[];

  constructor(private readonly seek: (time: number) => void) {
    const list = select("add-plot");
    list.onchange = () => this.choose([...this.plots.keys(), list.value]);
    addEventListener("resize", () => this.draw());
  }

  show(curves: Curve[], dimensions: number): void {
    this.curves = curves;
    this.dimensions = dimensions;
    this.draw();
  }

  mark(time: number): void {
    this.time = time;
    for (const curve of this.curves) this.plots.get(curve.name)?.mark(curve, time);
  }

  private choose(names: string[]): void {
    this.chosen = names;
    this.draw();
  }

  private draw(): void {
    const { plots, curves } = this;
    element("series").hidden = curves.length === 0;
    const wanted = this.chosen
      ? this.chosen.flatMap((name) => curves.find((curve) => curve.name === name) ?? [])
      : byInterest(curves).slice(0, FIRST_PLOTS);
    for (const [name, plot] of plots) {
      if (wanted.some((curve) => curve.name === name)) continue;
      plot.remove();
      plots.delete(name);
    }
    for (const curve of wanted) {
      const remove = (): void => this.choose([...plots.keys()].filter((name) => name !== curve.name));
      const plot = plots.get(curve.name) ?? new Plot(this.seek, remove);
      plots.set(curve.name, plot);
      plot.show(curve, this.dimensions);
    }
    setOptions(select("add-plot"), ["", ...curves.map(({ name }) => name).filter((name) => !plots.has(name))]);
    this.mark(this.time);
  }
}
