import { InputError } from "../../../engine/errors.js";
import {
  box,
  cylinder,
  ellipsoid,
  nut,
  PLATONIC_NAMES,
  platonic,
  subdividedIcosahedron,
  superquadric,
  tetromino,
} from "../../../shape/builtin.js";
import { randomGrain } from "../../../shape/harmonics/random-grain.js";
import { scaledHarmonics } from "../../../shape/harmonics/series.js";
import type { Solid } from "../../../shape/mesh.js";
import { prepareHarmonics } from "../../../shape/prepare.js";
import type { ShapeEntry } from "../../schema/grains/shapes.js";
import { loadShapeFile } from "../../shape-file.js";
import { LENGTH, unitInSI } from "../../units.js";

/** `meshed` gives the number of vertices of a curved one. */
export function builtInSolid(entry: ShapeEntry, meshed: () => number): Solid {
  if (entry.box) return box(entry.box.size);
  if (entry.ellipsoid) return ellipsoid(entry.ellipsoid.radii, meshed());
  if (entry.cylinder) return cylinder(entry.cylinder.radius, entry.cylinder.length, meshed());
  if (entry.superquadric) return superquadric(entry.superquadric.radii, entry.superquadric.exponents, meshed());
  if (entry.random)
    return prepareHarmonics(scaledHarmonics(randomGrain(entry.random), entry.random.size), { vertices: meshed() });
  if (entry.icosphere) return subdividedIcosahedron(entry.icosphere.radius, entry.icosphere.subdivisions);
  if (entry.tetromino) return tetromino(entry.tetromino.kind, entry.tetromino.edge);
  if (entry.nut) return nut(entry.nut);
  for (const name of PLATONIC_NAMES) if (entry[name]) return platonic(name, entry[name].edge);
  throw new TypeError("The schema let through a shape of no kind.");
}

export function fileSolid(file: string, entry: ShapeEntry): Solid & { notes: string[] } {
  const { unit = "m", keep_volume: keepVolume, vertices } = entry;
  const key = (["placement", "weighting", "keep_volume"] as const).find((name) => entry[name] !== undefined);
  if (key && vertices === undefined)
    throw new InputError("this key would have no effect.", "Add `vertices`, to simplify the shape.", { key });
  return loadShapeFile(file, { ...entry, keepVolume, scale: unitInSI(unit, LENGTH) });
}
