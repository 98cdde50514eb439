// One small, clean file for each reader of text, with the values that it stands for.
import { writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { adoptMesh } from "../../src/fem/mesh/foreign.js";
import { readGmsh } from "../../src/formats/gmsh/read.js";
import { readGrading } from "../../src/formats/grading.js";
import { readOutline } from "../../src/formats/outline.js";
import { loadCalibration } from "../../src/scene/calibration.js";
import { loadScene } from "../../src/scene/load.js";
import { readPoints } from "../../src/scene/measured.js";
import { readInputFile, readShapeFile } from "../../src/scene/shape-file.js";
import { massProperties } from "../../src/shape/mass.js";

export interface TextSample {
  file: string;
  /** A `table` has commas between its cells, and `words` have spaces. */
  kind: "yaml" | "table" | "words";
  text: string;
  read(path: string): unknown;
  values: unknown;
}

export const BALL = { shapes: { ball: { sphere: { radius: 0.001 } } }, grains: [{}], run: { duration: 2 } };

const grainsOf = (scene) =>
  loadScene(scene).simulation.model.setup.grains.map(({ size, position, velocity }) => [size, position, velocity]);
const grainsFrom = (from) => grainsOf({ ...BALL, grains: [{ from }] });
const TWO_GRAINS = [
  [0.0025, [0.015, -0.02, 0.5], [0, 0, -1.5]],
  [0.004, [0.25, 0, 0.75], [0.5, 0, 0]],
];

function curvesIn(value) {
  if (typeof value !== "object" || value === null) return [];
  return value.kind === "table" ? [[...value.times], [...value.values]] : Object.values(value).flatMap(curvesIn);
}

function solidIn(path) {
  const { mesh, repairs } = readShapeFile(path);
  const { volume, centroid } = massProperties(mesh);
  return [volume, [...centroid], repairs];
}

const CORNERS = ["0 0 0", "1.5 0 0", "0 2.5 0", "0 0 -0.8"];
const FACES = [
  [0, 1, 2],
  [0, 3, 1],
  [0, 2, 3],
  [1, 3, 2],
];
const lines = (...parts) => `${parts.flat(2).join("\n")}\n`;
const countedFaces = FACES.map((face) => `3 ${face.join(" ")}`);
const tetrahedron = (file, text): TextSample => ({
  file,
  kind: "words",
  text,
  read: solidIn,
  values: [(1.5 * 2.5 * 0.8) / 6, [1.5 / 4, 2.5 / 4, -0.8 / 4], []],
});

const gmsh = (file, text): TextSample => ({
  file,
  kind: "words",
  text: lines(text.split("|")),
  read(path) {
    const mesh = readGmsh(readInputFile(path), path);
    adoptMesh(structuredClone(mesh));
    return [mesh.points, mesh.cells.map(({ corners }) => corners), mesh.groups.map(({ ends }) => ends)];
  },
  values: [[0, 0, 1.5, 0, 0, 2.5], [[0, 1, 2]], [[0, 1]]],
});
const GMSH_NAMES = '$PhysicalNames|1|1 5 "entrée"|$EndPhysicalNames';

export const TEXT_SAMPLES: Record<string, TextSample> = {
  scene: {
    file: "scene.yaml",
    kind: "yaml",
    text: `# Café
shapes:
  ball: { sphere: { radius: 2 mm } }
grains:
  - shape: ball
    size: 2500 µm
    position: [15 mm, -0.02, 0.5]
    velocity: [0, 0, -1.5]
  - { position: [0.25, 0, 0.75], velocity: [0.5, 0, 0], orientation: random }
run:
  duration: 0.5 s
`,
    read: grainsOf,
    values: TWO_GRAINS,
  },
  "scene in JSON": {
    file: "scene.json",
    kind: "yaml",
    text: JSON.stringify({ ...BALL, grains: [{ size: "2500 µm", position: [0.015, -0.02, 0.5] }] }, null, 2),
    read: grainsOf,
    values: [[0.0025, [0.015, -0.02, 0.5], [0, 0, 0]]],
  },
  calibration: {
    file: "calibration.yaml",
    kind: "yaml",
    text: `parameters:
  shapes.ball.sphere.radius: [500 µm, 1.5 mm]
tests:
  - scene: ball.json
    measured:
      porosity: { value: 41.5 %, error: 0.01 }
rounds: 2
`,
    read(path) {
      writeFileSync(join(dirname(path), "ball.json"), JSON.stringify(BALL));
      const { parameters, tests, rounds } = loadCalibration(path);
      return [parameters.map(({ range }) => range), tests[0].values.map(({ value, error }) => [value, error]), rounds];
    },
    values: [[[0.0005, 0.0015]], [[0.415, 0.01]], 2],
  },
  "measured curve": {
    file: "curve.csv",
    kind: "table",
    text: "axial strain (%),deviator (kPa),density (kg/m³)\n0,0,1600\n0.5,120.5,1610\n1.25,180,1590\n",
    read: (path) => readPoints(path, { file: path, x: "axial_strain", y: "deviator" }),
    values: [
      [0, 0],
      [0.005, 120500],
      [0.0125, 180000],
    ],
  },
  "grain table": {
    file: "grains.csv",
    kind: "table",
    text: "shape,size (µm),x (mm),y,z,vx,vz\nball,2500,15,-0.02,0.5,0,-1.5\nball,4000,250,0,0.75,0.5,0\n",
    read: grainsFrom,
    values: TWO_GRAINS,
  },
  "motion table": {
    file: "motion.csv",
    kind: "table",
    text: "time (s),x (µm)\n0,0\n0.5,1500.5\n2,-250\n",
    read: (table) => curvesIn(loadScene({ ...BALL, grains: [{ motion: { table } }] }).simulation.model.setup),
    values: [
      [0, 0.5, 2],
      [0, 0.0015005, -0.00025],
    ],
  },
  "sieve table": {
    file: "sieves.csv",
    kind: "table",
    text: "sieve (µm),retained (g)\n2000,0\n500,12.5\n62.5,30\npan,7.5\n",
    read(path) {
      const { sizes, passing } = readGrading(readInputFile(path), path);
      return [sizes, passing];
    },
    values: [
      [62.5e-6, 500e-6, 2000e-6],
      [0.15, 0.75, 1],
    ],
  },
  "list of particles": {
    file: "particles.csv",
    kind: "table",
    text: "id,diameter (µm)\n1,250.5\n2,1200\n3,80.25\n",
    read: (path) => readGrading(readInputFile(path), path).sizes,
    values: [250.5e-6, 1200e-6, 80.25e-6],
  },
  outline: {
    file: "outline.csv",
    kind: "table",
    text: "x (µm),y (µm)\n0,0\n1500.5,-20\n0,2.5\n",
    read: (path) => [...readOutline(readInputFile(path), path)],
    values: [0, 0, 1500.5e-6, -20e-6, 0, 2.5e-6],
  },
  harmonics: {
    file: "grain.dat",
    kind: "table",
    text: "n,m,re,im\n0,0,9.5,0\n1,1,0.2,0.3\n1,0,0.1,0\n1,-1,-0.2,0.3\n",
    read(path) {
      const { real, imaginary } = readShapeFile(path).series;
      return [[...real], [...imaginary]];
    },
    values: [
      [9.5, 0.1, 0.2],
      [0, 0, 0.3],
    ],
  },
  STL: tetrahedron(
    "grain.stl",
    lines(
      "solid pièce",
      FACES.map((face) =>
        [
          "facet normal 0 0 0\nouter loop",
          face.map((corner) => `vertex ${CORNERS[corner]}`),
          "endloop\nendfacet",
        ].flat(),
      ),
      "endsolid pièce",
    ),
  ),
  OBJ: tetrahedron(
    "grain.obj",
    lines(
      "o pièce",
      CORNERS.map((corner) => `v ${corner}`),
      FACES.map((face) => `f ${face.map((v) => v + 1).join(" ")}`),
    ),
  ),
  PLY: tetrahedron(
    "grain.ply",
    lines(
      "ply\nformat ascii 1.0\ncomment pièce\nelement vertex 4",
      [..."xyz"].map((axis) => `property float ${axis}`),
      "element face 4\nproperty list uchar int vertex_indices\nend_header",
      CORNERS,
      countedFaces,
    ),
  ),
  OFF: tetrahedron("grain.off", lines("OFF\n# pièce\n4 4 0", CORNERS, countedFaces)),
  "Gmsh 2.2": gmsh(
    "old.msh",
    `$MeshFormat|2.2 0 8|$EndMeshFormat|${GMSH_NAMES}|$Nodes|3|1 0 0 0|2 1.5 0 0|3 0 2.5 0|$EndNodes|` +
      "$Elements|2|1 1 2 5 1 1 2|2 2 2 6 1 1 2 3|$EndElements",
  ),
  "Gmsh 4.1": gmsh(
    "new.msh",
    `$MeshFormat|4.1 0 8|$EndMeshFormat|${GMSH_NAMES}|$Entities|0 1 0 0|1 0 0 0 1.5 0 0 1 5 0|$EndEntities|` +
      "$Nodes|1 3 1 3|2 1 0 3|1|2|3|0 0 0|1.5 0 0|0 2.5 0|$EndNodes|" +
      "$Elements|2 2 1 2|1 1 1 1|1 1 2|2 1 2 1|2 1 2 3|$EndElements",
  ),
  "LAMMPS data": {
    file: "grains.data",
    kind: "words",
    text: lines(
      "LAMMPS data file of the café, units = cgs\n\n2 atoms\n-100 100 xlo xhi\n\nAtoms # sphere\n",
      "1 1 0.25 2.5 1.5 -2 50\n2 1 0.4 2.5 25 0 75\n\nVelocities\n\n1 0 0 -150 0 0 0\n2 50 0 0 0 0 0",
    ),
    read: grainsFrom,
    values: TWO_GRAINS,
  },
  "LAMMPS dump": {
    file: "grains.dump",
    kind: "words",
    text: lines(
      "ITEM: UNITS\ncgs\nITEM: TIMESTEP\n0\nITEM: NUMBER OF ATOMS\n2\nITEM: BOX BOUNDS ff ff ff\n0 100\n-5 100\n0 100",
      "ITEM: ATOMS id type radius x y z vx vy vz\n1 1 0.125 1.5 -2 50 0 0 -150\n2 1 0.2 25 0 75 50 0 0",
    ),
    read: grainsFrom,
    values: TWO_GRAINS,
  },
};

/** Numbers to twelve digits, so that a change of unit leaves no trace. */
export const rounded = (values: unknown): unknown =>
  JSON.parse(JSON.stringify(values, (_, value) => (typeof value === "number" ? Number(value.toPrecision(12)) : value)));
