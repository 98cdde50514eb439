import type { Box, Vec3 } from "../../compute/vector.js";
import { InputError } from "../../engine/errors.js";
import { rounded } from "../../engine/words.js";
import { writeHarmonics } from "../../formats/harmonics.js";
import { CONVENTION_NAMES, type Convention } from "../../formats/harmonics-convention.js";
import { extensionOf, MESH_WRITERS } from "../../formats/mesh/index.js";
import { measureSolid, type SolidFigures } from "../../scene/describe-shape.js";
import { inFile, prepareSource, readShapeFile, type ShapeSource } from "../../scene/shape-file.js";
import { LENGTH, unitInSI } from "../../scene/units.js";
import { type Descriptors, describeShape } from "../../shape/descriptors.js";
import { boundsOf } from "../../shape/geometry/transform.js";
import { fitHarmonics } from "../../shape/harmonics/fit.js";
import { truncated } from "../../shape/harmonics/series.js";
import { massProperties } from "../../shape/mass.js";
import type { Solid } from "../../shape/mesh.js";
import type { HarmonicsOptions } from "../../shape/prepare.js";
import { checkOutput, SERIES_ENDINGS, writeOutput } from "./output.js";

export interface ShapeFlags extends HarmonicsOptions {
  unit?: string;
  convention?: Convention;
  out?: string;
  json?: boolean;
}

export interface Figures extends SolidFigures, Descriptors {
  bounds: Box;
}

/** What `--json` prints. */
export interface ShapeReport extends Figures {
  /** The input, if the figures above are those of something made from it. */
  original?: Figures;
  /** "m", or absent for the file's own units. */
  unit?: string;
  /** Of the series, if there is one. */
  degree?: number;
  convention?: Convention;
  /** Where the origin of a fitted series lies in the mesh. */
  origin?: Vec3;
  repairs: string[];
  notes: string[];
}

function figuresOf(solid: Solid): Figures {
  const { surface, mass } = solid;
  return { ...measureSolid(solid), bounds: boundsOf(surface.positions), ...describeShape(surface, mass) };
}

function checkFlags({ vertices, placement, weighting, keepVolume, simplify, out }: ShapeFlags): void {
  const tunesSimplifying = [placement, weighting, keepVolume].some((flag) => flag !== undefined);
  if (tunesSimplifying && (vertices === undefined || simplify === false)) {
    const remedy = simplify === false ? "Leave out --no-simplify." : "Add --vertices.";
    throw new InputError("--placement, --weighting and --keep-volume act only when a mesh is simplified.", remedy);
  }
  if (simplify === false && vertices === undefined) {
    throw new InputError("--no-simplify needs a number of vertices.", "Add --vertices.");
  }
  if (vertices !== undefined && SERIES_ENDINGS.has(extensionOf(out ?? ""))) {
    throw new InputError("coefficients have no vertices.", "Leave out --vertices, or write a mesh.");
  }
}

/** The input cut at a degree, or the series of that degree that fits it. */
function atDegree(input: ShapeSource, { degree, convention = "nist" }: ShapeFlags): ShapeSource & { origin?: Vec3 } {
  if (degree === undefined) return input;
  if (input.kind === "harmonics") return { ...input, series: truncated(input.series, degree) };
  const { series, centre } = fitHarmonics(input.mesh, degree);
  const where = centre.map((value) => rounded(value, 6)).join(", ");
  const notes = [...input.notes, `The origin of the fitted series is the point (${where}) of the mesh.`];
  return { kind: "harmonics", series, convention, origin: centre, repairs: input.repairs, notes };
}

/** Returns a note on what was written. */
function save(out: string, source: ShapeSource, { surface }: Solid, fitted?: Convention): string {
  const writeMesh = MESH_WRITERS.get(extensionOf(out));
  if (writeMesh) {
    writeOutput(out, writeMesh(surface));
    return `Wrote ${out}`;
  }
  if (source.kind === "mesh") {
    throw new InputError("a mesh has no coefficients until a series is fitted to it.", "Add --degree, such as 20.");
  }
  const convention = fitted ?? SERIES_ENDINGS.get(extensionOf(out)) ?? "nist";
  writeOutput(out, writeHarmonics(source.series, convention));
  return `Wrote ${out} in the ${CONVENTION_NAMES[convention]} convention`;
}

export function inspectShape(file: string, flags: ShapeFlags): ShapeReport {
  const { unit, out, convention, vertices, sampling } = flags;
  checkFlags(flags);
  if (out !== undefined) checkOutput(out, file);
  const scale = unit === undefined ? 1 : unitInSI(unit, LENGTH);
  const input = readShapeFile(file, { scale, convention });

  return inFile(file, () => {
    const source = atDegree(input, flags);
    const shape = prepareSource(source, { ...flags, degree: undefined });
    const result = vertices === undefined ? shape : { surface: shape.surface, mass: massProperties(shape.surface) };
    const original = (): Solid =>
      source === input && flags.simplify !== false
        ? { surface: shape.original, mass: shape.mass }
        : prepareSource(input, input.kind === "harmonics" ? { sampling } : {});
    const report: ShapeReport = {
      ...figuresOf(result),
      original: vertices !== undefined || source !== input ? figuresOf(original()) : undefined,
      unit: unit === undefined ? undefined : "m",
      degree: source.kind === "harmonics" ? source.series.degree : undefined,
      convention: input.kind === "harmonics" ? input.convention : undefined,
      origin: source.origin,
      repairs: source.repairs,
      notes: [...source.notes, ...shape.notes],
    };
    if (out !== undefined) {
      const wrote = save(out, source, shape, input.kind === "mesh" ? convention : undefined);
      report.notes.push(`${wrote}${unit === undefined ? "" : ", in metres"}.`);
    }
    return report;
  });
}
