import type { Scene } from "../../../src/index.js";
import { sinkingDisc } from "../fitted/scenes.js";
import type { FluidEntry } from "../flow/scenes.js";

type Material = NonNullable<Scene["materials"]>[string];
type Grain = NonNullable<Scene["grains"]>[number];
type Series = Record<string, number[]>;

export const SINKING = {
  creeping: { inertia: false, speed: 0.03649, source: "Faxén 1946" },
  inertial: { inertia: true, speed: 0.03389, source: "FreeFem++, in the disc's frame" },
};

/** Section 5.1 of Hesch et al. (2012), with their stiffest disc unless another is given. */
export function elasticDisc(fluid: Partial<FluidEntry>, run: Scene["run"], material: Material = {}): Scene {
  return {
    ...sinkingDisc(1200, { coupling: "immersed", ...fluid }, 1),
    materials: { solid: { density: 1200, young: 107.6e3, poisson: 0.4, ...material } },
    run,
  };
}

/** A disc of radius 1 cm in the middle of a box of 6 cm, with no gravity. */
export function discInBox(material: Material, grain: Grain, fluid: Partial<FluidEntry>, run: Scene["run"]): Scene {
  return {
    dimensions: 2,
    materials: { gel: { density: 1000, ...material } },
    shapes: { disc: { disc: { radius: 0.01 } } },
    grains: [{ soft: true, ...grain }],
    fluid: { viscosity: 0.1, domain: { box: { min: [-0.03, -0.03], max: [0.03, 0.03] } }, ...fluid },
    run,
  };
}

const CHANNEL = { length: 8, height: 1.61 };
const LEAFLET = { at: 2, length: 0.7, thickness: 0.0212 };

/** Two leaflets in a pulsing stream, as in Kamensky et al. (2015). `upper` and `lower` are probes on their tips. */
export function valve(
  fluid: Partial<FluidEntry>,
  run: Scene["run"],
  material: Material = {},
  isLowerPlain = false,
): Scene {
  const leaflet = (name: string, wall: number, tip: number, isPlain: boolean): Grain => ({
    position: [LEAFLET.at, (wall + tip) / 2],
    soft: {
      ...(isPlain && { element: "plain" }),
      holds: [{ region: { box: { min: [0, wall - 1e-6], max: [CHANNEL.length, wall + 1e-6] } } }],
      probes: { [name]: [LEAFLET.at, tip] },
    },
  });
  return {
    dimensions: 2,
    materials: { tissue: { density: 100, young: 5.6e7, poisson: 0.4, ...material } },
    shapes: { leaflet: { rectangle: { size: [LEAFLET.thickness, LEAFLET.length] } } },
    grains: [
      leaflet("upper", CHANNEL.height, CHANNEL.height - LEAFLET.length, false),
      leaflet("lower", 0, LEAFLET.length, isLowerPlain),
    ],
    fluid: {
      density: 100,
      viscosity: 10,
      domain: { box: { min: [0, 0], max: [CHANNEL.length, CHANNEL.height] } },
      boundaries: {
        left: { velocity: [`5 * (sin(2 * pi * t) + 1.1) * y * (${CHANNEL.height} - y)`, 0] },
        right: "outflow",
      },
      ...fluid,
    },
    run,
  };
}

/** Soft discs of 5 mm in rows, which sink on to the floor of an open tank. Every other row is shifted. */
export function softBed(
  [columns, rows]: [number, number],
  fluid: Partial<FluidEntry>,
  rest: Pick<Scene, "run" | "output">,
): Scene {
  const spacing = 5.6e-3;
  const grains = Array.from({ length: columns * rows }, (_, nth): Grain => {
    const [column, row] = [nth % columns, Math.floor(nth / columns)];
    return { position: [(column + 0.5 + 0.4 * (row % 2)) * spacing, (0.95 * row + 0.55) * spacing], soft: true };
  });
  return {
    dimensions: 2,
    gravity: [0, -9.81],
    materials: { gel: { density: 2000, young: 2000, poisson: 0.45, friction: 0.1 } },
    shapes: { disc: { disc: { radius: 2.5e-3 } } },
    grains,
    walls: [
      { name: "tank", box: { min: [0, 0], max: [(columns + 0.4) * spacing, (rows + 0.5) * spacing], open: ["top"] } },
    ],
    fluid: { viscosity: 0.02, ...fluid },
    ...rest,
  };
}

/** Between the two rows round this time. */
export function valueAtTime(series: Series, name: string, time: number): number {
  const later = series.time.findIndex((own, row) => row > 0 && own >= time * (1 - 1e-12));
  const share = (time - series.time[later - 1]) / (series.time[later] - series.time[later - 1]);
  return (1 - share) * series[name][later - 1] + share * series[name][later];
}

/** The farthest that a column strays from its first row, as a share of that. */
export const drift = (values: number[]): number => Math.max(...values.map((value) => Math.abs(value / values[0] - 1)));
