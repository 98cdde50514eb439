// The second example of Mollon (2016): sand-like grains that settle, are compressed, and are sheared at constant volume.
import { Random } from "../../../src/compute/random.js";
import type { Scene } from "../../../src/index.js";

/** Table I. */
export const JELLY = {
  density: 1,
  young: 1e3,
  poisson: 0.49,
  friction: 0,
  law: "st-venant-kirchhoff",
  rayleigh: { mass: 0.01, stiffness: 0.1 },
} as const;
export const SIZE = { mean: 17.6, deviation: 3.2 };
export const MEAN_NODES = 97.6;
export const STEP = 0.2;
/** When the grains have settled, been compressed, been sheared and relaxed [s]. */
export const TIMES = { settled: 120, compressed: 180, sheared: 320, end: 360 };

/** The paper gives none of these. */
export const GRAVITY = 0.1;
export const PACKED = 0.92;
const STRETCH = 4 / 3;
/** The solid fractions of the region that the grains start in, and of the box once the lid has followed them down. */
const SCATTERED = 0.46;
const UNDER_THE_LID = 0.72;

const OUTLINE_POINTS = 96;
/** Of the waves round the outline, from the one that makes it oval on, over the mean radius. */
const AMPLITUDES = [0.12, 0.05, 0.025, 0.012, 0.006];

export function sandOutline(random: Random): [number, number][] {
  const waves = AMPLITUDES.map((amplitude) => ({
    amplitude: amplitude * (0.5 + random.uniform()),
    phase: 2 * Math.PI * random.uniform(),
  }));
  return Array.from({ length: OUTLINE_POINTS }, (_, point) => {
    const angle = (2 * Math.PI * point) / OUTLINE_POINTS;
    const radius = waves.reduce(
      (sum, { amplitude, phase }, k) => sum + amplitude * Math.cos((k + 2) * angle + phase),
      1,
    );
    return [radius * Math.cos(angle), radius * Math.sin(angle)];
  });
}

/** Normal, cut at two and a half deviations, largest first. */
function sizesOf(count: number, random: Random): number[] {
  const sizes: number[] = [];
  while (sizes.length < count) {
    const deviate = random.normal();
    if (Math.abs(deviate) < 2.5) sizes.push(SIZE.mean + SIZE.deviation * deviate);
  }
  return sizes.sort((one, other) => other - one);
}

/** Each grain has its own outline, and nodes in proportion to its area. */
export function sandScene(count = 100, meanNodes = MEAN_NODES): Scene {
  const random = new Random(1);
  const sizes = sizesOf(count, random);
  const area = sizes.reduce((sum, size) => sum + (Math.PI / 4) * size ** 2, 0);
  const width = Math.sqrt(area / PACKED);
  const [top, low, packed] = [SCATTERED, UNDER_THE_LID, PACKED].map((fraction) => area / (fraction * width));
  const shearing = { from: TIMES.compressed, until: TIMES.sheared };
  const rate = (STRETCH - 1) / (TIMES.sheared - TIMES.compressed);
  return {
    dimensions: 2,
    gravity: [0, -GRAVITY],
    materials: { jelly: JELLY },
    shapes: Object.fromEntries(sizes.map((_, id) => [`sand${id}`, { polygon: { points: sandOutline(random) } }])),
    grains: sizes.map((size, id) => ({
      shape: `sand${id}`,
      size,
      count: 1,
      region: { box: { min: [0, 0], max: [width, top] } },
      soft: { nodes: Math.max(Math.round((meanNodes * count * Math.PI * size ** 2) / (4 * area)), 20) },
    })),
    walls: [
      { name: "floor", plane: { point: [0, 0], normal: [0, 1] } },
      {
        name: "left",
        plane: { point: [0, 0], normal: [1, 0] },
        motion: { slide: [(-rate * width) / 2, 0], ...shearing },
      },
      {
        name: "right",
        plane: { point: [width, 0], normal: [-1, 0] },
        motion: { slide: [(rate * width) / 2, 0], ...shearing },
      },
      {
        name: "lid",
        plane: { point: [0, top], normal: [0, -1] },
        motion: [
          {
            table: {
              time: [0, TIMES.settled / 2, TIMES.settled, TIMES.compressed],
              y: [0, 0, low - top, packed - top],
            },
          },
          { formula: { y: `${packed} / (1 + ${rate} * t) - ${packed}` }, ...shearing },
        ],
      },
    ],
    run: { duration: TIMES.end, step: STEP },
    output: { every: 2 },
  };
}
