// The heights of a cut surface in time. They outlive a mesh, and are read anew at the markers of each.
import { whole } from "../../engine/numbers.js";
import { History } from "../../fem/history.js";
import type { Arrays } from "../riding/moving-fluid.js";
import { Calm } from "./calm.js";
import { heightsAfter, type SurfacePoint } from "./kinematics.js";
import { resampled } from "./profile.js";
import type { Sheet } from "./sheets.js";

/**
 * In pieces: where the flow's speed would go further in a step, as at a lip, a marker is foretold to stay. It follows the
 * flow there at once, and would swing from step to step if its last rise were repeated.
 */
const SLAVED = 8;

export class Course {
  /** The heights of all sheets in a row, as the kinematic equation has given them. */
  readonly history = new History();
  readonly calm: Calm;

  /** `first` has the markers, and the heights at the start. */
  constructor(private readonly first: readonly Sheet[]) {
    const heights = Float64Array.from(first.flatMap(({ ys }) => [...ys]));
    this.history.restart(heights);
    this.calm = new Calm(heights);
  }

  get size(): number {
    return this.history.states[0].length;
  }

  /** With views of these heights. */
  sheetsAt(heights: Float64Array): Sheet[] {
    let end = 0;
    return this.first.map((sheet) => {
      end += sheet.xs.length;
      return { ...sheet, ys: heights.subarray(end - sheet.xs.length, end) };
    });
  }

  /** From the markers of another to its own. */
  read(old: Course, heights: Float64Array): Float64Array {
    return Float64Array.from(old.sheetsAt(heights).flatMap((sheet, at) => [...resampled(sheet, this.first[at].xs)]));
  }

  inherit(old: Course): void {
    this.history.states = old.history.states.map((state) => this.read(old, state));
    this.history.gaps = [...old.history.gaps];
    Object.assign(this.calm, { mean: this.read(old, old.calm.mean), sum: this.read(old, old.calm.sum) });
    this.calm.state.time = old.calm.state.time;
  }

  /** Choi's (6.52), for uneven steps. */
  foretell(step: number, speed: number): Float64Array {
    const [last, before = last] = this.history.states;
    const [gap = step] = this.history.gaps;
    const pieces = this.first.flatMap(({ xs }) =>
      Array.from(xs, (x, marker) => Math.abs(x - xs[marker ? marker - 1 : 1])),
    );
    return last.map((height, marker) => {
      const trust = 1 / (1 + ((speed * step) / (SLAVED * pieces[marker])) ** 4);
      return height + trust * (step / gap) * (height - before[marker]);
    });
  }

  /** The heights after a step, from the velocity on those that were foretold. */
  correct(foretold: Float64Array, step: number, flowOn: (sheet: Sheet) => SurfacePoint[], speed: number): Float64Array {
    const known = new Float64Array(this.size);
    const rate = this.history.rate(step, known);
    const pasts = this.sheetsAt(known);
    const heights = this.sheetsAt(foretold).flatMap((sheet, at) => [
      ...heightsAfter(sheet, { rate, known: pasts[at].ys }, flowOn(sheet), speed),
    ]);
    return Float64Array.from(heights);
  }

  /** The most that a marker rose or fell in the last step, over its distance from the next and the step [1/s]. */
  briskness(): number {
    const { states, gaps } = this.history;
    if (gaps.length === 0) return 0;
    const rises = this.sheetsAt(states[0].map((height, marker) => Math.abs(height - states[1][marker])));
    let most = 0;
    for (const { xs, ys } of rises)
      for (let marker = 1; marker < xs.length; marker++)
        most = Math.max(most, ys[marker] / (xs[marker] - xs[marker - 1]));
    return most / gaps[0];
  }

  stored(): Arrays {
    const { history, calm } = this;
    return {
      heights: Float64Array.from([calm.mean, calm.sum, ...history.states].flatMap((state) => [...state])),
      heightTimes: Float64Array.of(calm.state.time, ...history.gaps),
    };
  }

  restore(arrays: Arrays): void {
    const [time, ...gaps] = whole(arrays.heightTimes);
    const { size } = this;
    const stateAt = (index: number): Float64Array => whole(arrays.heights).slice(index * size, (index + 1) * size);
    Object.assign(this.calm, { mean: stateAt(0), sum: stateAt(1) });
    this.calm.state.time = time;
    this.history.gaps = gaps;
    this.history.states = [0, ...gaps].map((_, age) => stateAt(age + 2));
  }
}
