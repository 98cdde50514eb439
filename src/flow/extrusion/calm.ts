// Tells when a surface is steady. A cut that grazes a cell's corner can keep it trembling, so means are compared.

/** In tolerances: how far it may tremble about its mean. */
const TREMBLING = 10;

export class Calm {
  /** Of the span of time that is being summed [s]; and 1 if the last two spans had the same mean. */
  readonly state = { time: 0, isSteady: 0 };
  /** The mean heights of the span before. */
  mean: Float64Array;
  /** ∫ H dt over this one. */
  sum: Float64Array;

  constructor(heights: Float64Array) {
    this.mean = heights.slice();
    this.sum = new Float64Array(heights.length);
  }

  /** After each step. `span` is a time [s], and `tolerance` a length [m]. */
  watch(heights: Float64Array, step: number, { span, tolerance }: { span: number; tolerance: number }): void {
    const { state, sum } = this;
    const isNear = (own: Float64Array, most: number): boolean =>
      own.every((height, marker) => Math.abs(height - this.mean[marker]) < most);
    const isWild = !isNear(heights, TREMBLING * tolerance);
    for (let marker = 0; marker < sum.length; marker++) sum[marker] += step * heights[marker];
    state.time += step;
    state.isSteady = 0;
    if (!isWild && state.time < span) return;
    const mean = isWild ? heights.slice() : sum.map((total) => total / state.time);
    Object.assign(state, { time: 0, isSteady: Number(!isWild && isNear(mean, tolerance)) });
    this.mean = mean;
    sum.fill(0);
  }
}
