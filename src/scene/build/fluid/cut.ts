import type { Domain } from "../../../fem/mesh/mesh.js";
import type { CutSetup } from "../../../flow/cut/setup.js";
import type { FluidEntry } from "../../schema/fluid/fluid.js";
import type { Context } from "../context.js";
import { isImmersed } from "../immersed/scope.js";
import { grainsMove } from "./scope.js";

/** Undefined unless the coupling is `cut`. */
export function buildCut(fluid: FluidEntry, domain: Domain, { scene, faults }: Context): CutSetup | undefined {
  const refuse = (keys: string[], reason: string, remedy: string): void =>
    faults.add(["fluid", ...keys], reason, remedy);
  if (isImmersed(scene)) return undefined;
  if (fluid.coupling !== "cut" && !fluid.second) {
    if (fluid.cut) refuse(["cut"], "these are settings of the cut coupling.", "Add `coupling: cut`, or remove them.");
    return undefined;
  }
  const { method = "weak", mesh = fluid.spacing ? "uniform" : "refined", ale_order: order } = fluid.cut ?? {};
  const isMoving = grainsMove(scene);
  if (fluid.surface && mesh === "deformed")
    refuse(["cut", "mesh"], "a deformed grid does not follow a free surface.", "Use `refined` or `uniform`.");
  if (fluid.surface && method === "fictitious-domain")
    refuse(["cut", "method"], "the fictitious fluid would fill the air too.", "Use another method.");
  if (fluid.elements === "triangles") refuse(["elements"], "cut cells are quadrilaterals.", "Remove this key.");
  if (domain.kind === "mesh")
    refuse(["domain"], "the cut coupling makes its own mesh.", "Use a box, annulus or polygon; or `coupling: fitted`.");
  if (order !== undefined && !isMoving)
    refuse(["cut", "ale_order"], "no grain moves, so there is no ALE scheme.", "Remove this key.");
  const isForced = fluid.force || (scene.periodic && scene.gravity.some(Boolean));
  if (method === "fictitious-domain" && (isForced || (isMoving && fluid.inertia))) {
    const load = isForced ? "bear the force that drives the flow" : "add its inertia to theirs";
    const remedy = isForced ? "Use another method." : "Use another method, or `inertia: false`.";
    refuse(["cut", "method"], `the fictitious fluid inside the grains would ${load}.`, remedy);
  }
  return { method, mesh, order: order === 1 ? 1 : 2 };
}
