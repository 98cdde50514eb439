import * as z from "zod";
import { determinant, type Mat3, matrixOf } from "../../../compute/matrix.js";
import { InputError } from "../../../engine/errors.js";
import {
  type Boundary,
  type Condition,
  type Deformation,
  OPPOSITE_SIDES,
  type SideConditions,
  type Turning,
} from "../../../rigid/frame/deformation.js";
import { PRESSURE } from "../../units.js";
import { either, flag, oneOf, only, quantity, ratio, reading, section, whole } from "../values.js";

const MOST_INCREMENTS = 1e6;
const AXES = "xyz";

const condition = oneOf(["displacement", "periodic", "traction"]);

const side = either(
  condition,
  section({
    x: condition.describe("The condition along x."),
    y: condition.describe("The condition along y."),
    rotation: oneOf(["fixed", "periodic", "free"])
      .optional()
      .describe("Unless given, free if a direction is under traction, else periodic if one is, else fixed."),
  }),
);

const sides = section({
  left: side.describe("One condition, or one for each direction."),
  right: side.describe("Periodic just where the left side is."),
  bottom: side.describe("As for the left side."),
  top: side.describe("Periodic just where the bottom is."),
});

const row = z.array(ratio()).min(2).max(3).readonly().meta({ title: "[x, y, z]", "x-per-axis": true });
const stress = quantity(PRESSURE).optional();

const keys = section({
  gradient: z.array(row).min(2).max(3).readonly().optional().meta({
    title: "a list of rows, one for each axis",
    description:
      "The deformation gradient F at the stage's end, from the scene's start. Unless given, it stays as it is.",
  }),
  stress: section({
    xx: stress.describe("Frees F's xx."),
    yy: stress.describe("Frees F's yy."),
    zz: only(3, stress).describe("Frees F's zz."),
    xy: stress.describe("Frees F's xy: row x, column y."),
    xz: only(3, stress).describe("Frees F's xz."),
    yz: only(3, stress).describe("Frees F's yz."),
  })
    .optional()
    .describe("Components of the Cauchy stress at the stage's end, tension positive, in place of those of F."),
  increments: whole(1, MOST_INCREMENTS).prefault(100).describe("The equal parts of the stage. Each ends with a row."),
  boundary: only(2, either(condition, sides))
    .optional()
    .describe(
      "The condition on the frame of outermost grains, or one for each side. Without it, the periodic cell deforms.",
    ),
  prediction: flag
    .optional()
    .describe("Whether a frame starts each increment with the last one's fluctuations. `true` unless given."),
});

function turningUnder(conditions: Condition[]): Turning {
  if (conditions.includes("traction")) return "free";
  return conditions.includes("periodic") ? "periodic" : "fixed";
}

function readSide(entry: z.output<typeof side>): SideConditions {
  const { x, y, rotation } = typeof entry === "string" ? { x: entry, y: entry, rotation: undefined } : entry;
  return { x, y, rotation: rotation ?? turningUnder([x, y]) };
}

function readBoundary(entry: Condition | z.output<typeof sides>): Boundary {
  const read = (name: keyof Boundary): SideConditions => readSide(typeof entry === "string" ? entry : entry[name]);
  const boundary = { bottom: read("bottom"), right: read("right"), top: read("top"), left: read("left") };
  for (const [low, high] of OPPOSITE_SIDES) {
    for (const part of ["x", "y", "rotation"] as const) {
      if ((boundary[low][part] === "periodic") === (boundary[high][part] === "periodic")) continue;
      throw new InputError(
        `in ${part}, only one of the ${low} and ${high} sides is periodic.`,
        "Make both periodic, or neither.",
        { key: `boundary.${high}` },
      );
    }
  }
  return boundary;
}

function readGradient(rows: readonly (readonly number[])[], stresses: Deformation["stress"]): Mat3 {
  const gradient = matrixOf((i, j) => rows[i]?.[j] ?? Number(i === j));
  if (determinant(gradient) <= 0) {
    const remedy = "Give F itself and not the strain: [[1, 0], [0, 1]] changes nothing.";
    throw new InputError("this gradient leaves the sample no volume.", remedy, { key: "gradient" });
  }
  for (const name of Object.keys(stresses)) {
    const [i, j] = [AXES.indexOf(name[0]), AXES.indexOf(name[1])];
    const unit = Number(i === j);
    if (gradient[3 * i + j] === unit) continue;
    const remedy = `Write ${unit} in that place of the gradient, or remove this stress.`;
    throw new InputError(`${name} is given both a stress and a strain.`, remedy, { key: `stress.${name}` });
  }
  return gradient;
}

function readDeformation(entry: z.output<typeof keys>): Deformation {
  const { gradient, increments, boundary, prediction } = entry;
  const stress = Object.fromEntries(Object.entries(entry.stress ?? {}).filter(([, value]) => value !== undefined));
  if (!gradient && Object.keys(stress).length === 0)
    throw new InputError("this stage asks for no deformation.", "Add a `gradient`, a `stress`, or both.");
  if (prediction !== undefined && !boundary)
    throw new InputError("this key would have no effect.", "It goes with `boundary`.", { key: "prediction" });
  return {
    gradient: gradient && readGradient(gradient, stress),
    stress,
    increments,
    boundary: boundary && readBoundary(boundary),
    prediction: prediction ?? true,
  };
}

export const deform = keys.transform(reading(readDeformation)).meta({ title: String(keys.meta()?.title) });
