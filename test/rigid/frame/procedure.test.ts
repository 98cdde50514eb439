import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { vectorAt } from "../../../src/compute/vector.js";
import { Increment } from "../../../src/rigid/frame/increment.js";
import { findOutline } from "../../../src/rigid/frame/outline.js";
import { loadScene } from "../../../src/scene/load.js";
import { createEngine } from "../../../src/scene/simulation.js";
import {
  LAYER_BOUNDARY,
  lattice,
  randomPacking,
  STARTING_PRESSURE,
  simpleShear,
} from "../../../validation/cases/frame/scenes.js";
import { finish, rowsOf, start } from "./support.js";

const even = (stretch) => [
  [stretch, 0],
  [0, stretch],
];
const packed = finish(randomPacking(40, 3, { gradient: even(0.985), increments: 1, boundary: "displacement" }));

/** The compressed random packing, as a table. */
function fromTable(run, unit = 1, rest = {}) {
  const folder = mkdtempSync(join(tmpdir(), "frame-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const { size, position } = packed.grains;
  const rows = Array.from(size, (each, id) => [each, position[3 * id], position[3 * id + 1]].map((x) => unit * x));
  writeFileSync(join(folder, "start.csv"), ["size,x,y", ...rows].join("\n"));
  return { ...lattice(2, {}), grains: [{ from: join(folder, "start.csv") }], run, ...rest };
}

const outline = findOutline(
  Array.from(packed.grains.size, (size, id) => {
    const [x, y] = vectorAt(packed.grains.position, id);
    return { x, y, radius: size / 2 };
  }),
);
const shiftOf = (grains, id, axis) => grains.position[3 * id + axis] - packed.grains.position[3 * id + axis];
const turnOf = (grains, id) => 2 * Math.atan2(grains.orientation[4 * id + 3], grains.orientation[4 * id]);
const shear = (boundary, rest = {}) => ({ deform: { gradient: simpleShear(0.02), increments: 4, boundary, ...rest } });

test("a prepared sample is at its pressure, and strain counts from there", () => {
  const prepared = packed.rows[1];
  expect(prepared).toMatchObject({ stage: 0, gradient_xx: 1, gradient_yy: 1, mean_rotation: 0 });
  expect(prepared.stress_xx / STARTING_PRESSURE).toBeCloseTo(-1, 2);
  expect(prepared.stress_yy / STARTING_PRESSURE).toBeCloseTo(-1, 2);
  expect(packed.last.gradient_xx).toBeCloseTo(0.985, 12);
});

test.each([true, false])(
  "with prediction %s, P keeps opposite grains alike and their forces opposite",
  (prediction) => {
    const { grains, last } = finish(fromTable(shear("periodic", { prediction })));
    const force = last.pressure * 2e-3;
    for (const [nth, low] of outline.left.slice(1, -1).entries()) {
      const high = outline.right[nth + 1];
      for (const axis of [0, 1]) {
        expect(shiftOf(grains, high, axis)).toBeCloseTo(shiftOf(grains, low, axis), 14);
        expect((grains.force[3 * low + axis] + grains.force[3 * high + axis]) / force).toBeCloseTo(0, 2);
      }
      expect(turnOf(grains, high)).toBeCloseTo(turnOf(grains, low), 12);
    }
    expect(Math.max(...outline.left.map((id) => Math.abs(turnOf(grains, id))))).toBeGreaterThan(1e-3);
  },
);

test("D holds the frame and its rotations, and the layer's top slides along y alone", () => {
  const height = (id) => packed.grains.position[3 * id + 1];
  const { grains, last } = finish(fromTable(shear(LAYER_BOUNDARY, { stress: { yy: -150 } })));
  expect(last.stress_yy / -150).toBeCloseTo(1, 2);
  for (const id of [...outline.bottom, ...outline.top])
    expect(shiftOf(grains, id, 0)).toBeCloseTo(0.02 * height(id), 14);
  for (const id of outline.bottom) expect(turnOf(grains, id)).toBe(0);
  const lifts = outline.top.map((id) => shiftOf(grains, id, 1));
  expect(Math.max(...lifts) - Math.min(...lifts)).toBeGreaterThan(1e-5);
});

test("T loads each grain of a lattice's frame by P A, with no moment", () => {
  const { grains, last } = finish(
    lattice(5, {
      gradient: [
        [0.99, 0.01],
        [0, 0.98],
      ],
      increments: 2,
      boundary: "traction",
    }),
  );
  for (const id of [21, 22, 23]) {
    expect(-grains.force[3 * id] / 2e-3 / last.piola_yy).toBeCloseTo(last.piola_xy / last.piola_yy, 2);
    expect(-grains.force[3 * id + 1] / 2e-3 / last.piola_yy).toBeCloseTo(1, 2);
  }
  // P Fᵀ is symmetric only if the frame takes no moment.
  const skew = last.piola_xy * 0.98 - (last.piola_yx * 0.99 + last.piola_yy * 0.01);
  expect(skew / last.piola_yy).toBeCloseTo(0, 3);
});

test("two stages go on as one, and a change of boundary starts from the frame as it lies", () => {
  const half = { gradient: simpleShear(0.01), increments: 2 };
  const whole = finish(fromTable(shear("periodic"))).last;
  const parts = finish(fromTable([shear("periodic", half), shear("periodic", { increments: 2 })])).last;
  // They round differently, and each relaxation ends somewhere within its tolerance.
  expect(parts.stress_xy / whole.stress_xy).toBeCloseTo(1, 2);
  const held = finish(fromTable([shear("periodic"), shear("displacement", { increments: 1 })])).last;
  expect(held.gradient_xy).toBeCloseTo(0.02, 12);
  expect(held.stress_xy / whole.stress_xy).toBeCloseTo(1, 2);
});

test("other lengths, stiffnesses and densities give the same test, scaled", () => {
  const plain = finish(fromTable(shear("periodic")));
  const other = finish(
    fromTable(shear("periodic"), 1024, {
      materials: { heavy: { density: 8000, friction: 0.4 } },
      contact: { law: "linear", stiffness: 1e4 * 2 ** 20, shear_stiffness: 2e3 * 2 ** 20 },
    }),
  );
  expect(other.last.stress_xy).toBe(plain.last.stress_xy * 2 ** 20);
  expect(other.grains.position).toEqual(plain.grains.position.map((x) => 1024 * x));
});

const squares = (run) => ({
  dimensions: 2,
  materials: { soft: { young: 1e6 } },
  shapes: {
    square: {
      polygon: {
        points: [
          [-1, -1],
          [1, -1],
          [1, 1],
          [-1, 1],
        ],
      },
    },
  },
  grains: [{ lattice: { spacing: 1.99, counts: [4, 4] }, angle: 0.004 }],
  run,
});

test.each([
  [
    "discs",
    () =>
      fromTable(
        shear("traction", { prediction: false, stress: { yy: -150 }, gradient: simpleShear(0.004), increments: 2 }),
      ),
  ],
  ["polygons", () => squares(shear("periodic"))],
])("%s that are paused within an increment, saved and restored change no bit", (_, sceneOf) => {
  const scene = sceneOf();
  const plain = finish(scene);
  expect(Math.max(plain.last.residual_inner, plain.last.residual_frame)).toBeLessThanOrEqual(1e-3);
  const { simulation } = loadScene(scene);
  let engine = start(scene);
  for (let pause = 0; pause < 4; pause++) {
    engine.advance({ time: Infinity, steps: 40 });
    engine.measure();
    engine = createEngine(simulation, { threads: 1, state: engine.save() });
  }
  expect(engine.finished).toBe(false);
  expect(rowsOf(engine, 100).at(-1)).toEqual(plain.last);
  expect(engine.grains()).toEqual(plain.grains);
});

test("an increment that fails is rolled back and halved", () => {
  const inHalves = finish(fromTable(shear("periodic", { increments: 2 })));
  const { advance } = Increment.prototype;
  let first: Increment | undefined;
  const failing = vi.spyOn(Increment.prototype, "advance").mockImplementation(function (this: Increment) {
    first ??= this;
    const isBalanced = advance.call(this);
    if (this === first && isBalanced) this.state.stepsSinceArrival = Infinity;
    return isBalanced && this !== first;
  });
  onTestFinished(() => failing.mockRestore());
  const halved = finish(fromTable(shear("periodic", { increments: 1 })));
  expect(halved.rows.map((row) => row.halvings)).toEqual([0, 1]);
  expect(halved.grains).toEqual(inHalves.grains);
  expect(halved.engine.warnings).toEqual(inHalves.engine.warnings);
});

test("a stress that the sample cannot bear ends the run with its residual", () => {
  const pulled = lattice(3, { stress: { yy: 100 }, increments: 1, boundary: "displacement" });
  expect(() => finish(pulled)).toThrow(
    /No equilibrium was found in increment 1 of run.deform, though it was halved 3 times: its residual is/,
  );
});

test("a grain that rolls off under a held stress is named, and the last equilibrium is kept", () => {
  const engine = start(
    lattice(5, { gradient: simpleShear(0.3), stress: { yy: -200 }, increments: 30, boundary: "traction" }),
  );
  expect(() => rowsOf(engine)).toThrow(/Grain \d+ of the frame has rolled off/);
  expect(Math.max(...engine.grains().position.map(Math.abs))).toBeLessThan(0.01);
});

test("grains that never touch are warned of", () => {
  const grains = [{ lattice: { spacing: 3e-3, counts: [3, 3] } }];
  const { engine } = finish({ ...lattice(3, shear("displacement").deform), grains });
  expect(engine.warnings.join()).toMatch(/No grains pressed on each other/);
});

test.each([
  [
    { run: [shear("periodic"), { isotropic: { pressure: 100 } }] },
    /loads the periodic cell, and another loads a frame/,
  ],
  [{ grains: [{ count: 30 }] }, /a frame needs these grains packed/],
  [{ dimensions: 3 }, /boundary: this is for two dimensions/],
  [{ gravity: [0, -9.81] }, /gravity: this is a body force/],
  [{ walls: [{ plane: { point: [0, -1], normal: [0, 1] } }] }, /walls: the scene has walls/],
  [{ grains: [{ lattice: { spacing: 2e-3, counts: [5, 1] } }] }, /no four corners/],
  [{ grains: [{ lattice: { spacing: 2e-3, counts: [4, 4] }, size: { uniform: [1.9e-3, 2.1e-3] } }] }, /do not repeat/],
  [{ run: shear({ ...LAYER_BOUNDARY, right: "traction" }) }, /boundary.right: in x, only one/],
  [
    {
      run: shear("periodic", {
        gradient: [
          [0, 0.1],
          [0, 0],
        ],
      }),
    },
    /no volume/,
  ],
  [{ run: shear("periodic", { gradient: even(-1) }) }, /loses all its volume/],
  [{ run: shear("periodic", { stress: { xy: 1 } }) }, /both a stress and a strain/],
])("%j is refused", (change, message) => {
  expect(() => start({ ...lattice(4, shear("periodic").deform), ...change })).toThrow(message);
});
