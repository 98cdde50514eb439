import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { check } from "../../src/index.js";
import { loadScene } from "../../src/scene/load.js";
import { createEngine } from "../../src/scene/simulation.js";
import { follow } from "../../validation/cases/support/follow.js";
import { simulate } from "../../validation/simulate.js";

const folder = mkdtempSync(join(tmpdir(), "grainworks-"));
afterAll(() => rmSync(folder, { recursive: true }));

const BOX = { min: [0, 0], max: [0.04, 0.03] };
const OPEN_BOX = { ...BOX, open: ["top"] };
const DISC = { shape: "disc", position: [0.02, 0.012] };
const DISC_AREA = Math.PI * 0.003 ** 2;
const FLOOR = { name: "floor", plane: { normal: [0, 1] } };
const GATE = { name: "gate", plane: { point: [0.025, 0], normal: [-1, 0] } };
const sceneWith = ({ fluid, density = 1000, ...rest }) => ({
  dimensions: 2,
  materials: { plastic: { density, young: 2e5, friction: 0.3, restitution: 0.3 } },
  shapes: { disc: { disc: { radius: 0.003 } } },
  grains: [DISC],
  fluid: { viscosity: 1, refine: 0.4, ...fluid },
  run: { duration: 0.05 },
  ...rest,
});
const modelOf = (parts) => loadScene(sceneWith(parts)).simulation.model;
const runOf = (parts) => simulate(sceneWith(parts), folder, { threads: 1 });

describe("the domain follows from the walls", () => {
  test("an open box is filled to its brim, or to above its grains", () => {
    const { flow, setup } = modelOf({ walls: [{ box: OPEN_BOX }] });
    expect(flow.domain).toEqual({ kind: "box", ...BOX });
    expect(flow.boundaries).toEqual({ top: { kind: "outflow" } });
    expect(setup.walls).toHaveLength(1);
    const grains = [{ ...DISC, position: [0.02, 0.05] }];
    expect(modelOf({ walls: [{ box: OPEN_BOX }], grains }).flow.domain.max[1]).toBeGreaterThan(0.053);
  });

  test("a period is spanned, and a drum is a disc", () => {
    const { flow } = modelOf({ walls: [FLOOR], periodic: { x: [0, 0.04] } });
    expect([flow.domain.min, flow.domain.max[0], Object.keys(flow.boundaries)]).toEqual([[0, 0], 0.04, ["top"]]);
    const circle = { centre: [0.02, 0.02], radius: 0.02 };
    expect(modelOf({ walls: [{ circle }] }).flow.domain).toMatchObject({ kind: "annulus", inner: 0, outer: 0.02 });
  });

  test("slanted planes meet in their corners", () => {
    const planes = [{ normal: [0, 1] }, { normal: [1, 0] }, { point: [0.3, 0], normal: [-1, -3] }];
    const { domain, boundaries } = modelOf({ walls: planes.map((plane) => ({ plane })) }).flow;
    const corners = domain.sides.map((name, k) => [name, [...domain.outline.points.subarray(2 * k, 2 * k + 2)]]);
    const at = (...place) => place.map((part) => expect.closeTo(part, 12));
    expect(Object.fromEntries(corners)).toEqual({ wall0: at(0, 0), wall2: at(0.3, 0), wall1: at(0, 0.1) });
    expect(boundaries).toEqual({});
  });

  test("a given domain's closed sides hold the grains, and no side does so twice", () => {
    const boundaries = { left: { velocity: [1, 0] }, right: "outflow", top: { velocity: [2, 0] } };
    const { walls } = modelOf({ walls: [FLOOR], fluid: { domain: { box: BOX }, boundaries } }).setup;
    expect(walls.map(({ planes }) => planes[0].normal[1])).toEqual([1, -1]);
    expect(walls[1].motion.parts[0].belt.velocity).toEqual([2, 0, 0]);
  });

  const shaken = { vibrate: [0, 0.001], frequency: 10 };
  test.each([
    [{}, /no domain, and no wall/],
    [{ walls: [{ box: BOX }, { ...FLOOR, plane: { point: [0, 0.001], normal: [0, 1] }, motion: shaken }] }, /sealed/],
    [{ walls: [{ box: OPEN_BOX }, { ...GATE, motion: { slide: [-1, 0] } }] }, /closed up a side/],
    [{ walls: [{ box: BOX, motion: shaken }], fluid: { boundaries: { left: "slip" } } }, /whose motion/],
    [{ walls: [FLOOR, { circle: { centre: [0.01, 0.01], radius: 0.002 } }], periodic: { x: [0, 0.04] } }, /permeable/],
    [
      {
        walls: [FLOOR],
        run: [
          { steps: 1, flood: true },
          { steps: 1, flood: true },
        ],
      },
      /an earlier stage/,
    ],
    [{ walls: [FLOOR], fluid: { probes: { far: [20, 10] } } }, /no fluid at/],
    [{ walls: [{ box: BOX, motion: shaken }], fluid: { surface: { level: 0.02 } } }, /with a free surface/],
    [{ walls: [FLOOR], fluid: { core: 1.2 } }, /fluid.core/],
  ])("%j is refused", async (parts, reason) => {
    await expect(check(sceneWith(parts))).rejects.toMatchObject({
      name: "InputError",
      message: expect.stringMatching(reason),
    });
  });

  test("the dry twin runs, and is told what it lacks", async () => {
    const dry = {
      ...sceneWith({ run: { steps: 1, flood: true }, measure: [{ name: "bed", what: "permeability" }] }),
      fluid: undefined,
    };
    expect((await check(dry)).warnings.join()).toMatch(/stays dry.*has no permeability/);
  });
});

describe("the fluid goes with its walls", () => {
  test("a shaken box carries its fluid and a neutral grain as one body", async () => {
    const [amplitude, frequency, duration] = [0.004, 5, 0.15];
    const motion = { formula: { x: `${amplitude} * (1 - cos(${2 * frequency} * pi * t))` } };
    const { grains, series } = await runOf({ walls: [{ name: "tank", box: BOX, motion }], run: { duration } });
    expect((grains[0].position[0] - 0.02) / amplitude).toBeCloseTo(1, 1);
    const omega = 2 * Math.PI * frequency;
    const inertial = series.time.map((time) => -1000 * 0.04 * 0.03 * amplitude * omega ** 2 * Math.cos(omega * time));
    const errors = series.tank_fx.map((force, row) => Math.abs(force - inertial[row])).slice(3);
    expect(Math.max(...errors) / Math.abs(inertial[0])).toBeLessThan(0.03);
  });

  test("a floor that rises lifts all the fluid through the open top", async () => {
    const walls = [{ box: { ...BOX, open: ["top", "bottom"] } }, { ...FLOOR, motion: { slide: [0, 0.2] } }];
    const { series } = await runOf({ walls, run: { steps: 5, step: 0.01 } });
    expect(series.top_flow_rate.at(-1)).toBeCloseTo(0.2 * 0.04, 8);
  });

  test.each([256, 6])("a drum of %i sides brings all to its own spin", async (sides) => {
    const walls = [{ circle: { centre: [0.02, 0.02], radius: 0.02, sides }, motion: { spin: 3 } }];
    const [{ position, spin }] = (await runOf({ walls, fluid: { viscosity: 20 }, run: { duration: 0.3, step: 0.006 } }))
      .grains;
    expect(spin[2] / 3).toBeCloseTo(1, 2);
    expect(Math.atan2(position[0] - 0.02, 0.02 - position[1]) / 0.9).toBeCloseTo(1, 1);
  });

  test.each(["slide", "belt"])("a lid's %s gives Couette's flow", async (kind) => {
    const lid = { name: "lid", plane: { point: [0, 0.03], normal: [0, -1] }, motion: { [kind]: [0.3, 0] } };
    const parts = {
      walls: [FLOOR, lid],
      periodic: { x: [0, 0.04] },
      fluid: { inertia: false },
      run: { steps: 6, step: 0.002 },
    };
    const { grains, series } = await runOf({ ...parts, grains: [{ ...DISC, size: 0.002, position: [0.02, 0.015] }] });
    expect(grains[0].velocity[0]).toBeCloseTo(0.15, 3);
    expect(series.lid_fx.at(-1) / ((-0.3 / 0.03) * 0.04)).toBeCloseTo(1, 1);
  });

  test("a gate holds back a pressure until it vanishes, and a sieve never does", async () => {
    const fluid = { inertia: false, boundaries: { left: { pressure: 2 } } };
    const run = [
      { steps: 2, step: 0.01 },
      { steps: 2, step: 0.01 },
    ];
    const parts = { fluid, run, grains: [{ ...DISC, size: 0.004, position: [0.01, 0.015] }] };
    const duct = { box: { ...BOX, open: ["left", "right"] } };
    const { series } = await runOf({ ...parts, walls: [duct, { ...GATE, stages: [0] }] });
    const free = (2 * 0.03 ** 3) / (12 * 0.04);
    const shut = series.time.findIndex((time) => time > 0.015);
    // The slits at its ends are 1.2 mm wide on this coarse mesh.
    expect(series.gate_fx[shut] / (2 * (0.03 - 0.0024))).toBeCloseTo(1, 1);
    expect(series.right_flow_rate[shut] / free).toBeLessThan(0.01);
    expect([series.gate_fx.at(-1), series.right_flow_rate.at(-1) / free]).toEqual([0, expect.closeTo(1, 1)]);
    const sieved = await runOf({ ...parts, walls: [duct, { ...GATE, stages: [0], permeable: true }] });
    expect(sieved.series.right_flow_rate[shut] / free).toBeCloseTo(1, 1);
  });

  test("a tap far shorter than the step is not stepped over", async () => {
    const motion = { formula: { y: "2e-5 * (tanh((t - 5e-4) / 1.25e-4) + tanh(4))" }, from: 0.2, until: 0.201 };
    const scene = sceneWith({ walls: [{ box: BOX, motion }], run: { duration: 0.4 } });
    const isOver = ({ time }) => time > 0.201;
    const looks = await follow(scene, { steps: 1, isOver }, (engine) => ({
      time: engine.time,
      rise: engine.grains().velocity[1],
    }));
    expect(Math.max(...looks.map(({ rise }) => rise)) / (2e-5 / 1.25e-4)).toBeCloseTo(1, 1);
  });

  test("a resume among moving walls changes no bit", async () => {
    const walls = [
      { box: OPEN_BOX, motion: { vibrate: [0.002, 0.001], frequency: 20 } },
      {
        line: {
          points: [
            [0.03, 0],
            [0.03, 0.02],
          ],
        },
        motion: { slide: [0, 0.5] },
        stages: [0, 1],
      },
    ];
    const run = [{ steps: 40 }, { steps: 12, step: 0.002, flood: true }, { steps: 3 }];
    const { simulation } = loadScene(sceneWith({ walls, run, density: 2000, gravity: [0, -9.81] }));
    const finish = async (state, stops = []) => {
      const engine = createEngine(simulation, { threads: 1, state });
      const saved = [];
      while (!engine.finished) {
        engine.advance({ time: Infinity, steps: 1 });
        if (stops.includes(engine.steps)) saved.push(engine.save());
      }
      const row = [...engine.measure()];
      await engine.close();
      return { row, saved };
    };
    const { row, saved } = await finish(undefined, [20, 49, 52]);
    expect(saved).toHaveLength(3);
    for (const state of saved) expect((await finish(state)).row).toEqual(row);
  });
});

describe("results", () => {
  test("a flooded grain comes to weigh less by its buoyancy, shadow included", async () => {
    const { series, out } = await runOf({
      gravity: [0, -10],
      density: 3000,
      grains: [{ ...DISC, position: [0.02, 0.003] }],
      walls: [{ name: "tank", box: OPEN_BOX }],
      fluid: { core: 0.72 },
      run: [{ until: "rest" }, { duration: 0.1, step: 0.005, flood: true }],
      measure: [
        { name: "low", what: ["pore_pressure", "coordination"], region: { box: { min: [0, 0], max: [0.01, 0.01] } } },
      ],
    });
    expect([series.wet_grains[0], series.wet_grains.at(-1)]).toEqual([0, 1]);
    expect(series.fluid_fy.at(-1) / (1e4 * DISC_AREA)).toBeCloseTo(1, 2);
    expect(series.tank_fy.at(-1) / (-1e4 * (0.04 * 0.03 + 2 * DISC_AREA))).toBeCloseTo(1, 3);
    expect(series.low_pore_pressure.at(-1) / 250).toBeCloseTo(1, 1);
    expect(series.low_excess_pressure.at(-1)).toBeCloseTo(0, 1);
    expect(Number(readFileSync(join(out, "grains.csv"), "utf8").trim().split(",").at(-1)) / 270).toBeCloseTo(1, 2);
  });

  test("a square array has the permeability of Sangani and Acrivos, held or sinking", async () => {
    const side = Math.sqrt(DISC_AREA / 0.2);
    const array = { periodic: { x: [0, side], y: [0, side] }, measure: [{ name: "bed", what: "permeability" }] };
    const grain = { ...DISC, position: [side / 2, side / 2] };
    const fluid = { inertia: false, refine: 0.6 };
    const held = await runOf({
      ...array,
      grains: [{ ...grain, fixed: true }],
      fluid: { ...fluid, pressure_drop: 1 },
      run: { until: "steady" },
    });
    const driven = await runOf({
      ...array,
      grains: [{ ...grain, motion: { slide: [0, 0.1] } }],
      fluid: { ...fluid, flow_rate: { x: 0, y: 0 } },
      run: { steps: 2 },
    });
    // F / µU = 51.53 where the discs cover a fifth.
    for (const { series } of [held, driven])
      expect((series.bed_permeability.at(-1) * 51.53) / side ** 2).toBeCloseTo(1, 2);
  });

  test("grains from an inlet sink to an outlet, and the stage then ends", async () => {
    const { series, summary } = await runOf({
      gravity: [0, -10],
      density: 4000,
      grains: [{ count: 2, over: 0.1, region: { box: { min: [0.01, 0.018], max: [0.03, 0.028] } } }],
      walls: [{ box: OPEN_BOX }],
      outlets: [{ below: 0.012 }],
      fluid: { viscosity: 0.5 },
      run: { until: "rest" },
    });
    expect([Math.max(...series.wet_grains) > 0, series.outlet_grains.at(-1), summary.lost]).toEqual([true, 2, 0]);
    expect(series.time.length).toBeLessThan(300);
  });
});
