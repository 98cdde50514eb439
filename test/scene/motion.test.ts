import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { rotate } from "../../src/compute/quaternion.js";
import { add, cross, distance } from "../../src/compute/vector.js";
import { RunError } from "../../src/engine/errors.js";
import { beltAt, motionEnd, poseAt } from "../../src/rigid/motion/evaluate.js";
import { built, FLAT, near, SOLID } from "./support.js";

const FLOOR = { plane: { point: [0, 0, -1], normal: [0, 0, 1] } };
const Z = [0, 0, 1];

const wallWith = (motion, files = {}, wall = FLOOR, scene = SOLID) =>
  built({ ...scene, walls: [{ ...wall, motion }] }, files).setup.walls[0];

function where({ motion, pivot }, point, time) {
  const { orientation, shift } = poseAt(motion, time, pivot);
  return add(rotate(orientation, point), shift);
}

describe("a motion", () => {
  test("slides between its two times, and then stays", () => {
    const wall = wallWith({ slide: ["2 mm/s", 0, -1], from: 0.5, until: 1.5 });
    expect([0, 0.5, 1, 9].map((time) => where(wall, [0, 0, 0], time))).toEqual([
      [0, 0, 0],
      [0, 0, 0],
      [0.001, 0, -0.5],
      [0.002, 0, -1],
    ]);
    expect(motionEnd(wall.motion)).toBe(1.5);
  });

  test("spins right-handed about a point, which is then the pivot", () => {
    const wall = wallWith({ spin: "15 rpm", axis: [0, 0, 5], about: [1, 1, 0] });
    expect(where(wall, [2, 1, 7], 1)).toEqual(near([1, 2, 7]));
    expect(wall.pivot).toEqual([1, 1, 0]);
    expect(motionEnd(wall.motion)).toBe(Infinity);
  });

  test("turns a round wall about its own axis", () => {
    const drum = wallWith({ spin: "90 deg/s" }, {}, { cylinder: { from: [0, 1, 0], to: [0.1, 1, 0], radius: 0.1 } });
    expect(where(drum, [0, 1.1, 0], 1)).toEqual(near([0, 1, 0.1]));
    const ring = wallWith({ spin: "90 deg/s" }, {}, { circle: { centre: [1, 0], radius: 0.1 } }, FLAT);
    expect(where(ring, [1.1, 0, 0], 1)).toEqual(near([1, 0.1, 0]));
  });

  test("vibrates from where the body stands, whatever its phase", () => {
    const wall = wallWith([
      { vibrate: ["1 mm", 0, 0], frequency: "10 Hz" },
      { vibrate: [0, "1 mm", 0], frequency: 10, phase: "90 deg" },
    ]);
    expect(where(wall, [0, 0, 0], 0.025)).toEqual(near([0.001, -0.001, 0]));
    expect(distance(where(wall, [0, 0, 0], 0.0123), [0, -0.001, 0])).toBeCloseTo(0.001, 15);
  });

  test("follows a table, inline or from a file, and may repeat it", () => {
    const inline = wallWith({
      table: { time: [1, 2, 3], z: [0, "4 mm", "4 mm"], angle: [0, "90 deg", "90 deg"] },
      axis: Z,
    });
    const file = wallWith(
      { table: "m.csv", axis: Z },
      { "m.csv": "T (MS);Z (Mm);angle [deg]\n1000;0;0\n2000;4;90\n3000;4;90\n" },
    );
    for (const wall of [inline, file]) {
      expect(where(wall, [1, 0, 0], 0.9)).toEqual([1, 0, 0]);
      expect(where(wall, [1, 0, 0], 1.5)).toEqual(near([Math.SQRT1_2, Math.SQRT1_2, 0.002]));
      expect(where(wall, [1, 0, 0], 50)).toEqual(near([0, 1, 0.004]));
      expect(motionEnd(wall.motion)).toBe(2);
    }
    const stepping = wallWith({ table: { time: [0, 0.1, 1], x: [0, 3, 1] }, repeat: true, from: 1 });
    expect(where(stepping, [0, 0, 0], 3.05)).toEqual(near([3.5, 0, 0]));
    expect(motionEnd(stepping.motion)).toBe(Infinity);
  });

  test("follows formulas of the time since it began, and stops the run where they fail", () => {
    const wall = wallWith({ formula: { x: "t^2 / 2", y: 0, z: "sqrt(4 - t) - 2" }, from: 1 });
    expect(where(wall, [0, 0, 0], 4)).toEqual([4.5, 0, -1]);
    expect(() => where(wall, [0, 0, 0], 6)).toThrow(RunError);
    expect(() => where(wall, [0, 0, 0], 6)).toThrow(/walls\.0\.motion\.formula\.z has no finite value/);
  });

  test("composes in its order", () => {
    const spin = { spin: "90 deg/s", axis: Z };
    const slide = { slide: [1, 0, 0] };
    expect(where(wallWith([spin, slide]), [1, 0, 0], 1)).toEqual(near([1, 1, 0]));
    expect(where(wallWith([slide, spin]), [1, 0, 0], 1)).toEqual(near([1, 1, 0]));
    expect(where(wallWith([slide, { ...spin, about: [0, 0, 0] }]), [1, 0, 0], 1)).toEqual(near([0, 2, 0]));
    const planet = wallWith([
      { ...spin, about: [2, 0, 0] },
      { ...spin, about: [0, 0, 0] },
    ]);
    expect(where(planet, [3, 0, 0], 1)).toEqual(near([-1, 2, 0]));
  });

  test("runs a belt without moving the wall", () => {
    const wall = wallWith([
      { belt: [2, 0, 0], until: 1 },
      { belt: 3, axis: Z, about: [1, 0, 0], from: 1, until: 1.5 },
    ]);
    const surfaceAt = (time) =>
      add(beltAt(wall.motion, time).velocity, cross(beltAt(wall.motion, time).spin, [2, 0, 0]));
    expect([0, 1, 2].map(surfaceAt)).toEqual([near([2, 0, 0]), near([0, 3, 0]), near([0, 0, 0])]);
    expect(where(wall, [1, 2, 3], 1.2)).toEqual([1, 2, 3]);
    expect(motionEnd(wall.motion)).toBe(1.5);
  });

  test("starts at rest and never jumps", () => {
    const wall = wallWith([
      { spin: 3, axis: [1, 2, 3], from: 0.25, until: 1.5 },
      { vibrate: [0.1, 0, 0.2], frequency: 2, phase: 1, from: 0.5, until: 1.25 },
      {
        table: { time: [0, 0.125, 0.25], y: [0, 0.2, 0.1], angle: [0, 1, 0.5] },
        axis: Z,
        about: [1, 0, 0],
        repeat: true,
      },
      { formula: { angle: "1 - cos(t)" }, axis: [1, 0, 0], from: 1 },
    ]);
    expect(poseAt(wall.motion, 0, wall.pivot)).toEqual({ shift: [0, 0, 0], orientation: [1, 0, 0, 0] });
    const property = fc.property(fc.nat(32), (k) => {
      expect(distance(where(wall, [1, 1, 1], k / 16 - 1e-9), where(wall, [1, 1, 1], k / 16 + 1e-9))).toBeLessThan(1e-7);
    });
    fc.assert(property, { seed: 1, numRuns: 200 });
  });

  test("drives or fixes grains", () => {
    const grains = [
      { fixed: true },
      { position: [1, 0, 0], motion: { spin: 1, axis: Z } },
      { position: [2, 0, 0], fixed: false },
    ];
    const [fixed, driven, free] = built({ ...SOLID, grains }).setup.grains;
    expect(motionEnd(fixed.motion)).toBe(0);
    expect(where({ motion: driven.motion, pivot: driven.position }, [1, 0, 0], 1)).toEqual(near([1, 0, 0]));
    expect(free.motion).toBeUndefined();
  });
});

test.each([
  [{ spin: 1 }, /walls\.0\.motion: a turn needs an axis/],
  [{ spin: "20 Hz", axis: Z }, /not a unit of a spin/],
  [{ spin: 1, axis: [0, 0, 0] }, /motion\.axis: zeros give no direction/],
  [{ spin: 1, slide: [1, 0, 0] }, /exclude each other/],
  [{ slide: [1, 0, 0], axis: Z }, /motion\.axis: this key would have no effect/],
  [{ belt: [1, 0, 0], about: Z }, /motion\.about: .*nothing turns/],
  [{ vibrate: [1, 0, 0] }, /needs a frequency/],
  [{ slide: [1, 0, 0], from: 1, until: 1 }, /would end before it begins/],
  [[{ slide: [1, 0, 0] }, { formula: { x: "cos(t)" } }], /motion\.1\.formula\.x: this is 1 at t = 0/],
  [{ formula: { x: "sqrt(1 - t) - 1" } }, /no finite value at t = 1\.0/],
  [{ formula: { x: "tan(t)" } }, /(jumps|no finite value) at t = 1\.570/],
  [{ formula: { x: "1 + abs(t - 0.7) / (t - 0.7)" } }, /(jumps|no finite value) at t = 0\.7/],
  [{ formula: { x: "2 mm * t" } }, /formula\.x: /],
  [{ formula: {} }, /moves nothing/],
  [{ table: { time: [0, 1], x: [1, 2] } }, /table\.x\.0: x starts at 1/],
  [{ table: { time: [0, 1], x: [0] } }, /1 values for 2 times/],
  [{ table: { time: [0, 1, 1], x: [0, 1, 2] } }, /table\.time\.2: the time 1 s is not after/],
  [{ table: { time: [0, 1] } }, /moves nothing/],
  [{ table: "back.csv" }, /back\.csv:4: the time 1 s/],
  [{ table: "timeless.csv" }, /timeless\.csv:1: the table has no column of times/],
  [{ table: "none.csv" }, /no such file/],
])("the motion %j is refused", (motion, message) => {
  const files = { "back.csv": "time,x\n0,0\n2,1\n1,2\n", "timeless.csv": "x,y\n0,0\n1,1\n" };
  expect(() => wallWith(motion, files)).toThrow(message);
});

test.each([
  [{ fixed: true, velocity: [1, 0, 0] }, /velocity: .*no effect on a fixed/],
  [{ fixed: true, motion: { slide: [1, 0, 0] } }, /a fixed grain cannot follow/],
  [{ motion: { belt: [1, 0, 0] } }, /only a wall can be a belt/],
  [
    { fixed: true, count: 2, region: { sphere: { radius: 0.1 } } },
    /fixed: this key would have no effect beside "count"/,
  ],
])("the grain %j is refused", (grain, message) => {
  expect(() => built({ ...SOLID, grains: [grain] })).toThrow(message);
});
