// Every parser of the package, each with sound files to damage.
import { createHash } from "node:crypto";
import { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { evaluate } from "../../../src/compute/expression.js";
import { InputError } from "../../../src/engine/errors.js";
import { readCheckpoint, writeCheckpoint } from "../../../src/formats/checkpoint.js";
import { MESH_WRITERS } from "../../../src/formats/mesh/index.js";
import { collectionEntry, writePolyData } from "../../../src/formats/vtk.js";
import { DamagedFile, readCollection, readPieceIndex, readPolyData } from "../../../src/formats/vtk-read.js";
import { loadCheckpoint } from "../../../src/run/checkpoints.js";
import { readMesh, readWalls } from "../../../src/run/frames/read.js";
import { readCurves } from "../../../src/run/series.js";
import { collect } from "../../../src/run/sweep/collect.js";
import { RunSource } from "../../../src/run/view/run-source.js";
import { parseExpression } from "../../../src/scene/expression.js";
import { Faults } from "../../../src/scene/faults.js";
import { loadScene } from "../../../src/scene/load.js";
import { sampleOf } from "../../../src/scene/sample.js";
import { reportIssues } from "../../../src/scene/schema/messages.js";
import { sceneOutline } from "../../../src/scene/schema/outline.js";
import { sceneSchema } from "../../../src/scene/schema/scene.js";
import { parseAssignment, parseVariation, SceneDocument } from "../../../src/scene/source/document.js";
import { ANY_QUANTITY, DENSITY, parseQuantity, unitInSI } from "../../../src/scene/units.js";
import { sphereMesh } from "../../../src/shape/sphere-mesh.js";
import { gmshSample } from "../gmsh-samples.js";
import { BALL, TEXT_SAMPLES } from "../text-samples.js";

export interface Parser {
  /** Where the input goes, within a folder of its own. */
  file: string;
  samples: (string | Uint8Array)[];
  /** Fills the folder with the files that lie beside the input. */
  prepare?(folder: string): void;
  read(path: string, folder: string): unknown;
}

const STORED = "test/release/stored";
const textOf = (path: string): string => readFileSync(path, "utf8");
const stored = (name: string): Uint8Array => readFileSync(join(STORED, name));

function finite(value: number): void {
  if (!Number.isFinite(value)) throw new Error(`It was read as ${value}.`);
}

function checkKeys(path: string): void {
  const document = SceneDocument.fromFile(path, sceneOutline());
  const faults = new Faults(document.locate);
  reportIssues(sceneSchema.safeParse(document.data).error?.issues ?? [], document, faults);
  faults.throwIfAny();
}

const changed = (key: string, value: unknown) => loadScene(BALL, { set: { [key]: value } }).inputs();

/** A checksum that fits lets the damage reach the parser. */
function readResealed(path: string): void {
  const body = readFileSync(path);
  const bytes = Buffer.concat([body, createHash("sha256").update(body).digest()]);
  for (const how of [{}, { rows: true, streams: true, unheld: ["grains"] }])
    if (readCheckpoint(bytes, path, how) === undefined) throw new InputError("it is damaged.", "Restore it.");
}

function readFrame(path: string): void {
  try {
    const data = readPolyData(readFileSync(path));
    readMesh(data, "fluid");
    readWalls(data, 1);
  } catch (error) {
    throw error instanceof DamagedFile ? new InputError(`it ${error.message}.`, "Run it again.") : error;
  }
}

const SUMMARY = JSON.stringify({
  ...JSON.parse(textOf(`${STORED}/rigid/summary.json`)),
  status: "finished",
  choices: {},
  warnings: ["A warning."],
  tests: [{ stage: 1, test: "biaxial", peak_strain: 0.1 }],
});
const SWEEP = JSON.stringify({
  program: "grainworks",
  format: 1,
  keys: ["run.duration"],
  cases: [
    { values: [1], digest: "0" },
    { values: [-1], refusal: "It is negative." },
  ],
  seeds: 2,
  slurm: { options: [], jobs: ["1"] },
});

function prepareSweep(folder: string): void {
  const files = {
    "sweep.json": SWEEP,
    "scenes/0001/scene.yaml": JSON.stringify(BALL),
    "runs/0001/summary.json": SUMMARY,
  };
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
}

const cell = loadCheckpoint(`${STORED}/cell`);
const ball = sphereMesh(12);
const field = (values, components = 1) => ({ values, components, unit: "m/s" });

export const PARSERS: Record<string, Parser> = {
  ...Object.fromEntries(
    Object.entries(TEXT_SAMPLES).map(([name, { file, text, read }]) => [name, { file, samples: [text], read }]),
  ),
  "binary STL": { ...TEXT_SAMPLES.STL, samples: [MESH_WRITERS.get("stl")(ball)] },
  "binary PLY": { ...TEXT_SAMPLES.PLY, samples: [MESH_WRITERS.get("ply")(ball)] },
  "Gmsh of the second order": {
    ...TEXT_SAMPLES["Gmsh 4.1"],
    samples: [2.2, 4.1].flatMap((version) => [gmshSample(version, true, 10), gmshSample(version, false, 9)]),
  },
  "keys of the examples": {
    file: "scene.yaml",
    samples: readdirSync("examples")
      .filter((name) => name.endsWith(".yaml"))
      .map((name) => textOf(`examples/${name}`).replace(/^#.*\n/gm, "")),
    read: checkKeys,
  },
  aliases: {
    file: "scene.yaml",
    samples: [
      "materials:\n  a: &a { density: 2 g/cm3 }\n  b: { <<: [*a], friction: 0 }\nshapes:\n  ? c\n  : { sphere: { radius: &r 1 } }\n" +
        "grains:\n  - material: >-\n      b\n    position: [*r, !!int 0, '0']\nrun: { duration: *r }\n",
    ],
    read: (path) => loadScene(path).inputs(),
  },
  quantity: {
    file: "value.txt",
    samples: ["2.5e3 kg/m^3", "-1.5 mPa s", "3 g·cm⁻³"],
    read: (path) => finite(parseQuantity(textOf(path), ANY_QUANTITY)),
  },
  unit: { file: "value.txt", samples: ["g^1/cm^3"], read: (path) => finite(unitInSI(textOf(path), DENSITY)) },
  formula: {
    file: "value.txt",
    samples: ["-0.5 * sin(2*pi*t)^2 + max(t, 1e-3) / (1 + t**2)"],
    read: (path) => evaluate(parseExpression(textOf(path), ["t"]), [1]),
  },
  "--set": {
    file: "value.txt",
    samples: ["grains[0].position=[0, 1 mm, 2]", "shapes.ball={ sphere: { radius: '2 mm' } }"],
    read: (path) => changed(...parseAssignment(textOf(path))),
  },
  "--vary": {
    file: "value.txt",
    samples: ["run.duration=1,2 ms,'3 s'", "grains.0.velocity=[0,0,1],[1,0,0]"],
    read(path) {
      const [key, values] = parseVariation(textOf(path));
      for (const value of values.slice(0, 3)) changed(key, value);
    },
  },
  checkpoint: {
    file: "checkpoint/latest.bin",
    samples: [stored("rigid/checkpoint/latest.bin")],
    prepare: (folder) => cpSync(`${STORED}/rigid`, folder, { recursive: true }),
    read: (_, folder) => loadCheckpoint(folder),
  },
  "checkpoint with a fitting checksum": {
    file: "state.bin",
    samples: [
      writeCheckpoint({
        grains: Array.from({ length: 4098 }, (_, id) => ({
          shape: 1,
          at: id < 4096 ? 0 : [id, 1],
          key: `${id > 4096}`,
        })),
        arrays: { reals: Float64Array.of(1, 2), ids: Uint32Array.of(3) },
        young: Infinity,
      }).subarray(0, -32),
    ],
    read: readResealed,
  },
  "sample.bin": {
    file: "sample.bin",
    samples: [writeCheckpoint(sampleOf(cell.plan.simulation, () => cell.checkpoint.engine))],
    read: (sample) =>
      loadScene({ dimensions: cell.plan.simulation.scenery.dimensions, sample, run: { oedometer: { strain: 0.1 } } }),
  },
  "summary.json": {
    file: "runs/0001/summary.json",
    samples: [SUMMARY],
    prepare: prepareSweep,
    read: (path, folder) => [collect(folder), new RunSource(dirname(path)).index()],
  },
  "sweep.json": { file: "sweep.json", samples: [SWEEP], prepare: prepareSweep, read: (_, folder) => collect(folder) },
  "series.csv": {
    file: "series.csv",
    samples: ['time,"a b",c\n0,1,\n0.5,2,3\n1,-1,4\n'],
    read: (path) => readCurves(path, 30),
  },
  "VTK frame": {
    file: "frame.vtp",
    samples: [
      writePolyData({
        positions: new Float64Array(9),
        triangles: Uint32Array.of(0, 1, 2),
        segments: Uint32Array.of(0, 1),
        pointFields: { velocity: field(new Float64Array(9), 3), id: field(new Uint32Array(3)) },
        cellFields: { wall: field(new Uint32Array(2)) },
        globalFields: { TimeValue: field(Float64Array.of(1)) },
      }),
    ],
    read: readFrame,
  },
  "VTK indices": {
    file: "frames.pvd",
    samples: [`${collectionEntry(0.5, 0, "frames/a.vtp")}<Piece Source="a-0.vtp"/>\n`],
    read: (path) => [readCollection(textOf(path)), readPieceIndex(textOf(path))],
  },
};
