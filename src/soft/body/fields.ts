// The soft grains as one mesh of fields.
import type { FieldMesh, NodalField } from "../../engine/fields.js";
import { integrationPoints } from "./cells.js";
import { fansOf } from "./layout.js";
import type { SolidStore } from "./store.js";
import { type BodyKernels, type PointStates, pointStates, type SoftGrain } from "./survey.js";
import { cellCount, type NodeSums, startsOf, type Template } from "./template.js";

export { crushedError } from "./crushing.js";
export type { SoftGrain } from "./survey.js";

/** A plane is fitted to the points round a node where it has so many cells. Fewer take in their neighbours. */
const CELLS_FOR_A_PLANE = 3;
/** Cauchy's stress, and the logarithmic strain in the deformed grain's axes; then what is not a component. */
const AT_POINTS = [
  "stress_xx",
  "stress_yy",
  "stress_xy",
  "strain_xx",
  "strain_yy",
  "strain_xy",
  "plastic_strain",
] as const;
type Values = Record<(typeof AT_POINTS)[number], Float64Array>;

const recoveries = new WeakMap<Template, NodeSums>();

/** Each node's value as a sum over the points of its cells (Zienkiewicz and Zhu, 1992). */
function recoveryOf(template: Template): NodeSums {
  const { areas, places } = integrationPoints(template);
  const cellsAround = fansOf(template).map((fan) => fan.map((point) => Math.floor(point / 3)));
  const widened = (cells: number[]): number[] => [
    ...new Set(cells.flatMap((cell) => [0, 1, 2].flatMap((k) => cellsAround[template.cells[6 * cell + k]]))),
  ];
  const patches = cellsAround.map((cells) =>
    (cells.length < CELLS_FOR_A_PLANE ? widened(cells) : cells).flatMap((cell) => [
      3 * cell,
      3 * cell + 1,
      3 * cell + 2,
    ]),
  );
  const weights = patches.flatMap((points, node) => {
    const total = points.reduce((sum, point) => sum + areas[point], 0);
    const shares = points.map((point) => areas[point] / total);
    const mean = (values: number[]): number => values.reduce((sum, value, k) => sum + shares[k] * value, 0);
    const [[x, ...xs], [y, ...ys]] = [0, 1].map((axis) => {
      const own = points.map((point) => places[2 * point + axis]);
      const centre = mean(own);
      return [template.nodes[2 * node + axis], ...own].map((value) => value - centre);
    });
    const [xx, xy, yy] = [xs.map((a) => a * a), xs.map((a, k) => a * ys[k]), ys.map((b) => b * b)].map(mean);
    const [alongX, alongY] = [yy * x - xy * y, xx * y - xy * x].map((value) => value / (xx * yy - xy * xy));
    return shares.map((share, k) => share * (1 + alongX * xs[k] + alongY * ys[k]));
  });
  return { starts: startsOf(patches), nodes: Int32Array.from(patches.flat()), weights: Float64Array.from(weights) };
}

/** In the order of `AT_POINTS`. */
function valuesAtPoints({ gradients, stresses, plasticStrains }: PointStates): Float64Array {
  const values = new Float64Array(AT_POINTS.length * plasticStrains.length);
  for (let point = 0; point < plasticStrains.length; point++) {
    const [at, to] = [4 * point, AT_POINTS.length * point];
    const [xx, xy, yx, yy] = [gradients[at], gradients[at + 1], gradients[at + 2], gradients[at + 3]];
    const volume = xx * yy - xy * yx;
    values[to] = (stresses[at] * xx + stresses[at + 1] * xy) / volume;
    values[to + 1] = (stresses[at + 2] * yx + stresses[at + 3] * yy) / volume;
    values[to + 2] = (stresses[at] * yx + stresses[at + 1] * yy) / volume;
    // ½ ln(F Fᵀ), from the deviator of F Fᵀ.
    const [half, shear] = [(xx * xx + xy * xy - yx * yx - yy * yy) / 2, xx * yx + xy * yy];
    const radius = Math.sqrt(half * half + shear * shear);
    const scale = radius > 0 ? Math.asinh(radius / volume) / (2 * radius) : 0;
    values[to + 3] = Math.log(volume) / 2 + scale * half;
    values[to + 4] = Math.log(volume) / 2 - scale * half;
    values[to + 5] = scale * shear;
    values[to + 6] = plasticStrains[point];
  }
  return values;
}

function recover(template: Template, atPoints: Float64Array, values: Values, firstNode: number): void {
  const recovery = recoveries.get(template) ?? recoveryOf(template);
  recoveries.set(template, recovery);
  const { starts, nodes: points, weights } = recovery;
  for (const [field, name] of AT_POINTS.entries()) {
    const own = values[name];
    for (let node = 0; node + 1 < starts.length; node++) {
      let value = 0;
      for (let term = starts[node]; term < starts[node + 1]; term++) {
        value += weights[term] * atPoints[AT_POINTS.length * points[term] + field];
      }
      own[firstNode + node] = value;
    }
  }
}

/** Of Mohr's circle. */
const radiusOf = (xx: Float64Array, yy: Float64Array, xy: Float64Array): Float64Array =>
  xy.map((shear, node) => Math.hypot((xx[node] - yy[node]) / 2, shear));

function fieldsOf(
  values: Values,
  contactPressure: Float64Array,
  velocity: Float64Array,
  isPlastic: boolean,
): NodalField[] {
  const { stress_xx: xx, stress_yy: yy, stress_xy: xy } = values;
  const plasticStrain = values.plastic_strain.map((value) => Math.max(value, 0));
  return [
    {
      name: "greatest_shear_stress",
      unit: "Pa",
      values: radiusOf(xx, yy, xy),
    },
    { name: "pressure", unit: "Pa", values: xx.map((value, node) => -(value + yy[node]) / 2) },
    { name: "contact_pressure", unit: "Pa", values: contactPressure },
    { name: "greatest_shear_strain", unit: "", values: radiusOf(values.strain_xx, values.strain_yy, values.strain_xy) },
    ...(isPlastic ? [{ name: "plastic_strain", unit: "", values: plasticStrain }] : []),
    ...AT_POINTS.slice(0, -1).map((name) => ({
      name,
      unit: name.startsWith("stress") ? "Pa" : "",
      values: values[name],
    })),
    { name: "velocity", unit: "m/s", values: velocity },
  ];
}

export function softFields(store: SolidStore, kernels: BodyKernels, grains: readonly SoftGrain[]): FieldMesh[] {
  const count = grains.reduce((sum, { places }) => sum + places.length / 2, 0);
  const [nodes, velocity, contactPressure] = [2, 2, 1].map((numbers) => new Float64Array(numbers * count));
  const values = Object.fromEntries(AT_POINTS.map((name) => [name, new Float64Array(count)])) as Values;
  const triangles = new Uint32Array(3 * grains.reduce((sum, { id }) => sum + cellCount(store.templateOf(id)), 0));
  const owners = new Uint32Array(count);
  let [firstNode, corner] = [0, 0];
  for (const grain of grains) {
    const template = store.templateOf(grain.id);
    nodes.set(grain.places, 2 * firstNode);
    owners.fill(grain.id, firstNode, firstNode + grain.places.length / 2);
    velocity.set(grain.velocities, 2 * firstNode);
    contactPressure.set(grain.pressures, firstNode);
    recover(template, valuesAtPoints(pointStates(store, kernels, grain)), values, firstNode);
    for (let at = 0; at < template.cells.length; at++)
      if (at % 6 < 3) triangles[corner++] = firstNode + template.cells[at];
    firstNode += grain.places.length / 2;
  }
  const isPlastic = store.setup.materials.some(({ yieldStress }) => yieldStress !== undefined);
  return [{ name: "soft", nodes, triangles, owners, fields: fieldsOf(values, contactPressure, velocity, isPlastic) }];
}
