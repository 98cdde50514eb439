// Seeded ways to damage a file. Bytes are handled as Latin-1 text, so that the same edits serve binary files.
import fc from "fast-check";

const asBytes = (text: string): string => Buffer.from(text).toString("latin1");

const MARKS = [
  ..."\n\r\t -#\"',;\\\0:[]{}()&*!?|>%$/^=.",
  "",
  "\ufeff",
  "µ",
  "- ",
  "<<: ",
  "&a ",
  "*a",
  "!!set ",
  "---\n",
];
const WORDS = ["null", "true", "[]", "{}", '""', "nan", "constructor", "__proto__", "%YAML 1.1\n---\n"];
const NUMBERS = "0 -1 0.5 3 999 4999999 1000000000 4294967295 9007199254740993 1e300 1e-300 1e999".split(" ");
const BINARY_COUNTS = ["\0\0\0\0", "\xff\xff\xff\xff", "\xff\xff\xff\x7f", "\0\xca\x9a\x3b", "\0\0\x40\0"];
/** Long enough for a reader whose time grows with the square of the length to take minutes. */
const FLOOD_BYTES = [40e3, 400e3];

const place = fc.noBias(fc.nat(1e9));
const oneOf = <T>(items: T[]) => fc.noBias(fc.constantFrom(...items));
const token = oneOf([...MARKS, ...WORDS, ...NUMBERS].map(asBytes));
const noise = fc.uint8Array({ maxLength: 4 }).map((bytes) => Buffer.from(bytes).toString("latin1"));

type Edit = (text: string) => string;

function spliced(text: string, at: number, cut: number, put: (cutOut: string) => string): string {
  const start = at % (text.length + 1);
  return text.slice(0, start) + put(text.slice(start, start + cut)) + text.slice(start + cut);
}

function matchReplaced(text: string, pattern: RegExp, at: number, put: (match: string) => string): string {
  const matches = [...text.matchAll(pattern)];
  const match = matches[at % matches.length];
  return match ? spliced(text, match.index, match[0].length, put) : text;
}

const smallEdit: fc.Arbitrary<Edit> = fc.oneof(
  fc.tuple(place, oneOf([0, 0, 1, 1, 4, 30, 1e9]), fc.oneof(token, noise)).map(
    ([at, cut, put]) =>
      (text) =>
        spliced(text, at, cut, () => put),
  ),
  fc.tuple(place, oneOf(BINARY_COUNTS)).map(
    ([at, put]) =>
      (text) =>
        spliced(text, at, put.length, () => put),
  ),
  fc.tuple(place, oneOf(NUMBERS)).map(
    ([at, put]) =>
      (text) =>
        matchReplaced(text, /[\d.]+/g, at, () => put),
  ),
  fc.tuple(place, oneOf([...WORDS, ...NUMBERS])).map(
    ([at, put]) =>
      (text) =>
        matchReplaced(text, /\[[^[\]]*\]|\{[^{}]*\}|"[^"]*"|[\w.]+/g, at, () => put),
  ),
  fc.tuple(place, oneOf([0, 2])).map(
    ([at, times]) =>
      (text) =>
        matchReplaced(text, /.*\n/g, at, (line) => line.repeat(times)),
  ),
);

const flooded = (piece: string, bytes: number): string => piece.repeat(bytes / Math.max(1, piece.length));

/** Repeats a token, a few bytes or a line many times over. */
const flood: fc.Arbitrary<Edit> = fc.oneof(
  fc.tuple(place, oneOf(FLOOD_BYTES), token).map(
    ([at, bytes, put]) =>
      (text) =>
        spliced(text, at, 0, () => flooded(put, bytes)),
  ),
  fc.tuple(place, oneOf(FLOOD_BYTES), oneOf([1, 2, 5, 20])).map(
    ([at, bytes, cut]) =>
      (text) =>
        spliced(text, at, cut, (piece) => flooded(piece, bytes)),
  ),
  fc.tuple(place, oneOf(FLOOD_BYTES)).map(
    ([at, bytes]) =>
      (text) =>
        matchReplaced(text, /.*\n/g, at, (line) => flooded(line, bytes)),
  ),
);

/** So many damaged copies of the samples, and then so many flooded ones. */
export function* damaged(samples: Uint8Array[], seed: number, rounds: number, floods: number): Iterable<Uint8Array> {
  const light = fc.array(smallEdit, { minLength: 1, maxLength: 3 });
  const heavy = fc.tuple(fc.array(smallEdit, { maxLength: 1 }), flood).map((edits) => edits.flat());
  const plans = [...fc.sample(light, { seed, numRuns: rounds }), ...fc.sample(heavy, { seed, numRuns: floods })];
  for (const [round, edits] of plans.entries()) {
    const sample = Buffer.from(samples[round % samples.length]).toString("latin1");
    yield Buffer.from(
      edits.reduce((text, edit) => edit(text), sample),
      "latin1",
    );
  }
}
