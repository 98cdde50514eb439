import type { Scene } from "../../../src/index.js";
import { atMost, type CaseContext, type ValidationCase } from "../../case.js";
import { within } from "../support/claims.js";
import { greatest, last } from "../support/figures.js";
import { FLOOR, followSoft } from "./inspect.js";

const RADIUS = 1;
const SOLID = { density: 1000, young: 1e8, poisson: 0.3, friction: 0, damping_time: 0.05 };
const MODULUS = SOLID.young / (1 - SOLID.poisson ** 2);
/** Of the contact; small, as Hertz's theory takes it to be. */
const HALF_WIDTH = 0.03 * RADIUS;
const LOAD = (Math.PI * MODULUS * HALF_WIDTH ** 2) / (4 * RADIUS);
const PEAK = (2 * LOAD) / (Math.PI * HALF_WIDTH);

const cylinder = (nodes: number): Scene => ({
  dimensions: 2,
  gravity: [0, -LOAD / (SOLID.density * Math.PI * RADIUS ** 2)],
  materials: { solid: SOLID },
  shapes: { disc: { disc: { radius: RADIUS } } },
  grains: [{ position: [0, RADIUS], soft: { nodes, focus: { centre: [0, 0], radius: 1.5 * HALF_WIDTH, refine: 40 } } }],
  walls: [FLOOR],
  run: { steps: 30, step: 0.02 },
});

/** The half-width is that of the ellipse with the pressure's second moment. The misfit is to Hertz's ellipse. */
async function contactOf(
  nodes: number,
  plot?: CaseContext["plot"],
): Promise<Record<"halfWidth" | "peak" | "misfit", number>> {
  const [mesh] = last(await followSoft(cylinder(nodes), {}, (engine) => engine.fields()));
  const pressures = mesh.fields.find(({ name }) => name === "contact_pressure")?.values ?? [];
  const bottom = [...pressures]
    .map((pressure, node) => ({ pressure, x: mesh.nodes[2 * node], y: mesh.nodes[2 * node + 1] }))
    .filter(({ x, y }) => Math.abs(x) < 3 * HALF_WIDTH && y < (x * x) / (2 * RADIUS) + 1e-6)
    .sort((one, other) => one.x - other.x);
  const integral = (of: (x: number, pressure: number) => number): number =>
    bottom
      .slice(1, -1)
      .reduce((sum, { x, pressure }, nth) => sum + (of(x, pressure) * (bottom[nth + 2].x - bottom[nth].x)) / 2, 0);
  const load = integral((_, pressure) => pressure);
  const centre = integral((x, pressure) => x * pressure) / load;
  const exact = (x: number): number => PEAK * Math.sqrt(Math.max(1 - ((x - centre) / HALF_WIDTH) ** 2, 0));
  const across = bottom.map(({ x }) => (x - centre) / HALF_WIDTH);
  plot?.({
    across: "place over the half-width",
    up: "pressure over Hertz's peak",
    ours: [{ name: `${nodes} nodes`, across, up: bottom.map(({ pressure }) => pressure / PEAK) }],
    references: [{ name: "Hertz", across, up: bottom.map(({ x }) => exact(x) / PEAK) }],
  });
  return {
    halfWidth: 2 * Math.sqrt(integral((x, pressure) => (x - centre) ** 2 * pressure) / load),
    peak: greatest(bottom.map(({ pressure }) => pressure)),
    misfit: integral((x, pressure) => Math.abs(pressure - exact(x))) / LOAD,
  };
}

export const softHertz: ValidationCase = {
  name: "soft-hertz",
  about: "A cylinder that rests on a plane has Hertz's width of contact and peak pressure.",
  async run({ full, plot }) {
    const counts = full ? [150, 400, 1200] : [150, 400];
    const contacts: Awaited<ReturnType<typeof contactOf>>[] = [];
    for (const nodes of counts) contacts.push(await contactOf(nodes, nodes === last(counts) ? plot : undefined));
    const hertz = within(0.03, "Hertz");
    return contacts.slice(1).flatMap(({ halfWidth, peak, misfit }, nth) => [
      hertz(`${counts[nth + 1]} nodes: half-width, m`, halfWidth, HALF_WIDTH),
      hertz(`${counts[nth + 1]} nodes: peak pressure, Pa`, peak, PEAK),
      atMost({
        quantity: `${counts[nth + 1]} nodes: misfit of the pressure, over the load`,
        value: misfit,
        reference: contacts[nth].misfit,
        source: `that of ${counts[nth]} nodes`,
      }),
    ]);
  },
};
