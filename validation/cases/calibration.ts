import { mkdtempSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { csvLine } from "../../src/formats/table.js";
import { calibrate, type Scene, sweep } from "../../src/index.js";
import { heightsOf } from "../../src/run/calibration/targets.js";
import { atMost, type Check, near, type ValidationCase } from "../case.js";
import { mean } from "./support/figures.js";

const TRUTH = { friction: 0.42, rolling_friction: 0.11 };
const RANGES = { friction: [0.1, 0.9], rolling_friction: [0, 0.3] };
/** The measurements are the means of runs with the seeds from 0 up, which a calibration never uses. */
const SAMPLES = 4;
const CURVE_POINTS = 20;

interface Experiment {
  scene: Scene;
  /** The columns that are measured, against another up to its last value. */
  curves: { x: string; end: number; ys: string[] };
}

const BIAXIAL: Experiment = {
  scene: {
    dimensions: 2,
    materials: { sand: { young: "100 MPa", ...TRUTH } },
    shapes: { grain: { disc: { radius: "0.5 mm" } } },
    grains: [{ count: 400, size: { uniform: ["0.7 mm", "1.3 mm"] } }],
    run: [{ prepare: { pressure: "100 kPa", packing: "dense" } }, { biaxial: { strain: 0.15 } }],
  },
  curves: { x: "axial_strain", end: 0.15, ys: ["deviator", "volume_change"] },
};

/** It slides until it rolls, and then slows down. */
const THROWN_BALL: Experiment = {
  scene: {
    gravity: [0, 0, -9.81],
    materials: { sand: TRUTH },
    shapes: { ball: { sphere: { radius: 0.01 } } },
    grains: [{ position: [0, 0, 0.01], velocity: [1, 0, 0] }],
    walls: [{ plane: { normal: [0, 0, 1] } }],
    run: { duration: 0.3 },
  },
  curves: { x: "time", end: 0.3, ys: ["kinetic_energy"] },
};

/** Writes a scene and a table of what it gives, and returns the test that names them. */
async function measured({ scene, curves: { x, end, ys } }: Experiment, seeds: number, folder: string) {
  const [sceneFile, file] = ["scene.json", "measured.csv"];
  writeFileSync(join(folder, sceneFile), JSON.stringify({ ...scene, output: { frames: "none" } }));
  const { runs } = await sweep(join(folder, sceneFile), { out: join(folder, "measured"), seeds });
  const points = Array.from({ length: CURVE_POINTS }, (_, k): [number, number] => [(end * (k + 1)) / CURVE_POINTS, 0]);
  const heights = ys.map((y) => runs.map((run) => heightsOf(run.folder, { x, y, points })));
  const rows = points.map(([at], k) => [at, ...heights.map((all) => mean(all.map((curve) => curve[k])))]);
  writeFileSync(join(folder, file), [[x, ...ys], ...rows].map(csvLine).join(""));
  return { scene: sceneFile, curves: ys.map((y) => ({ file, x, y })) };
}

export const calibration: ValidationCase = {
  name: "calibration",
  about: "A friction and a rolling friction are found again from curves that runs with other seeds gave.",
  async run({ full, folder: parent }) {
    const folder = mkdtempSync(join(parent, "calibration-"));
    const tests = [await (full ? measured(BIAXIAL, SAMPLES, folder) : measured(THROWN_BALL, 1, folder))];
    const parameters = Object.entries(RANGES).map(([key, range]) => [`materials.sand.${key}`, range]);
    const file = join(folder, "calibration.json");
    const effort = full ? {} : { rounds: 2, runs: 10 };
    writeFileSync(file, JSON.stringify({ parameters: Object.fromEntries(parameters), tests, ...effort }));
    const fit = await calibrate(file, { out: join(folder, "fit") });
    return Object.values(TRUTH).flatMap((reference, index): Check[] => {
      const { key, value, deviation, range } = fit.parameters[index];
      const tolerance = (range[1] - range[0]) / 10;
      return [
        near({ quantity: key, value, reference, tolerance, source: "what made the curves; a tenth of the range" }),
        atMost({
          quantity: `${key}: error over the reported deviation`,
          value: Math.abs(value - reference) / deviation,
          reference: 3,
          source: "an honest uncertainty",
        }),
      ];
    });
  },
};
