import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { InputError, RunError } from "../src/index.js";
import { suggest } from "../src/scene/faults.js";
import type { Check, Plot, Topic, ValidationCase } from "./case.js";
import { calibration } from "./cases/calibration.js";
import { CELL_CASES } from "./cases/cell/index.js";
import { CUT_CASES } from "./cases/cut/index.js";
import { containment } from "./cases/equipment/containment.js";
import { hopper } from "./cases/equipment/hopper.js";
import { machinery, periodic } from "./cases/equipment/machinery.js";
import { meshWalls } from "./cases/equipment/mesh-walls.js";
import { equipmentRepeatability } from "./cases/equipment/repeatability.js";
import { EXTRUSION_CASES } from "./cases/extrusion/index.js";
import { FITTED_CASES } from "./cases/fitted/index.js";
import { FLOW_CASES } from "./cases/flow/index.js";
import { FRAME_CASES } from "./cases/frame/index.js";
import { IMMERSED_CASES } from "./cases/immersed/index.js";
import { PHASE_CASES } from "./cases/phases/index.js";
import { planarBed, planarRestitution, planarSlope, planarSound } from "./cases/polygons/index.js";
import { incline, stack } from "./cases/polyhedra/blocks.js";
import { latham, packingFactors, wachs } from "./cases/polyhedra/deposits.js";
import { facetEnergy, facetRestitution } from "./cases/polyhedra/facet-impacts.js";
import { POLYMER_CASES } from "./cases/polymer/index.js";
import { brick } from "./cases/scanned/brick.js";
import { friction } from "./cases/scanned/friction.js";
import { impact } from "./cases/scanned/impact.js";
import { meshes } from "./cases/scanned/meshes.js";
import { pour } from "./cases/scanned/pour.js";
import { repeatability } from "./cases/scanned/repeatability.js";
import { hertz, restitution } from "./cases/scanned/restitution.js";
import { simplification } from "./cases/scanned/simplification.js";
import { SOFT_CASES } from "./cases/soft/index.js";
import { chungOoi } from "./cases/spheres/chung-ooi.js";
import { sphereRestitution } from "./cases/spheres/restitution.js";
import { cohesion, rolling } from "./cases/spheres/surfaces.js";
import { SURFACE_CASES } from "./cases/surface/index.js";
import { THESIS_CASES } from "./cases/thesis/index.js";

/** In the order in which they run. */
export const TOPICS: Topic[] = [
  {
    title: "Scanned shapes",
    cases: [simplification, impact, meshes, restitution, hertz, brick, friction, pour, repeatability],
  },
  { title: "Polyhedra", cases: [incline, stack, facetRestitution, facetEnergy, latham, wachs, packingFactors] },
  {
    title: "Spheres and equipment",
    cases: [
      chungOoi,
      sphereRestitution,
      cohesion,
      rolling,
      meshWalls,
      containment,
      machinery,
      periodic,
      hopper,
      equipmentRepeatability,
    ],
  },
  { title: "Polygons", cases: [planarSound, planarRestitution, planarSlope, planarBed] },
  { title: "The periodic cell", cases: CELL_CASES },
  { title: "Frames of grains", cases: FRAME_CASES },
  { title: "Soft grains", cases: SOFT_CASES },
  { title: "Flow", cases: FLOW_CASES },
  { title: "Free surfaces", cases: SURFACE_CASES },
  { title: "Grains in a fluid", cases: FITTED_CASES },
  { title: "Beds in a liquid", cases: THESIS_CASES },
  { title: "Cut cells", cases: CUT_CASES },
  { title: "Polymers", cases: POLYMER_CASES },
  { title: "Two fluids", cases: PHASE_CASES },
  { title: "Extrusion", cases: EXTRUSION_CASES },
  { title: "Immersed bodies", cases: IMMERSED_CASES },
  { title: "Calibration", cases: [calibration] },
];

const CASES = TOPICS.flatMap(({ cases }) => cases);

export interface CaseCheck extends Check {
  case: string;
}

/** All of them, if none is named. */
export function selectCases(names: string[], cases = CASES): ValidationCase[] {
  if (names.length === 0) return cases;
  const known = cases.map(({ name }) => name);
  return [...new Set(names)].map((name) => {
    if (!known.includes(name))
      throw new InputError(`There is no validation case named "${name}".`, suggest(name, known));
    return cases[known.indexOf(name)];
  });
}

/** Runs a case in a scratch folder. A run that stops counts as a miss, so that the other cases still run. */
export async function runCase(
  { name, run }: ValidationCase,
  full: boolean,
  plot: (plot: Plot) => void = () => {},
): Promise<CaseCheck[]> {
  const folder = mkdtempSync(join(tmpdir(), "grainworks-"));
  try {
    const checks = await run({ full, folder, plot });
    return checks.map(({ quantity, value, reference, tolerance, source, passed }) => {
      return { case: name, quantity, value, reference, tolerance, source, passed };
    });
  } catch (error) {
    if (!(error instanceof RunError || error instanceof InputError)) throw error;
    return [
      {
        case: name,
        quantity: "runs to its end",
        value: 0,
        reference: 1,
        tolerance: 0,
        source: error.message,
        passed: false,
      },
    ];
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
