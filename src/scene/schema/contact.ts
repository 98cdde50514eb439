import * as z from "zod";
import { InputError } from "../../engine/errors.js";
import { rounded } from "../../engine/words.js";
import type { ContactSettings, Law } from "../../rigid/setup.js";
import { type Dimension, PRESSURE, parseQuantity } from "../units.js";
import { oneOf, only, POSITIVE, quantity, ratio, reading, section } from "./values.js";

const LAWS = ["overlap-volume", "facet-pressure", "overlap-area", "hertz-mindlin", "linear"] as const satisfies Law[];

export const SPRING: Dimension = {
  name: "a spring's stiffness",
  si: "N/m",
  usual: "N/m or kN/mm",
  powers: { kg: 1, s: -2 },
};
export const LAYER: Dimension = {
  name: "a layer's stiffness",
  si: "Pa/m",
  usual: "Pa/m or MPa/mm",
  powers: { kg: 1, m: -2, s: -2 },
};
const DASHPOT: Dimension = {
  name: "a stress per speed",
  si: "Pa s/m",
  usual: "Pa s/m or kg/m^2 s",
  powers: { kg: 1, m: -2, s: -1 },
};

const keys = section({
  law: oneOf(LAWS)
    .optional()
    .describe(
      "`overlap-volume` and `facet-pressure` are for three dimensions, `overlap-area` for two, and the others for spheres and discs. Chosen to suit each pair of shapes unless given.",
    ),
  exponent: only(3, ratio({ atLeast: 1, atMost: 4 }))
    .optional()
    .describe(
      "For `overlap-volume`: m in the contact energy k Vᵐ, where V is the volume of the overlap. Chosen by the program unless given.",
    ),
  stiffness: z.union([z.number(), z.string()]).optional().meta({
    title: "a stiffness in the law's unit, above 0",
    description:
      "For `overlap-volume` k [J/m³ᵐ], which needs an `exponent`; for `facet-pressure` the layer's [Pa/m]; for `overlap-area` a modulus [Pa]; for `linear` the spring's [N/m]. Taken from the materials' `young` unless given.",
  }),
  shear_stiffness: quantity(SPRING, POSITIVE)
    .optional()
    .describe("For `linear`: the sideways spring. Taken from the normal one and `poisson` unless given."),
  viscous_friction: quantity(DASHPOT, POSITIVE)
    .optional()
    .describe(
      "For `facet-pressure`: friction that grows with the sliding speed, and so creeps. Unless given, friction sticks.",
    ),
});

const LAW_OF_KEY = {
  exponent: "overlap-volume",
  shear_stiffness: "linear",
  viscous_friction: "facet-pressure",
} as const;

function dimensionOfStiffness(law: Law | undefined, exponent: number | undefined): Dimension {
  if (law === "linear") return SPRING;
  if (law === "facet-pressure") return LAYER;
  if (law === "overlap-area") return PRESSURE;
  if (law === "hertz-mindlin")
    throw new InputError(
      "hertz-mindlin has no stiffness of its own.",
      "Set the materials' `young`, or use `law: linear`.",
    );
  if (exponent === undefined) {
    const remedy = law ? "Add `exponent`, or leave both to the program." : "Add `law`, or leave both to the program.";
    throw new InputError(`a stiffness has no meaning without an exponent${law ? "" : " or a law"}.`, remedy);
  }
  const si = `J/m^${rounded(3 * exponent, 12)}`;
  return {
    name: `a stiffness with exponent ${exponent}`,
    si,
    usual: si,
    powers: { kg: 1, m: 2 - 3 * exponent, s: -2 },
  };
}

function readContact(entry: z.output<typeof keys>): ContactSettings {
  const { law, exponent, stiffness, shear_stiffness: shearStiffness, viscous_friction: viscousFriction } = entry;
  for (const [key, owner] of Object.entries(LAW_OF_KEY)) {
    // Meshes take overlap-volume unless a law is given.
    if (Reflect.get(entry, key) === undefined || (law ?? "overlap-volume") === owner) continue;
    const reason = `this key would have no effect${law ? ` under ${law}` : ""}.`;
    throw new InputError(reason, `It goes with \`law: ${owner}\`.`, { key });
  }
  const settings = { law, exponent, shearStiffness, viscousFriction };
  if (stiffness === undefined) return settings;
  try {
    const value = parseQuantity(stiffness, dimensionOfStiffness(law, exponent));
    if (value <= 0) throw new InputError(`${value} is out of range.`, "Give a number above 0.");
    return { ...settings, law: law ?? "overlap-volume", stiffness: value };
  } catch (error) {
    throw error instanceof InputError ? error.within({ key: "stiffness" }) : error;
  }
}

export const contact = keys.transform(reading(readContact));
