import type { Scene } from "../../../src/index.js";
import { type FluidEntry, fixedDisc, flowScene } from "../flow/scenes.js";

type Polymer = NonNullable<FluidEntry["polymer"]>;

/** So light that nothing's inertia counts at a viscosity of 1. */
const DENSITY = 0.1;

/** Discs that creep through a fluid of viscosity 1, with a polymer or without. */
export function creeping(radius: number, grains: Scene["grains"], fluid: FluidEntry, rest: Partial<Scene>): Scene {
  return {
    dimensions: 2,
    materials: { solid: { density: DENSITY, young: 1e4, poisson: 0.3, friction: 0, restitution: 0.5 } },
    shapes: { grain: { disc: { radius } } },
    grains,
    fluid: { density: DENSITY, viscosity: 1, inertia: false, coupling: "cut", ...fluid },
    run: { duration: 1 },
    ...rest,
  };
}

/** With a viscosity of 1 at rest, of which `beta` is the solvent's. */
export function giesekus(time: number, mobility = 0.01, beta = 0.1): Pick<FluidEntry, "viscosity" | "polymer"> {
  const polymer: Polymer = { model: "giesekus", viscosity: 1 - beta, relaxation_time: time, mobility };
  return { viscosity: beta, polymer };
}

export interface Shear {
  /** The centres of discs. */
  at: (readonly [number, number])[];
  radius?: number;
  height?: number;
  length?: number;
  fluid?: Partial<FluidEntry>;
  run: Scene["run"];
}

/** Choi's section 5.6.1: a periodic channel whose walls shear the fluid at a rate of 1. */
export function sheared({ at, radius = 0.1, height = 1, length = 4, fluid, run }: Shear): Scene {
  const [x, y] = [length / 2, height / 2];
  return creeping(
    radius,
    at.map((centre) => ({ position: [...centre] })),
    {
      domain: { box: { min: [-x, -y], max: [x, y] } },
      boundaries: { top: { velocity: [y, 0] }, bottom: { velocity: [-y, 0] } },
      ...fluid,
    },
    { periodic: { x: [-x, x] }, run },
  );
}

/** So many centres in a row through the origin, each this far to the right of the last and below it. */
export const inRow = (count: number, dx: number, dy: number): [number, number][] =>
  Array.from({ length: count }, (_, index) => [(index - (count - 1) / 2) * dx, ((count - 1) / 2 - index) * dy]);

/** Choi's section 2.5: a cylinder of radius 1 in a channel of height 4, at a mean speed of 1. */
export const confinedCylinder = (fluid: Partial<FluidEntry>, x = 0): Scene =>
  flowScene(
    {
      viscosity: 1,
      inertia: false,
      coupling: "cut",
      domain: { box: { min: [-15, -2], max: [15, 2] } },
      flow_rate: 4,
      ...fluid,
    },
    { ...fixedDisc(1, x, 0), periodic: { x: [-15, 15] } },
  );
