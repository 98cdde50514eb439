// What a cut surface adds to the flow's equations on one mesh, and what it reads of the flow.
import { writeQuadraticShapes } from "../../fem/cut/carry.js";
import { Quad } from "../../fem/cut/quad.js";
import { NONE } from "../../fem/cut/rules.js";
import type { Integral } from "../../fem/integral.js";
import { NODES } from "../../fem/mesh/mesh.js";
import type { Rule } from "../../fem/quadrature.js";
import type { Vec2 } from "../../shape/outline/outline.js";
import { edgesOf, placeOf, rimParts } from "../boundary/rim.js";
import type { Cutting } from "../cut/cutting.js";
import type { FlowSetup, Surface } from "../setup.js";
import type { Air } from "./air.js";
import { END_PULL, SURFACE_LOADS } from "./forms.js";
import type { Sheet } from "./sheets.js";

const WIDTH = NODES.quadrilaterals;
/** Of a sheet's length: how far within the liquid a point of it is looked for, at first. */
const WITHIN = 1e-9;

/** The cell with fluid at a point of a sheet, or the first beneath it. */
function wetCellAt({ cover, finder }: Cutting, { xs, side }: Sheet, x: number, y: number): number {
  const length = xs[xs.length - 1] - xs[0];
  const inside = Math.min(Math.max(x, xs[0] + WITHIN * length), xs[xs.length - 1] - WITHIN * length);
  for (let depth = WITHIN * length; ; depth *= 4) {
    const element = finder.find(inside, y - side * depth);
    if (cover.shares[element] > 0 || depth > length) return element;
  }
}

export function velocityReader(cutting: Cutting, sheet: Sheet, velocity: Float64Array): (x: number, y: number) => Vec2 {
  const { cover } = cutting;
  const [quad, shapes] = [new Quad(), new Float64Array(WIDTH)];
  return (x, y) => {
    const element = wetCellAt(cutting, sheet, x, y);
    const { xi, eta } = cover.quadOf(element, quad).pointAt(x, y);
    writeQuadraticShapes(xi, eta, shapes);
    let [u, v] = [0, 0];
    for (let local = 0; local < WIDTH; local++) {
      const node = cover.mesh.elements[WIDTH * element + local];
      u += shapes[local] * velocity[2 * node];
      v += shapes[local] * velocity[2 * node + 1];
    }
    return [u, v];
  };
}

/** A wall pulls at the contact angle. Beyond an opening the sheet goes on along x. */
function endPulls(cutting: Cutting, sheets: Sheet[], { contactAngle }: Surface, element: number): Rule {
  return sheets.flatMap((sheet) =>
    sheet.ends.flatMap((kind, end) => {
      const marker = end * (sheet.xs.length - 1);
      const [x, y] = [sheet.xs[marker], sheet.ys[marker]];
      if (kind === "pinned" || wetCellAt(cutting, sheet, x, y) !== element) return [];
      const angle = kind === "sliding" ? contactAngle : Math.PI / 2;
      const pull: Vec2 = [(2 * end - 1) * Math.sin(angle), sheet.side * Math.cos(angle)];
      return cutting.cover.quadOf(element).pointAt(x, y, ...pull, 1);
    }),
  );
}

/** `sheets` gives the surface as it cuts the mesh at the time. */
export function surfaceIntegrals(cutting: Cutting, setup: FlowSetup, sheets: () => Sheet[]): Integral[] {
  const { cover } = cutting;
  const surface = setup.surface as Surface;
  if (surface.tension === 0 && !setup.gravity.some(Boolean)) return [];
  const { airMeetings } = cover;
  const elements = airMeetings.map(({ element }) => element);
  const ruleOf = (entry: number): Rule => (cover.shares[elements[entry]] > 0 ? airMeetings[entry].rim : NONE);
  const loads = { form: SURFACE_LOADS, elements, ruleOf, ...cover.changesOf(elements) };
  if (surface.tension === 0) return [loads];
  const onRim = new Set(cover.mesh.boundaries.flatMap(({ element }) => [...element]));
  const outer = elements.filter((element) => onRim.has(element));
  const pullsIn = (entry: number): Rule => endPulls(cutting, sheets(), surface, outer[entry]);
  return [loads, { form: END_PULL, elements: outer, ruleOf: pullsIn, ...cover.changesOf(outer) }];
}

/** The nodes of walls without slip that only air touches. Held at rest, those of a die's face would brake the jet. */
export function dryNodes({ cover: { mesh } }: Cutting, setup: FlowSetup, air: Air, tolerance: number): Set<number> {
  const [dry, held] = [new Set<number>(), new Set<number>()];
  for (const { nodes, part } of rimParts(setup, mesh).flatMap(edgesOf)) {
    const isDry = nodes.every((node) => air.distance(...placeOf(mesh, node)) < tolerance);
    if (part.condition.kind === "no-slip" && isDry && air.holds(...placeOf(mesh, nodes[2])))
      for (const node of nodes) dry.add(node);
    else for (const node of nodes) held.add(node);
  }
  return new Set([...dry].filter((node) => !held.has(node)));
}
