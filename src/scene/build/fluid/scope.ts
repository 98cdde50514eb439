import { quoted } from "../../../formats/text.js";
import type { Path } from "../../faults.js";
import type { Context } from "../context.js";
import { isImmersed } from "../immersed/scope.js";

/** The keys that the flow's engine heeds. Any other is refused, so that none is ignored in silence. */
const SCENE_KEYS = [
  "dimensions",
  "gravity",
  "seed",
  "materials",
  "shapes",
  "grains",
  "fluid",
  "periodic",
  "run",
  "output",
  "measure",
];
const DRY_ENGINE_KEYS = ["walls", "contact", "integrator", "outlets"];
const STAGE_KEYS = ["name", "duration", "steps", "until", "step"];

const REMEDIES: Record<string, string> = {
  walls: "The fluid's walls are the boundaries of its domain. Make any other obstacle a fixed grain.",
};

/** Whether the mesh moves: with grains, a free surface or a second fluid. */
export const grainsMove = (scene: Context["scene"]): boolean =>
  scene.grains.some(({ fixed }) => !fixed) ||
  scene.fluid?.surface !== undefined ||
  scene.fluid?.second !== undefined ||
  isImmersed(scene);

export const firstWetStage = ({ run }: Context["scene"]): number =>
  Math.max(
    [run].flat().findIndex((stage) => stage?.flood),
    0,
  );

function stagesWithPaths({ scene: { run } }: Context) {
  return [run].flat().map((stage, index) => ({ stage, path: Array.isArray(run) ? ["run", index] : ["run"] }));
}

/** Refuses what has a meaning only with a fluid. */
export function checkDryScope(context: Context): void {
  if (context.scene.grains.length === 0) {
    context.faults.add(
      ["grains"],
      "the scene has neither grains nor a fluid.",
      "Add a list of entries here, or a fluid.",
    );
  }
  for (const { stage, path } of stagesWithPaths(context)) {
    if (stage?.flood) context.faults.warn([...path, "flood"], "the scene has no fluid, so the run stays dry.");
    if (stage?.until !== "steady") continue;
    context.faults.add(
      [...path, "until"],
      "only a flow becomes steady, and the scene has no fluid.",
      "Use until: rest.",
    );
  }
}

/** Refuses what cannot run in a fluid. */
export function checkWetScope(context: Context): void {
  const { scene, faults, given } = context;
  const refuseOthers = (holder: object, path: Path, heeded: string[]): void => {
    for (const key of Object.keys(holder)) {
      if (heeded.includes(key) || !given([...path, key])) continue;
      faults.add(
        [...path, key],
        `this version cannot use ${quoted(key)} with a fluid${isMoving ? "" : " in which no grain moves"}.`,
        REMEDIES[key] ?? "Remove it.",
      );
    }
  };
  const isMoving = grainsMove(scene);
  refuseOthers(scene, [], isMoving ? [...SCENE_KEYS, ...DRY_ENGINE_KEYS] : SCENE_KEYS);
  for (const [index, { stage = {}, path }] of stagesWithPaths(context).entries()) {
    refuseOthers(stage, path, isMoving ? [...STAGE_KEYS, "flood", "bonds"] : STAGE_KEYS);
    if (stage.flood && index > firstWetStage(scene))
      faults.add([...path, "flood"], "an earlier stage has brought the fluid, and it stays.", "Remove this key.");
    if (!isMoving && stage.step !== undefined && stage.duration === undefined && stage.steps === undefined) {
      const remedy = "Remove it, or add a duration to reach the steady flow in time.";
      faults.add([...path, "step"], "a steady flow is solved directly, with no steps in time.", remedy);
    }
    if (stage.until === "rest" && !isMoving)
      faults.add([...path, "until"], "fixed grains are always at rest.", "Use until: steady.");
    // A free surface or a second fluid without moving grains has a refusal of its own.
    if (stage.until === "steady" && scene.grains.some(({ fixed }) => !fixed))
      faults.add(
        [...path, "until"],
        "a flow round moving grains is followed in time.",
        "Use until: rest, or a duration.",
      );
  }
  if (given(["materials"]) && !isMoving) faults.warn(["materials"], "they have no effect on fixed grains in a fluid.");
}
