import { type Check, near, type ValidationCase } from "../../case.js";
import { simulateAlone } from "../flow/scenes.js";
import { withinPercent } from "../support/claims.js";
import { last } from "../support/figures.js";
import { GRAVITY, keepsVolume, liquidScene, tank } from "./scenes.js";

const [WIDTH, LEVEL] = [0.1, 0.05];
const BLOCK = { width: 0.04, height: 0.02, tilt: 0.2 };
const RADIUS = 0.01;

/** It starts tilted, with its middle at the level, so that it takes up half its area. */
async function block(density: number, refine: number, folder: string, core?: number): Promise<Check[]> {
  const { width, height, tilt } = BLOCK;
  const scene = liquidScene(
    { viscosity: 0.7, domain: tank(WIDTH, 0.1), surface: { level: LEVEL, gauges: { side: 0.01 } }, refine, core },
    refine < 1 ? 1.6 : 5,
    {
      materials: { wood: { density, young: 1e5 } },
      shapes: { block: { rectangle: { size: [width, height] } } },
      grains: [{ shape: "block", material: "wood", position: [WIDTH / 2, LEVEL], angle: tilt }],
    },
  );
  const results = await simulateAlone(scene, folder);
  const [{ position, orientation }] = results.grains;
  const draught = last(results.series.side_height) - (position[1] - height / 2);
  const name = `block of ${density} kg/m³${core ? " with a core" : ""}`;
  return [
    withinPercent(0.5, `${name}: draught [m]`, draught, (height * density) / 1000, "Archimedes"),
    near({
      quantity: `${name}: tilt [rad]`,
      value: 2 * Math.asin(orientation[3]),
      reference: 0,
      tolerance: 0.01,
      source: "its metacentre",
    }),
    withinPercent(
      0.5,
      `${name}: lift [N/m]`,
      last(results.series.fluid_fy),
      density * width * height * GRAVITY,
      "its weight",
    ),
    keepsVolume(name, results, WIDTH * LEVEL - (width * height) / 2),
  ];
}

/** It falls through the air, and the surface closes over it. */
async function stone(refine: number, folder: string): Promise<Check[]> {
  const scene = liquidScene({ viscosity: 1, domain: tank(WIDTH, 0.1), surface: { level: LEVEL }, refine }, 0.9, {
    materials: { stone: { density: 2500, young: 1e6 } },
    shapes: { disc: { disc: { radius: RADIUS } } },
    grains: [{ shape: "disc", material: "stone", position: [WIDTH / 2, LEVEL + 2 * RADIUS] }],
  });
  const results = await simulateAlone(scene, folder);
  const { surface_min_y, surface_max_y } = results.series;
  const rise = (last(surface_min_y) + last(surface_max_y)) / 2 - LEVEL;
  return [
    withinPercent(5, "sunken disc: rise of the level [m]", rise, (Math.PI * RADIUS ** 2) / WIDTH, "its area"),
    keepsVolume("sunken disc", results, WIDTH * LEVEL),
  ];
}

export const floating: ValidationCase = {
  name: "surface-floating",
  about: "A tilted block rights itself and floats at Archimedes' draught. A disc that sinks raises the level.",
  async run({ full, folder }) {
    const checks: Check[] = [];
    for (const density of full ? [100, 600, 900] : [700])
      checks.push(...(await block(density, full ? 1 : 0.5, folder)));
    checks.push(...(await block(700, full ? 1 : 0.5, folder, 0.72)));
    return [...checks, ...(await stone(full ? 1 : 0.5, folder))];
  },
};
