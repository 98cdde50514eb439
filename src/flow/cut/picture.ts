// A frame of a cut mesh: the triangles end at the rims.
import type { FieldMesh } from "../../engine/fields.js";
import type { HangingSide } from "../../fem/mesh/quadtree.js";
import type { Cutting } from "./cutting.js";

/** Of a period. */
const SAME_PLACE = 1e-8;

/** Keeps the part of a mesh where a nodal level is positive. */
export function clipped(mesh: FieldMesh, levels: Float64Array): FieldMesh {
  const count = levels.length;
  /** Each new node lies between two old ones, at a share of the way. */
  const sources: [from: number, to: number, share: number][] = [];
  const numbers = new Map<number, number>();
  const keptNumbers = new Int32Array(count).fill(-1);
  const kept = (node: number): number => {
    if (keptNumbers[node] < 0) keptNumbers[node] = sources.push([node, node, 0]) - 1;
    return keptNumbers[node];
  };
  const between = (one: number, other: number): number => {
    const [from, to] = levels[one] > 0 ? [one, other] : [other, one];
    if (!numbers.has(from * count + to))
      numbers.set(from * count + to, sources.push([from, to, levels[from] / (levels[from] - levels[to])]) - 1);
    return numbers.get(from * count + to) as number;
  };

  const triangles: number[] = [];
  for (let first = 0; first < mesh.triangles.length; first += 3) {
    const ring: number[] = [];
    for (let corner = 0; corner < 3; corner++) {
      const [own, next] = [mesh.triangles[first + corner], mesh.triangles[first + ((corner + 1) % 3)]];
      if (levels[own] > 0) ring.push(kept(own));
      if (levels[own] > 0 !== levels[next] > 0) ring.push(between(own, next));
    }
    for (let corner = 2; corner < ring.length; corner++) triangles.push(ring[0], ring[corner - 1], ring[corner]);
  }
  const edges: number[] = [];
  const whole = mesh.edges ?? [];
  for (let at = 0; at < whole.length; at += 2) {
    const [one, other] = [whole[at], whole[at + 1]];
    if (levels[one] > 0 || levels[other] > 0)
      edges.push(
        levels[one] > 0 ? kept(one) : between(one, other),
        levels[other] > 0 ? kept(other) : between(one, other),
      );
  }

  const interpolated = (values: Float64Array): Float64Array => {
    const width = values.length / count;
    const result = new Float64Array(width * sources.length);
    sources.forEach(([from, to, share], node) => {
      for (let part = 0; part < width; part++)
        result[width * node + part] = (1 - share) * values[width * from + part] + share * values[width * to + part];
    });
    return result;
  };
  return {
    name: mesh.name,
    nodes: interpolated(mesh.nodes),
    triangles: Uint32Array.from(triangles),
    edges: Uint32Array.from(edges),
    fields: mesh.fields.map((field) => ({ ...field, values: interpolated(field.values) })),
  };
}

/** Splits each triangle that has a node hanging on its side, or that side would be drawn as a rim. */
function conforming({ triangles, nodes }: FieldMesh, hanging: readonly HangingSide[]): Uint32Array {
  const keyOf = (from: number, to: number): number => from * nodes.length + to;
  const quarterOn = new Map<number, number>();
  for (const { start, end, middle, quarters } of hanging)
    quarterOn.set(keyOf(start, middle), quarters[0]).set(keyOf(middle, end), quarters[1]);
  const split: number[] = [];
  for (let first = 0; first < triangles.length; first += 3) {
    // The first two corners lie on the element's side.
    const [from, to, centre] = [triangles[first], triangles[first + 1], triangles[first + 2]];
    const quarter = quarterOn.get(keyOf(from, to));
    if (quarter === undefined) split.push(from, to, centre);
    else split.push(from, quarter, centre, quarter, to, centre);
  }
  return Uint32Array.from(split);
}

/** Brings a mesh that has slid along its period back into the box, which ends at `high`. */
function wrapped(mesh: FieldMesh, axis: number, slide: number, high: number, period: number): FieldMesh {
  const passed = period * Math.floor(slide / period);
  const [near, far] = [0, 1].map((beyond) => {
    const nodes = mesh.nodes.map((place, at) => (at % 2 === axis ? place - passed - beyond * period : place));
    const along = nodes.filter((_, at) => at % 2 === axis);
    return clipped(
      { ...mesh, nodes },
      along.map((place) => (beyond ? place - high + period : high - place)),
    );
  });
  // The two parts meet at the mesh's own seam, and share their nodes there.
  const seam = high - period + slide - passed;
  const keyOf = ({ nodes }: FieldMesh, node: number): number | undefined =>
    Math.abs(nodes[2 * node + axis] - seam) < SAME_PLACE * period
      ? Math.round(nodes[2 * node + 1 - axis] / (SAME_PLACE * period))
      : undefined;
  const count = near.nodes.length / 2;
  const twins = new Map(Array.from({ length: count }, (_, node) => [keyOf(near, node) ?? Number.NaN, node]));
  const renumbered = (node: number): number => twins.get(keyOf(far, node) ?? Number.POSITIVE_INFINITY) ?? node + count;
  const numbers = (own: ArrayLike<number> = [], other: Uint32Array = new Uint32Array()): Uint32Array =>
    Uint32Array.from([...Array.from(own), ...other.map(renumbered)]);
  return {
    name: mesh.name,
    nodes: Float64Array.from([...near.nodes, ...far.nodes]),
    triangles: numbers(near.triangles, far.triangles),
    edges: numbers(near.edges, far.edges),
    fields: near.fields.map((field, at) => ({
      ...field,
      values: Float64Array.from([...field.values, ...far.fields[at].values]),
    })),
  };
}

/** `whole` has the values of the sound cells' nodes. */
export function cutPicture(whole: FieldMesh, cutting: Cutting): FieldMesh {
  const { cover, images } = cutting;
  const { nodes } = whole;
  const count = nodes.length / 2;
  const meetings = [...cover.meetings, ...cover.airMeetings];
  const range = meetings.reduce((most, { element }) => Math.max(most, cover.quadOf(element).width), 0) || 1;
  const levels = new Float64Array(count).fill(range);
  for (let node = 0; node < count; node++) {
    if (cutting.air) levels[node] = Math.min(range, cutting.air.distance(nodes[2 * node], nodes[2 * node + 1]));
    images.near(nodes[2 * node], nodes[2 * node + 1], range, (_, distance) => {
      levels[node] = Math.min(levels[node], distance);
    });
  }
  const fields = whole.fields.map((field) => ({
    ...field,
    values: cutting.taming().quadratic(field.values, field.values.length / count),
  }));
  let picture = clipped({ ...whole, fields, triangles: conforming(whole, cover.tree.hanging) }, levels);
  const { bounds, periods } = cutting.surroundings;
  for (const [axis, slide] of cutting.slide.entries())
    if (slide !== 0) picture = wrapped(picture, axis, slide, bounds[1][axis], periods[axis]);
  return picture;
}
