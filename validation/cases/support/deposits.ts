// The deposits of Smeets et al. (2015), with the constants of their Table 1.
import { rotate } from "../../../src/compute/quaternion.js";
import { add, scale, type Vec3 } from "../../../src/compute/vector.js";
import type { Scene } from "../../../src/index.js";
import type { FinalGrain } from "../../simulate.js";
import { mean } from "./figures.js";
import { GRAVITY } from "./scenes.js";

export const LATHAM = { edge: 0.024177, count: 648, width: 0.25, height: 0.375 };
export const WACHS = { edge: 0.00643, count: 250, radius: 0.025, height: 0.13 };
const TABLE_1 = { law: "facet-pressure", viscous_friction: 4e6 } as const;
/** For the last grain to land and the bed to calm [s]. */
const SETTLING = 0.6;
const SNAKE_ROWS = 4;

export interface Pour {
  seed: number;
  count: number;
  /** The time during which the grains come [s]. */
  over: number;
}

/** The grains fall one by one from the rim of Latham's box, at places that follow a snake across it. */
export function lathamScene(shapes: NonNullable<Scene["shapes"]>, { seed, count, over }: Pour): Scene {
  const { width, height, edge } = LATHAM;
  const places = SNAKE_ROWS ** 2;
  const pitch = width / SNAKE_ROWS;
  const names = Object.keys(shapes);
  const grains = Array.from({ length: places }, (_, place): NonNullable<Scene["grains"]>[number] => {
    const row = Math.floor(place / SNAKE_ROWS);
    const column = row % 2 === 0 ? place % SNAKE_ROWS : SNAKE_ROWS - 1 - (place % SNAKE_ROWS);
    const own = Math.ceil((count - place) / places);
    const min: [number, number, number] = [column * pitch, row * pitch, height - pitch / 2];
    return {
      shape: names.map((_, index) => names[(index + place) % names.length]),
      size: edge * Math.cbrt(6 / Math.PI),
      count: own,
      region: { box: { min, max: [min[0] + pitch, min[1] + pitch, min[2] + pitch] } },
      start: (place * over) / count,
      over: (own * places * over) / count,
    };
  });
  return {
    gravity: [0, 0, -GRAVITY],
    seed,
    materials: { wood: { density: 653, friction: 0.5, restitution: 0.25 } },
    shapes,
    grains,
    walls: [{ box: { min: [0, 0, 0], max: [width, width, height], open: ["top"] } }],
    contact: { ...TABLE_1, stiffness: 30e6 },
    run: { duration: over + SETTLING },
  };
}

/** The cubes fall at random from the top of Wachs's cylinder. */
export function wachsScene({ seed, count, over }: Pour): Scene {
  const { edge, radius, height } = WACHS;
  return {
    gravity: [0, 0, -GRAVITY],
    seed,
    materials: { plastic: { density: 1163.66, friction: 0.5, restitution: 0.85 } },
    shapes: { cube: { cube: { edge } } },
    grains: [{ count, over, region: { cylinder: { from: [0, 0, height - 3 * edge], to: [0, 0, height], radius } } }],
    walls: [{ cylinder: { from: [0, 0, -edge], to: [0, 0, 2 * height], radius } }, { plane: { normal: [0, 0, 1] } }],
    contact: { ...TABLE_1, stiffness: 80e6 },
    run: { duration: over + SETTLING },
  };
}

const AXES: Vec3[] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];
const LINES_ACROSS = 50;

/** The points of a square grid over the floor, from `low` to `high` along x and y. */
export function gridOver(low: number, high: number): Vec3[] {
  const at = (index: number): number => low + ((index + 0.5) * (high - low)) / LINES_ACROSS;
  return Array.from({ length: LINES_ACROSS ** 2 }, (_, i) => [
    at(i % LINES_ACROSS),
    at(Math.floor(i / LINES_ACROSS)),
    0,
  ]);
}

/** The mean height at which upright lines from these points of the floor leave the last cube. */
export function bedHeight(cubes: FinalGrain[], edge: number, feet: Vec3[]): number {
  const frames = cubes.map(({ position, orientation }) => ({
    position,
    axes: AXES.map((axis) => rotate(orientation, axis)),
  }));
  const topOf = (foot: Vec3, { position, axes }: (typeof frames)[number]): number => {
    const [x, y, z] = add(foot, scale(position, -1));
    let [bottom, top] = [Number.NEGATIVE_INFINITY, Number.POSITIVE_INFINITY];
    for (const [ax, ay, az] of axes) {
      const ends = [-edge / 2, edge / 2].map((face) => (face - ax * x - ay * y - az * z) / az);
      bottom = Math.max(bottom, Math.min(...ends));
      top = Math.min(top, Math.max(...ends));
    }
    return top > bottom ? top : 0;
  };
  const isNear = (foot: Vec3, { position }: (typeof frames)[number]): boolean =>
    Math.abs(position[0] - foot[0]) < edge && Math.abs(position[1] - foot[1]) < edge;
  return mean(
    feet.map((foot) =>
      Math.max(0, ...frames.filter((frame) => isNear(foot, frame)).map((frame) => topOf(foot, frame))),
    ),
  );
}

/** The paper's (20) in per cent, as the mean over 100 planes between 140 and 180 mm. */
export function packingFactor(grains: FinalGrain[]): number {
  const { edge, width } = LATHAM;
  const levels = Array.from({ length: 100 }, (_, index) => 0.14 + (0.04 * index) / 99);
  const below = (level: number): number => grains.filter(({ position }) => position[2] < level).length;
  return mean(levels.map((level) => (100 * below(level) * edge ** 3) / (width * width * level)));
}
