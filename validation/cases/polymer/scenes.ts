import type { Scene } from "../../../src/index.js";
import { type FluidEntry, fixedDisc, flowScene } from "../flow/scenes.js";

export type PolymerEntry = NonNullable<FluidEntry["polymer"]>;
export type Coupling = "fitted" | "cut";

/** A short piece of a gap 1 m wide, which repeats along x. */
export function gap(fluid: Omit<FluidEntry, "domain">, run: Scene["run"], output: Scene["output"] = {}): Scene {
  const length = 3 * Number(fluid.spacing ?? 0.25);
  return flowScene(
    {
      inertia: false,
      spacing: 0.25,
      elements: "quadrilaterals",
      domain: { box: { min: [0, 0], max: [length, 1] } },
      probes: { middle: [length / 2, 0.5] },
      ...fluid,
    },
    { periodic: { x: [0, length] }, run, output },
  );
}

export const sheared = (rate: number | string): Pick<FluidEntry, "boundaries"> => ({
  boundaries: { top: { velocity: [rate, 0] } },
});

/** Choi's section 2.5, with this radius [m], mean speed [m/s] and viscosity [Pa s]. */
export function cylinder(
  weissenberg: number,
  fluid: Partial<FluidEntry>,
  [radius, speed, viscosity] = [1, 1, 1],
): Scene {
  return flowScene(
    {
      viscosity: 0.59 * viscosity,
      polymer: { model: "oldroyd-b", viscosity: 0.41 * viscosity, relaxation_time: (weissenberg * radius) / speed },
      inertia: false,
      domain: { box: { min: [-15 * radius, -2 * radius], max: [15 * radius, 2 * radius] } },
      flow_rate: 4 * radius * speed,
      ...fluid,
    },
    { ...fixedDisc(radius, 0, 0), periodic: { x: [-15 * radius, 15 * radius] } },
  );
}

/** One free disc, too light for its inertia to count. */
export const freeDisc = (radius: number, x: number, y: number): Pick<Scene, "shapes" | "grains" | "materials"> => ({
  materials: { light: { density: 0.01, young: 100, poisson: 0.3, friction: 0 } },
  shapes: { disc: { disc: { radius } } },
  grains: [{ shape: "disc", material: "light", position: [x, y] }],
});
