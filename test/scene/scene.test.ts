import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { sceneDocuments } from "../../scripts/scene-reference.js";
import { InputError } from "../../src/engine/errors.js";
import { loadScene } from "../../src/scene/load.js";
import { parseAssignment } from "../../src/scene/source/document.js";
import { scratch } from "../run/scratch.js";

const BASE = `materials:
  rock: { density: 2.5 g/cm3 }
shapes:
  die: { cube: { edge: 1 cm } }
grains:
  - shape: die
    position: [0, 0, 2 cm]
walls:
  - { name: tray, box: { min: [-0.1, -0.1, 0], max: [0.1, 0.1, 0.1] } }
run: { duration: 1 s }
`;

function load(text, assignments = [], files = {}) {
  const folder = scratch();
  for (const [name, content] of Object.entries({ "s.yaml": text, ...files }))
    writeFileSync(join(folder, name), content);
  return loadScene(join(folder, "s.yaml"), { set: Object.fromEntries(assignments.map(parseAssignment)) }).simulation;
}
const setupOf = (...args) => load(...args).model.setup;
const withGrains = (entries) => BASE.replace(/grains:.*walls:/s, `grains: ${entries}\nwalls:`);
const REGION = "region: { box: { min: [0, 0, 0], max: [0.1, 0.1, 0.1] } }";

describe("a scene", () => {
  test("is put into SI, with defaults", () => {
    const setup = setupOf(BASE);
    expect(setup.materials).toEqual([
      { name: "rock", density: 2500, young: 1e7, poisson: 0.25, friction: 0.5, restitution: 0.5 },
    ]);
    expect(setup.grains[0]).toMatchObject({
      id: 0,
      position: [0, 0, 0.02],
      orientation: [1, 0, 0, 0],
      key: "grains.0",
    });
    expect(setup.grains[0].size).toBeCloseTo(0.01 * Math.cbrt(6 / Math.PI), 15);
    expect(setup.gravity).toEqual([0, 0, 0]);
    expect(setup.stages).toEqual([{ duration: 1 }]);
  });

  test("leaves out the open faces of a box", () => {
    const { planes } = setupOf(BASE, ["walls.0.box.open=[top, left, front, back]"]).walls[0];
    expect(planes).toEqual([
      { point: [0.1, 0, 0.05], normal: [-1, 0, 0] },
      { point: [0, 0, 0], normal: [0, 0, 1] },
    ]);
  });

  test("counts ids in its order, and draws each grain from its own stream", () => {
    const entries = (
      count,
    ) => `[{ lattice: { spacing: [2 cm, 3 cm, 1], counts: [2, 2, 1], origin: [0, 0, 1 cm] }, orientation: random },
      { count: ${count}, size: { uniform: [1 mm, 3 mm] }, over: 1 s, ${REGION} }]`;
    const { grains, batches } = setupOf(withGrains(entries(1000)));
    expect(grains.map(({ position }) => position)).toEqual([
      [0, 0, 0.01],
      [0.02, 0, 0.01],
      [0, 0.03, 0.01],
      [0.02, 0.03, 0.01],
    ]);
    expect(new Set(grains.map(({ orientation }) => orientation[0])).size).toBe(4);
    const sizes = batches[0].grains.map(({ size }) => size);
    expect(batches[0]).toMatchObject({ over: 1, key: "grains.1" });
    expect(batches[0].grains[0].id).toBe(4);
    expect(sizes.every((size) => size > 1e-3 && size < 3e-3)).toBe(true);
    expect(sizes.reduce((sum, size) => sum + size) / 1000).toBeCloseTo(2e-3, 4);
    expect(setupOf(withGrains(entries(5))).batches[0].grains).toEqual(batches[0].grains.slice(0, 5));
    expect(setupOf(withGrains(entries(5)), ["seed=2"]).batches[0].grains[0].size).not.toBe(sizes[0]);
  });

  test("builds every kind of shape at its size", () => {
    const kinds = [
      ["{ box: { size: [1, 2, 3] } }", 6],
      ["{ ellipsoid: { radii: [1, 2, 3] }, vertices: 50 }", 8 * Math.PI],
      ["{ cylinder: { radius: 1, length: 3 } }", 3 * Math.PI],
      ["{ superquadric: { radii: [1, 1, 1], exponents: [1, 1] } }", 4 / 3],
      ["{ octahedron: { edge: 1 } }", Math.SQRT2 / 3],
      ["{ random: { size: 2 }, vertices: 40 }", (4 * Math.PI) / 3],
      ["{ file: t.off, unit: km }", 1e9 / 6],
    ];
    const tetrahedron = "OFF\n4 4 0\n0 0 0\n1 0 0\n0 1 0\n0 0 1\n3 0 2 1\n3 0 1 3\n3 0 3 2\n3 1 2 3\n";
    for (const [entry, volume] of kinds) {
      const [shape] = setupOf(BASE, ["walls=null", `shapes.die=${entry}`], { "t.off": tetrahedron }).shapes;
      expect(shape.mass.volume / volume, entry).toBeCloseTo(1, 6);
    }
  });

  test("takes --set through aliases and merges, changing one place only", () => {
    const text = BASE.replace("rock: {", "rock: &r {").replace(
      "shapes:",
      "  same: *r\n  ice: { <<: *r, friction: 0 }\nshapes:",
    );
    const setup = setupOf(`${text}output:\n`, [
      "materials.same.density=1 t/m^3",
      "grains[0].material=ice",
      "grains.0.position.2=3 cm",
      "walls.0.material=rock",
      "walls.1={ material: ice, plane: { normal: [0, 0, 2] } }",
      "run.duration=null",
      "run.steps=5",
      "contact={ exponent: 2, stiffness: 3 kJ/m^6 }",
    ]);
    expect(setup.materials.map(({ density }) => density)).toEqual([2500, 1000, 2500]);
    expect(setup.grains[0]).toMatchObject({ material: 2, position: [0, 0, 0.03] });
    expect(setup.walls[1].planes).toEqual([{ point: [0, 0, 0], normal: [0, 0, 1] }]);
    expect(setup).toMatchObject({ stages: [{ steps: 5 }], contact: { exponent: 2, stiffness: 3000 } });
  });

  const shared = ["pour", "impact", "incline"].map((name) => `../shared/scenes/${name}.yaml`);
  test.skipIf(!existsSync(shared[0]))("of the fixed interface is built as written (needs ../shared)", () => {
    expect(shared.map((file) => loadScene(file).grainCount)).toEqual([1200, 2, 1]);
  });
});

describe("a fault", () => {
  test.each([
    ["density", "densty", /s\.yaml:2: materials\.rock\.densty: unknown key.*\n {2}Did you mean "density"/],
    ["position", "postion", /s\.yaml:7: grains\.0\.postion: .*\n.*"position"/],
    ["duration: 1 s", "duration: 1 s, stpe: 1", /s\.yaml:10: run\.stpe: .*\n.*"step"/],
    ["{ duration: 1 s }", "[{ steps: 1 }, { duration: 1 m }]", /:10: run\.1\.duration: "m" is not a unit of a time/],
    ["{ duration: 1 s }", "{ until: reste }", /run\.until: .*\n.*Did you mean "rest"/],
    ["{ duration: 1 s }", "{ step: 1 }", /run: this stage has no end/],
    ["run: { duration: 1 s }", "", /s\.yaml:1: run: this key is missing/],
    ["2.5 g/cm3", "-1", /:2: materials\.rock\.density: -1 is out of range.\n.*above 0/],
    ["2.5 g/cm3", ".inf", /:2: materials\.rock\.density: Infinity cannot/],
    ["[0, 0, 2 cm]", "[0, 2 cm]", /:7: grains\.0\.position: a list of 2 cannot stand here.\n.*\[x, y, z\]/],
    ["[0, 0, 2 cm]", "[0, 0, -2 cm]", /:6: grains\.0: the centre of grain 0.*behind walls\.0/],
    ["shape: die", "shape: dei", /:6: grains\.0\.shape: .*\n.*"die"/],
    ["shape: die", "shape: [die, die]", /one grain has one shape/],
    ["shape: die", "size: { uniform: [1 mm, 2 s] }", /:6: grains\.0\.size\.uniform\.1: "s" is not a unit of a length/],
    ["shape: die", "size: { uniform: [2 mm, 1 mm] }", /first size is above the second/],
    ["shape: die", "orientation: [0, 0, 0, 0]", /grains\.0\.orientation: a quaternion of zeros/],
    ["shape: die", "orientation: [1, 0, 0]", /grains\.0\.orientation: a list of 3/],
    ["shape: die", "orientation: randon", /Did you mean "random"/],
    ["shape: die", "over: 1 s", /grains\.0\.over: this key would have no effect.\n.*"count"/],
    ["shape: die", `count: 3\n    ${REGION}`, /:8: grains\.0\.position: this key would have no effect beside "count"/],
    ["position: [0, 0, 2 cm]", "count: 3", /a count needs a region/],
    ["position: [0, 0, 2 cm]", `count: 2.5\n    ${REGION}`, /2.5 is not a whole number/],
    ["position: [0, 0, 2 cm]", `count: 1e9\n    ${REGION}`, /from 1 to 250000000/],
    ["position: [0, 0, 2 cm]", "lattice: { spacing: 1, counts: [1e4, 1e4, 1e4] }", /more than the limit/],
    ["position: [0, 0, 2 cm]", `count: 3\n    size: 10 µm\n    ${REGION}`, /10 µm across.*region.*Are the units right/],
    ["edge: 1 cm", "edge: 10", /:6: grains\.0: a grain is 12.4 m across.*box measures 200 mm.*Are the units right/],
    [
      "edge: 1 cm }",
      "edge: 1 cm }, vertices: 20",
      /shapes\.die\.vertices: this key would have no effect beside "cube"/,
    ],
    ["edge: 1 cm }", "edge: 1 cm }, file: a.stl", /"file" and "cube" exclude each other/],
    ["{ cube: { edge: 1 cm } }", "{ file: none.stl }", /s\.yaml:4: shapes\.die.*none\.stl: there is no such file/],
    ["{ cube: { edge: 1 cm } }", "{}", /shapes\.die: this entry does not say what it is/],
    ["name: tray", "open: [top]", /walls\.0\.open: .*\n.*inside "box"/],
    ["max: [0.1, 0.1, 0.1]", "max: [0.1, 0.1, 0]", /walls\.0\.box\.max: in z/],
    ["run:", "contact: { stiffness: 5 }\nrun:", /:10: contact\.stiffness: .*without an exponent/],
    ["run:", "shapes: {}\nrun:", /:10: the key "shapes" is also on line 3/],
    ["run:", "---\nrun:", /:10: a second document/],
    ["run:", "__proto__: 1\nrun:", /:10: this cannot be a key/],
    ["run:", "seed: &a [*a]\nrun:", /:10: the alias "a" has no anchor/],
    ["run:", "seed: !big 1\nrun:", /:10: this is not valid YAML/],
    ["  die:", "\tdie:", /:4: this is not valid YAML/],
  ])("is named when %j becomes %j", (old, replacement, message) => {
    expect(() => load(BASE.replace(old, replacement))).toThrow(message);
  });

  test.each([
    ["grains.0.cuont=3", /--set: grains\.0\.cuont: .*\n.*"count"/],
    ["grain.0.count=3", /--set: grain: .*\n.*"grains"/],
    ["grains.count=3", /--set: grains\.count: grains is a list of 1/],
    ["grains.2.count=3", /is a list of 1/],
    ["run.duration.x=3", /run\.duration is a single value/],
    ["run.until=null", /no such key to remove/],
    ["run.duration", /--set: run\.duration: a key or a value is missing/],
    ["gravity=[0, 0", /--set: gravity: this is not valid YAML/],
    ["__proto__.x=1", /not a path/],
  ])("is named in --set %s", (assignment, message) => {
    expect(() => load(BASE, [assignment])).toThrow(message);
  });

  test("does not hide the others", () => {
    const keys = BASE.replace("density", "densty")
      .replace("2 cm]", "2 kg]\n    over: 1")
      .replace("duration: 1 s", "steps: 0");
    expect(() => load(keys)).toThrow(/densty.*position\.2.*grains\.0\.over.*run\.steps/s);
    const names = BASE.replace("{ cube: { edge: 1 cm } }", "{ file: no.stl }").replace("shape: die", "shape: x");
    expect(() => load(names.replace("name: tray", "material: y"))).toThrow(/no\.stl.*named "x".*named "y"/s);
  });

  test("beyond the limits is refused", () => {
    const levels = Array.from({ length: 12 }, (_, i) => `a${i + 1}: &a${i + 1} [${Array(9).fill(`*a${i}`)}]`);
    expect(() => load(`a0: &a0 x\n${levels.join("\n")}`)).toThrow(/once its aliases are written out/);
    expect(() => load(`a: ${"[".repeat(9e5)}`)).toThrow(/nested more than 32 deep/);
    expect(() => load(`a:\n${"- ".repeat(1e5)}`)).toThrow(/nested more than 32 deep/);
    expect(() => load(`# ${"x".repeat(2e6)}`)).toThrow(/larger than a scene may be/);
    expect(() => load(`a: [${",".repeat(9e5)}]`)).toThrow(/more than 200000 values/);
    expect(() => load("")).toThrow(/the scene is empty/);
    expect(() => load(new Uint8Array([0, 1, 200, 0, 0, 3, 7]))).toThrow(/not a scene/);
  });

  test("in a damaged scene is never a crash", () => {
    const piece = fc.constantFrom(..."[]{}:,-&*!?|#'\"\n 0", "", "null", "true", "<<: ", "constructor", "1e400");
    const edits = fc.array(fc.tuple(fc.nat(BASE.length), fc.nat(8), piece), { minLength: 1, maxLength: 2 });
    const property = fc.property(edits, (list) => {
      try {
        load(list.reduce((text, [at, cut, put]) => text.slice(0, at) + put + text.slice(at + cut), BASE));
      } catch (error) {
        if (!(error instanceof InputError) || error.message.includes("undefined")) throw error;
      }
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });
});

describe("a table of grains", () => {
  const fromTable = (table, entries = "[{ from: g.csv, velocity: [1, 2, 3] }]") =>
    setupOf(withGrains(entries), [], { "g.csv": table }).grains;

  test("gives what it has, and its entry gives the rest", () => {
    const grains = fromTable("Start\r\nID;X (mm);z;vy\r\n7;1,5;0,02;0\r\n3;-20;0,05;0\r\n");
    expect(grains).toMatchObject([
      { id: 0, position: [-0.02, 0, 0.05], velocity: [1, 0, 3] },
      { id: 1, position: [0.0015, 0, 0.02] },
    ]);
    const ids = fromTable("id,z\n0,0.02\n2,0.05\n", "[{}, { from: g.csv }, {}]").map(({ id }) => id);
    expect(ids).toEqual([0, 1, 2, 3]);
  });

  test("finds a name whose accent was saved apart", () => {
    const files = { "g.csv": "shape,z\nde\u0301,0.02\n" };
    expect(
      setupOf(withGrains("[{ from: g.csv }]"), ["shapes.d\u00e9={ cube: { edge: 1 mm } }"], files).grains[0].shape,
    ).toBe(1);
  });

  test.each([
    ["x,sise\n0,1\n", /g\.csv:1: unknown column "sise".\n.*"size"/],
    ["x,shape\n0,die\n0,dice\n", /g\.csv:3: shape: the scene has no shape named "dice"/],
    ["id,x\n1,0\n1,0\n", /g\.csv:3: the id 1 is also on line 2/],
    ["x,size\n0,0\n", /g\.csv:2: a size of 0/],
    ["x,y\n0,0\n0,abc\n", /g\.csv:3: "abc"/],
    ["x (s),y\n0,0\n", /g\.csv:1: "s" is not a unit of a length/],
    ["0,0,0\n", /no header/],
    ["x,y\n", /no rows/],
  ])("%j is refused", (table, message) => {
    expect(() => fromTable(table)).toThrow(message);
  });
});

test("the reference page and the JSON Schema are current (npm run docs)", () => {
  for (const [path, text] of Object.entries(sceneDocuments())) expect(readFileSync(path, "utf8")).toBe(text);
});
