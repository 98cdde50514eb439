import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError } from "../../src/engine/errors.js";
import { adoptMesh } from "../../src/fem/mesh/foreign.js";
import { readGmsh } from "../../src/formats/gmsh/read.js";
import { readGrading } from "../../src/formats/grading.js";
import { readHarmonics } from "../../src/formats/harmonics.js";
import { readLammpsData } from "../../src/formats/lammps/data.js";
import { readLammpsDump } from "../../src/formats/lammps/dump.js";
import { MESH_READERS, MESH_WRITERS } from "../../src/formats/mesh/index.js";
import { readOutline } from "../../src/formats/outline.js";
import { translated } from "../../src/shape/geometry/transform.js";
import { repairMesh } from "../../src/shape/repair/repair.js";
import { sphereMesh } from "../../src/shape/sphere-mesh.js";
import { gmshSample } from "./gmsh-samples.js";
import { bytesOf, facesOf, pointsOf } from "./support.js";

const ball = sphereMesh(12);
const body = [...pointsOf(ball), ...facesOf(ball).map((face) => [3, ...face])].map((row) => row.join(" ")).join("\n");
const plyHeader = `ply\nformat ascii 1.0\nelement vertex 12\n${[..."xyz"].map((axis) => `property float ${axis}\n`).join("")}`;
const solid = (format) => (bytes, file) => repairMesh(MESH_READERS[format](bytes, file));
const DUMP =
  "ITEM: TIMESTEP\n1\nITEM: NUMBER OF ATOMS\n1\nITEM: BOX BOUNDS\n0 1\n0 1\n0 1\nITEM: ATOMS id xs ys zs radius\n1 0 0 0 1\n";

const SAMPLES = [
  ...[...MESH_WRITERS].map(([format, write]) => [format, solid(format), write(ball)]),
  ["text stl", solid("stl"), MESH_WRITERS.get("stl")(translated(ball, [1e3, 0, 0]))],
  [
    "text ply",
    solid("ply"),
    bytesOf(`${plyHeader}element face 20\nproperty list uchar int vertex_index\nend_header\n${body}`),
  ],
  ["off", solid("off"), bytesOf(`OFF\n12 20 0\n${body}`)],
  ["harmonics", readHarmonics, bytesOf("0 0 9 0\n1 1 0.2 0.3\n1 0 0.1 0\n1 -1 -0.2 0.3\n")],
  ["grading", readGrading, bytesOf('sample,"size (mm)",retained\nA,2,10\nA,1,60\nA,<1,30\n')],
  ["outline", readOutline, bytesOf("x;y\n0;0\n1,5;0\n0;2\n")],
  ["data", readLammpsData, bytesOf("t\n1 atoms\n0 1 xlo xhi\nAtoms\n1 1 1 1 0 0 0\nVelocities\n1 0 0 0 0 0 0\n")],
  ...[2.2, 4.1].flatMap((version) =>
    [false, true].map((isBinary) => [
      `Gmsh ${version} ${isBinary ? "binary" : "text"}`,
      (bytes, file) => adoptMesh(readGmsh(bytes, file)),
      gmshSample(version, isBinary, isBinary ? 10 : 9),
    ]),
  ),
  ["dump", readLammpsDump, bytesOf(DUMP + DUMP)],
];
const TOKENS = [
  "",
  "\n",
  " ",
  "-",
  "#",
  '"',
  ",",
  ";",
  "\\",
  "\0",
  "1e999",
  "nan",
  "4294967295",
  "999",
  "-1",
  "0.5",
  "\ufeff",
];
const edit = fc.record({
  at: fc.noBias(fc.nat(1e6)),
  cut: fc.constantFrom(0, 1, 1, 4, 30, 1e6),
  put: fc.oneof(fc.constantFrom(...TOKENS).map(bytesOf), fc.uint8Array({ maxLength: 4 })),
});

test.each(SAMPLES)("a damaged %s file gives a result or a refusal that can be read", (_, read, sample) => {
  expect(read(sample, "a")).toBeDefined();
  fc.assert(
    fc.property(fc.array(edit, { minLength: 1, maxLength: 3 }), (edits) => {
      let bytes = sample;
      for (const { at, cut, put } of edits) {
        const start = at % (bytes.length + 1);
        bytes = Buffer.concat([bytes.subarray(0, start), put, bytes.subarray(start + cut)]);
      }
      try {
        read(bytes, "a");
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        expect(error.message).toMatch(/^.{10,250}\n {2}.{5,300}$/);
        expect(error.message).not.toMatch(/undefined/);
      }
    }),
    { seed: 1, numRuns: Number(process.env.FUZZ_RUNS ?? 300) },
  );
});
