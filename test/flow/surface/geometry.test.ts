import fc from "fast-check";
import { expect, test } from "vitest";
import { RunError } from "../../../src/engine/errors.js";
import { scalesOf } from "../../../src/flow/scales.js";
import type { FixedBody, FlowSetup } from "../../../src/flow/setup.js";
import {
  type Chain,
  markerNormal,
  packChains,
  sidesOf,
  sweptArea,
  unpackChains,
} from "../../../src/flow/surface/geometry/chain.js";
import { clipChain, isClear } from "../../../src/flow/surface/geometry/clip.js";
import { hasFold, mergeFolds } from "../../../src/flow/surface/geometry/folds.js";
import { outlineOf } from "../../../src/flow/surface/geometry/outline.js";
import { redistribute } from "../../../src/flow/surface/geometry/redistribute.js";
import { markerVelocities } from "../../../src/flow/surface/kinematics.js";
import { remake } from "../../../src/flow/surface/remake.js";
import { settingOf } from "../../../src/flow/surface/setting.js";
import type { Vec2 } from "../../../src/shape/outline/outline.js";
import { distance } from "../../../src/shape/outline/plane.js";

const SEEDED = { seed: 7, numRuns: 40 };
const within = (min: number, max: number) =>
  fc.integer({ min: 0, max: 9973 }).map((k) => min + ((max - min) * k) / 9973);

function settingWith(scale: number, discs: { centre: Vec2; radius: number }[] = []) {
  const bodies = discs.map(({ centre, radius }, id): FixedBody => {
    return { id, key: "grains", shape: 0, material: 0, size: 2 * radius, position: centre, angle: 0 };
  });
  const setup: FlowSetup = {
    density: 1,
    viscosity: 1,
    inertia: true,
    gravity: [0, -1],
    domain: { kind: "box", min: [0, 0], max: [scale, scale] },
    refine: 1,
    boundaries: {},
    bodies,
    probes: [],
    lines: [],
    stages: [{ duration: 1 }],
    surface: { start: { level: scale / 2 }, tension: 0, contactAngle: Math.PI / 2, pins: [], gauges: [] },
  };
  return settingOf(setup, scalesOf(setup), { largest: scale });
}

/** From right to left, so that the liquid is beneath it. */
const level = (scale: number, height: (x: number) => number, sides = 30): Chain => ({
  points: Array.from({ length: sides + 1 }, (_, k) => [scale * (1 - k / sides), scale * height(1 - k / sides)]),
  isClosed: false,
});

const ring = ([x, y]: Vec2, radius: number, turns: number[]): Chain => ({
  points: turns.map((turn) => [x + radius * Math.cos(2 * Math.PI * turn), y + radius * Math.sin(2 * Math.PI * turn)]),
  isClosed: true,
});
const evenly = (count: number): number[] => Array.from({ length: count }, (_, k) => k / count);

test("a level that a disc cuts leaves the area beneath it, less the disc's segment", () => {
  fc.assert(
    fc.property(fc.constantFrom(1e-6, 1, 1e3), within(0.25, 0.75), within(-1.5, 1.5), (scale, x, depth) => {
      const radius = 0.2 * scale;
      const { shores } = settingWith(scale, [{ centre: [x * scale, scale / 2 - depth * radius], radius }]);
      const chains = clipChain(
        level(scale, () => 0.5),
        shores,
      );
      const angle = Math.acos(Math.max(-1, Math.min(1, -depth)));
      const segment = radius ** 2 * (angle - Math.sin(2 * angle) / 2);
      expect(chains).toHaveLength(Math.abs(depth) < 1 ? 2 : 1);
      expect((outlineOf(chains, shores, () => 0).area + segment) / scale ** 2).toBeCloseTo(0.5, 7);
    }),
    SEEDED,
  );
});

test("a surface that is made again is clear of grains and of itself, and holds just the volume asked", () => {
  fc.assert(
    fc.property(
      within(0, 0.1),
      within(2, 12),
      within(0.2, 0.8),
      within(0.35, 0.65),
      fc.integer({ min: 12, max: 150 }),
      (height, k, x, y, sides) => {
        const setting = settingWith(1, [{ centre: [x, y], radius: 0.1 }]);
        const { shores, spacing } = setting;
        const wave = level(1, (along) => 0.5 + height * Math.sin(k * along), sides);
        const volume = 1.001 * outlineOf(clipChain(wave, shores), shores, spacing).area;
        const chains = remake([wave], volume, setting);
        expect(outlineOf(chains, shores, spacing).area).toBeCloseTo(volume, 9);
        expect(chains.every((chain) => isClear(chain, shores, spacing)) && !hasFold(chains)).toBe(true);
        expect(unpackChains(packChains(chains))).toEqual(chains);
      },
    ),
    SEEDED,
  );
});

test("uneven markers on a circle are evened out, and stay near it", () => {
  fc.assert(
    fc.property(fc.array(within(0, 0.9), { minLength: 40, maxLength: 120 }), (jitters) => {
      const given = ring(
        [0, 0],
        1,
        jitters.map((jitter, k) => (k + jitter) / jitters.length),
      );
      const chain = redistribute(given, () => 0.1);
      for (const [a, b] of sidesOf(chain)) {
        expect(distance(a, b)).toBeGreaterThan(0.05);
        expect(distance(a, b)).toBeLessThan(0.15);
        expect(distance(a, [0, 0])).toBeCloseTo(1, 2);
      }
    }),
    SEEDED,
  );
});

test("two drops that overlap a little become one", () => {
  const drops = [ring([0, 0], 1, evenly(60)), ring([1.99, 0.01], 1, evenly(60))];
  const merged = mergeFolds(drops, () => 0.1);
  expect(hasFold(drops)).toBe(true);
  expect(merged).toHaveLength(1);
  expect(hasFold(merged)).toBe(false);
  expect(sweptArea(merged[0]) / (2 * sweptArea(drops[0]))).toBeCloseTo(1, 2);
});

test("two sides that close over a disc, and overlap on its top, become one", () => {
  const setting = settingWith(1, [{ centre: [0.5, 0.2], radius: 0.1 }]);
  const half: Vec2[] = [
    [1, 0.5],
    [0.7, 0.5],
    [0.52, 0.4],
    [0.47, 0.34],
    [0.499, 0.3],
  ];
  const crossed = [half, half.map(([x, y]): Vec2 => [1.001 - x * 1.001, y + 0.001]).reverse()];
  const volume = 0.5 - Math.PI * 0.01 - 0.02;
  const chains = remake(
    crossed.map((points) => ({ points, isClosed: false })),
    volume,
    setting,
  );
  expect(chains).toHaveLength(1);
  expect(outlineOf(chains, setting.shores, setting.spacing).area).toBeCloseTo(volume, 9);
});

test("the tip of a corner may dip in by any depth", () => {
  for (const depth of [1e-6, 1e-5, 1e-4, 1e-3, 1e-2]) {
    const { setup, sizes } = settingWith(1, [{ centre: [0.52, 0.6 - depth], radius: 0.08 }]);
    const points = Float64Array.of(0.52, 0.5 - depth, 0.62, 0.6, 0.52, 0.7, 0.42, 0.6);
    setup.bodies[0].outline = { points };
    const setting = settingOf(setup, scalesOf(setup), sizes);
    const chains = remake([level(1, () => 0.5)], 0.5, setting);
    expect(outlineOf(chains, setting.shores, setting.spacing).area).toBeCloseTo(0.5, 6);
  }
});

test("a surface that cannot hold its volume stops the run, and names the place", () => {
  const attempt = () => remake([level(1, () => 0.5)], 0.6, settingWith(1));
  expect(attempt).toThrow(RunError);
  expect(attempt).toThrow(/folds onto itself or tears near \(0.5, 0.5\) m/);
});

test("the markers sweep just what flows through the sides", () => {
  fc.assert(
    fc.property(fc.array(within(-1, 1), { minLength: 32, maxLength: 32 }), (numbers) => {
      const chain = ring([0, 0], 1, evenly(8));
      const corners = [...chain.points.keys()];
      const strand = { corners, middles: corners.map((corner) => corner + 8), contacts: [] };
      const rates = markerVelocities(strand, Float64Array.from(numbers), Float64Array.from(chain.points.flat()));
      let [swept, flux] = [0, 0];
      for (const [side, [a, b]] of sidesOf(chain).entries()) {
        const mean = (axis: number) =>
          (numbers[2 * side + axis] + 4 * numbers[2 * (side + 8) + axis] + numbers[2 * ((side + 1) % 8) + axis]) / 6;
        flux += mean(0) * (b[1] - a[1]) - mean(1) * (b[0] - a[0]);
        swept += rates[side][0] * markerNormal(chain, side)[0] + rates[side][1] * markerNormal(chain, side)[1];
      }
      expect(swept).toBeCloseTo(flux, 12);
    }),
    SEEDED,
  );
});
