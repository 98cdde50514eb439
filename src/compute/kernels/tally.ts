// A sum that is exact, and so the same in any order: a long accumulator (Kulisch 2013). Tallies of the parts of a list
// add up, word by word, to the tally of the whole.
import { addressOf, Table } from "./table";

/** A digit has 32 bits, in a word of 64, which leaves room for the carries of 2³¹ terms. */
const DIGIT_BITS = 32;
const DIGIT_MASK: i64 = 0xffffffff;
/** The first two stay empty, so that rounding may always read three. */
const SPARE_DIGITS = 2;
const DIGITS = 70;
/** After the digits, the counts of terms that are not finite. NaN counts as both. */
const ABOVE = DIGITS;
const BELOW = DIGITS + 1;
export const TALLY_WORDS = 72;

const FRACTION_BITS = 52;
const NOT_FINITE = 0x7ff;
/** A double is its whole significand times 2 to its exponent's field less this. */
const BIAS = 1075;

/** `TALLY_WORDS` words of 64 bits. */
@unmanaged
export class Tally {
  private get words(): Table<i64> {
    return changetype<Table<i64>>(this);
  }

  /** In a row of tallies, the one so many further on. */
  after(count: i32): Tally {
    return changetype<Tally>(addressOf(this) + <usize>count * TALLY_WORDS * sizeof<i64>());
  }

  add(term: f64): void {
    const words = this.words;
    const bits = reinterpret<i64>(term);
    const field = <i32>(bits >>> FRACTION_BITS) & NOT_FINITE;
    if (term === 0) return;
    if (field === NOT_FINITE) {
      words[ABOVE] += i64(!(term < 0));
      words[BELOW] += i64(!(term > 0));
      return;
    }
    const significand = (bits & ((1 << FRACTION_BITS) - 1)) | (i64(field > 0) << FRACTION_BITS);
    const exponent = max(field, 1);
    const digit = SPARE_DIGITS + (exponent >> 5);
    const shift = <i64>(exponent & (DIGIT_BITS - 1));
    const sign = (bits >> 63) | 1;
    const upper = significand >>> (DIGIT_BITS - shift);
    words[digit] += sign * ((significand << shift) & DIGIT_MASK);
    words[digit + 1] += sign * (upper & DIGIT_MASK);
    words[digit + 2] += sign * (upper >>> DIGIT_BITS);
  }

  /** Returns the sum, rounded to the nearest double, and leaves the tally empty. */
  take(): f64 {
    const words = this.words;
    let low = 0;
    while (low < DIGITS && !v128.any_true(words.lanes(low))) low += 2;
    let sum: f64 = 0;
    if (low < DIGITS) {
      let high = DIGITS - 2;
      while (!v128.any_true(words.lanes(high))) high -= 2;
      high = min(high + 2, DIGITS - 1);
      const isNegative = this.carry(low, high, 1) < 0;
      if (isNegative) this.carry(low, high, -1);
      sum = isNegative ? -this.rounded(low, high) : this.rounded(low, high);
      for (let digit = low; digit <= high; digit++) words[digit] = 0;
    }
    if (words[ABOVE] > 0) sum += Infinity;
    if (words[BELOW] > 0) sum -= Infinity;
    words[ABOVE] = 0;
    words[BELOW] = 0;
    return sum;
  }

  /** Multiplies by the sign, and brings each digit within its 32 bits. Returns the last carry: −1 for a negative sum. */
  private carry(low: i32, high: i32, sign: i64): i64 {
    const words = this.words;
    let carried: i64 = 0;
    for (let digit = low; digit <= high; digit++) {
      carried += sign * words[digit];
      words[digit] = carried & DIGIT_MASK;
      carried >>= DIGIT_BITS;
    }
    return carried;
  }

  /** From the leading 64 bits, of which the last also says whether any follow. */
  private rounded(low: i32, high: i32): f64 {
    const words = this.words;
    let top = high;
    while (top >= low && words[top] === 0) top--;
    if (top < low) return 0;
    const shift = clz(words[top]) - DIGIT_BITS;
    const third = words[top - 2] << shift;
    let rest = third & DIGIT_MASK;
    for (let digit = low; digit < top - 2; digit++) rest |= words[digit];
    const leading = (((words[top] << DIGIT_BITS) | words[top - 1]) << shift) | (third >>> DIGIT_BITS) | i64(rest !== 0);
    return NativeMath.scalbn(<f64>(<u64>leading), DIGIT_BITS * (top - 1 - SPARE_DIGITS) - <i32>shift - BIAS);
  }
}
