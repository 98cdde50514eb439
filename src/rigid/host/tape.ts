import { type Numbers, partsOf } from "../../engine/numbers.js";

/** Passes numbers between views and a list, in one direction. */
export class Tape {
  position = 0;
  private values: Float64Array = new Float64Array();
  private readonly unread?: Iterator<Float64Array, undefined>;

  /** Without a source, it writes. */
  constructor(source?: Numbers) {
    this.unread = source && partsOf(source)[Symbol.iterator]();
  }

  /** Turns to the source's next part where that is due. */
  get isAtEnd(): boolean {
    while (this.position >= this.values.length) {
      const part = this.unread?.next().value;
      if (!part) return true;
      [this.values, this.position] = [part, 0];
    }
    return false;
  }

  put(value: number): void {
    if (this.position === this.values.length) {
      const longer = new Float64Array(2 * this.values.length + 1024);
      longer.set(this.values);
      this.values = longer;
    }
    this.values[this.position++] = value;
  }

  take(): number {
    if (this.isAtEnd) throw new Error("The checkpoint ends within a record.");
    return this.values[this.position++];
  }

  putAll(values: Iterable<number>): void {
    for (const value of values) this.put(value);
  }

  takeSome(count: number): number[] {
    const values: number[] = [];
    while (values.length < count) values.push(this.take());
    return values;
  }

  skip(count: number): void {
    for (let left = count; left > 0 && !this.isAtEnd; ) {
      const passed = Math.min(left, this.values.length - this.position);
      this.position += passed;
      left -= passed;
    }
  }

  pass<Field extends string>(view: Record<Field, number>, fields: readonly Field[]): void {
    for (const field of fields) {
      if (this.unread) view[field] = this.take();
      else this.put(view[field]);
    }
  }

  /** What was written since the last time. Further writing goes over it. */
  drain(): Float64Array {
    const written = this.values.subarray(0, this.position);
    this.position = 0;
    return written;
  }
}
