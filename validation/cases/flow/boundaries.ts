import type { Scene } from "../../../src/index.js";
import { atMost, type Check, type ValidationCase } from "../../case.js";
import { within } from "../support/claims.js";
import { greatest } from "../support/figures.js";
import { type FluidEntry, finalRow, fixedDisc, flowScene, lineRows, simulateAlone, UNIT_BOX } from "./scenes.js";

/** Between walls 1 m apart, u = 6 y (1 − y) m/s carries 1 m²/s, and loses 12 µ of pressure in each metre. */
const POISEUILLE: Record<string, [Partial<FluidEntry>, Partial<Scene>?]> = {
  outflow: [{ boundaries: { left: { velocity: ["6 * y * (1 - y)", 0] }, right: "outflow" } }],
  pressures: [{ boundaries: { left: { pressure: 5.24 }, right: { pressure: 5 } } }],
  "flow rate": [{ flow_rate: 1 }, { periodic: { x: [0, 2] } }],
  "pressure drop": [{ pressure_drop: 0.24 }, { periodic: { x: [0, 2] } }],
};

async function poiseuille(folder: string): Promise<Check[]> {
  const checks: Check[] = [];
  const exact = within(1e-7, "Poiseuille's flow");
  for (const [name, [driving, rest]] of Object.entries(POISEUILLE)) {
    const fluid: FluidEntry = {
      density: 1,
      viscosity: 0.01,
      domain: { box: { min: [0, 0], max: [2, 1] } },
      spacing: 0.25,
      probes: { early: [0.5, 0.6], late: [1.95, 0.3] },
      ...driving,
    };
    const row = await finalRow(flowScene(fluid, rest), folder);
    checks.push(
      exact(`${name}: speed near the end`, row.late_vx, 1.26),
      exact(`${name}: pressure gradient`, (row.early_pressure - row.late_pressure) / 1.45, 0.12),
      exact(`${name}: friction on a wall`, row.bottom_friction_fx, 0.12),
      exact(`${name}: kinetic energy`, row.fluid_kinetic_energy, 1.2),
    );
  }
  return checks;
}

async function rings(folder: string): Promise<Check[]> {
  const turning = (outer: "no-slip" | "slip"): Scene =>
    flowScene({
      density: 1,
      viscosity: 1,
      domain: { annulus: { inner_radius: 1, outer_radius: 2 } },
      spacing: 0.2,
      boundaries: { inner: { spin: 3 }, outer },
      probes: { rim: [0, 2] },
    });
  const [held, free] = [await finalRow(turning("no-slip"), folder), await finalRow(turning("slip"), folder)];
  return [
    within(1e-4, "Couette's flow")("torque on a turning cylinder", held.inner_torque, -16 * Math.PI),
    within(1e-4, "a rigid rotation")("speed at a round wall with slip", free.rim_vx, -6),
  ];
}

async function buoyancy(folder: string): Promise<Check[]> {
  const fluid: FluidEntry = { domain: UNIT_BOX, refine: 0.5, probes: { deep: [0.2, 0.1] } };
  const row = await finalRow(flowScene(fluid, { ...fixedDisc(0.2, 0.5, 0.5), gravity: [0, -10] }), folder);
  return [
    within(1e-5, "Archimedes")("buoyancy of a disc", row.fluid_fy, 1e4 * Math.PI * 0.04),
    within(1e-9, "hydrostatics")("pressure 0.9 m deep", row.deep_pressure, 9000),
  ];
}

/** A film of depth 1 and viscosity 1 starts down a wall under a gravity of 1. */
async function startingFilm(folder: string): Promise<Check[]> {
  const duration = 0.3;
  const fluid: FluidEntry = {
    density: 1,
    viscosity: 1,
    domain: UNIT_BOX,
    spacing: 0.125,
    boundaries: { top: "slip" },
    probes: { surface: [0.5, 1] },
  };
  const rest: Partial<Scene> = {
    gravity: [1, 0],
    periodic: { x: [0, 1] },
    run: { duration },
    output: { every: duration },
  };
  const { surface_vx } = await finalRow(flowScene(fluid, rest), folder);
  let speed = 1 / 2;
  for (let mode = 0; mode < 10; mode++) {
    const wavenumber = (mode + 0.5) * Math.PI;
    speed -= (2 * (-1) ** mode * Math.exp(-(wavenumber ** 2) * duration)) / wavenumber ** 3;
  }
  return [within(2e-4, "Fourier's series")("a film's speed as it starts, with the program's steps", surface_vx, speed)];
}

/** A wall of viscosity 1 starts to slide at t = 0.5 s, long after the steps have grown. */
async function suddenWall(folder: string): Promise<Check[]> {
  const fluid: FluidEntry = {
    density: 1,
    viscosity: 1,
    domain: UNIT_BOX,
    spacing: 0.125,
    boundaries: { top: { velocity: ["max(0, min(1, 1e9 * (t - 0.5)))", 0] } },
    probes: { middle: [0.5, 0.5] },
  };
  const rest: Partial<Scene> = { periodic: { x: [0, 1] }, run: { duration: 0.6 }, output: { every: 0.6 } };
  const { middle_vx } = await finalRow(flowScene(fluid, rest), folder);
  let speed = 1 / 2;
  for (let mode = 0; mode < 5; mode++) {
    const wavenumber = (2 * mode + 1) * Math.PI;
    speed -= (2 * (-1) ** mode * Math.exp(-(wavenumber ** 2) * 0.1)) / wavenumber;
  }
  return [within(2e-3, "Fourier's series")("speed 0.1 s after a wall's sudden start", middle_vx, speed)];
}

/** Suction holds a sliding wall's layer to a thousandth of an element. Galerkin's method would wiggle everywhere. */
async function thinLayer(folder: string): Promise<Check[]> {
  const fluid: FluidEntry = {
    density: 1,
    viscosity: 1e-4,
    domain: UNIT_BOX,
    spacing: 0.1,
    boundaries: { bottom: { velocity: [0, 1] }, top: { velocity: [1, 1] } },
    lines: { upstream: { from: [0.5, 0], to: [0.5, 0.6] } },
  };
  const rows = lineRows(await simulateAlone(flowScene(fluid, { periodic: { x: [0, 1] } }), folder), "upstream");
  const value = greatest(rows.map(({ vx }) => Math.abs(vx)));
  const quantity = "wiggles four elements from a layer too thin for the mesh, over the wall's speed";
  return [atMost({ quantity, value, reference: 0.01, source: "the exact flow has none" })];
}

export const boundaries: ValidationCase = {
  name: "flow-boundaries",
  about:
    "Each kind of boundary, and gravity, gives its flow of closed form; so do the choice of steps and the stabilisation.",
  async run({ folder }) {
    const checks: Check[] = [];
    for (const part of [poiseuille, rings, buoyancy, startingFilm, suddenWall, thinLayer])
      checks.push(...(await part(folder)));
    return checks;
  },
};
