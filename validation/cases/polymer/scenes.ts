import type { Scene } from "../../../src/index.js";
import { type FluidEntry, flowScene } from "../flow/scenes.js";

export type PolymerEntry = NonNullable<FluidEntry["polymer"]>;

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
