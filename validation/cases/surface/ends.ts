import { type Check, near, type ValidationCase } from "../../case.js";
import { type FluidEntry, simulateAlone } from "../flow/scenes.js";
import { withinPercent } from "../support/claims.js";
import { last } from "../support/figures.js";
import { keepsVolume, liquidScene } from "./scenes.js";

/** Lengths, tension and viscosity are all 1. */
const CREEPING = { density: 1, viscosity: 1, inertia: false };
const WEIGHTLESS = { gravity: [0, 0] as [number, number] };
const inRadians = (degrees: number): number => (degrees * Math.PI) / 180;

/** A drop on a floor, which starts at a right angle and becomes the cap of a circle. */
async function drop(degrees: number, refine: number, folder: string): Promise<Check[]> {
  const angle = inRadians(degrees);
  const surface = { disc: { radius: 1 }, tension: 1, contact_angle: angle };
  const fluid: FluidEntry = {
    ...CREEPING,
    domain: { box: { min: [-3, 0], max: [3, 3] } },
    surface,
    probes: { inside: [0.2, 0.2] },
    refine,
  };
  const results = await simulateAlone(liquidScene(fluid, degrees < 60 ? 120 : 50, WEIGHTLESS), folder);
  const radius = Math.sqrt(Math.PI / 2 / (angle - Math.sin(2 * angle) / 2));
  const name = `drop at ${degrees}°`;
  return [
    withinPercent(1, `${name}: height`, last(results.series.surface_max_y), radius * (1 - Math.cos(angle)), "Young"),
    withinPercent(1, `${name}: pressure`, last(results.series.inside_pressure), 1 / radius, "Laplace"),
    keepsVolume(name, results, Math.PI / 2),
  ];
}

/** Without weight the surface comes to be flat, and the disc's centre lies a cos θ beneath it. */
async function disc(degrees: number, folder: string): Promise<Check> {
  const angle = inRadians(degrees);
  const centre = -Math.cos(angle);
  // It starts half sunk, in just the liquid that is flat at y = 0 in the end. The ends climb the walls to pins there.
  const level = (angle - Math.sin(2 * angle) / 2 - Math.PI / 2) / 8;
  const surface = {
    level,
    tension: 1,
    contact_angle: angle,
    pinned: [
      [-4, 0],
      [4, 0],
    ] as [number, number][],
  };
  const scene = liquidScene(
    { ...CREEPING, domain: { box: { min: [-4, -3], max: [4, 3] } }, surface, refine: 0.5 },
    60,
    {
      ...WEIGHTLESS,
      materials: { light: { density: 1, young: 100 } },
      shapes: { disc: { disc: { radius: 1 } } },
      grains: [{ shape: "disc", material: "light", position: [0, level] }],
    },
  );
  const { grains } = await simulateAlone(scene, folder);
  return near({
    quantity: `disc at ${degrees}°: height of its centre`,
    value: grains[0].position[1],
    reference: centre,
    tolerance: 0.02,
    source: "Young",
  });
}

/** Half of a plane jet, pinned at the lip of its die. */
async function swell(refine: number, folder: string): Promise<Check> {
  const points: [number, number][] = [
    [-2, 0],
    [4, 0],
    [4, 2],
    [0, 2],
    [0, 1],
    [-2, 1],
  ];
  const scene = liquidScene(
    {
      ...CREEPING,
      domain: { polygon: { points, sides: ["axis", "end", "walls", "walls", "walls", "inlet"] } },
      boundaries: { axis: "slip", end: "outflow", inlet: { velocity: ["1.5 * (1 - y^2)", 0] } },
      surface: { level: 1, pinned: [[0, 1]], gauges: { jet: 3.5 } },
      refine,
    },
    9,
    WEIGHTLESS,
  );
  const { series } = await simulateAlone(scene, folder);
  return withinPercent(2, "swell of a creeping jet", last(series.jet_height), 1.188, "Choi 2011, table 6.3");
}

export const ends: ValidationCase = {
  name: "surface-ends",
  about: "Ends that slip take the contact angle, and a jet that is pinned at its die swells.",
  async run({ full, folder }) {
    const checks: Check[] = [];
    for (const degrees of full ? [45, 135] : [60]) checks.push(...(await drop(degrees, full ? 0.7 : 0.4, folder)));
    return full ? [...checks, await disc(60, folder), await swell(1, folder)] : [...checks, await swell(0.6, folder)];
  },
};
