import { addMultiple, dot } from "../../sparse/vectors.js";

/** A difference that is this nearly a combination of the earlier ones adds nothing but rounding. */
const LEAST_NOVELTY = 1e-6;

/** Of two passes: in their scaled changes, which are kept orthonormal, and in where they led. */
interface Difference {
  change: Float64Array;
  way: Float64Array;
}

/** Anderson's acceleration (1965) of an iteration x ← x + f(x). On a linear problem it is GMRES. */
export class Anderson {
  private readonly differences: Difference[] = [];
  private count = -1;
  /** The last scaled f, and the last correction. */
  private readonly last: Difference;
  private readonly scaled: Float64Array;

  /** The size of a change is that of its product with `scales`. */
  constructor(
    private readonly scales: Float64Array,
    private readonly depth: number,
  ) {
    this.last = this.blank();
    this.scaled = new Float64Array(scales.length);
  }

  forget(): void {
    this.count = -1;
  }

  /** Given the f that has just been added to x, returns what to add further. It holds until the next call. */
  correct(change: Float64Array): Float64Array {
    const { last, scaled, scales } = this;
    for (let at = 0; at < scaled.length; at++) scaled[at] = scales[at] * change[at];
    if (this.count === this.depth) this.count = 0;
    if (this.count < 0) this.count = 0;
    else this.learn(change);
    last.change.set(scaled);
    last.way.fill(0);
    for (const { change, way } of this.differences.slice(0, this.count))
      addMultiple(last.way, -dot(scaled, change), way);
    return last.way;
  }

  private learn(latest: Float64Array): void {
    const { differences, last, scaled } = this;
    differences[this.count] ??= this.blank();
    const { change, way } = differences[this.count];
    for (let at = 0; at < scaled.length; at++) {
      change[at] = scaled[at] - last.change[at];
      way[at] = last.way[at] + latest[at];
    }
    const before = Math.sqrt(dot(change, change));
    for (const other of differences.slice(0, this.count)) {
      const share = dot(change, other.change);
      addMultiple(change, -share, other.change);
      addMultiple(way, -share, other.way);
    }
    const size = Math.sqrt(dot(change, change));
    if (!(size > LEAST_NOVELTY * before)) return;
    for (let at = 0; at < scaled.length; at++) {
      change[at] /= size;
      way[at] /= size;
    }
    this.count++;
  }

  private blank(): Difference {
    return { change: new Float64Array(this.scales.length), way: new Float64Array(this.scales.length) };
  }
}
