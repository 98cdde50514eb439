// The deformed bodies, as fields on triangles.
import type { FieldMesh } from "../../../engine/fields.js";
import type { Vec2 } from "../../../shape/outline/outline.js";
import { placeOfPoint, SURVEY } from "../solid/point-laws.js";
import { type Body, deforms, type Solids } from "../solid/solids.js";

/** A node takes the mean of the points next to it. */
function atNodes({ quads, nodeCount }: Solids, survey: Float64Array, part: number): Float64Array {
  const [means, counts] = [new Float64Array(nodeCount), new Int32Array(nodeCount)];
  for (const [point, node] of quads.entries())
    means[node] += (survey[placeOfPoint(point, SURVEY.count) + 2 * part] - means[node]) / ++counts[node];
  return means;
}

/** `wrapping` takes a body into the period. */
export function solidPicture(
  solids: Solids,
  survey: Float64Array,
  { places, velocities }: Record<"places" | "velocities", Float64Array>,
  wrapping: (body: Body) => Vec2,
): FieldMesh[] {
  const bodies = solids.bodies.filter(deforms);
  if (bodies.length === 0) return [];
  const [shown, nodes, triangles, owners]: number[][] = [[], [], [], []];
  for (const body of bodies) {
    const [x, y] = wrapping(body);
    const offset = shown.length - body.nodes[0];
    for (let node = body.nodes[0]; node < body.nodes[1]; node++) {
      shown.push(node);
      owners.push(body.id);
      nodes.push(places[2 * node] + x, places[2 * node + 1] + y);
    }
    for (let quad = body.quads[0]; quad < body.quads[1]; quad++)
      for (const corner of [0, 1, 2, 0, 2, 3]) triangles.push(solids.quads[4 * quad + corner] + offset);
  }
  const read = (part: number): Float64Array => {
    const all = atNodes(solids, survey, part);
    return Float64Array.from(shown, (node) => all[node]);
  };
  const [xx, xy, yy] = [0, 1, 2].map((part) => read(SURVEY.stress + part));
  const velocity = Float64Array.from(nodes, (_, at) => velocities[2 * shown[at >> 1] + (at & 1)]);
  const fields = [
    {
      name: "greatest_shear_stress",
      unit: "Pa",
      values: xy.map((shear, node) => Math.hypot((xx[node] - yy[node]) / 2, shear)),
    },
    { name: "det_F", unit: "", values: read(SURVEY.volumeRatio) },
    { name: "stress_xx", unit: "Pa", values: xx },
    { name: "stress_yy", unit: "Pa", values: yy },
    { name: "stress_xy", unit: "Pa", values: xy },
    { name: "velocity", unit: "m/s", values: velocity },
  ];
  return [
    {
      name: "soft",
      nodes: Float64Array.from(nodes),
      triangles: Uint32Array.from(triangles),
      owners: Uint32Array.from(owners),
      fields,
    },
  ];
}
