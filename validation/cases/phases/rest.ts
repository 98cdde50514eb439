import { atMost, type Check, near, type ValidationCase } from "../../case.js";
import { lineRows, simulateAlone } from "../flow/scenes.js";
import { within } from "../support/claims.js";
import { greatest, last } from "../support/figures.js";
import { amountChecks, energyCheck, inChannel, RADIUS, twoFluids } from "./scenes.js";
import { watch } from "./watch.js";

const DEGREE = Math.PI / 180;

/** It starts with ripples as fine as its thickness, so the profile at the end is the equations' and not the start's. */
async function flatChecks(refine: number, folder: string): Promise<Check[]> {
  const [tension, thickness, length] = [0.03, 0.01, 0.05];
  const scene = twoFluids(
    {
      domain: { box: { min: [0, -0.2], max: [length, 0.2] } },
      refine,
      lines: { across: { from: [0.02, -0.08], to: [0.02, 0.08], points: 321 } },
    },
    { tension, thickness, start: { below: `0.003 + 0.01 * cos(2 * pi * x / ${length})` } },
    {
      periodic: { x: [0, length] },
      run: [
        { duration: 2, step: 0.5 },
        { duration: 100, step: 20 },
        { duration: 20_000, step: 2000 },
      ],
      output: { every: 20_000 },
    },
  );
  const results = await simulateAlone(scene, folder);
  const level = last(results.series.second_area) / length - 0.2;
  const errors = lineRows(results, "across").map(({ y, phase }) =>
    Math.abs(phase - Math.tanh((y - level) / (Math.SQRT2 * thickness))),
  );
  // A parabola through the profile itself departs by 0.011 in a cell of 1.25 ξ.
  const [reference, source] = [0.02 / refine ** 3, "Choi 2011, (4.3)"];
  return [
    atMost({ quantity: `flat, refine ${refine}: departure from tanh`, value: greatest(errors), reference, source }),
    within(0.005, "the scene")(
      `flat, refine ${refine}: energy of a unit of length`,
      last(results.series.free_energy) / length,
      tension,
    ),
  ];
}

/** A quarter of a drop, between two lines of symmetry. */
async function laplaceChecks(full: boolean): Promise<Check[]> {
  const [tension, radius] = [2, 0.25];
  const scene = twoFluids(
    {
      domain: { box: { min: [0, 0], max: [0.5, 0.5] } },
      boundaries: { left: "slip", bottom: "slip" },
      probes: { inside: [0.05, 0.05], outside: [0.4, 0.4] },
    },
    { tension, viscosity: 0.1, start: { disc: { radius } } },
    { run: { duration: 2, step: full ? undefined : 0.5 } },
  );
  const series = await watch(scene, full ? 1 : 2);
  const jump = last(series.inside_pressure) - last(series.outside_pressure);
  return [
    within(0.02, "Laplace's law")("drop: jump in pressure", jump, tension / radius),
    within(0.03, "the scene")("drop: area inside the contour", last(series.second_area), (Math.PI / 4) * radius ** 2),
    ...amountChecks("drop", series, false),
    energyCheck("drop", series.total_energy, series.free_energy[0]),
  ];
}

/** All four energies take part: a heavy block slumps on a wall that it wets. */
async function slumpChecks(full: boolean): Promise<Check[]> {
  const scene = twoFluids(
    { viscosity: 0.02, inertia: true, domain: { box: { min: [0, 0], max: [1, 0.7] } }, refine: full ? 1 : 0.35 },
    {
      density: 5,
      viscosity: 0.05,
      tension: 0.2,
      contact_angles: { bottom: "60 deg" },
      start: { box: { min: [0, 0], max: [0.4, 0.45] } },
    },
    { gravity: [0, -2], run: full ? { duration: 3 } : { duration: 0.6, step: 0.05 } },
  );
  const series = await watch(scene);
  return [...amountChecks("slump", series, false), energyCheck("slump", series.total_energy, series.free_energy[0])];
}

export const atRest: ValidationCase = {
  name: "two-fluids-rest",
  about: "An interface has its profile and tension, a drop obeys Laplace's law, amounts hold and the energy falls.",
  run: async ({ full, folder }) => [
    ...(await flatChecks(1, folder)),
    ...(await flatChecks(2, folder)),
    ...(await laplaceChecks(full)),
    ...(await slumpChecks(full)),
  ],
};

/** Of the circular cap that has this area on this base, by bisection [deg]. */
function angleOfCap(area: number, base: number): number {
  let [low, high] = [0, Math.PI];
  while (high - low > 1e-9) {
    const angle = (low + high) / 2;
    const own = (base / (2 * Math.sin(angle))) ** 2 * (angle - Math.sin(angle) * Math.cos(angle));
    if (own < area) low = angle;
    else high = angle;
  }
  return low / DEGREE;
}

/** Half of a drop, which starts as a square. */
async function sessileChecks(angle: number, full: boolean): Promise<Check[]> {
  const scene = twoFluids(
    { domain: { box: { min: [0, 0], max: [0.6, 0.5] } }, boundaries: { left: "slip" } },
    {
      tension: 1,
      thickness: full ? 0.25 / 16 : 0.025,
      contact_angles: { bottom: `${angle} deg` },
      start: { box: { min: [0, 0], max: [0.2, 0.25] } },
    },
    { run: full ? { duration: 40 } : { duration: 25, step: 0.7 } },
  );
  const series = await watch(scene, full ? 1 : 10);
  const value = angleOfCap(2 * last(series.second_area), 2 * last(series.bottom_wetted_length));
  const name = `drop at ${angle}°`;
  return [
    near({ quantity: `${name}: angle of its cap`, value, reference: angle, tolerance: 3, source: "the scene" }),
    energyCheck(name, series.total_energy, series.free_energy[0]),
  ];
}

/** The particle starts a third of its radius too low for a right angle. */
async function particleChecks(angle: number, full: boolean, folder: string): Promise<Check[]> {
  const scene = inChannel(
    { y: 0.45 },
    { contact_angle: `${angle} deg` },
    { refine: full ? 1 : 0.5, lines: { far: { from: [0.49, 0.2], to: [0.49, 0.8], points: 601 } } },
    { tension: 1, start: { above: 0.5 } },
    full ? { duration: 30 } : { duration: 15, step: 0.5 },
  );
  const results = await simulateAlone({ ...scene, output: { every: full ? 0.3 : 3 } }, folder);
  const { series } = results;
  const line = lineRows(results, "far");
  const past = line.findIndex(({ phase }) => phase < 0);
  const [below, above] = [line[past - 1], line[past]];
  const level = below.y + ((above.y - below.y) * below.phase) / (below.phase - above.phase);
  const [name, source] = [`particle at ${angle}°`, "Young's law"];
  const byArc = 180 - last(series.grain0_wetted_length) / (2 * RADIUS) / DEGREE;
  return [
    near({ quantity: `${name}: angle by its wetted arc`, value: byArc, reference: angle, tolerance: 3, source }),
    near({
      quantity: `${name}: centre over the flat interface, in radii`,
      value: (last(series.grain0_y) - level) / RADIUS,
      reference: Math.cos(angle * DEGREE),
      tolerance: 3 * DEGREE * Math.sin(angle * DEGREE),
      source,
    }),
    ...amountChecks(name, series, true, full),
    energyCheck(name, series.total_energy, series.free_energy[0]),
  ];
}

export const wetting: ValidationCase = {
  name: "two-fluids-wetting",
  about: "A drop on a wall and a particle at an interface take their contact angles.",
  async run({ full, folder }) {
    const checks: Check[] = [];
    for (const angle of full ? [45, 90, 135] : [45]) checks.push(...(await sessileChecks(angle, full)));
    for (const angle of full ? [45, 90, 135] : [135]) checks.push(...(await particleChecks(angle, full, folder)));
    return checks;
  },
};
