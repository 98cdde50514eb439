import { gaussLegendre } from "../shape/geometry/gauss.js";
import { REFERENCE } from "./mesh/mapping.js";
import { CORNERS, type ElementKind } from "./mesh/mesh.js";

/** In the reference cell. The tangent is that of a curve, for each unit of the weight; it is 0 in an area. */
export interface RulePoint {
  xi: number;
  eta: number;
  weight: number;
  tangentXi: number;
  tangentEta: number;
}

export type Rule = readonly RulePoint[];

export const inArea = (xi: number, eta: number, weight: number): RulePoint => ({
  xi,
  eta,
  weight,
  tangentXi: 0,
  tangentEta: 0,
});

/** Gauss's points in (0, 1). */
export function lineRule(count: number): { at: number; weight: number }[] {
  const { nodes, weights } = gaussLegendre(count);
  return Array.from(nodes, (node, index) => ({ at: (1 - node) / 2, weight: weights[index] / 2 }));
}

/** Radon's seven points. */
function triangleRule(): Rule {
  const orbits = [-Math.sqrt(15), Math.sqrt(15)].flatMap((root) => {
    const [near, weight] = [(6 + root) / 21, (155 + root) / 2400];
    return [inArea(near, near, weight), inArea(1 - 2 * near, near, weight), inArea(near, 1 - 2 * near, weight)];
  });
  return [inArea(1 / 3, 1 / 3, 9 / 80), ...orbits];
}

function squareRule(): Rule {
  const line = lineRule(3);
  return line.flatMap((a) => line.map((b) => inArea(2 * a.at - 1, 2 * b.at - 1, 4 * a.weight * b.weight)));
}

function sideRules(kind: ElementKind): Rule[] {
  const corners = REFERENCE[kind].slice(0, CORNERS[kind]);
  return corners.map(([xi, eta], side) => {
    const next = corners[(side + 1) % corners.length];
    const [tangentXi, tangentEta] = [next[0] - xi, next[1] - eta];
    return lineRule(4).map(({ at, weight }) => ({
      xi: xi + at * tangentXi,
      eta: eta + at * tangentEta,
      weight,
      tangentXi,
      tangentEta,
    }));
  });
}

/** Exact to degree 5, which is that of the convective term on a straight triangle. */
export const CELL_RULE: Record<ElementKind, Rule> = { triangles: triangleRule(), quadrilaterals: squareRule() };

/** For each side, exact to degree 7. */
export const SIDE_RULES: Record<ElementKind, Rule[]> = {
  triangles: sideRules("triangles"),
  quadrilaterals: sideRules("quadrilaterals"),
};
