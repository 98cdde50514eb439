// Quadrature on a cell that solids cut, with the rim as a height over one axis of the reference cell (Saye 2015).
// Every point lies in the fluid and every weight is positive.
import { CELL_RULE, inArea, lineRule, type Rule, type RulePoint } from "../quadrature.js";
import type { Quad } from "./quad.js";
import type { Solid, Stretch } from "./solids.js";

export const WHOLE = CELL_RULE.quadrilaterals;
export const NONE: Rule = [];

const [THREE, FOUR] = [lineRule(3), lineRule(4)];
/** A strip that is narrower than this in the reference cell is rounding. */
const LEAST_WIDTH = 1e-13;
/** A cell with less fluid than this share counts as having none. */
const LEAST_SHARE = 1e-7;
/** Where a cell has more stretches of rim than this, they are short and take fewer points. */
const FEW_STRETCHES = 2;

/** A point of a rim, with its place and its normal out of the fluid, times the length that it stands for. */
export interface RimPoint extends RulePoint {
  x: number;
  y: number;
  normalX: number;
  normalY: number;
}

export interface CutCell {
  fluid: Rule;
  /** For each solid. What another solid hides is left out. */
  rims: RimPoint[][];
}

/** The parts of (x, y) + t (dx, dy) from t = 0 to 1 that no solid covers, as pairs of t. */
export function freeSpans(solids: readonly Solid[], x: number, y: number, dx: number, dy: number): number[] {
  let spans = [0, 1];
  for (const solid of solids) {
    const crossings = solid.crossings(x, y, dx, dy);
    for (let pair = 0; pair < crossings.length; pair += 2) {
      const left: number[] = [];
      for (let at = 0; at < spans.length; at += 2) {
        if (spans[at] < crossings[pair]) left.push(spans[at], Math.min(spans[at + 1], crossings[pair]));
        if (spans[at + 1] > crossings[pair + 1]) left.push(Math.max(spans[at], crossings[pair + 1]), spans[at + 1]);
      }
      spans = left;
    }
  }
  return spans;
}

export function rimRule(quad: Quad, stretches: readonly Stretch[]): RimPoint[] {
  const points: RimPoint[] = [];
  for (const stretch of stretches) {
    for (const { at, weight } of stretches.length > FEW_STRETCHES ? THREE : FOUR) {
      const [x, y, alongX, alongY] = stretch(at);
      if (alongX === 0 && alongY === 0) continue;
      const { xi, eta, tangentXi, tangentEta } = quad.pointAt(x, y, alongX, alongY);
      points.push({
        xi,
        eta,
        weight,
        tangentXi,
        tangentEta,
        x,
        y,
        normalX: weight * alongY,
        normalY: -weight * alongX,
      });
    }
  }
  return points;
}

/** In strips between the ends of the stretches, across which the rim is smooth. */
function fluidRule(quad: Quad, solids: readonly Solid[], stretches: Stretch[], isAlongXi: boolean): Rule {
  const edges = [-1, 1];
  for (const stretch of stretches) {
    for (const share of [0, 1]) {
      const [x, y] = stretch(share);
      const { xi, eta } = quad.pointAt(x, y);
      edges.push(Math.min(Math.max(isAlongXi ? xi : eta, -1), 1));
    }
  }
  edges.sort((a, b) => a - b);
  const points: RulePoint[] = [];
  for (let strip = 1; strip < edges.length; strip++) {
    const width = edges[strip] - edges[strip - 1];
    if (width < LEAST_WIDTH) continue;
    for (const outer of stretches.length > FEW_STRETCHES ? THREE : FOUR) {
      const along = edges[strip - 1] + outer.at * width;
      const x = isAlongXi ? quad.xAt(along, -1) : quad.xAt(-1, along);
      const y = isAlongXi ? quad.yAt(along, -1) : quad.yAt(-1, along);
      const dx = (isAlongXi ? quad.xAt(along, 1) : quad.xAt(1, along)) - x;
      const dy = (isAlongXi ? quad.yAt(along, 1) : quad.yAt(1, along)) - y;
      const spans = freeSpans(solids, x, y, dx, dy);
      for (let span = 0; span < spans.length; span += 2) {
        const height = 2 * (spans[span + 1] - spans[span]);
        for (const inner of THREE) {
          const across = 2 * spans[span] - 1 + inner.at * height;
          const weight = outer.weight * width * inner.weight * height;
          points.push(isAlongXi ? inArea(along, across, weight) : inArea(across, along, weight));
        }
      }
    }
  }
  return points;
}

export function cutCell(quad: Quad, solids: readonly Solid[]): CutCell {
  const distances = solids.map((solid) => solid.distance(quad.x, quad.y));
  const { reach } = quad;
  const stretches = solids.map((solid, at) => (Math.abs(distances[at]) < reach ? solid.rimWithin(quad) : []));
  const isCovered = solids.some((_, at) => stretches[at].length === 0 && distances[at] < 0);
  const cutting = solids.filter((_, at) => stretches[at].length > 0);
  if (isCovered || cutting.length === 0) return { fluid: isCovered ? NONE : WHOLE, rims: solids.map(() => []) };

  const rims = solids.map((solid, at) =>
    rimRule(quad, stretches[at]).filter(({ x, y }) =>
      cutting.every((other) => other === solid || other.distance(x, y) > 0),
    ),
  );
  let lean = 0;
  for (const rim of rims)
    for (const { weight, tangentXi, tangentEta } of rim) lean += weight * (Math.abs(tangentXi) - Math.abs(tangentEta));
  const fluid = fluidRule(quad, cutting, stretches.flat(), lean > 0);
  return { fluid: shareOf(fluid) > LEAST_SHARE ? fluid : NONE, rims };
}

/** The share of its reference cell that a rule covers. */
export const shareOf = (rule: Rule): number =>
  rule === WHOLE ? 1 : rule.reduce((sum, { weight }) => sum + weight, 0) / 4;
