// What a stage's `bonds` ask for, and the springs and strengths that follow for one pair.
import { isPlanar } from "../forms.js";
import { sphereConstants, sphereModel } from "../laws.js";
import type { Mixture } from "../materials.js";
import type { RigidSetup } from "../setup.js";

/** In SI, and in two dimensions per metre of depth. What is absent follows from the rest. */
export interface BondSettings {
  /** The widest gap that a bond bridges [m]. */
  gap?: number;
  normalStiffness?: number;
  shearStiffness?: number;
  bendingStiffness?: number;
  twistingStiffness?: number;
  /** The tensile strength over the bond's section [Pa]. One of it and `tensileStrength` is given. */
  strength?: number;
  tensileStrength?: number;
  shearStrength?: number;
  bendingStrength?: number;
  twistingStrength?: number;
}

export type BondConstants = Required<Omit<BondSettings, "gap" | "strength">>;

/** A bond is taken for a short beam as thick as the smaller grain: round, or in two dimensions a strip. */
export function bondConstants(
  setup: RigidSetup,
  given: BondSettings,
  mixture: Mixture,
  radii: number[],
): BondConstants {
  const radius = Math.min(...radii);
  const section = isPlanar(setup) ? 2 * radius : Math.PI * radius * radius;
  // The second moment of that section, over its area and the square of the radius.
  const spread = isPlanar(setup) ? 1 / 3 : 1 / 4;
  const model = sphereModel(setup);
  const { sphereStiffness, sphereShear } = sphereConstants(setup, mixture);
  const isLinear = model.power === 1;
  const ofContact = sphereStiffness * model.shape(0, (radii[0] * radii[1]) / (radii[0] + radii[1]));
  const {
    normalStiffness = isLinear ? ofContact : (mixture.young * section) / (radii[0] + radii[1]),
    shearStiffness = normalStiffness * (isLinear ? sphereShear : mixture.shearRatio),
    bendingStiffness = normalStiffness * spread * radius * radius,
    twistingStiffness = shearStiffness * 2 * spread * radius * radius,
    tensileStrength = (given.strength ?? Infinity) * section,
    shearStrength = tensileStrength,
    bendingStrength = tensileStrength * spread * radius,
    twistingStrength = shearStrength * 2 * spread * radius,
  } = given;
  const stiffnesses = { normalStiffness, shearStiffness, bendingStiffness, twistingStiffness };
  return { ...stiffnesses, tensileStrength, shearStrength, bendingStrength, twistingStrength };
}
