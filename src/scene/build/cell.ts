// The periodic cell that element tests deform.

import type { Vec3 } from "../../compute/vector.js";
import { joinLists } from "../../engine/lists.js";
import { volumeOf } from "../../rigid/forms.js";
import type { Path } from "../faults.js";
import { type Context, periodsOf } from "./context.js";
import { type BuiltGrains, grainsOf } from "./grains.js";
import { loadsPeriodicCell } from "./stages.js";

/** The share of a chosen cell that its grains fill at the start, by dimensions. Random insertion finds that easy. */
const FIRST_FRACTION = { 2: 0.35, 3: 0.2 };

/** Refuses what cannot go along with a cell that deforms. */
export function checkCell(context: Context): void {
  const { scene, faults, given } = context;
  if (!loadsPeriodicCell(scene)) return;
  const refuse = (path: Path, why: string): void =>
    faults.add(path, `this does not go with a stage that deforms the periodic cell: ${why}.`, "Remove it.");
  if (scene.gravity.some(Boolean)) refuse(["gravity"], "nothing would carry the weight");
  if (scene.walls.length > 0) refuse(["walls"], "the cell has no boundary");
  if (scene.outlets.length > 0) refuse(["outlets"], "a sample keeps its grains");
  if (scene.integrator === "gear") refuse(["integrator"], "it needs central differences");
  if (given(["measure"])) refuse(["measure"], "series.csv has the stress, the porosity and the fabric anyway");
  for (const [index, entry] of scene.grains.entries()) {
    for (const key of ["fixed", "motion"] as const)
      if (entry[key]) refuse(["grains", index, key], "every grain moves with the cell");
    for (const key of ["rate", "over", "start"] as const)
      if (entry[key]) refuse(["grains", index, key], "all grains must be there at the start");
  }
}

function chooseCell({ scene, choices }: Context, entries: BuiltGrains[]): void {
  const { dimensions } = scene;
  const solid = joinLists(entries.map(grainsOf)).reduce((sum, { size }) => sum + volumeOf(scene, size), 0);
  const root = dimensions === 2 ? Math.sqrt : Math.cbrt;
  const span = [0, root(solid / FIRST_FRACTION[dimensions])] as const;
  scene.periodic = { x: span, y: span, z: dimensions === 3 ? span : undefined };
  choices.periodic = {
    value: span[1],
    unit: "m",
    why: `a cell that the grains fill to ${FIRST_FRACTION[dimensions]} at the start`,
  };
}

/** Gives the cell to each `count` of grains that has no region. Where all are such, the cell itself may be left out. */
export function placeInCell(context: Context, entries: BuiltGrains[]): void {
  const { scene, faults } = context;
  const homeless = entries.filter((built) => "batch" in built && !scene.grains[built.index].region);
  const isLoaded = loadsPeriodicCell(scene);
  if (isLoaded && !scene.periodic && homeless.length === entries.length) chooseCell(context, entries);
  const spans = periodsOf(scene);
  if (spans.slice(0, scene.dimensions).some((span) => !span)) {
    const remedy =
      "Give `periodic` a span for every axis. Or give only a `count` of grains, and the program chooses the cell.";
    if (isLoaded) faults.add(["periodic"], "the stages deform a periodic cell, and the scene has none.", remedy);
    const addRegion = "Add region: { box: { min: [x, y, z], max: [x, y, z] } }.";
    for (const { index } of homeless) faults.add(["grains", index, "count"], "a count needs a region.", addRegion);
    if (homeless.length > 0) faults.throwIfAny();
    return;
  }
  const corner = (end: 0 | 1): Vec3 => [spans[0]?.[end] ?? 0, spans[1]?.[end] ?? 0, spans[2]?.[end] ?? 0];
  for (const built of homeless) if ("batch" in built) built.batch.region = { box: { min: corner(0), max: corner(1) } };
}
