// What a cut surface adds to the flow's equations on one mesh, and what it reads of the flow.
import { writeQuadraticShapes } from "../../fem/cut/carry.js";
import type { Cover } from "../../fem/cut/cover.js";
import { NONE } from "../../fem/cut/rules.js";
import type { Integral } from "../../fem/integral.js";
import { type Mesh, NODES } from "../../fem/mesh/mesh.js";
import type { Rule } from "../../fem/quadrature.js";
import { edgesOf, placeOf, rimParts } from "../boundary/rim.js";
import type { Cutting } from "../cut/cutting.js";
import type { FlowSetup, Surface } from "../setup.js";
import { hydrostaticAt, type Liquid } from "../surface/start.js";
import type { Air } from "./air.js";
import { SURFACE_LOADS } from "./forms.js";
import type { SurfacePoint } from "./kinematics.js";
import { heightOf, type Profile, spans } from "./profile.js";
import type { Sheet } from "./sheets.js";

const WIDTH = NODES.quadrilaterals;

/** The flow on a sheet, at the points of the cut cells' own rule. So the heights gain just what the flow brings. */
export function flowOn(sheet: Profile, { airMeetings, mesh }: Cover, velocity: Float64Array): SurfacePoint[] {
  const shapes = new Float64Array(WIDTH);
  return airMeetings.flatMap(({ element, rim }) =>
    rim
      .filter(({ x, normalY }) => spans(sheet, x) && sheet.side * normalY > 0)
      .map(({ xi, eta, x, normalY }) => {
        writeQuadraticShapes(xi, eta, shapes);
        const point = { x, width: Math.abs(normalY), u: 0, v: 0 };
        for (let local = 0; local < WIDTH; local++) {
          const node = mesh.elements[WIDTH * element + local];
          point.u += shapes[local] * velocity[2 * node];
          point.v += shapes[local] * velocity[2 * node + 1];
        }
        return point;
      }),
  );
}

/**
 * At each marker, the surface energy that is gained with each unit of volume [Pa]. As a pressure, and not as forces at
 * the markers, it leaves an even curvature exactly at rest. Beyond an opening the sheet goes on along x.
 */
function capillaryPressures({ xs, ys, side, ends }: Sheet, { tension, contactAngle }: Surface): Float64Array {
  const last = xs.length - 1;
  const atEnd = (end: number): number => (ends[end] === "sliding" ? (2 * end - 1) * Math.cos(contactAngle) : 0);
  /** Of a piece's slope towards the air. */
  const sineOf = (piece: number): number => {
    if (piece < 0 || piece === last) return atEnd(Number(piece === last));
    const rise = side * (ys[piece + 1] - ys[piece]);
    return rise / Math.hypot(rise, xs[piece + 1] - xs[piece]);
  };
  const pressures = xs.map((_, marker) => {
    const width = (xs[Math.min(marker + 1, last)] - xs[Math.max(marker - 1, 0)]) / 2;
    return (tension * (sineOf(marker - 1) - sineOf(marker))) / width;
  });
  if (ends[0] === "pinned") pressures[0] = pressures[1];
  if (ends[1] === "pinned") pressures[last] = pressures[last - 1];
  return pressures;
}

/** At each node, that outside the nearest sheet: the jump that tension makes, less the hydrostatic. */
export function writeOuterPressure(
  result: Float64Array,
  mesh: Mesh,
  sheets: readonly Sheet[],
  setting: { setup: FlowSetup; liquid: Liquid },
): void {
  const surface = setting.setup.surface as Surface;
  const jumps = sheets.map((sheet) => ({ ...sheet, ys: capillaryPressures(sheet, surface) }));
  for (let node = 0; node < result.length; node++) {
    const [x, y] = placeOf(mesh, node);
    const ways = sheets.map((sheet) =>
      Math.hypot(Math.max(sheet.xs[0] - x, x - sheet.xs[sheet.xs.length - 1], 0), y - heightOf(sheet, x)),
    );
    result[node] = heightOf(jumps[ways.indexOf(Math.min(...ways))], x) - hydrostaticAt([x, y], setting);
  }
}

export function surfaceIntegrals(cover: Cover, { surface, gravity }: FlowSetup): Integral[] {
  if (!surface?.tension && !gravity.some(Boolean)) return [];
  const { airMeetings } = cover;
  const elements = airMeetings.map(({ element }) => element);
  const ruleOf = (entry: number): Rule => (cover.shares[elements[entry]] > 0 ? airMeetings[entry].rim : NONE);
  return [{ form: SURFACE_LOADS, elements, ruleOf, ...cover.changesOf(elements) }];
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
