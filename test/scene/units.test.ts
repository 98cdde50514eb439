import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError } from "../../src/engine/errors.js";
import {
  ACCELERATION,
  ANGLE,
  DENSITY,
  LENGTH,
  PRESSURE,
  parseQuantity,
  RATIO,
  SPEED,
  SPIN,
  TIME,
} from "../../src/scene/units.js";

test.each([
  ["24.177 mm", LENGTH, 0.024177],
  ["4.1mm", LENGTH, 0.0041],
  ["−5\u00a0µm", LENGTH, -5e-6],
  ["1e3 um", LENGTH, 1e-3],
  ["107.6 kPa", PRESSURE, 107600],
  ["2 N/mm²", PRESSURE, 2e6],
  ["2.65 g/cm3", DENSITY, 2650],
  ["2650 kg/m^3", DENSITY, 2650],
  ["2650 kg m⁻³", DENSITY, 2650],
  ["2.65 t/m³", DENSITY, 2650],
  ["3 mm/s", SPEED, 0.003],
  ["981 cm/s/s", ACCELERATION, 9.81],
  ["2 min", TIME, 120],
  ["30 rpm", SPIN, Math.PI],
  ["180 deg", ANGLE, Math.PI],
  ["50 %", RATIO, 0.5],
  ["1e-3", TIME, 0.001],
  [7, TIME, 7],
])("%s is read exactly", (text, dimension, value) => {
  expect(parseQuantity(text, dimension)).toBe(value);
});

test("an inch is 25.4 mm", () => {
  expect(parseQuantity("1 in", LENGTH)).toBeCloseTo(0.0254, 16);
});

test.each([
  ["5 kg", LENGTH, /not a unit of a length/],
  ["5 Hz", SPIN, /not a unit of a spin/],
  ["10 Mpa", PRESSURE, /may mean MPa or mPa/],
  ["1,5 mm", LENGTH, /comma/],
  ["1 000 mm", LENGTH, /not a known unit/],
  ["1 1 mm", LENGTH, /not a known unit/],
  ["1/2 mm", LENGTH, /not a known unit/],
  ["10³ mm", LENGTH, /power/],
  ["1e999 m", LENGTH, /too large/],
  [Number.NaN, LENGTH, /not a length/],
])("%s is refused", (text, dimension, message) => {
  expect(() => parseQuantity(text, dimension)).toThrow(message);
});

test("any text gives a finite number or a refusal", () => {
  const pieces = fc.constantFrom(..."0123456789.e-+/^* ", "mm", "kg", "s", "constructor", "in");
  const property = fc.property(fc.string({ unit: pieces }), (text) => {
    try {
      return Number.isFinite(parseQuantity(text, LENGTH));
    } catch (error) {
      return error instanceof InputError;
    }
  });
  fc.assert(property, { seed: 1, numRuns: 3000 });
});
