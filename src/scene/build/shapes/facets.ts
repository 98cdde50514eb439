import { cross, dot, norm, subtract, type Vec3, vectorAt } from "../../../compute/vector.js";
import { InputError } from "../../../engine/errors.js";
import type { FacetFactors } from "../../../rigid/setup.js";
import { type TriangleMesh, triangleCount } from "../../../shape/mesh.js";
import type { FacetRule } from "../../schema/grains/shapes.js";

const DEGREE = Math.PI / 180;
const USUAL_ANGLE = 10 * DEGREE;
/** So that a face at just the angle given is chosen, whatever the rounding [rad]. */
const ROUNDING = 1e-9;

function angleTo({ positions, triangles }: TriangleMesh, triangle: number, direction: Vec3): number {
  const [a, b, c] = vectorAt(triangles, triangle).map((vertex) => vectorAt(positions, vertex));
  const normal = cross(subtract(b, a), subtract(c, a));
  return Math.atan2(norm(cross(normal, direction)), dot(normal, direction));
}

function chosenBy(
  { facing, within = USUAL_ANGLE, triangles = [] }: FacetRule,
  surface: TriangleMesh,
  key: string,
): readonly number[] {
  const count = triangleCount(surface);
  if (!facing) {
    const beyond = triangles.find((triangle) => triangle >= count);
    if (beyond === undefined) return triangles;
    throw new InputError(`the shape has no triangle ${beyond}.`, `They count from 0 to ${count - 1}.`, {
      key: `${key}.triangles`,
    });
  }
  if (within > Math.PI)
    throw new InputError(`${within} rad is more than half a turn.`, `For degrees, write ${within} deg.`, {
      key: `${key}.within`,
    });
  const angles = Array.from({ length: count }, (_, triangle) => angleTo(surface, triangle, facing));
  const chosen = [...angles.keys()].filter((triangle) => angles[triangle] <= within + ROUNDING);
  if (chosen.length > 0) return chosen;
  const nearest = angles.reduce((least, angle) => Math.min(least, angle)) / DEGREE;
  throw new InputError(
    "no triangle faces this way.",
    `Widen \`within\`: the nearest is ${nearest.toFixed(1)} deg off.`,
    { key: `${key}.facing` },
  );
}

export function facetFactors(rules: readonly FacetRule[], surface: TriangleMesh): FacetFactors {
  const ones = (): Float64Array => new Float64Array(triangleCount(surface)).fill(1);
  const [stiffness, friction] = [ones(), ones()];
  for (const [nth, rule] of rules.entries()) {
    for (const triangle of chosenBy(rule, surface, `facets.${nth}`)) {
      stiffness[triangle] = rule.stiffness_factor ?? stiffness[triangle];
      friction[triangle] = rule.friction_factor ?? friction[triangle];
    }
  }
  return { stiffness, friction };
}
