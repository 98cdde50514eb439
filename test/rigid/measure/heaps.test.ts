import { describe, expect, test } from "vitest";
import { Random } from "../../../src/compute/random.js";
import { chained, lattice, measure, shifted } from "./states.js";

const tangent = (degrees) => Math.tan((degrees * Math.PI) / 180);

/** A shaken lattice about the z axis, from z = 0 up, where `keep` holds. */
function bed(counts, keep) {
  const random = new Random(5);
  return shifted(lattice(counts), [-(counts[0] - 1) / 2, -(counts[1] - 1) / 2, 0])
    .map(({ position }) => ({ position: position.map((x) => x + random.uniform(-0.3, 0.3)) }))
    .filter(({ position }) => keep(...position));
}

const angle = (grains, request = {}, scene = {}, loose = []) =>
  measure({ quantities: ["repose"], ...request }, [...grains, ...loose], chained(grains), scene).repose_degrees;
const withinADegree = (value, reference) => expect(Math.abs(value - reference)).toBeLessThan(1);

describe("the angle of repose", () => {
  test.each([18, 30, 40])("of a cone of %d° with a blunt tip, off the middle of a littered floor", (degrees) => {
    const heap = bed(
      [56, 56, 16],
      (x, y, z) => z < 0.5 || z < Math.min(20 - Math.hypot(x - 5, y + 3), 18) * tangent(degrees),
    );
    withinADegree(angle(heap), degrees);
    withinADegree(angle(heap, { heap: "cone" }), degrees);
  });

  test("of half a cone against a wall, under a hopper and a falling stream", () => {
    const heap = bed([50, 50, 15], (x, y, z) => x > 0 && z < (24 - Math.hypot(x, y)) * tangent(28));
    withinADegree(angle([...heap, ...shifted(lattice([8, 8, 20]), [1, -4, 25])], {}, {}, lattice([1, 1, 25])), 28);
  });

  test("of a crater", () => {
    withinADegree(
      angle(bed([40, 40, 16], (x, y, z) => Math.hypot(x, y) < 20 && z < 2 + Math.hypot(x, y) * tangent(33))),
      33,
    );
  });

  test("of a ridge in a slab, and of one that runs askew", () => {
    withinADegree(angle(bed([3, 70, 18], (_, y, z) => z < (30 - Math.abs(y - 4)) * tangent(27))), 27);
    withinADegree(angle(bed([44, 44, 12], (x, y, z) => z < (18 - Math.abs(0.8 * x + 0.6 * y)) * tangent(31))), 31);
  });

  test.each([-6, 0, 6])("in a drum that is filled to %d grains above its axis, with gravity along y", (level) => {
    const inDrum = (x, z) => Math.hypot(x, z - 20) < 20;
    const pocket = (x, z) => x < -15 && z > 26;
    const grains = bed([41, 10, 41], (x, _, z) => inDrum(x, z) && (z - 20 < level + x * tangent(35) || pocket(x, z)));
    const upright = grains.map(({ position: [x, y, z] }) => ({ position: [x, z, y] }));
    withinADegree(angle(upright, {}, { gravity: [0, -10, 0] }), 35);
  });

  test("of a heap of discs", () => {
    const heap = bed([120, 1, 30], (x, _, z) => z < (55 - Math.abs(x)) * tangent(24));
    withinADegree(
      angle(
        heap.map(({ position: [x, , z] }) => ({ position: [x, z, 0] })),
        {},
        { dimensions: 2 },
      ),
      24,
    );
  });

  test("of a level bed is 0, and a few grains have none", () => {
    withinADegree(angle(bed([20, 20, 5], () => true)), 0);
    expect(angle(lattice([2, 2, 2]))).toBeNaN();
  });
});

describe("Lacey's index", () => {
  const index = (extra, request = {}, counts = [16, 16, 16], scene = {}) =>
    measure({ quantities: ["mixing"], grainsPerSample: 16, ...request }, lattice(counts, undefined, extra), [], scene)
      .mixing;

  test.each([
    ["entries", { key: "grains.1" }],
    ["materials", { material: 1 }],
    ["shapes", { shape: 1 }],
    ["sizes", { size: 0.5 }],
  ])("between %s is 0 apart and 1 at random", (between, other) => {
    const random = new Random(3);
    expect(index(([, , z]) => (z < 4 ? other : {}), { between })).toBeCloseTo(0, 12);
    expect(Math.abs(index(() => (random.uniform() < 0.3 ? other : {}), { between }) - 1)).toBeLessThan(0.02);
    expect(index(() => other, { between })).toBeNaN();
  });

  test("of halves that hold a quarter and three quarters of one kind", () => {
    // S₀² = 1/4, S² = 1/16, and Sᵣ² = S₀² (samples − 1) / (grains − 1).
    const material = ([x, y]) => ({ material: Number((x % 2 === 0 && y % 2 === 0) === x < 16) });
    expect(index(material, { between: "materials" }, [32, 32], { dimensions: 2 })).toBeCloseTo(
      0.75 / (1 - 63 / 1023),
      12,
    );
  });

  test("of three kinds, and of sizes parted where asked", () => {
    expect(index(([x]) => ({ material: Math.min(x >> 2, 2) }), { between: "materials" })).toBeCloseTo(0, 12);
    const sizes = ([x, y]) => ({ size: x < 8 ? 1 : y % 2 ? 0.9 : 0.1 });
    expect(index(sizes, { between: "sizes", split: 0.95 })).toBeCloseTo(0, 12);
    expect(index(sizes, { between: "sizes" })).toBeGreaterThan(0.5);
  });
});
