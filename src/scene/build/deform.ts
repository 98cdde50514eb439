// A `prepare` stage before stages with a `boundary` gives a framed sample. The grains are compacted in a periodic cell
// while the scene is built, and a frame is cut from that packing.
import type { Quaternion } from "../../compute/quaternion.js";
import { vectorAt, ZERO } from "../../compute/vector.js";
import type { GrainStates } from "../../engine/engine.js";
import { whole } from "../../engine/numbers.js";
import { createRigidEngine } from "../../rigid/engine.js";
import { cutFrame } from "../../rigid/frame/cutting.js";
import { type Deformation, HELD } from "../../rigid/frame/deformation.js";
import type { Preparation } from "../../rigid/loading/tests.js";
import type { PlacedGrain, RigidSetup } from "../../rigid/setup.js";
import type { Vec2 } from "../../shape/outline/outline.js";
import { CELL_TESTS } from "../schema/stages/cell-tests.js";
import type { Context } from "./context.js";

/** Refuses the stages and grains that do not go with a frame. Later checks would take them for a periodic cell's. */
export function checkFrame({ scene, faults }: Context): void {
  const stages = [scene.run].flat();
  if (scene.fluid || !stages.some(({ deform }) => deform?.boundary)) return;
  for (const [index, stage] of stages.entries()) {
    const test = CELL_TESTS.find((kind) => stage[kind] && !(kind === "prepare" && index === 0));
    if (!test && (!stage.deform || stage.deform.boundary)) continue;
    faults.add(
      ["run", index, test ?? "deform"],
      "this stage loads the periodic cell, and another loads a frame of grains.",
      "Only a first stage that is `prepare` goes with a `boundary`. Give every `deform` one, or none.",
    );
  }
  for (const [index, { count, region }] of scene.grains.entries()) {
    if (count === undefined || region || stages[0].prepare) continue;
    const remedy = "Begin the run with a stage such as `prepare: { pressure: 100 kPa }`.";
    faults.add(["grains", index, "count"], "a frame needs these grains packed.", remedy);
  }
  faults.throwIfAny();
}

function compacted(setup: RigidSetup, test: Preparation, { faults }: Context): { grains: GrainStates; periods: Vec2 } {
  const engine = createRigidEngine({ ...setup, stages: [{ test }] }, { threads: 1 });
  try {
    while (!engine.finished) engine.advance({ time: Infinity, steps: Infinity });
    for (const warning of engine.warnings) faults.warn(["run", 0, "prepare"], warning);
    // The cell's state begins with its edges, by rows.
    const [width, , , , height] = whole(engine.save().arrays.cell);
    return { grains: engine.grains(), periods: [width, height] };
  } finally {
    void engine.close();
  }
}

function framedGrains(grains: GrainStates, periods: Vec2): PlacedGrain[] {
  const discs = Array.from(grains.size, (size, row) => {
    const [x, y] = vectorAt(grains.position, row);
    return { x, y, radius: size / 2 };
  });
  return cutFrame(discs, periods).map(({ source, x, y }, id): PlacedGrain => {
    const [qw, qx, qy, qz] = grains.orientation.subarray(4 * source);
    const orientation: Quaternion = [qw, qx, qy, qz];
    const [shape, material, size] = [grains.shape[source], grains.material[source], grains.size[source]];
    return { id, shape, material, size, position: [x, y, 0], orientation, velocity: ZERO, spin: ZERO, key: "grains" };
  });
}

/** The setup itself, unless it prepares a sample for a frame. */
export function withFramedSample(setup: RigidSetup, context: Context): RigidSetup {
  const { stages } = setup;
  if (!stages.some(({ deform }) => deform?.boundary)) return setup;
  const [{ test, ...first }, ...later] = stages;
  if (test?.kind !== "prepare") return setup;

  const packing = compacted(setup, test, context);
  const grains = framedGrains(packing.grains, packing.periods);
  const why = "each grain on an edge of the prepared cell has a copy on the opposite edge";
  context.choices["copies for the frame"] = { value: grains.length - packing.grains.id.length, why };
  // The copies add contacts, so the stage remains, to bring the framed sample back to its pressure.
  const stress = { xx: -test.pressure, yy: -test.pressure };
  const deform: Deformation = { stress, increments: 1, boundary: HELD, prediction: true, prepares: true };
  return { ...setup, periodic: undefined, grains, batches: [], stages: [{ ...first, deform }, ...later] };
}
