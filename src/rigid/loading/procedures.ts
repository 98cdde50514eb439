import { FrameProcedure } from "../frame/procedure.js";
import { CellProcedure, usesPeriodicCell } from "./cell-procedure.js";
import type { Bench, Procedure } from "./procedure.js";
import { Servo } from "./servo.js";

/** The procedure that a scene's stages call for, if any. A scene has at most one. */
export function procedureFor(bench: Bench): Procedure | undefined {
  const { stages } = bench.system.setup;
  if (stages.some(({ deform }) => deform?.boundary)) return new FrameProcedure(bench);
  if (!stages.some(usesPeriodicCell)) return undefined;
  const lent = { ...bench, setup: bench.system.setup, stage: () => bench.clock.state.stage };
  return new CellProcedure(lent, new Servo(bench));
}
