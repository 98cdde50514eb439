// Puts a scene's grains and walls into its fluid.

import { type Box, distance } from "../../../compute/vector.js";
import { InputError } from "../../../engine/errors.js";
import { placeInWords } from "../../../flow/formulas.js";
import { settlingSpeed } from "../../../flow/riding/resolution.js";
import type { RigidSetup } from "../../../rigid/setup.js";
import type { FluidEntry } from "../../schema/fluid/fluid.js";
import type { Simulation } from "../../simulation.js";
import type { Context } from "../context.js";
import { expectedLength } from "../extent.js";
import type { BuiltGrains } from "../grains.js";
import type { BuiltWall } from "../walls.js";
import { boxRound } from "./domain.js";
import { enclosureOf } from "./enclosure.js";
import { rimWalls } from "./rim.js";
import { grainsMove } from "./scope.js";
import { buildFluid, type Fluid, lengthOfFlow } from "./setup.js";
import { withVessel } from "./vessel.js";

/** A bed is taken to be at rest once its fastest grain could have sunk through the scene so many times. */
const SINKINGS_TO_REST = 3;
/** The guess for a step that the program chooses: the share of its size that a sinking grain goes. */
const USUAL_TRAVEL = 0.03;

/** Grains come and go, but a probe beyond a still domain would never read anything. */
function checkProbes({ domain, probes, periodic }: Fluid, walls: BuiltWall[], { faults }: Context): void {
  if (periodic || walls.some(({ wall }) => wall.motion)) return;
  const [min, max] = boxRound(domain);
  for (const { name, at } of probes.filter(({ at }) => at.some((part, axis) => part < min[axis] || part > max[axis])))
    faults.add(["fluid", "probes", name], `there is no fluid at ${placeInWords(at)}.`, "Move it into the domain.");
}

/** Adds to `walls` those that the fluid's boundaries are. Undefined if the domain has a fault. */
export function immerse(
  entry: FluidEntry,
  entries: BuiltGrains[],
  walls: BuiltWall[],
  usualMaterial: number,
  context: Context,
): Fluid | undefined {
  const { scene, faults } = context;
  // What follows from the walls and grains needs them all.
  if (entries.length < scene.grains.length || walls.length < scene.walls.length) faults.throwIfAny();
  const fluid = buildFluid(entry, context, () => {
    if (entries.length > 0 && (grainsMove(scene) || scene.periodic)) return enclosureOf(entries, walls, context);
    throw new InputError("a fluid in which no grain moves needs a `domain`.", "Add one, such as a box.");
  });
  if (!fluid?.grainsMove) return fluid;
  if (entries.length === 0 && walls.length > 0)
    faults.add(["walls"], "walls are for grains, and the scene has none.", "Draw the vessel as `fluid.domain`.");
  checkProbes(fluid, walls, context);
  const added = rimWalls(fluid, walls, usualMaterial, context);
  const held = faults.attempt([], () => withVessel(fluid, entries, walls, context));
  walls.push(...added);
  return held;
}

/** A rough length of a run with grains that move, from which the interval of the output is chosen. */
export function lengthInFluid(fluid: Fluid, setup: RigidSetup, bounds: Box): Simulation["length"] {
  if (setup.grains.length + setup.batches.length === 0) return lengthOfFlow(setup.stages);
  const first = fluid.firstStage ?? 0;
  const length = expectedLength({ ...setup, stages: setup.stages.slice(0, first) }, bounds);
  const height = distance(bounds.min, bounds.max);
  const free = [...setup.grains.filter(({ motion }) => !motion), ...setup.batches.flatMap(({ grains }) => grains)];
  let [speed, least] = [0, height];
  for (const { size, material, velocity } of free) {
    const area = (Math.PI / 4) * size ** 2;
    const mass = setup.materials[material].density * area;
    speed = Math.max(
      speed,
      Math.hypot(...velocity),
      settlingSpeed({ area, size, inertia: [mass, mass, 0] }, fluid, height) || 0,
    );
    least = Math.min(least, size);
  }
  // Grains that neither sink nor rise are stopped as momentum spreads.
  speed ||= fluid.viscosity / (fluid.density * least);
  const pouring = setup.batches.reduce((longest, { start = 0, over }) => Math.max(longest, start + over), 0);
  for (const {
    duration = Infinity,
    steps = Infinity,
    until,
    step = (USUAL_TRAVEL * least) / speed,
  } of setup.stages.slice(first)) {
    length.time += Math.min(duration, steps * step, until ? pouring + (SINKINGS_TO_REST * height) / speed : Infinity);
  }
  return length;
}
