import type { Scene } from "../../../src/index.js";
import { atLeast, atMost, type ValidationCase } from "../../case.js";
import { simulate } from "../../simulate.js";
import { greatest, last } from "../support/figures.js";

type Material = NonNullable<Scene["materials"]>[string];

const SIZE = 1e-3;
/** Of the grains when they are put in. */
const FIRST_FRACTION = 0.42;

/** A lid comes down on discs in a die, and at last presses on them this hard. */
function dieScene(material: Material, counts: { soft: number; rigid: number }, nodes: number, pressure: number): Scene {
  const area = ((counts.soft + counts.rigid) * Math.PI * SIZE ** 2) / 4;
  const width = Math.sqrt(area);
  const height = area / FIRST_FRACTION / width;
  const region = { box: { min: [0, 0] as const, max: [width, height] as const } };
  const size = { uniform: [0.8 * SIZE, 1.2 * SIZE] as const };
  return {
    dimensions: 2,
    materials: { grain: { friction: 0.1, ...material } },
    shapes: { disc: { disc: { radius: SIZE / 2 } } },
    grains: [
      { count: counts.soft, size, region, soft: { nodes } },
      ...(counts.rigid > 0 ? [{ count: counts.rigid, size: 0.97 * SIZE, region }] : []),
    ],
    walls: [
      { box: { ...region.box, open: ["top"] } },
      { name: "lid", plane: { point: [0, height], normal: [0, -1] }, push: { pressure } },
    ],
    run: { until: "rest" },
  };
}

export const softCompaction: ValidationCase = {
  name: "soft-compaction",
  about: "Rubber with a quarter of rigid grains, and a plastic powder, are pressed until few voids are left.",
  async run({ full, folder }) {
    const [count, nodes] = full ? [40, 60] : [16, 40];
    const rubber = { density: 1100, young: 1e6, poisson: 0.49 };
    const metal = { density: 8900, young: 2e10, poisson: 0.35, yield_stress: 1e8, hardening: 2e8 };
    const scenes = {
      mixture: dieScene(rubber, { soft: 0.75 * count, rigid: 0.25 * count }, nodes, 6e5),
      powder: dieScene(metal, { soft: count, rigid: 0 }, nodes, 4e8),
    };
    const checks = [];
    for (const [name, scene] of Object.entries(scenes)) {
      const { series, grains } = await simulate(scene, folder);
      const areaFrom = (first: number): number => grains.slice(first).reduce((sum, { size }) => sum + size ** 2, 0);
      if (name === "mixture") {
        const share = areaFrom(0.75 * count) / areaFrom(0);
        checks.push(
          atMost({
            quantity: "mixture: the rigid grains' share of the area",
            value: share,
            reference: 0.25,
            source: "required",
          }),
        );
      }
      const value = last(series.solid_fraction);
      checks.push(
        atLeast({ quantity: `${name}: solid fraction`, value, reference: 0.95, source: "required" }),
        atMost({
          quantity: `${name}: greatest solid fraction`,
          value: greatest(series.solid_fraction),
          reference: 1,
          source: "no overlap",
        }),
      );
    }
    return checks;
  },
};
