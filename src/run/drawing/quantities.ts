import type { GrainStates } from "../../engine/engine.js";
import type { FieldMesh, NodalField } from "../../engine/fields.js";
import type { SceneryIndex } from "../frames/backdrop.js";
import { fitScale, type Scale } from "./colours.js";
import { perDepth, withUnit } from "./units.js";

export const GRAIN_QUANTITIES = ["speed", "spin", "size", "shape", "material", "force"] as const;
export type GrainQuantity = (typeof GRAIN_QUANTITIES)[number];

export function magnitudes(vectors: Float64Array, components: number): Float64Array {
  const lengths = new Float64Array(vectors.length / components);
  for (let i = 0; i < lengths.length; i++) {
    let squared = 0;
    for (let k = components * i; k < components * (i + 1); k++) squared += vectors[k] * vectors[k];
    lengths[i] = Math.sqrt(squared);
  }
  return lengths;
}

/** A value for each grain, and a scale for them. */
export function grainColouring(
  quantity: GrainQuantity,
  grains: GrainStates,
  { dimensions, shapes, materials }: SceneryIndex,
): { values: ArrayLike<number>; scale: Scale } {
  const measured = (title: string, values: Float64Array, magnitude = true) => ({
    values,
    scale: fitScale(title, [values], magnitude),
  });
  switch (quantity) {
    case "speed":
      return measured("speed (m/s)", magnitudes(grains.velocity, 3));
    case "spin": {
      const signed = (): Float64Array => grains.size.map((_, row) => grains.spin[3 * row + 2]);
      return measured("spin (rad/s)", dimensions === 2 ? signed() : magnitudes(grains.spin, 3), dimensions === 3);
    }
    case "force":
      return measured(withUnit("net contact force", perDepth("N", dimensions)), magnitudes(grains.force, 3));
    case "size": {
      const inMillimetres = grains.size[0] < 1;
      const sizes = inMillimetres ? grains.size.map((size) => 1e3 * size) : grains.size;
      return measured(withUnit("size", inMillimetres ? "mm" : "m"), sizes, false);
    }
    case "shape":
      return { values: grains.shape, scale: { title: "shape", categories: shapes.map(({ name }) => name) } };
    case "material":
      return { values: grains.material, scale: { title: "material", categories: materials } };
  }
}

/** What tells these grains apart best: a bed at rest has no speed worth showing. */
export function tellingQuantity({ material, shape, size }: GrainStates, { shapes }: SceneryIndex): GrainQuantity {
  const varies = (values: Uint32Array | Float64Array): boolean => values.some((value) => value !== values[0]);
  if (varies(material)) return "material";
  if (varies(shape) && shapes.length <= 8) return "shape";
  return varies(size) ? "size" : "speed";
}

const isVector = (mesh: FieldMesh, field: NodalField): boolean => field.values.length === mesh.nodes.length;

/** The names of all fields, each vector followed by its components, such as `velocity x`. */
export function fieldChoices(meshes: FieldMesh[]): string[] {
  const names = meshes.flatMap((mesh) =>
    mesh.fields.flatMap((field) => (isVector(mesh, field) ? ["", " x", " y"] : [""]).map((end) => field.name + end)),
  );
  return [...new Set(names)];
}

const fieldOf = (mesh: FieldMesh, choice: string): NodalField | undefined =>
  mesh.fields.find(({ name }) => [name, `${name} x`, `${name} y`].includes(choice));

const AREA_SAMPLES = 4000;

/** Values of a field, each of which stands for the same share of the mesh's area. */
function spreadByArea({ nodes, triangles }: FieldMesh, values: Float64Array): Float64Array {
  const areaUpTo = new Float64Array(triangles.length / 3);
  let area = 0;
  for (let triangle = 0; triangle < areaUpTo.length; triangle++) {
    const a = 2 * triangles[3 * triangle];
    const b = 2 * triangles[3 * triangle + 1];
    const c = 2 * triangles[3 * triangle + 2];
    const twice =
      (nodes[b] - nodes[a]) * (nodes[c + 1] - nodes[a + 1]) - (nodes[c] - nodes[a]) * (nodes[b + 1] - nodes[a + 1]);
    area += Math.abs(twice) / 2;
    areaUpTo[triangle] = area;
  }
  let triangle = 0;
  return new Float64Array(AREA_SAMPLES).map((_, sample) => {
    while (areaUpTo[triangle] < (area * (sample + 0.5)) / AREA_SAMPLES) triangle++;
    return values[triangles[3 * triangle + (sample % 3)]];
  });
}

/** For each mesh a value at each node, NaN where it lacks the field, and one scale for them all. */
export function fieldColouring(choice: string, meshes: FieldMesh[]) {
  let [unit, magnitude] = ["", false];
  const values = meshes.map((mesh) => {
    const field = fieldOf(mesh, choice);
    if (!field) return new Float64Array(mesh.nodes.length / 2).fill(Number.NaN);
    unit = field.unit;
    if (!isVector(mesh, field)) return field.values;
    magnitude = field.name === choice;
    const axis = choice.endsWith("x") ? 0 : 1;
    return magnitude ? magnitudes(field.values, 2) : field.values.filter((_, i) => i % 2 === axis);
  });
  // Vorticity peaks on walls, where nodes crowd. A scale that counted nodes would leave the wakes blank.
  const samples = choice === "vorticity" ? values.map((own, index) => spreadByArea(meshes[index], own)) : values;
  return { values, scale: fitScale(withUnit(choice, unit), samples, magnitude) };
}

/** What arrows and streamlines follow while this field is shown. */
export function vectorFor(mesh: FieldMesh, choice: string): NodalField | undefined {
  return [fieldOf(mesh, choice), ...mesh.fields].find((field) => field && isVector(mesh, field));
}
