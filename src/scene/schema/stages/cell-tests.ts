import type * as z from "zod";
import { InputError } from "../../../engine/errors.js";
import { type CellTest, QUASI_STATIC, type ShearMode } from "../../../rigid/loading/tests.js";
import { PRESSURE } from "../../units.js";
import { flag, oneKind, oneOf, only, POSITIVE, quantity, ratio, section, whole } from "../values.js";

const MOST_CYCLES = 10_000;
/** The single amplitude of strain at which a sample under cycles of stress counts as failed. */
const FAILURE_STRAIN = 0.05;
/** The friction while a sample is compacted. */
const PACKINGS = { dense: 0, medium: 0.1, loose: Number.POSITIVE_INFINITY };

const stress = quantity(PRESSURE, POSITIVE);
const shortening = ratio({ above: -10, atMost: 0.9 });
const inertial_number = ratio({ above: 0, atMost: 1 })
  .prefault(QUASI_STATIC)
  .describe("I = ε̇ d √(ρ / p), which the rate of strain follows. Lower is slower, and nearer to static.");
const drained = flag
  .prefault(true)
  .describe("Whether the confining stress is held at what it was. With `false`, the volume is held.");

const prepare = section({
  pressure: stress.describe("The same along every axis."),
  packing: oneOf(["dense", "medium", "loose"])
    .optional()
    .describe("The grains are compacted with a friction of 0, of 0.1, or their own. `dense` unless given."),
  friction: ratio({ atLeast: 0 }).optional().describe("In place of `packing`: the friction while they are compacted."),
}).check(oneKind({ packing: [], friction: [] }, []));

const isotropic = section({
  pressure: stress.optional().describe("The pressure at its end."),
  strain: shortening.optional().describe("Or by how much of its length each side shortens."),
  inertial_number,
}).check(oneKind({ pressure: [], strain: [] }));

const oedometer = section({
  stress: stress.optional().describe("The axial stress at its end, with compression positive."),
  strain: shortening.optional().describe("Or the axial strain."),
  inertial_number,
}).check(oneKind({ stress: [], strain: [] }));

const axialTest = section({
  strain: shortening.describe("The axial strain: the shortening over the first height. Negative for extension."),
  drained,
  inertial_number,
});

const simpleShear = section({
  strain: ratio().describe("The shift of the top along x, over the first height. It may be of any size."),
  drained,
  inertial_number,
});

const cyclic = section({
  mode: oneOf(["simple_shear", "triaxial", "biaxial"]).prefault("simple_shear").describe("The test that is cycled."),
  cycles: whole(1, MOST_CYCLES).describe("Each goes to both sides."),
  strain: ratio({ above: 0, atMost: 0.9 })
    .optional()
    .describe(
      `The amplitude. With a \`stress\`, the strain at which the sample has failed: ${FAILURE_STRAIN} unless given.`,
    ),
  stress: stress.optional().describe("The amplitude of the shear stress, or of the axial less the lateral stress."),
  drained,
  inertial_number,
}).check(oneKind({ strain: [], stress: [] }, undefined, ["strain", "stress"]));

/** The keys of a stage that loads the periodic cell. The axial direction is the last. */
export const cellTests = {
  prepare: prepare.optional().describe("Compacts the grains of a periodic cell to an equilibrium at a pressure."),
  isotropic: isotropic.optional().describe("Compresses or unloads the cell along every axis."),
  oedometer: oedometer.optional().describe("Compresses or unloads it along the last axis, with the sides fixed."),
  biaxial: axialTest
    .optional()
    .describe("Shortens it along the last axis, with x free. In three dimensions y is fixed."),
  triaxial: only(3, axialTest.optional(), "biaxial").describe("Shortens it along z, with x and y free."),
  simple_shear: simpleShear.optional().describe("Shears it along x, with the last axis free and the others fixed."),
  cyclic: cyclic.optional().describe("Shears it to and fro."),
};

export type CellTestKeys = z.output<z.ZodObject<typeof cellTests>>;

export const CELL_TESTS = Object.keys(cellTests) as (keyof CellTestKeys)[];

function shearing(kind: ShearMode, entry: z.output<typeof axialTest>): CellTest {
  if (entry.strain === 0)
    throw new InputError("this test would do nothing.", "Give a strain.", { key: `${kind}.strain` });
  return { kind, strain: entry.strain, drained: entry.drained, inertialNumber: entry.inertial_number };
}

export function buildCellTest(stage: CellTestKeys, dimensions: 2 | 3): CellTest | undefined {
  const { prepare, isotropic, oedometer, cyclic } = stage;
  if (prepare)
    return {
      kind: "prepare",
      pressure: prepare.pressure,
      friction: prepare.friction ?? PACKINGS[prepare.packing ?? "dense"],
    };
  if (isotropic) {
    const { pressure, strain, inertial_number } = isotropic;
    return { kind: "isotropic", stress: pressure, strain, inertialNumber: inertial_number };
  }
  if (oedometer) {
    const { inertial_number, ...end } = oedometer;
    return { kind: "oedometer", ...end, inertialNumber: inertial_number };
  }
  if (cyclic) {
    const { inertial_number, strain = FAILURE_STRAIN, ...rest } = cyclic;
    if (cyclic.mode === "triaxial" && dimensions === 2)
      throw new InputError("triaxial is for three dimensions.", "Use biaxial.", { key: "cyclic.mode" });
    return { kind: "cyclic", ...rest, strain, inertialNumber: inertial_number };
  }
  for (const kind of ["biaxial", "triaxial", "simple_shear"] as const) {
    const entry = stage[kind];
    if (entry) return shearing(kind, entry);
  }
  return undefined;
}
