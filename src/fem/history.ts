/** The last three states of some values, for the backward differences of order 2 with any steps. */
export class History {
  /** The newest first. */
  states: Float64Array[] = [];
  /** The times between them [s]. */
  gaps: number[] = [];
  /** With 1, the rate is always Euler's. */
  order: 1 | 2 = 2;

  /** Forgets all before this state. */
  restart(state: Float64Array): void {
    this.states = [state.slice()];
    this.gaps = [];
  }

  push(state: Float64Array, step: number): void {
    const room = this.states[2] ?? new Float64Array(state.length);
    room.set(state);
    this.states = [room, ...this.states.slice(0, 2)];
    this.gaps = [step, ...this.gaps.slice(0, 1)];
  }

  /** Writes the polynomial through the states, one step on. */
  predict(step: number, result: Float64Array): void {
    const ages = this.agesAfter(step);
    const weights = ages.map((own) =>
      ages.reduce((product, age) => (age === own ? product : (product * age) / (age - own)), 1),
    );
    this.combine(weights, result);
  }

  /** One step on, the rate of change is α y + known. Writes `known` and returns α. From one state it is Euler's. */
  rate(step: number, known: Float64Array): number {
    const [near, far] = this.agesAfter(step).slice(0, this.order);
    if (far === undefined) this.combine([-1 / near], known);
    else this.combine([-far / (near * (far - near)), near / (far * (far - near))], known);
    return 1 / near + (far === undefined ? 0 : 1 / far);
  }

  /** The step's own error over the distance from its prediction (Milne's estimate), once there are three states. */
  errorShare(step: number): number | undefined {
    const [near, far, farthest] = this.agesAfter(step);
    return farthest === undefined ? undefined : 1 / (1 + farthest * (1 / near + 1 / far));
  }

  private agesAfter(step: number): number[] {
    const ages = [step];
    for (const gap of this.gaps) ages.push(ages[ages.length - 1] + gap);
    return ages;
  }

  private combine(weights: number[], result: Float64Array): void {
    const [a, b = a, c = a] = this.states;
    const [ofA, ofB = 0, ofC = 0] = weights;
    for (let at = 0; at < result.length; at++) result[at] = ofA * a[at] + ofB * b[at] + ofC * c[at];
  }
}
