import type { Bench, Procedure } from "./procedure.js";

/** The procedure that a scene's stages call for, if any. A scene has at most one. */
export function procedureFor(_bench: Bench): Procedure | undefined {
  return undefined;
}
