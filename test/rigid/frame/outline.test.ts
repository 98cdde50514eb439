import fc from "fast-check";
import { expect, test } from "vitest";
import { UNIT_MATRIX } from "../../../src/compute/matrix.js";
import { Random } from "../../../src/compute/random.js";
import { vectorAt } from "../../../src/compute/vector.js";
import { cutFrame } from "../../../src/rigid/frame/cutting.js";
import { Frame } from "../../../src/rigid/frame/frame.js";
import { findOutline, ringOf } from "../../../src/rigid/frame/outline.js";

const SEEDED = { seed: 5, numRuns: 40 };
const across = fc.integer({ min: 2, max: 9 });

const grid = (columns, rows, place) =>
  Array.from({ length: columns * rows }, (_, nth) => place(nth % columns, Math.floor(nth / columns)));

test("the frame of a lattice is its outer ring, however it is sheared, scaled or placed", () => {
  fc.assert(
    fc.property(
      across,
      across,
      fc.double({ min: -0.6, max: 0.6, noNaN: true }),
      fc.integer({ min: -20, max: 9 }),
      (columns, rows, shear, power) => {
        const unit = 2 ** power;
        const discs = grid(columns, rows, (i, j) => ({
          x: unit * (7 + i + shear * j),
          y: unit * (j - 3),
          radius: 0.51 * unit,
        }));
        const outline = findOutline(discs);
        expect(outline.repeats).toEqual([true, true]);
        expect(outline.bottom).toEqual([...Array(columns).keys()]);
        expect(outline.right).toEqual([...Array(rows).keys()].map((j) => columns * j + columns - 1));
        expect(Frame.of(outline, discs).volume / unit ** 2).toBeCloseTo((columns - 1) * (rows - 1), 9);
      },
    ),
    SEEDED,
  );
});

function jumbled(count, seed) {
  const random = new Random(seed);
  const jitter = () => random.uniform(-0.08, 0.08);
  return grid(count, count, (i, j) => ({ x: i + jitter(), y: j + jitter(), radius: random.uniform(0.35, 0.48) }));
}

test("a frame that is cut from a periodic packing is found again, grain for grain", () => {
  fc.assert(
    fc.property(fc.integer({ min: 3, max: 12 }), fc.nat(), (count, seed) => {
      const cuts = cutFrame(jumbled(count, seed), [count, count]);
      const outline = findOutline(cuts);
      const sources = (side) => outline[side].map((index) => cuts[index].source);
      expect(sources("left")).toEqual(sources("right"));
      expect(sources("bottom")).toEqual(sources("top"));
      expect(ringOf(outline).length).toBe(2 * (cuts.length - count * count - 1));
      expect(Frame.of(outline, cuts).volume).toBeCloseTo(count * count, 9);
    }),
    SEEDED,
  );
});

test("on any frame the area vectors sum to nothing, and a uniform traction gives its own stress", () => {
  fc.assert(
    fc.property(fc.integer({ min: 3, max: 9 }), fc.nat(), (count, seed) => {
      const discs = jumbled(count, seed);
      const frame = Frame.of(findOutline(discs), discs);
      expect(frame.outline.repeats).toEqual([false, false]);
      expect(frame.ring.length).toBe(4 * (count - 1));
      const stress = frame.piolaStress((id) => vectorAt(frame.areas, frame.ring.indexOf(id)));
      for (const at of [0, 1, 3, 4]) expect(stress[at]).toBeCloseTo(UNIT_MATRIX[at], 12);
      for (const axis of [0, 1])
        expect(frame.ring.reduce((sum, _, nth) => sum + frame.areas[3 * nth + axis], 0)).toBeCloseTo(0, 12);
    }),
    SEEDED,
  );
});

test("a row of grains has no frame", () => {
  expect(findOutline(grid(6, 1, (i) => ({ x: i, y: 0, radius: 0.5 })))).toBeUndefined();
  expect(findOutline(grid(6, 1, (i) => ({ x: i, y: i, radius: 0.5 })))).toBeUndefined();
});
