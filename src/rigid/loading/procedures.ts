import { FrameProcedure } from "../frame/procedure.js";
import { CellProcedure, usesPeriodicCell } from "./cell-procedure.js";
import type { Bench, Procedure } from "./procedure.js";

/** The procedure that a scene's stages call for, if any. A scene has at most one. */
export function procedureFor(bench: Bench): Procedure | undefined {
  const { stages } = bench.system.setup;
  if (stages.some(({ deform }) => deform?.boundary)) return new FrameProcedure(bench);
  return stages.some(usesPeriodicCell) ? new CellProcedure(bench) : undefined;
}
