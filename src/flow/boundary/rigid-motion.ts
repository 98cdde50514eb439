import { InputError } from "../../engine/errors.js";
import type { Mesh } from "../../fem/mesh/mesh.js";
import type { Scales } from "../scales.js";
import type { FlowSetup } from "../setup.js";
import { isHeld, type RimNode } from "./constrain.js";
import { isOpen, placeOf } from "./rim.js";

/** Below this, the walls hold the fluid only by the roughness of the mesh. */
const LEAST_HOLD = 1e-8;

/** Without inertia to slow it, fluid that can slide or turn as a whole has no one motion. */
export function refuseIfAdrift(setup: FlowSetup, mesh: Mesh, nodes: RimNode[], { min, max, length }: Scales): void {
  if (nodes.some(isHeld)) return;
  // Each row is a sum of the slides along x and y and the turn, which something forbids.
  const rows = nodes.map(({ node, normal = [0, 0] }) => {
    const [x, y] = placeOf(mesh, node).map((own, axis) => (own - (min[axis] + max[axis]) / 2) / length);
    return [...normal, x * normal[1] - y * normal[0]].map((part) => part / Math.sqrt(nodes.length));
  });
  for (const axis of [0, 1]) if (setup.periodic?.[axis]?.flowRate !== undefined) rows.push([1 - axis, axis, 0]);
  if (mesh.seams.length > 0 || Object.values(setup.boundaries).some(isOpen)) rows.push([0, 0, 1]);
  const gram = (i: number, j: number): number => rows.reduce((sum, row) => sum + row[i % 3] * row[j % 3], 0);
  const determinant = [0, 1, 2].reduce(
    (sum, j) => sum + gram(0, j) * (gram(1, j + 1) * gram(2, j + 2) - gram(1, j + 2) * gram(2, j + 1)),
    0,
  );
  if (determinant > LEAST_HOLD) return;
  throw new InputError(
    "nothing holds the fluid back: it can slide or turn as a whole, so it has no single steady or creeping flow.",
    "Give a boundary no slip or a velocity, add a body, or run with inertia for a `duration`.",
    { key: "fluid.boundaries" },
  );
}
