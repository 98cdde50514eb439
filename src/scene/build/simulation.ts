import { joinLists } from "../../engine/lists.js";
import type { RigidSetup } from "../../rigid/setup.js";
import type { Simulation } from "../simulation.js";
import { Catalogue } from "./catalogue.js";
import { checkCell, placeInCell } from "./cell.js";
import { checkContact } from "./contact.js";
import { type Context, periodsOf } from "./context.js";
import { checkFrame, withFramedSample } from "./deform.js";
import { expectedLength, sceneBounds } from "./extent.js";
import { checkFit } from "./fit.js";
import { immerse, lengthInFluid } from "./fluid/immerse.js";
import { checkPushes } from "./fluid/pushes.js";
import { checkDryScope, checkWetScope, grainsMove } from "./fluid/scope.js";
import { checkSecondFluid, withSecondFluid } from "./fluid/second-fluid.js";
import { lengthOfFlow, withGrains } from "./fluid/setup.js";
import { buildGrains, grainsOf } from "./grains.js";
import { isImmersed } from "./immersed/scope.js";
import { withImmersed } from "./immersed/setup.js";
import { buildMaterials } from "./materials.js";
import { buildMeasurements } from "./measure.js";
import { buildOutlets } from "./outlets.js";
import { drawnShape } from "./shapes/drawing.js";
import { buildShapes, type ShapeSummary, summaryOf } from "./shapes.js";
import { checkSoftScope, hasSoftGrains } from "./soft/scope.js";
import { softened } from "./soft/setup.js";
import { buildStages } from "./stages.js";
import { wallSurface } from "./walls/drawing.js";
import { buildWalls } from "./walls.js";

export interface BuiltScene {
  simulation: Simulation;
  shapes: ShapeSummary[];
  grainCount: number;
}

/** Reads the scene's files and draws its grains. Throws one InputError with every fault found. */
export function buildScene(context: Context): BuiltScene {
  const { scene, faults, choices } = context;
  const { dimensions } = scene;
  checkSoftScope(context);
  checkSecondFluid(context);
  checkPushes(context);
  if (scene.fluid) checkWetScope(context);
  else checkDryScope(context);
  const isStill = scene.fluid !== undefined && (!grainsMove(scene) || scene.grains.length === 0);
  // Fixed grains in a fluid use none of the defaults, so those are no choices.
  const materials = buildMaterials(isStill ? { ...context, choices: {} } : context);
  const families = buildShapes(context);
  const catalogue = new Catalogue(dimensions, families, materials);
  const entries = buildGrains(context, catalogue);
  checkFrame(context);
  checkCell(context);
  placeInCell(context, entries);
  const usualMaterial = entries.length > 0 ? grainsOf(entries[0])[0].material : 0;
  const walls = buildWalls(context, catalogue, usualMaterial);
  const outlets = buildOutlets(context);
  const { measurements, gauges } = buildMeasurements(context, catalogue);
  const stages = buildStages(context);
  const fluid = scene.fluid && immerse(scene.fluid, entries, walls, usualMaterial, context);
  if (!isStill) {
    checkContact(context, catalogue);
    checkFit(context, entries, walls);
  }
  faults.throwIfAny();

  const shapes = catalogue.shapes.filter((built) => built !== undefined);
  const written: RigidSetup = {
    dimensions,
    gravity: scene.gravity,
    seed: scene.seed,
    periodic: periodsOf(scene),
    materials: catalogue.materials,
    shapes: shapes.map(({ shape }) => shape),
    grains: joinLists(entries.map((built) => ("placed" in built ? built.placed : []))),
    batches: entries.flatMap((built) => ("batch" in built ? built.batch : [])),
    walls: walls.map(({ wall }) => wall),
    outlets,
    measurements,
    contact: scene.contact,
    integrator: scene.integrator,
    stages,
  };
  const setup = withFramedSample(written, context);
  const bounds = sceneBounds(
    setup,
    walls.flatMap((built) => built.bounds ?? []),
  );
  const flow = fluid && withSecondFluid({ ...withGrains(fluid, setup), gauges }, setup, context);
  return {
    simulation: {
      model: flow
        ? { engine: "flow", setup, flow: isImmersed(scene) ? withImmersed(flow, setup, entries, context) : flow }
        : hasSoftGrains(scene)
          ? { engine: "soft", setup: softened(setup, entries, context) }
          : { engine: "rigid", setup },
      scenery: {
        dimensions,
        shapes: setup.shapes.map((shape) => drawnShape(shape, dimensions)),
        materials: setup.materials.map(({ name }) => name),
        walls: walls.map((built) => ({ ...wallSurface(built, bounds, dimensions), name: built.wall.name })),
      },
      output: scene.output,
      length: !fluid
        ? expectedLength(setup, bounds, hasSoftGrains(scene) ? "soft" : "rigid")
        : fluid.grainsMove
          ? lengthInFluid(fluid, setup, bounds)
          : lengthOfFlow(stages),
      choices,
      warnings: faults.warnings,
    },
    shapes: [...families].flatMap(([name, variants]) => (variants ? summaryOf(name, variants) : [])),
    grainCount: entries.reduce((sum, built) => sum + grainsOf(built).length, 0),
  };
}
