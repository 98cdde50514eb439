// Chooses the step from the stiffest contact that the scene can be expected to make.
import { norm } from "../../compute/vector.js";
import { bondStep } from "../bonds/step.js";
import { facetStep } from "../facets/step.js";
import { isPlanar } from "../forms.js";
import type { System } from "../host/system.js";
import { lawOf } from "../laws.js";
import { mix } from "../materials.js";
import type { Ordeal } from "../ordeal.js";
import { areaStep } from "../planar/step.js";
import type { Grain } from "../setup.js";
import type { Exposure } from "./exposure.js";
import { overlapStep } from "./overlap-step.js";
import { sphereStep } from "./sphere-step.js";

/** The angle [rad], and the share of its size, that a grain may cover in a step. */
const TURN_PER_STEP = 0.02;
const TRAVEL_PER_STEP = 0.02;
/** Force chains carry about this many times a bed's mean stress. */
const CHAIN_FACTOR = 3;

export interface StepLimit {
  step: number;
  why: string;
}

export const shortest = (limits: StepLimit[]): StepLimit =>
  limits.reduce((least, limit) => (limit.step < least.step ? limit : least), { step: Infinity, why: "" });

/** The smallest grain of each shape and material, which vibrates fastest. */
function smallestOfEachKind(grains: Grain[], shapeCount: number): Grain[] {
  const smallest = new Map<number, Grain>();
  for (const grain of grains) {
    const kind = grain.material * shapeCount + grain.shape;
    if (grain.size < (smallest.get(kind)?.size ?? Number.POSITIVE_INFINITY)) smallest.set(kind, grain);
  }
  return [...smallest.values()];
}

function contactStep(system: System, grain: Grain, ordeal: Ordeal): number {
  const { setup } = system;
  const form = system.shapes[grain.shape];
  const law = lawOf(setup, form);
  if ("surface" in form) return law === "facet-pressure" ? facetStep(form, ordeal) : overlapStep(system, form, ordeal);
  if ("outline" in form) return areaStep(form.outline, ordeal);
  const meetsPolygons = system.shapes.some((other) => "outline" in other);
  const onPolygons = law === "overlap-area" || meetsPolygons ? areaStep(undefined, ordeal) : Number.POSITIVE_INFINITY;
  return law === "spheres" ? Math.min(sphereStep(setup, ordeal), onPolygons) : onPolygons;
}

function contactLimits(system: System, { speed, height, stress: applied = 0 }: Exposure): StepLimit[] {
  const { setup } = system;
  const grains = system.stock.extremes;
  const { materials, contact, integrator } = setup;
  const gravity = norm(setup.gravity);
  const kinds = smallestOfEachKind(grains, setup.shapes.length);
  const inUse = [...new Set([...kinds, ...setup.walls].map((body) => body.material))];
  const heaviest = grains.reduce((most, grain) => Math.max(most, system.massOf(grain)), 0);
  const weight = gravity * height * Math.max(...kinds.map((grain) => materials[grain.material].density));
  const stress = CHAIN_FACTOR * (weight + applied);
  return kinds.map((grain) => {
    const { size } = grain;
    const mixtures = inUse.map((material) => mix(materials[grain.material], materials[material]));
    const ordeal: Ordeal = {
      size,
      density: materials[grain.material].density,
      speed,
      load: stress * size * (isPlanar(setup) ? 1 : size) + heaviest * gravity,
      mixture: mixtures.reduce((stiffest, mixture) => (mixture.modulus > stiffest.modulus ? mixture : stiffest)),
      meetsGrains: system.grains.length > 1,
      contact,
      integrator,
    };
    const why = `resolves the stiffest contact expected: ${setup.shapes[grain.shape].name} at ${speed.toPrecision(2)} m/s`;
    return { step: contactStep(system, grain, ordeal), why };
  });
}

/** The longest step that suits the system as it is now. `isTimed` says that a duration bounds it in any case. */
export function stepLimit(system: System, exposure: Exposure, isTimed: boolean): StepLimit {
  const spin = { step: TURN_PER_STEP / exposure.spin, why: "resolves the fastest spin" };
  const nothingCanTouch = system.grains.length === 1 && system.setup.walls.length === 0;
  if (nothingCanTouch && (isTimed || exposure.spin > 0)) return spin;
  const smallest = system.stock.extremes.reduce(
    (least, grain) => Math.min(least, grain.size),
    Number.POSITIVE_INFINITY,
  );
  const travel = { step: (TRAVEL_PER_STEP * smallest) / exposure.speed, why: "resolves the fastest grain's travel" };
  const bonds = { step: bondStep(system), why: "resolves the stiffest bond" };
  return shortest([spin, travel, bonds, ...contactLimits(system, exposure)]);
}
