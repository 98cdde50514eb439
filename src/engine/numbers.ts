/** A list of numbers that is made part by part, so that it is never held whole. */
export class NumberStream {
  constructor(
    readonly length: number,
    /** Each part holds until the next is asked for. */
    readonly parts: () => Iterable<Float64Array>,
  ) {}
}

export type Numbers = Float64Array | NumberStream;

export const partsOf = (numbers: Numbers): Iterable<Float64Array> =>
  numbers instanceof NumberStream ? numbers.parts() : [numbers];

export function whole(numbers: Numbers): Float64Array {
  if (!(numbers instanceof NumberStream)) return numbers;
  const values = new Float64Array(numbers.length);
  let at = 0;
  for (const part of numbers.parts()) {
    values.set(part, at);
    at += part.length;
  }
  return values;
}

/** One after another. */
export const joinedNumbers = (lists: Numbers[]): NumberStream =>
  new NumberStream(
    lists.reduce((sum, { length }) => sum + length, 0),
    function* () {
      for (const list of lists) yield* partsOf(list);
    },
  );
