import { quaternionAt } from "../../../compute/quaternion.js";
import { type Vec3, vectorAt } from "../../../compute/vector.js";
import { InputError } from "../../../engine/errors.js";
import { readLammpsData } from "../../../formats/lammps/data.js";
import { readLammpsDump } from "../../../formats/lammps/dump.js";
import type { Spheres } from "../../../formats/lammps/spheres.js";
import { decodeText, quoted } from "../../../formats/text.js";
import { listed } from "../../faults.js";
import type { GrainEntry } from "../../schema/grains/grains.js";
import { toTurn } from "../../schema/values.js";
import { LENGTH, unitInSI } from "../../units.js";
import type { Catalogue } from "../catalogue.js";
import type { Context } from "../context.js";
import { DENSEST_IN_G_PER_CM3 } from "../materials.js";
import type { GrainSource } from "./source.js";

/** What one of the file's units is in SI. */
interface Units {
  length: number;
  time: number;
  density: number;
}

/** The unit styles of LAMMPS that suit grains. */
const STYLES = new Map<string, Units>([
  ["si", { length: 1, time: 1, density: 1 }],
  ["cgs", { length: 1e-2, time: 1, density: 1e3 }],
  ["micro", { length: 1e-6, time: 1e-6, density: 1e3 }],
  ["nano", { length: 1e-9, time: 1e-9, density: 1e6 }],
]);
const HEAD_BYTES = 16_384;

export function lammpsKindOf(bytes: Uint8Array): "dump" | "data" | undefined {
  const head = decodeText(bytes.subarray(0, HEAD_BYTES)).replaceAll("\u00a0", " ");
  if (/^[ \t]*ITEM:[ \t]+(?:TIMESTEP|ATOMS|NUMBER)/im.test(head)) return "dump";
  return /^[ \t]*\d+[ \t]+atoms[ \t]*(?:#.*)?$/im.test(head) ? "data" : undefined;
}

function unitsOf(given: string | undefined, named: string | undefined): Units {
  const [style, own] = [given, named].map((name) => STYLES.get(name?.toLowerCase() ?? "si"));
  const remedy = `Give \`unit\` as ${listed([...STYLES.keys()])}, or as a unit of length such as mm.`;
  if (given === undefined) {
    if (own) return own;
    throw new InputError(`the file is in the units ${quoted(named ?? "")}, which are not read as they stand.`, remedy, {
      key: "from",
    });
  }
  if (style) return style;
  try {
    const length = unitInSI(given, LENGTH);
    return own?.length === length ? own : { length, time: 1, density: 1 };
  } catch (error) {
    throw error instanceof InputError ? new InputError(error.reason, remedy, { key: "unit" }) : error;
  }
}

function readSpheres(bytes: Uint8Array, file: string, { frame }: GrainEntry, index: number, context: Context): Spheres {
  if (lammpsKindOf(bytes) === "data") {
    if (frame === undefined) return readLammpsData(bytes, file);
    throw new InputError("a data file has no frames.", "Remove this key.", { key: "frame" });
  }
  const dump = readLammpsDump(bytes, file, frame);
  if (frame === undefined && dump.frames > 1)
    context.choices[`grains.${index}.frame`] = { value: dump.frames - 1, why: `the last, of step ${dump.step}` };
  const axes = (["x", "y", "z"] as const).slice(0, context.scene.dimensions);
  const unrepeated = axes.filter((axis, k) => dump.periodic[k] && !context.scene.periodic?.[axis]);
  if (unrepeated.length > 0)
    context.faults.warn(
      ["grains", index],
      `the dump is periodic in ${listed(unrepeated, "and")}, and the scene is not.`,
    );
  return dump;
}

function materialsOfTypes({ types = {} }: GrainEntry, present: Set<number>, catalogue: Catalogue): Map<number, number> {
  const pairs = Object.entries(types).map(([type, name]): [number, number] => {
    if (present.has(Number(type))) return [Number(type), catalogue.materialNamed(name, `types.${type}`)];
    const remedy = `Its types are ${listed([...present].map(String), "and")}.`;
    throw new InputError(`the file has no atom of type ${quoted(type)}.`, remedy, { key: `types.${type}` });
  });
  return new Map(pairs);
}

function checkIsFlat({ positions, ids }: Spheres, file: string): void {
  const raised = ids.findIndex((_, i) => positions[3 * i + 2] !== positions[2]);
  if (raised < 0) return;
  const reason = `the atoms ${ids[0]} and ${ids[raised]} differ in z, and the scene has two dimensions.`;
  throw new InputError(reason, "Remove `dimensions: 2`.", { file });
}

/** The spheres of a data or dump file, by their ids. */
export function lammpsGrains(
  bytes: Uint8Array,
  file: string,
  index: number,
  context: Context,
  catalogue: Catalogue,
): GrainSource {
  const entry = context.scene.grains[index];
  const flat = context.scene.dimensions === 2;
  const spheres = readSpheres(bytes, file, entry, index, context);
  const { ids, types, positions, sizes, densities, velocities, spins, orientations } = spheres;
  if (ids.length === 0)
    throw new InputError("there are no atoms in it.", "Choose another `frame`, or another file.", { file });
  if (flat) checkIsFlat(spheres, file);
  const units = unitsOf(entry.unit, spheres.units);
  if (entry.unit === undefined)
    context.choices[`grains.${index}.unit`] = {
      value: spheres.units ?? "si",
      why: spheres.units ? "as the file says" : "the default",
    };
  if (densities && densities[0] * units.density < DENSEST_IN_G_PER_CM3)
    context.faults.warn(
      ["grains", index],
      `a density of ${densities[0] * units.density} kg/m³ is very light. Is the \`unit\` cgs?`,
    );
  if (densities)
    context.choices[`grains.${index}.density`] = { value: "the file's", why: "it takes the place of the material's" };

  const materialOfType = materialsOfTypes(entry, new Set(types), catalogue);
  const shapes = entry.shape === undefined && sizes ? [catalogue.anyRoundShape()] : undefined;
  const order = Uint32Array.from(ids.keys()).sort((a, b) => ids[a] - ids[b]);
  const inPlane = (values: Float64Array, i: number, unit: number): Vec3 => {
    const [x, y, z] = vectorAt(values, i);
    return [x * unit, y * unit, flat ? 0 : z * unit];
  };
  const fields = { position: positions, size: sizes, velocity: velocities, spin: spins, orientation: orientations };
  return {
    count: ids.length,
    gives: Object.entries(fields).flatMap(([key, values]) => (values ? key : [])),
    ids: order.map((i) => ids[i]),
    grain(nth, make) {
      const i = order[nth];
      const grain = make({ shapes, material: materialOfType.get(types[i]) });
      grain.position = inPlane(positions, i, units.length);
      if (sizes) grain.size = sizes[i] * units.length;
      if (densities) grain.material = catalogue.withDensity(grain.material, densities[i] * units.density);
      if (velocities) grain.velocity = inPlane(velocities, i, units.length / units.time);
      if (spins) {
        const [x, y, z] = vectorAt(spins, i);
        grain.spin = flat ? [0, 0, z / units.time] : [x / units.time, y / units.time, z / units.time];
      }
      if (orientations) {
        const [w, x, y, z] = quaternionAt(orientations, i);
        grain.orientation = toTurn(flat ? [w, 0, 0, z] : [w, x, y, z]);
      }
      return grain;
    },
  };
}
