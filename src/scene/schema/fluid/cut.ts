import { CUT_MESHES, CUT_METHODS } from "../../../flow/cut/setup.js";
import { oneOf, section, whole } from "../values.js";

export const cut = section({
  method: oneOf(CUT_METHODS)
    .prefault("weak")
    .describe(
      "No slip by a weak condition or by Lagrange multipliers. `fictitious-domain` keeps fluid inside the grains too.",
    ),
  mesh: oneOf(CUT_MESHES)
    .optional()
    .describe(
      "Cells are halved near the grains, drawn towards them, or all alike. `refined` unless `spacing` is given, then `uniform`.",
    ),
  ale_order: whole(1, 2)
    .optional()
    .describe("In time, of the temporary ALE scheme for grains that move; 2 unless given."),
});
