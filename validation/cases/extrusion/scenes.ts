import type { Scene } from "../../../src/index.js";
import { creeping } from "../cut/scenes.js";
import type { FluidEntry } from "../flow/scenes.js";

/** The upper half of a slit of half-width 1, with a unit mean speed. Its lip is at x = 0. */
export function slit(die: number, jet: number, tension = 0): FluidEntry {
  const points: [number, number][] = [
    [-die, 0],
    [jet, 0],
    [jet, 2],
    [0, 2],
    [0, 1],
    [-die, 1],
  ];
  return {
    coupling: "cut",
    inertia: false,
    domain: { polygon: { points, sides: ["axis", "end", "walls", "walls", "walls", "inlet"] } },
    boundaries: { axis: "slip", end: "outflow", inlet: { flow_rate: 1 } },
    surface: { level: 1, pinned: [[0, 1]], tension },
  };
}

/** Choi's section 6.4: an upper-convected Maxwell fluid, with De = 3 λ U / H₀. */
export function swelling(deborah: number, fluid: FluidEntry = {}, run: Scene["run"] = { until: "steady" }): Scene {
  const rheology: FluidEntry =
    deborah > 0 ? { polymer: { model: "ucm", viscosity: 1, relaxation_time: deborah / 3 } } : { viscosity: 1 };
  return { dimensions: 2, gravity: [0, 0], grains: [], fluid: { ...slit(2, 3), ...rheology, ...fluid }, run };
}

export interface Passage {
  weissenberg: number;
  radius: number;
  /** The x that the particle starts at. */
  start: number;
  duration: number;
  fluid?: FluidEntry;
}

/** Choi's section 6.5: a Giesekus melt, and a particle that starts 0.1 from the wall. */
export function passing({ weissenberg, radius, start, duration, fluid }: Passage): Scene {
  const rheology: FluidEntry =
    weissenberg > 0
      ? { viscosity: 0, polymer: { model: "giesekus", viscosity: 1, relaxation_time: weissenberg, mobility: 0.1 } }
      : {};
  return creeping(
    radius,
    [{ position: [start, 0.9 - radius] }],
    { ...slit(3, 4), ...rheology, ...fluid },
    { gravity: [0, 0], run: { duration }, output: { every: duration / 200 } },
  );
}
