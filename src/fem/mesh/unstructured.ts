import { triangulateRim } from "./delaunay/constrain.js";
import { fill } from "./delaunay/fill.js";
import { relax, splitEars } from "./delaunay/relax.js";
import { mendRim, placeRimPoints, seamOriginals } from "./delaunay/rim.js";
import { NONE, nextSide, Triangulation } from "./delaunay/triangulation.js";
import { boundsOf, type Curve, nearestShare, pointAlong } from "./geometry/curve.js";
import { type FullSizes, ownSpacing, RimGraph, rimDemands } from "./geometry/demands.js";
import { Frame } from "./geometry/frame.js";
import type { Layout } from "./geometry/layout.js";
import { rimCurves } from "./geometry/seams.js";
import { SizeField } from "./geometry/size-field.js";
import type { LinearMesh, LinearSeam, Rim } from "./second-order.js";

const RELAXATIONS = 3;

/** A constrained Delaunay mesh, graded and relaxed. No two rims may touch. */
export function triangulate(layout: Layout, sizes: FullSizes): LinearMesh {
  const { parts, loops, periods } = layout;
  const frame = new Frame(...boundsOf(loops[0]));
  const curves = rimCurves(layout);
  const spacings = parts.map((part) => frame.spacing(ownSpacing(part, sizes)));
  const rim = new RimGraph(
    curves.map((curve) => frame.curve(curve)),
    parts,
    spacings,
  );
  const largest = frame.spacing(sizes.largest);
  const asked = sizes.patches.map(({ from, to, radius, spacing }) => ({
    from: frame.point(from),
    to: frame.point(to),
    radius: frame.length(radius),
    spacing: frame.spacing(spacing),
  }));
  const field = new SizeField(
    rimDemands(rim, { ...sizes, largest }).concat(asked),
    largest,
    sizes.growth,
    [frame.length(periods[0]), frame.length(periods[1])],
    boundsOf(rim.curves.filter(({ part }) => parts[part].loop === 0)),
  );

  const mesh = new Triangulation();
  triangulateRim(mesh, placeRimPoints(mesh, rim, field));
  fill(mesh, field);
  mendRim(mesh, rim);
  for (let round = 1; round < RELAXATIONS; round++) {
    relax(mesh);
    mesh.legalise();
  }
  splitEars(mesh);
  relax(mesh);
  mendRim(mesh, rim);
  return inMetres(mesh, rim, curves, frame, layout);
}

/** The rim's points go on to the curves as they were given, so no rounding of the frame shows. */
function inMetres(mesh: Triangulation, rim: RimGraph, curves: Curve[], frame: Frame, layout: Layout): LinearMesh {
  const { x, y, start, twin } = mesh;
  const points = new Float64Array(2 * mesh.points);
  for (let point = 0; point < mesh.points; point++) {
    points[2 * point] = frame.metres(x[point], 0);
    points[2 * point + 1] = frame.metres(y[point], 1);
  }
  const successors = new Int32Array(mesh.points);
  for (let side = 0; side < mesh.sides; side++)
    if (twin[side] === NONE) successors[start[side]] = start[nextSide(side)];

  // Each curve's first point was placed before its others.
  const chains: number[][] = [];
  for (let first = 0; chains.length < curves.length; first++) {
    const index = mesh.curve[first];
    if (index < chains.length) continue;
    const chain = [first];
    let point = first;
    do {
      const share = point === first ? 0 : nearestShare(rim.curves[index], x[point], y[point]);
      const place = pointAlong(curves[index], share);
      points[2 * point] = place[0];
      points[2 * point + 1] = place[1];
      point = successors[point];
      chain.push(point);
    } while (point !== first && mesh.curve[point] === index);
    chains.push(chain);
  }

  const rims = layout.parts.map((): Required<Rim> => ({ ends: [], circles: [] }));
  for (const [index, chain] of chains.entries()) {
    const { ends, circles } = rims[curves[index].part];
    for (let k = 1; k < chain.length; k++) {
      ends.push(chain[k - 1], chain[k]);
      circles.push(curves[index].arc);
    }
  }
  for (const [high, low] of seamOriginals(rim)) {
    const along = 1 - (curves[low].part >> 1);
    for (const [k, point] of chains[high].toReversed().entries()) {
      points[2 * point + along] = points[2 * chains[low][k] + along];
    }
  }
  return { kind: "triangles", points, cells: start.subarray(0, mesh.sides), ...namedRims(rims, layout) };
}

function namedRims(
  rims: Required<Rim>[],
  { parts, periods }: Layout,
): Pick<LinearMesh, "boundaries" | "holes" | "seams"> {
  const boundaries = new Map<string, Required<Rim>[]>();
  for (const [index, { kind, name }] of parts.entries()) {
    if (kind === "boundary") boundaries.set(name, [...(boundaries.get(name) ?? []), rims[index]]);
  }
  const seams = ([0, 1] as const).flatMap((axis): LinearSeam[] => {
    if (periods[axis] === 0) return [];
    const { ends } = rims[2 * axis + 1];
    const high = { ends: ends.map((_, k) => ends[ends.length - 2 - k + 2 * (k % 2)]) };
    return [{ axis, period: periods[axis], low: rims[2 * axis], high }];
  });
  return {
    boundaries: [...boundaries].map(([name, pieces]) => ({
      name,
      ends: pieces.flatMap(({ ends }) => ends),
      circles: pieces.flatMap(({ circles }) => circles),
    })),
    holes: rims.filter((_, index) => parts[index].kind === "hole"),
    seams,
  };
}
