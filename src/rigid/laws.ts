// Which law each pair of shapes takes, and the constants of the spheres' laws. kernels/contacts.ts makes the same choice.
import { type Form, isPlanar } from "./forms.js";
import { Law, MOST_SIDEWAYS_DAMPING, REFERENCE_DEPTH, SIDEWAYS_MASS, SphereLaw } from "./generated/kernels.js";
import type { Mixture } from "./materials.js";
import type { RigidSetup } from "./setup.js";

/** The one law of all pairs of meshes or polygons, or `Suitable` where it depends on the pair. */
export function solidLaw(setup: RigidSetup): number {
  const { law, exponent } = setup.contact;
  if (isPlanar(setup)) return law === "overlap-area" ? Law.OverlapArea : Law.Suitable;
  if (law === "overlap-volume" || exponent !== undefined) return Law.OverlapVolume;
  const hasOwnFacets = setup.shapes.some((shape) => "facets" in shape && shape.facets);
  return law === "facet-pressure" || hasOwnFacets ? Law.FacetPressure : Law.Suitable;
}

/** The law that bounds the step of this form's grains. */
export function lawOf(setup: RigidSetup, form: Form): "spheres" | "overlap-area" | "facet-pressure" | "overlap-volume" {
  const law = solidLaw(setup);
  if ("round" in form && law !== Law.OverlapArea) return "spheres";
  if (!("surface" in form)) return "overlap-area";
  return law === Law.FacetPressure || (law === Law.Suitable && form.isAngular) ? "facet-pressure" : "overlap-volume";
}

/** A law for spheres, with s = F / δ its secant stiffness. */
export interface SphereModel {
  name: "hertz-mindlin" | "linear" | "facet-pressure";
  law: number;
  /** F grows as δ to this power. */
  power: number;
  /** `Interaction.sphereStiffness` for the modulus E*. */
  coefficient(modulus: number): number;
  /** s over that coefficient. */
  shape(overlap: number, radius: number): number;
}

export function sphereModel(setup: RigidSetup): SphereModel {
  const { law, stiffness } = setup.contact;
  const hertz = (modulus: number): number => (4 / 3) * modulus;
  if (law === "linear" && stiffness !== undefined) {
    return { name: "linear", law: SphereLaw.Linear, power: 1, coefficient: () => stiffness, shape: () => 1 };
  }
  if (isPlanar(setup)) {
    // Hertz's cylinders have no law of approach that is free of their size; this is its usual linear form.
    return {
      name: "linear",
      law: SphereLaw.Linear,
      power: 1,
      coefficient: (modulus) => (Math.PI / 4) * modulus,
      shape: () => 1,
    };
  }
  if (law === "linear") {
    const coefficient = (modulus: number): number => hertz(modulus) * Math.sqrt(REFERENCE_DEPTH);
    return { name: "linear", law: SphereLaw.ScaledLinear, power: 1, coefficient, shape: (_, radius) => radius };
  }
  if (law === "facet-pressure") {
    const cap = { name: "facet-pressure", power: 2 } as const;
    if (stiffness !== undefined) {
      return {
        ...cap,
        law: SphereLaw.Cap,
        coefficient: () => Math.PI * stiffness,
        shape: (overlap, radius) => overlap * radius,
      };
    }
    const coefficient = (modulus: number): number => hertz(modulus) / Math.sqrt(REFERENCE_DEPTH);
    return { ...cap, law: SphereLaw.ScaledCap, coefficient, shape: (overlap) => overlap };
  }
  const shape = (overlap: number, radius: number): number => Math.sqrt(overlap * radius);
  return { name: "hertz-mindlin", law: SphereLaw.Hertz, power: 1.5, coefficient: hertz, shape };
}

/** F² / 2w over s. */
export const energyStiffness = (model: SphereModel): number => (model.power + 1) / 2;

/** The spheres' fields of an `Interaction`. */
export function sphereConstants(
  setup: RigidSetup,
  { modulus, shearRatio, damping }: Mixture,
): Record<"sphereStiffness" | "sphereShear" | "sphereDashpot" | "sphereShearDashpot", number> {
  const model = sphereModel(setup);
  const sphereStiffness = model.coefficient(modulus);
  const { shearStiffness } = setup.contact;
  const isGiven = shearStiffness !== undefined && model.law === SphereLaw.Linear;
  const sphereShear = isGiven ? shearStiffness / sphereStiffness : shearRatio * model.power;
  return {
    sphereStiffness,
    sphereShear,
    sphereDashpot: 2 * damping * Math.sqrt(energyStiffness(model)),
    sphereShearDashpot: 2 * Math.min(damping, MOST_SIDEWAYS_DAMPING) * Math.sqrt(SIDEWAYS_MASS * sphereShear),
  };
}
