import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { runScript } from "../../bench/synthetic.js";
import { writePolyData } from "../../src/formats/vtk.js";
import { DamagedFile, readPolyData } from "../../src/formats/vtk-read.js";
import { resume, run } from "../../src/index.js";
import { cellCorners } from "../../src/run/drawing/framing.js";
import { readMesh, readPoints } from "../../src/run/frames/read.js";
import { resultFiles, scratch } from "../run/scratch.js";
import { bernoulli, DICE, dice, flowRun, pastCylinder, ring } from "./runs.js";

const READ = `
import json, sys
from vtkmodules.vtkCommonCore import vtkDataArray
from vtkmodules.vtkIOXML import vtkXMLPolyDataReader
def read(path):
    reader = vtkXMLPolyDataReader()
    reader.SetFileName(path)
    reader.Update()
    mesh = reader.GetOutput()
    flat = lambda array: [array.GetValue(i) for i in range(array.GetNumberOfValues())]
    found = {"lines": mesh.GetNumberOfLines(), "polys": mesh.GetNumberOfPolys(), "units": {}}
    found["points"] = flat(mesh.GetPoints().GetData()) if mesh.GetNumberOfPoints() else []
    for data in (mesh.GetPointData(), mesh.GetCellData(), mesh.GetFieldData()):
        for array in map(data.GetArray, range(data.GetNumberOfArrays())):
            found[array.GetName()] = flat(array)
            found["units"][array.GetName()] = array.GetInformation().Get(vtkDataArray.UNITS_LABEL())
    return found
print(json.dumps([read(path) for path in sys.argv[1:]]))
`;
const python = (...args) => spawnSync("/usr/bin/python3", ["-c", ...args], { encoding: "utf8" });

test.skipIf(!process.env.CI && python("import vtkmodules.vtkIOXML").status !== 0)(
  "VTK reads contacts, moving walls and fields (needs python3-vtk9)",
  async () => {
    const [dry, wet] = [scratch(), scratch()];
    const walls = (time) => [{ present: time < 4, shift: [0, 0, time], orientation: [0, 0, 0, 1] }];
    await runScript(dry, { ...DICE, output: { frames: "surfaces" } }, { ...dice, walls });
    await flowRun(wet);
    const files = [
      ...["grains-000002", "contacts-000000", "walls-000002", "walls-000004"].map((name) => join(dry, "frames", name)),
      ...["fields-fluid-000001", "contacts-000001", "grains-000001"].map((name) => join(wet, "frames", name)),
    ];
    const { stdout, stderr } = python(READ, ...files.map((file) => `${file}.vtp`));
    expect(stderr).toBe("");
    const [grains, contacts, moved, gone, fluid, none] = JSON.parse(stdout);
    expect(grains).toMatchObject({ id: [3, 7], TimeValue: [2], wall_present: [1], wall_shift: [0, 0, 2] });
    expect(contacts).toMatchObject({ first: [3], second: [7], force: [-3, 0, 4], points: [-2, 0, 0.6, 2, 0, 0.8] });
    expect(new Set(moved.points.filter((_, i) => i % 3 === 2))).toEqual(new Set([2, 5]));
    expect([gone.polys, none.lines]).toEqual([0, 0]);
    expect(fluid).toMatchObject({ polys: 2 * 24 * 96, units: { velocity: "m/s", pressure: "Pa" } });
    const [x, y] = fluid.points.slice(3 * 500);
    expect(fluid.velocity.slice(3 * 500, 3 * 501)).toEqual([...pastCylinder(x, y), 0]);
    expect(fluid.pressure[500]).toBe(bernoulli(x, y));
    expect(readFileSync(join(wet, "frames.pvd"), "utf8")).toContain('part="1" file="frames/fields-fluid-000001.vtp"');
  },
);

test("a frame holds the sheared cell, whose outline spans the grains where it does not repeat", async () => {
  const cellAfter = async (periodic, stage) => {
    const out = scratch();
    const scene = { shapes: { ball: { sphere: { radius: 0.1 } } }, grains: [{ position: [1.5, 0.5, 0.5] }] };
    await run({ ...scene, gravity: [0, 0, 0], periodic, run: stage }, { out, threads: 1 });
    const last = readdirSync(join(out, "frames")).findLast((name) => name.startsWith("grains-"));
    const scenery = JSON.parse(readFileSync(join(out, "frames/scenery.json"), "utf8"));
    return cellCorners(readPoints(readPolyData(readFileSync(join(out, "frames", last))), scenery));
  };
  const near = (point) => point.map((value) => expect.closeTo(value, 9));
  const sheared = await cellAfter(
    { x: [1, 3], y: [0, 1], z: [0, 1] },
    {
      deform: {
        gradient: [
          [1, 0.25, 0],
          [0, 1, 0],
          [0, 0, 1],
        ],
        increments: 2,
      },
    },
  );
  expect([sheared[0], sheared[7]]).toEqual([near([1, 0, 0]), near([3.25, 1, 1])]);
  const slab = await cellAfter({ x: [1, 3], y: [0, 1] }, { steps: 1 });
  expect([slab[0], slab[7]]).toEqual([near([1, 0, 0.4]), near([3, 1, 0.6])]);
  expect(await cellAfter(undefined, { steps: 1 })).toEqual([]);
});

test("a mesh of fields is read back as it was given", async () => {
  const folder = scratch();
  await flowRun(folder);
  const data = readPolyData(readFileSync(join(folder, "frames/fields-fluid-000000.vtp")));
  expect(readMesh(data, "fluid")).toEqual(ring(pastCylinder, bernoulli));
});

test("any name and numbers are read back, and every cut of the file is noticed", () => {
  const numbers = fc.float64Array({ minLength: 3, maxLength: 3 });
  const name = fc.string({ unit: "grapheme", minLength: 1 });
  const property = fc.property(name, numbers, fc.nat(), (text, values, cut) => {
    const pointFields = { [text]: { values, components: 3, unit: text } };
    const bytes = writePolyData({ positions: values, pointFields });
    expect(readPolyData(bytes)).toMatchObject({ positions: values, pointFields });
    expect(() => readPolyData(bytes.subarray(0, cut % bytes.length))).toThrow(DamagedFile);
  });
  fc.assert(property, { seed: 1 });
});

test("a real run's contacts and moving walls survive a resume byte for byte", async () => {
  const scene = {
    gravity: [0, 0, -10],
    shapes: { ball: { sphere: { radius: 0.01 } } },
    grains: [{ lattice: { spacing: 0.02, counts: [1, 1, 2], origin: [0, 0, 0.01] } }],
    walls: [{ plane: { point: [0, 0, 0], normal: [0, 0, 1] }, motion: { slide: [0, 0, 0.001] } }],
    run: { steps: 200 },
  };
  const [whole, broken] = [scratch(), scratch()];
  const { time } = await run(scene, { out: whole, threads: 1 });
  const stopper = new AbortController();
  const onProgress = ({ steps }) => steps > 50 && stopper.abort();
  expect((await run(scene, { out: broken, threads: 1, signal: stopper.signal, onProgress })).steps).toBeLessThan(200);
  expect(readFileSync(join(broken, "report.html"), "utf8")).toContain(">interrupted<");
  await resume(broken, { threads: 1 });
  const files = resultFiles(whole);
  expect(resultFiles(broken)).toEqual(files);
  expect(readFileSync(join(broken, "report.html"), "utf8")).toContain(">finished<");

  const all = (kind) => Object.keys(files).filter((name) => name.startsWith(`frames/${kind}-`));
  const read = (name) => readPolyData(Buffer.from(files[name], "latin1"));
  expect(read(all("grains").at(-1)).globalFields.wall_shift.values[2]).toBeCloseTo(0.001 * time, 12);
  const seconds = all("contacts").flatMap((name) => [...read(name).cellFields.second.values]);
  expect(new Set(seconds)).toEqual(new Set([-1, read(all("grains")[0]).pointFields.id.values[1]]));
});
