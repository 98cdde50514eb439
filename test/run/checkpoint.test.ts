import fc from "fast-check";
import { expect, test } from "vitest";
import { readCheckpoint, writeCheckpoint } from "../../src/formats/checkpoint.js";

const data = fc.record(
  {
    numbers: fc.array(fc.double()),
    text: fc.string({ unit: "binary" }),
    reals: fc.float64Array(),
    indices: fc.uint32Array(),
  },
  { noNullPrototype: true },
);

test("a checkpoint gives back every bit", () => {
  const property = fc.property(data, (value) => {
    expect(readCheckpoint(writeCheckpoint(value), "f")).toEqual(value);
  });
  fc.assert(property, { seed: 1 });
  const long = Array.from({ length: 9000 }, (_, id) => ({
    id,
    at: [id / 7, -0],
    part: new Float64Array([id, 1]).subarray(1),
  }));
  expect(readCheckpoint(writeCheckpoint(long), "f")).toEqual(long);
  const records = long.map(({ id, at }) => ({ id, at }));
  expect(readCheckpoint(writeCheckpoint(records), "f", { streams: true })).toEqual(records);
});

test("any changed or missing byte is noticed", () => {
  const bytes = writeCheckpoint({ reals: new Float64Array([1, 2]), steps: 3 });
  for (let at = 0; at < bytes.length; at++) {
    expect(readCheckpoint(bytes.subarray(0, at), "f")).toBeUndefined();
    expect(
      readCheckpoint(
        Uint8Array.from(bytes, (byte, i) => (i === at ? byte ^ 2 : byte)),
        "f",
      ),
    ).toBeUndefined();
  }
});
