import type { Path } from "../../faults.js";
import { softMaterial } from "../../schema/grains/soft.js";
import type { CheckedScene } from "../../schema/scene.js";
import type { Context } from "../context.js";
import { checkImmersedScope, checkOtherScope, isImmersed } from "../immersed/scope.js";

/** Every entry asks, and a scene may have thousands. */
const softness = new WeakMap<CheckedScene["grains"], boolean>();

export function hasSoftGrains({ grains }: CheckedScene): boolean {
  const isSoft = softness.get(grains) ?? grains.some(({ soft }) => soft);
  softness.set(grains, isSoft);
  return isSoft;
}

/** One line makes a grain soft or rigid, so what only soft grains heed may stay in the scene. */
function checkRigidScope({ scene, faults, given }: Context): void {
  for (const name of Object.keys(scene.materials)) {
    const keys = Object.keys(softMaterial).filter((key) => given(["materials", name, key]));
    for (const key of keys) faults.warn(["materials", name, key], "this acts on soft grains, and the scene has none.");
  }
  if (scene.solver) faults.warn(["solver"], "this is for soft grains, and the scene has none.");
  for (const [index, { push }] of scene.walls.entries()) {
    if (push)
      faults.add(
        ["walls", index, "push"],
        "a wall can push only in a scene with soft grains.",
        "Give it a `motion`, or load the grains in a periodic cell.",
      );
  }
}

function checkEntries({ scene, faults }: Context): void {
  for (const [index, entry] of scene.grains.entries()) {
    const refuse = (key: Path, reason: string, remedy: string): void =>
      faults.add(["grains", index, ...key], reason, remedy);
    const late = (["rate", "over", "start"] as const).find((key) => entry[key]);
    if (late)
      refuse([late], "among soft grains, all must be there at the start.", "Give a `count` in a taller region.");
    if (!entry.soft) continue;
    for (const key of (["fixed", "motion"] as const).filter((name) => entry[name])) {
      refuse(
        [key],
        "a soft grain cannot be fixed or driven as a whole.",
        "Give `soft` some `holds`, or remove `soft`.",
      );
    }
    if (entry.soft === true) continue;
    const isSingle = !entry.count && !entry.lattice && entry.from === undefined;
    for (const key of ["holds", "loads", "focus", "probes"] as const) {
      if (!entry.soft[key]) continue;
      if (entry.count)
        refuse(["soft", key], "the places of a `count` of grains are not known yet.", "Give each a `position`.");
      else if (!isSingle && (key === "focus" || key === "probes"))
        refuse(["soft", key], "this is for an entry of one grain.", "Give that grain an entry of its own.");
    }
  }
}

/** Refuses what cannot run among soft grains, or without them. */
export function checkSoftScope(context: Context): void {
  const { scene, faults, given } = context;
  if (isImmersed(scene)) {
    checkImmersedScope(context);
    checkEntries(context);
    return;
  }
  checkOtherScope(context);
  if (!hasSoftGrains(scene)) {
    checkRigidScope(context);
    return;
  }
  const refuse = (path: Path, why: string, remedy = "Remove it."): void => {
    if (given(path)) faults.add(path, `this does not go with soft grains: ${why}.`, remedy);
  };
  refuse(["contact"], "their contacts have no law, since they deform and do not overlap");
  refuse(["integrator"], "they have an implicit scheme", "Remove it, or choose `solver.scheme`.");
  if (scene.outlets.length > 0) refuse(["outlets"], "none can leave the run");
  checkEntries(context);
  for (const name of Object.keys(scene.materials)) {
    refuse(["materials", name, "rolling_friction"], "a flattened contact resists rolling by itself");
    if (given(["materials", name, "restitution"]))
      faults.warn(
        ["materials", name, "restitution"],
        "this has no effect among soft grains, whose rebound follows `damping_time`.",
      );
  }
  for (const [index, { push, plane, motion }] of scene.walls.entries()) {
    const path = ["walls", index, "push"];
    if (push && !plane)
      faults.add(path, "only a plane can push.", "Leave a face of a box `open`, and put a plane there.");
    if (push && motion) faults.add(path, "a wall that pushes finds its own motion.", "Remove `push` or `motion`.");
  }
  for (const index of [scene.run].flat().keys()) {
    const path = Array.isArray(scene.run) ? ["run", index] : ["run"];
    refuse([...path, "bonds"], "bonds join rigid discs", "Give the material an `adhesion`.");
    refuse(
      [...path, "deform", "boundary"],
      "a frame is made of rigid grains",
      "Remove it, and give the scene a `periodic` cell.",
    );
  }
}
