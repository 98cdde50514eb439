import { selfCrossings } from "../../../src/shape/crossing.js";
import { randomGrain } from "../../../src/shape/harmonics/random-grain.js";
import type { Harmonics } from "../../../src/shape/harmonics/series.js";
import { massProperties } from "../../../src/shape/mass.js";
import { type MassProperties, vertexCount } from "../../../src/shape/mesh.js";
import { prepareHarmonics, prepareMesh } from "../../../src/shape/prepare.js";
import { atMost, type Check, near, type ValidationCase } from "../../case.js";
import { percentOff } from "../support/figures.js";

/** The volume errors allowed, in per cent. Feng's two grains lose 0.05 and 0.11 at 1,000, and 0.41 and 1.37 at 100. */
const TARGETS = [
  { vertices: 1000, limit: 0.2 },
  { vertices: 100, limit: 2 },
];
const PROPORTIONS = [
  { elongation: 0.9, flatness: 0.9 },
  { elongation: 0.6, flatness: 0.8 },
  { elongation: 0.8, flatness: 0.5 },
];
const SMOOTH = 0.2;
const GRAINS_IN_FULL = 12;
const FENG = "Feng, Tables 2 and 3";

/** Of a mesh's own volume and its worst principal moment, before the original's are restored. */
function errorsOf(mass: MassProperties, fine: MassProperties): { volume: number; inertia: number } {
  const inertia = Math.max(...mass.inertia.map((moment, k) => percentOff(moment, fine.inertia[k])));
  return { volume: percentOff(mass.volume, fine.volume), inertia };
}

function measure(series: Harmonics, vertices: number) {
  const { surface: direct, original } = prepareHarmonics(series, { vertices, simplify: false });
  const fine = massProperties(original);
  const [kept, free] = [true, false].map((keepVolume) => prepareMesh(original, { vertices, keepVolume }).surface);
  return {
    kept: errorsOf(massProperties(kept), fine),
    free: errorsOf(massProperties(free), fine),
    direct: errorsOf(massProperties(direct), fine),
    vertices: Math.max(vertexCount(kept), vertexCount(free)),
    crossings: selfCrossings(kept).length + selfCrossings(free).length,
  };
}

function checksAt(grains: Harmonics[], vertices: number, limit: number): Check[] {
  const results = grains.map((series) => measure(series, vertices));
  const worst = (figure: (result: (typeof results)[number]) => number): number => Math.max(...results.map(figure));
  const bounded = (quantity: string, value: number, reference: number): Check =>
    atMost({ quantity: `${vertices} vertices: ${quantity}`, value, reference, source: FENG });
  const exactly = (quantity: string, value: number, reference: number): Check =>
    near({ quantity: `${vertices} vertices: ${quantity}`, value, reference, tolerance: 0, source: "exact" });
  // biome-ignore format: one check a line
  return [
    exactly("count reached", worst((result) => result.vertices), vertices),
    exactly("triangles that cross", worst((result) => result.crossings), 0),
    bounded("volume error [%]", worst(({ kept }) => kept.volume), limit),
    bounded("volume error without the constraint [%]", worst(({ free }) => free.volume), limit),
    bounded("that error over direct meshing's", worst(({ free, direct }) => free.volume / direct.volume), 1),
    bounded("inertia error over direct meshing's", worst(({ kept, direct }) => kept.inertia / direct.inertia), 1),
    bounded("the same without the constraint", worst(({ free, direct }) => free.inertia / direct.inertia), 1),
  ];
}

export const simplification: ValidationCase = {
  name: "simplification",
  about: "Smooth grains simplified from 10,000 vertices, against meshing directly at the same count; the worst grain.",
  async run({ full }) {
    const grains = Array.from({ length: full ? GRAINS_IN_FULL : PROPORTIONS.length }, (_, i) =>
      randomGrain({ seed: i + 1, roughness: SMOOTH, ...PROPORTIONS[i % PROPORTIONS.length] }),
    );
    return TARGETS.flatMap(({ vertices, limit }) => checksAt(grains, vertices, limit));
  },
};
