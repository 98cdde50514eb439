import { existsSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { vectorAt } from "../../src/compute/vector.js";
import { readCheckpoint, writeCheckpoint } from "../../src/formats/checkpoint.js";
import { loadScene } from "../../src/scene/load.js";
import { depthIn } from "../../src/shape/region.js";
import { built, FLAT, FLAT_ROOM, near, ROOM, SOLID, total } from "./support.js";

const FLOOR = { plane: { point: [0, 0, -1], normal: [0, 0, 1] } };
const SHEET = { "w.off": "OFF\n3 1 0\n0 0 0\n100 0 0\n0 50 0\n3 0 1 2\n" };
const CUBES = { ...SOLID, shapes: { die: { cube: { edge: 0.01 } } } };
const refused = (scene, files = SHEET) => expect(() => built({ ...SOLID, ...scene }, files));

describe("contact", () => {
  test.each([
    [
      { law: "linear", stiffness: "2 kN/mm", shear_stiffness: 500 },
      { stiffness: 2e6, shearStiffness: 500 },
    ],
    [
      { law: "facet-pressure", stiffness: "2 MPa/mm", viscous_friction: "3 kPa s/m" },
      { stiffness: 2e9, viscousFriction: 3e3 },
    ],
    [
      { exponent: 1, stiffness: "2 kPa" },
      { law: "overlap-volume", stiffness: 2e3 },
    ],
  ])("%j is read in its law's units", (contact, settings) => {
    expect(built({ ...SOLID, contact }).setup.contact).toMatchObject(settings);
  });

  test.each([
    [{ contact: { law: "linear", stiffness: "1 MPa" } }, /stiffness: "MPa" is not a unit of a spring's/],
    [{ contact: { law: "hertz-mindlin", stiffness: 1 } }, /no stiffness of its own/],
    [{ contact: { law: "linear", exponent: 2 } }, /exponent: .*no effect under linear/],
    [{ contact: { shear_stiffness: 2 } }, /goes with `law: linear`/],
    [{ contact: { law: "linear", viscous_friction: 2 } }, /goes with `law: facet-pressure`/],
    [{ contact: { law: "overlap-area" } }, /not a law for three dimensions/],
    [{ integrator: "gear" }, /gear is for two dimensions/],
    [{ ...CUBES, contact: { law: "linear" } }, /linear is for spheres/],
    [{ ...CUBES, materials: { a: { rolling_friction: 0.1 } } }, /rolling_friction: this acts on spheres/],
  ])("%j is refused", (scene, message) => {
    refused(scene).toThrow(message);
  });

  test("takes rolling friction and cohesion from the material", () => {
    const materials = { a: { rolling_friction: 0.1, surface_energy: "50 mJ/m^2" } };
    expect(built({ ...SOLID, materials }).setup.materials[0]).toMatchObject({
      rollingFriction: 0.1,
      surfaceEnergy: 0.05,
    });
  });
});

describe("a shape", () => {
  const shapeOf = (shape, contact = { law: "facet-pressure" }) =>
    built({ ...SOLID, contact, shapes: { shape } }).setup.shapes[0];
  const cube = { edge: 1 };

  test("is built in", () => {
    expect(shapeOf({ tetromino: { kind: "L", edge: 2 } }).mass.volume).toBeCloseTo(32, 12);
    expect(shapeOf({ icosphere: { radius: 1, subdivisions: 2 } }).surface.triangles).toHaveLength(3 * 320);
    expect(shapeOf({ nut: { width: 0.01 } }).surface.triangles).toHaveLength(3 * 444);
    const { setup, scenery } = built(SOLID);
    expect([setup.shapes[0].round, setup.grains[0].size, scenery.shapes[0].round]).toEqual([true, 0.002, true]);
    expect(Math.hypot(...vectorAt(scenery.shapes[0].surface.positions, 7))).toBeCloseTo(0.5, 14);
  });

  test("has facets that differ", () => {
    const rules = [
      { facing: [0, 0, 1], within: "90 deg", stiffness_factor: 2 },
      { facing: [0, 0, 1], stiffness_factor: 3 },
      { triangles: [5], friction_factor: 0 },
    ];
    const { facets, surface } = shapeOf({ cube, facets: rules });
    const heightOf = (triangle) =>
      total(vectorAt(surface.triangles, triangle).map((vertex) => surface.positions[3 * vertex + 2]));
    expect([...facets.stiffness]).toEqual(
      [...facets.stiffness.keys()].map((t) => ({ 1.5: 3, "-1.5": 1 })[heightOf(t)] ?? 2),
    );
    expect([...facets.friction]).toEqual(Array(12).fill(1).with(5, 0));
  });

  test.each([
    [{ facing: [1, 1, 1], friction_factor: 2 }, /nearest is 54.7 deg off/],
    [{ facing: [1, 0, 0], within: 30, friction_factor: 2 }, /write 30 deg/],
    [{ triangles: [12], friction_factor: 2 }, /facets\.0\.triangles: the shape has no triangle 12/],
    [{ triangles: [1] }, /changes nothing/],
  ])("is refused the facets %j", (rule, message) => {
    expect(() => shapeOf({ cube, facets: [rule] })).toThrow(message);
  });

  test("is refused facets that its law would ignore", () => {
    expect(() => shapeOf({ cube, facets: [{ triangles: [1], friction_factor: 2 }] }, {})).toThrow(
      /only the facet-pressure law/,
    );
  });
});

describe("a wall", () => {
  test("from a file is scaled, turned and then placed", () => {
    const wall = { name: "sheet", file: "w.off", unit: "mm", scale: 2, orientation: [1, 0, 0, 1], position: [0, 0, 1] };
    const { setup, scenery, inputs } = built({ ...SOLID, walls: [wall] }, SHEET);
    expect([...setup.walls[0].surface.positions]).toEqual(near([0, 0, 1, 0, 0.2, 1, -0.1, 0, 1]));
    expect(scenery.walls[0].name).toBe("sheet");
    expect([...inputs().keys()]).toEqual(["scene.yaml", "w.off"]);
  });

  test("takes the first grain's material, and stays rigid when stored", () => {
    const scene = { ...SOLID, materials: { a: {}, b: { friction: 0.2 } }, grains: [{ material: "b" }] };
    const { simulation, choices } = built({
      ...scene,
      walls: [FLOOR, { ...FLOOR, rigid: true }, { ...FLOOR, rigid: true }],
    });
    const { walls, materials } = readCheckpoint(writeCheckpoint(simulation), "f").model.setup;
    expect(walls.map(({ material }) => material)).toEqual([1, 2, 2]);
    expect(materials.slice(1)).toMatchObject([{ young: 1e7 }, { young: Infinity, friction: 0.2 }]);
    expect(choices["walls.0.material"].value).toBe("b");
  });

  test("exists in the stages named, and only then has a wrong side", () => {
    const run = [{ name: "fill", steps: 1 }, { steps: 1 }, { name: "empty", steps: 1 }];
    const lid = { plane: { point: [0, 0, 1], normal: [0, 0, 1] } };
    const { setup } = built({ ...SOLID, run, walls: [{ ...lid, stages: ["empty", 1] }] });
    expect(setup.walls[0].stages).toEqual([1, 2]);
    refused({ run, walls: [{ ...lid, stages: ["fill"] }] }).toThrow(/is behind walls\.0/);
    refused({ run, walls: [{ ...lid, stages: [3] }] }).toThrow(/no stage "3".\n.*fill, 1 and empty/);
  });

  test("raises the question of units", () => {
    expect(built({ ...SOLID, walls: [{ file: "w.off" }] }, SHEET).warnings).toEqual([
      expect.stringMatching(/100 m × 50 m.*units right/),
    ]);
    refused({ walls: [{ file: "w.off", unit: "km" }] }).toThrow(/Are the units right/);
  });

  test.each([
    [{ cylinder: { from: [0, 0, 0], to: [0, 0, 0], radius: 1 } }, /cylinder\.to: the two ends are the same/],
    [{ cone: { from: [0, 0, 0], to: [0, 0, 1], radii: [0, 0] } }, /walls\.0: .*greater radius/],
    [{ ...FLOOR, position: [0, 0, 1] }, /position: this key would have no effect beside "plane"/],
    [{ file: "s.yaml" }, /this is not a mesh/],
  ])("%j is refused", (wall, message) => {
    refused({ walls: [wall] }).toThrow(message);
  });

  test.skipIf(!existsSync("../shared/scenes/drum.yaml"))("turns in drum.yaml as written (needs ../shared)", () => {
    const { walls } = loadScene("../shared/scenes/drum.yaml").simulation.model.setup;
    expect(walls[0].motion.parts).toMatchObject([{ from: 0.4, turn: { angle: { rate: (20 * Math.PI) / 30 } } }]);
    expect(walls[0].pivot).toEqual([-0.197452, 0.226937, 0]);
  });
});

describe("a periodic direction", () => {
  test("opens a box", () => {
    const { setup } = built({ ...SOLID, periodic: { y: [0, "50 cm"] }, walls: [ROOM] });
    expect(setup.periodic).toEqual([null, [0, 0.5], null]);
    expect(setup.walls[0].planes.map(({ normal }) => normal[1])).toEqual([0, 0, 0, 0]);
  });

  test.each([
    [{ periodic: { x: [1, 0] } }, /periodic\.x: the first end is above the second/],
    [{ periodic: { x: [1, 1] } }, /the two are equal/],
    [{ periodic: { x: [0, "1 mm"] } }, /2 mm across, and the periodic span in x is 1 mm/],
    [{ periodic: { z: [0, 1] }, walls: [FLOOR] }, /crosses the periodic direction z/],
    [{ periodic: { x: [0, 0.4] }, grains: [{ count: 2, region: ROOM }] }, /the region is wider/],
  ])("%j is refused", (scene, message) => {
    refused(scene).toThrow(message);
  });
});

describe("an inlet", () => {
  const inlet = (keys, scene = SOLID) => built({ ...scene, grains: [{ region: ROOM, ...keys }] }).setup.batches[0];
  const massOf = ({ grains }) => total(grains.map(({ size }) => (2650 * Math.PI * size ** 3) / 6));

  test("gives its rate exactly, until the run ends", () => {
    const batch = inlet({ rate: "36 kg/h", start: 0.5, size: { uniform: ["1 mm", "3 mm"], by: "mass" } });
    expect(batch).toMatchObject({ byMass: true, start: 0.5 });
    expect(massOf(batch) / batch.over).toBeCloseTo(0.01, 14);
    expect(batch.over).toBeCloseTo(1.5, 3);
  });

  test("ends after its time or its count", () => {
    const each = (2650 * Math.PI * 0.002 ** 3) / 6;
    expect(inlet({ rate: 100 * each, over: 0.5 }).grains).toHaveLength(50);
    expect(inlet({ rate: 100 * each, count: 30 }).over).toBeCloseTo(0.3, 13);
    expect(inlet({ rate: 2650 * Math.PI * 1e-6 * 10, region: FLAT_ROOM }, FLAT).grains).toHaveLength(20);
  });

  test.each([
    [{ rate: 1e-9 }, /rate: .*one grain has.*\n.*units right/],
    [{ rate: 1e4 }, /more than the limit/],
    [{ rate: "1 kg" }, /not a unit of a mass rate/],
    [{ rate: 1, count: 5, over: 1 }, /already decide the time/],
    [{ rate: 1, start: 3 }, /the run ends at 2 s/],
    [{ rate: 1, region: undefined }, /a rate needs a region/],
  ])("%j is refused", (keys, message) => {
    expect(() => inlet(keys)).toThrow(message);
  });

  test("needs an end", () => {
    expect(() => inlet({ rate: 0.1 }, { ...SOLID, run: { until: "rest" } })).toThrow(/would never stop/);
  });
});

test("outlets take what is in a region, below a height or behind a plane", () => {
  const outlets = [
    { below: -1 },
    { below: { point: [2, 0, 0], normal: [-1, 0, 0] } },
    { name: "bin", region: { cylinder: { from: [0, 0, 1], to: [0, 0, 2], radius: 0.1 } } },
  ];
  const { setup } = built({ ...SOLID, gravity: [0, -9.81, 0], outlets });
  const takerOf = (point) => setup.outlets.find(({ region }) => depthIn(region, point) > 0)?.name;
  const points = [
    [0, -1.1, 0],
    [2.1, 0, 0],
    [0, 0, 1.5],
    [1.9, -0.9, -5],
  ];
  expect(points.map(takerOf)).toEqual(["outlet", "outlet2", "bin", undefined]);
  refused({ outlets: [outlets[2], outlets[2]] }).toThrow(/another outlet is named "bin"/);
});

test("many grains are stored in few bytes, and come back whole", () => {
  const table = { time: Array.from({ length: 500 }, (_, k) => k), x: Array(500).fill(0) };
  const lattice = (counts, z) => ({ spacing: 0.01, counts, origin: [0, 0, z] });
  const grains = [
    { lattice: lattice([30, 1, 1], -1), motion: { table } },
    { lattice: lattice([30, 30, 30], 0), size: { uniform: [1e-3, 2e-3] } },
  ];
  const { setup } = built({ ...SOLID, grains });
  const bytes = writeCheckpoint(setup);
  expect(bytes.length / setup.grains.length).toBeLessThan(70);
  const back = readCheckpoint(bytes, "f");
  expect(JSON.stringify(back) === JSON.stringify(setup)).toBe(true);
});

test("a material of which nothing is made gets a warning", () => {
  const scene = { ...SOLID, materials: { glass: {}, glas: {} }, grains: [{ material: "glass" }] };
  expect(built(scene).warnings).toEqual([expect.stringMatching(/materials.glas: .*misspelt/)]);
});
