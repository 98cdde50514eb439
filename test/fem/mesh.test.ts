import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { InputError } from "../../src/engine/errors.js";
import { estimateElements, generateMesh } from "../../src/fem/mesh/generate.js";
import { SizeField } from "../../src/fem/mesh/geometry/size-field.js";
import { Locator } from "../../src/fem/mesh/locate.js";
import { placeIn } from "../../src/fem/mesh/mapping.js";
import { elementCount } from "../../src/fem/mesh/mesh.js";
import { subdivide } from "../../src/fem/mesh/subdivide.js";
import { outlineProperties } from "../../src/shape/outline/outline.js";
import { checkMesh, pointOf } from "./mesh-checks.js";

const KINDS = ["triangles", "quadrilaterals"];
const RUNS = Number(process.env.FUZZ_RUNS ?? 40);
const box = (width, height) => ({ kind: "box", min: [0, 0], max: [width, height] });
const between = (min, max) => fc.noBias(fc.integer({ min: 0, max: 9973 })).map((k) => min + ((max - min) * k) / 9973);
const channel = { domain: box(2.2, 0.41), holes: [{ centre: [0.2, 0.2], radius: 0.05 }], sizes: { largest: 0.08 } };

/** A disc, or a star with this many corners, every other of which is drawn in. */
function holeOf({ x, y, radius, corners, dent, angle }, scale = 1) {
  if (corners < 3) return { centre: [scale * x, scale * y], radius: scale * radius };
  const points = Array.from({ length: corners }, (_, k) => {
    const [reach, turn] = [radius * (k % 2 && corners > 5 ? dent : 1), angle + (2 * Math.PI * k) / corners];
    return [scale * (x + reach * Math.cos(turn)), scale * (y + reach * Math.sin(turn))];
  });
  return { outline: { points: Float64Array.from(points.flat()) } };
}

const areaOf = (hole) => (hole.outline ? outlineProperties(hole.outline).area : Math.PI * hole.radius ** 2);
const lengthsOf = (mesh, { nodes, element }) =>
  Array.from(element, (_, k) => {
    const [from, to] = [0, 1].map((end) => pointOf(mesh, nodes[3 * k + end]));
    return Math.hypot(to[0] - from[0], to[1] - from[1]);
  });

const seeds = fc.array(
  fc.record({
    x: between(0, 1),
    y: between(0, 1),
    gap: fc.constantFrom(0.5, 0.1, 1e-2, 1e-4, 1e-6),
    corners: fc.constantFrom(0, 0, 0, 3, 4, 5, 8, 12),
    dent: between(0.4, 1),
    angle: between(0, 7),
  }),
  { minLength: 1, maxLength: 5 },
);

/** Each hole grows until it all but touches a wall or an earlier hole. */
function packed(holes, periodic, isRound) {
  const placed = [];
  for (const hole of holes) {
    const { x, y } = hole;
    const apart = (step, axis) => (periodic[axis] ? step - Math.round(step) : step);
    const walls = isRound
      ? [0.5 - Math.hypot(x - 0.5, y - 0.5)]
      : [x, y].map((at, axis) => (periodic[axis] ? 1 : Math.min(at, 1 - at)));
    const others = placed.map((other) => Math.hypot(apart(other.x - x, 0), apart(other.y - y, 1)) - other.radius);
    const room = Math.min(0.3, ...walls, ...others);
    if (room > 0.03) placed.push({ ...hole, radius: room * (1 - hole.gap) });
  }
  return placed;
}

describe("a mesh round random holes", () => {
  const cases = fc.record({
    seeds,
    form: fc.constantFrom([false, false], [true, false], [false, true], [true, true], "round"),
    kind: fc.constantFrom("triangles", ...KINDS),
    scale: fc.constantFrom(1e-6, 0.0254, 1e3),
    aroundHoles: fc.constantFrom(16, 24),
  });
  function requestOf({ seeds, form, kind, aroundHoles }, scale) {
    const periodic = form === "round" ? [false, false] : form;
    const disc = { kind: "annulus", centre: [scale / 2, scale / 2], inner: 0, outer: scale / 2 };
    const holes = packed(seeds, periodic, form === "round").map((hole) => holeOf(hole, scale));
    const domain = form === "round" ? disc : box(scale, scale);
    return {
      domain,
      holes,
      kind,
      periodic,
      sizes: { largest: 0.2 * scale, aroundHoles, atCorners: 0.5, leastInGaps: 0.2 },
    };
  }

  test("is sound, fills the domain, and is the same in any units", { timeout: 600_000 }, () => {
    const property = fc.property(cases, (drawn) => {
      const request = requestOf(drawn, 1);
      const mesh = generateMesh(request);
      const { area } = checkMesh(mesh);
      const whole = drawn.form === "round" ? Math.PI / 4 : 1;
      expect(Math.abs(request.holes.reduce((rest, hole) => rest - areaOf(hole), whole) - area)).toBeLessThan(1e-4);
      const scaled = generateMesh(requestOf(drawn, drawn.scale));
      expect(String(scaled.elements) === String(mesh.elements)).toBe(true);
      expect(scaled.nodes.every((value, k) => Math.abs(value / drawn.scale - mesh.nodes[k]) < 1e-9)).toBe(true);
    });
    fc.assert(property, { seed: 3, numRuns: RUNS, endOnFailure: true });
  });

  test("has good angles where the gaps are resolved", { timeout: 600_000 }, () => {
    const property = fc.property(seeds, (drawn) => {
      const wide = drawn.map((hole) => ({ ...hole, gap: Math.max(hole.gap, 0.1), dent: 1 }));
      const holes = packed(wide, [false, false], false).map((hole) => holeOf(hole));
      const { sharpest, widest } = checkMesh(generateMesh({ domain: box(1, 1), holes, sizes: { largest: 0.15 } }));
      expect(sharpest).toBeGreaterThan(22);
      expect(widest).toBeLessThan(125);
    });
    fc.assert(property, { seed: 4, numRuns: RUNS / 4, endOnFailure: true });
  });
});

test("a power of two scales every node exactly", () => {
  const small = { domain: box(2.2 / 64, 0.41 / 64), holes: [{ centre: [0.2 / 64, 0.2 / 64], radius: 0.05 / 64 }] };
  const { nodes } = generateMesh({ ...small, sizes: { largest: 0.08 / 64 } });
  expect(nodes.map((value) => 64 * value)).toEqual(generateMesh(channel).nodes);
});

test.each(KINDS)("%s follow the spacings asked for, and refine halves them", (kind) => {
  const patches = [{ from: [1, 0.41], to: [1.5, 0.41], radius: 0, spacing: 0.02 }];
  const request = {
    ...channel,
    kind,
    sizes: { largest: 0.08, aroundHoles: 32, atBoundaries: { right: 0.03 }, patches },
  };
  const mesh = generateMesh(request);
  const lengths = (name) =>
    lengthsOf(
      mesh,
      mesh.boundaries.find((edges) => edges.name === name),
    );
  expect(mesh.holes[0].element.length).toBe(32);
  expect(Math.max(...lengths("right")) / 0.03).toBeCloseTo(1, 1);
  expect(Math.min(...lengths("top")) / 0.02).toBeCloseTo(1, 1);
  expect(Math.max(...lengths("bottom")) / 0.08).toBeCloseTo(1, 1);
  for (const node of mesh.holes[0].nodes) {
    expect(Math.hypot(...pointOf(mesh, node).map((value) => value - 0.2))).toBeCloseTo(0.05, 15);
  }
  const [fine, finer] = [2, 4].map((refine) => elementCount(generateMesh({ ...request, refine })));
  expect(finer / fine).toBeCloseTo(4, 0);
  expect(Math.abs(Math.log2(estimateElements(request) / elementCount(mesh)))).toBeLessThan(1);
});

test.each(KINDS)("grids and rings of %s are sound, and stay so when cut smaller", (kind) => {
  const sizes = { largest: 0.3 };
  const grid = generateMesh({
    domain: box(2, 1),
    kind,
    periodic: [true, false],
    sizes: { ...sizes, atBoundaries: { top: 0.02 } },
  });
  const ring = generateMesh({ domain: { kind: "annulus", centre: [1, 2], inner: 0.5, outer: 1 }, kind, sizes });
  expect(checkMesh(grid).area).toBeCloseTo(2, 12);
  expect(checkMesh(ring).area).toBeCloseTo(0.75 * Math.PI, 3);
  for (const mesh of [grid, ring]) {
    const fine = subdivide(mesh, 3);
    expect(elementCount(fine)).toBe(9 * elementCount(mesh));
    expect(checkMesh(fine).area).toBeCloseTo(checkMesh(mesh).area, 11);
  }
});

test("a re-entrant corner and a narrow neck get finer edges", () => {
  const points = Float64Array.of(0, 0, 3, 0, 3, 1, 2, 1, 2, 0.04, 1, 0.04, 1, 1, 0, 1);
  const sides = ["floor", "walls", "walls", "step", "roof", "walls", "walls", "walls"];
  const mesh = generateMesh({
    domain: { kind: "polygon", outline: { points }, sides, obstacles: [] },
    sizes: { largest: 0.2 },
  });
  expect(checkMesh(mesh).area).toBeCloseTo(2.04, 12);
  const roof = lengthsOf(
    mesh,
    mesh.boundaries.find(({ name }) => name === "roof"),
  );
  expect(Math.max(...roof)).toBeCloseTo(0.02, 2);
  // No corner asks for less than a sixteenth of the wall's own spacing, which then grows along the first edge.
  for (const end of [roof[0], roof.at(-1)]) expect(end).toBeLessThan(1.3 * (0.2 / 16));
});

test.each([
  ["crosses a wall", [{ centre: [0.1, 0.5], radius: 0.2 }], /crosses the boundary "left"/],
  ["touches a wall", [{ centre: [0.5, 0.2], radius: 0.2 }], /crosses the boundary "bottom"/],
  ["is outside", [{ centre: [3, 0.5], radius: 0.2 }], /not inside the domain/],
  ["holds the domain", [{ centre: [0.5, 0.5], radius: 2 }], /not inside the domain/],
  [
    "crosses another",
    [0.4, 0.6].map((x) => holeOf({ x, y: 0.5, radius: 0.2, corners: 4, angle: 0.1 })),
    /body of holes.0/,
  ],
  ["is inside another", [0.1, 0.3].map((radius) => ({ centre: [0.5, 0.5], radius })), /inside the body of holes.1/],
  [
    "crosses another's image",
    [0.05, 1.9].map((x) => ({ centre: [x, 0.5], radius: 0.1 })),
    /body of holes.0/,
    [true, false],
  ],
  ["crosses its own image", [{ centre: [0.5, 0.5], radius: 0.6 }], /its own image/, [true, true]],
  ["is a speck", [{ centre: [0.5, 0.5], radius: 1e-11 }], /too small/],
])("a hole that %s is refused", (_, holes, reason, periodic) => {
  const make = () => generateMesh({ domain: box(1, 1), holes, periodic, sizes: { largest: 0.2 } });
  expect(make).toThrow(InputError);
  expect(make).toThrow(reason);
});

test("the size field is the least of its patches", () => {
  const point = fc.tuple(between(0, 1), between(0, 1));
  const spots = fc.array(fc.record({ at: point, radius: between(0, 0.1), spacing: between(0.001, 0.1) }), {
    maxLength: 60,
    size: "max",
  });
  const property = fc.property(spots, point, (drawn, [x, y]) => {
    const field = new SizeField(
      drawn.map(({ at, ...rest }) => ({ from: at, to: at, ...rest })),
      0.2,
      0.3,
    );
    const each = drawn.map(
      ({ at, radius, spacing }) => spacing + 0.3 * Math.max(0, Math.hypot(at[0] - x, at[1] - y) - radius),
    );
    expect(field.at(x, y)).toBeCloseTo(Math.min(0.2, ...each), 14);
  });
  fc.assert(property, { seed: 5 });
});

test.each(KINDS)("a point is found among %s, on a curved rim and across a period too", (kind) => {
  const mesh = generateMesh({ ...channel, kind, periodic: [true, false] });
  const locator = new Locator(mesh);
  const missOf = (x, y, shift = 0) => {
    const { element, xi, eta } = locator.find(x + shift, y);
    const place = placeIn(mesh, element, xi, eta);
    return Math.hypot(place[0] - x, place[1] - y);
  };
  const property = fc.property(between(0.0501, 0.19), between(0, 7), (reach, angle) => {
    const at = (radius) => [0.2 + radius * Math.cos(angle), 0.2 + radius * Math.sin(angle)];
    expect(missOf(...at(reach))).toBeLessThan(1e-13);
    expect(missOf(...at(reach), -4.4)).toBeLessThan(1e-13);
    expect(missOf(...at(0.05))).toBeLessThan(2e-6);
    expect(locator.find(...at(0.049))).toBeUndefined();
  });
  fc.assert(property, { seed: 6 });
  expect(locator.find(1, 0.42)).toBeUndefined();
});
