import fc from "fast-check";
import { expect, test } from "vitest";
import { generateMesh } from "../../../src/fem/mesh/generate.js";
import { distanceTo, encloses } from "../../../src/fem/mesh/geometry/curve.js";
import { holeLoop } from "../../../src/fem/mesh/geometry/layout.js";
import { holeOf } from "../../../src/flow/meshing.js";
import { Basin, bodyOf } from "../../../src/flow/riding/holes.js";
import { coreOf, leastHeight } from "../../../src/shape/outline/core.js";
import { centredOutline, outlineProperties } from "../../../src/shape/outline/outline.js";
import { rectangle, regularPolygon } from "../../../src/shape/outline/polygons.js";
import { checkMesh } from "../../fem/mesh-checks.js";

const GAP = 0.05;
const U = { points: new Float64Array([0, 0, 5, 0, 5, 5, 4, 5, 4, 1, 1, 1, 1, 5, 0, 5]) };
const between = (min, max) => fc.integer({ min: 0, max: 1000 }).map((at) => min + ((max - min) * at) / 1000);

function ride(shape, size, pose) {
  const outline = shape && centredOutline(shape, 1);
  const radius = size * (outline ? Math.max(...holeLoop({ outline }).map(({ from }) => Math.hypot(...from))) : 0.5);
  const thickness = size * (outline ? 2 * leastHeight(outline) : 1);
  return { rider: { key: "grains", size, radius, thickness, outline, area: (Math.PI / 4) * size ** 2 }, pose };
}

const basinOf = (max, more = {}) => new Basin({ domain: { kind: "box", min: [0, 0], max }, ...more }, GAP);

test("grains that touch each other, the walls and their images leave holes that can be meshed", () => {
  const shapes = fc.constantFrom(undefined, regularPolygon(3, 1), regularPolygon(6, 1), rectangle([2, 1]));
  const grain = fc.tuple(shapes, between(0.8, 1.1), between(-0.1, 0.1), between(0, 7));
  const rows = fc.array(grain, { minLength: 6, maxLength: 6 });
  fc.assert(
    fc.property(rows, fc.boolean(), between(-5, 5), (grains, repeats, slide) => {
      const rides = grains.map(([shape, size, jog, angle], at) =>
        ride(shape, size, [0.5 + (at % 3) + jog + (repeats ? slide : 0), 0.5 + Math.floor(at / 3), angle]),
      );
      const basin = basinOf([3, 2], { periodic: [repeats ? {} : null, null] });
      expect(rides.every((each) => basin.hasRoomFor(each))).toBe(true);
      const fits = basin.fit(rides);
      expect(fits.map(({ pose }) => pose)).toEqual(rides.map(({ pose }) => pose));
      const holes = fits.map((fit) => holeOf(bodyOf(fit)));
      const domain = { kind: "box", min: [0, 0], max: [3, 2] };
      const mesh = generateMesh({ domain, holes, sizes: { largest: 0.5 }, periodic: [repeats, false] });
      const solid = fits.reduce((sum, { rider, scale }) => sum + rider.area * scale ** 2, 0);
      expect(checkMesh(mesh).area).toBeCloseTo(6 - solid, 2);
    }),
    { seed: 3, numRuns: 15 },
  );
});

test("two discs keep the least gap, and shrink no more than that needs", () => {
  fc.assert(
    fc.property(between(0.9, 1.2), between(0, 7), (distance, turn) => {
      const poses = [0, distance].map((way) => [5 + way * Math.cos(turn), 5 + way * Math.sin(turn), 0]);
      const [{ scale }] = basinOf([10, 10]).fit(poses.map((pose) => ride(undefined, 1, pose)));
      expect(distance - scale).toBeGreaterThan(GAP - 1e-12);
      if (scale < 1) expect(distance - scale).toBeLessThan(1.51 * GAP);
    }),
    { seed: 3 },
  );
});

test("a plate that lies on the floor keeps its hole", () => {
  const plate = ride(rectangle([40, 1]), Math.sqrt(160 / Math.PI), [25, 0.5, 0]);
  const basin = basinOf([50, 10]);
  expect(basin.hasRoomFor(plate)).toBe(true);
  expect(basin.fit([plate])[0].scale).toBeGreaterThan(0.8);
});

test("a U's core lies within it, so that a grain in its bay shrinks neither", () => {
  const outline = centredOutline(U);
  const { area, centroid } = outlineProperties(U);
  const loop = holeLoop({ outline }).toReversed();
  fc.assert(
    fc.property(between(0.3, 0.99), (scale) => {
      const core = coreOf(outline, scale);
      expect(outlineProperties(core).area).toBeCloseTo(area * scale ** 2, 10);
      for (const { from } of holeLoop({ outline: core })) {
        expect(encloses(loop, ...from)).toBe(true);
        expect(Math.min(...loop.map((side) => distanceTo(side, ...from)))).toBeGreaterThan(0);
      }
    }),
    { seed: 3 },
  );
  const rides = [
    ride(U, Math.sqrt((4 * area) / Math.PI), [5 + centroid[0], 5 + centroid[1], 0]),
    ride(undefined, 3, [7.5, 7.5, 0]),
  ];
  expect(
    basinOf([15, 15], { core: 0.72 })
      .fit(rides)
      .map(({ scale }) => scale),
  ).toEqual([0.72, 0.72]);
});
