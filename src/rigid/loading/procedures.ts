import { InputError } from "../../engine/errors.js";
import { FrameProcedure } from "../frame/procedure.js";
import { CellProcedure, usesPeriodicCell } from "./cell-procedure.js";
import type { Bench, Procedure } from "./procedure.js";
import { Servo } from "./servo.js";

/** The procedure that a scene's stages call for, if any. A scene has at most one. */
export function procedureFor(bench: Bench): Procedure | undefined {
  const { stages } = bench.system.setup;
  const framed = stages.findIndex(({ deform }) => deform?.boundary);
  if (framed >= 0 && bench.system.division) {
    throw new InputError(
      "a sample in a frame is relaxed as one body, so it cannot be divided among ranks.",
      "Run it without `mpirun`, or test a periodic cell instead.",
      { key: stages.length > 1 ? `run.${framed}.deform.boundary` : "run.deform.boundary" },
    );
  }
  if (framed >= 0) return new FrameProcedure(bench);
  if (!stages.some(usesPeriodicCell)) return undefined;
  const lent = { ...bench, setup: bench.system.setup, stage: () => bench.clock.state.stage };
  return new CellProcedure(lent, new Servo(bench));
}
