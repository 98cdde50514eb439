// What goes with `coupling: immersed`, and what does not.
import type { Path } from "../../faults.js";
import type { CheckedScene } from "../../schema/scene.js";
import type { Context } from "../context.js";

/** A soft grain in a fluid needs this coupling, so it brings it. */
export const isImmersed = ({ fluid, grains }: CheckedScene): boolean =>
  fluid !== undefined && grains.length > 0 && (fluid.coupling === "immersed" || grains.some(({ soft }) => soft));

/** Where only `soft` has brought the coupling, the other entries stay rigid, as in the dry scene. */
export function isElastic(
  { fluid }: CheckedScene,
  { soft, rigid, fixed, motion }: CheckedScene["grains"][number],
): boolean {
  return soft === undefined ? fluid?.coupling === "immersed" && !rigid && !fixed && !motion : soft !== false;
}

function refuseSoftAndRigid({ scene, faults }: Context): void {
  for (const [index, { rigid, soft }] of scene.grains.entries())
    if (rigid && soft)
      faults.add(["grains", index, "rigid"], "a grain is either soft or rigid.", "Keep one of the two.");
}

/** Refuses the keys of this coupling in any other scene. */
export function checkOtherScope(context: Context): void {
  const { scene, faults } = context;
  refuseSoftAndRigid(context);
  if (scene.fluid?.immersed)
    faults.add(
      ["fluid", "immersed"],
      "these are settings for grains under the immersed coupling.",
      "Add `coupling: immersed` and some grains, or remove them.",
    );
  for (const [index, { soft }] of scene.grains.entries()) {
    for (const key of ["element", "stretch"] as const)
      if (typeof soft === "object" && soft[key])
        faults.add(["grains", index, "soft", key], "this is for a soft grain in a fluid.", "Remove it.");
  }
}

export function checkImmersedScope(context: Context): void {
  const { scene, faults, given } = context;
  const refuse = (path: Path, why: string, remedy = "Remove it."): void => {
    if (given(path)) faults.add(path, `this does not go with immersed grains: ${why}.`, remedy);
  };
  const idle = (path: Path, why: string): void => {
    if (given(path)) faults.warn(path, `this has no effect on immersed grains: ${why}.`);
  };
  const rigidOnly = "Remove it, or use rigid grains and `coupling: fitted`.";
  if (given(["fluid", "coupling"]) && scene.fluid?.coupling !== "immersed")
    faults.warn(["fluid", "coupling"], "the scene has soft grains, so the coupling is `immersed`.");
  refuse(["fluid", "cut"], "they are settings of the cut coupling");
  refuse(["fluid", "surface"], "the fluid's mesh does not move", rigidOnly);
  refuse(["fluid", "second"], "two fluids need cut cells", "Remove it, or use rigid grains and `coupling: cut`.");
  refuse(["fluid", "core"], "the fluid seeps between grains that touch");
  refuse(["contact"], "their contacts have no law, since they do not overlap");
  refuse(["integrator"], "they take the fluid's implicit steps");
  idle(["solver"], "it is for dry soft grains");
  for (const key of ["outlets", "measure"] as const)
    if (scene[key].length > 0) refuse([key], "it is for rigid grains", rigidOnly);
  for (const index of scene.walls.keys()) {
    for (const key of ["motion", "stages", "push"])
      refuse(["walls", index, key], "walls stay as they are", "Use a driven grain, or give a boundary a `velocity`.");
  }
  for (const index of [scene.run].flat().keys()) {
    const path = Array.isArray(scene.run) ? ["run", index] : ["run"];
    refuse([...path, "flood"], "they are in the fluid from the start");
    refuse([...path, "bonds"], "bonds join rigid discs");
  }
  for (const name of Object.keys(scene.materials)) {
    for (const key of ["yield_stress", "hardening"]) refuse(["materials", name, key], "they are elastic");
    idle(["materials", name, "restitution"], "their rebound follows from the fluid and `damping_time`");
    refuse(["materials", name, "rayleigh"], "it would brake their motion through the fluid", "Use `damping_time`.");
    for (const key of ["adhesion", "rolling_friction"])
      refuse(["materials", name, key], "their contacts only push and rub");
  }
  for (const index of scene.grains.keys()) idle(["grains", index, "soft", "focus"], "their mesh follows the fluid's");
  refuseSoftAndRigid(context);
}
