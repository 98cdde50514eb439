// The grains and the liquid of chapter 6 of Ng (2015).
import { join } from "node:path";
import type { Engine } from "../../../src/engine/engine.js";
import type { Scene } from "../../../src/index.js";
import { simulate } from "../../simulate.js";

export const SIZE = 0.005;
/** Of the grid that the grains are dropped from. */
export const PITCH = 0.007;

export type State = "dry" | "immersed";

export const section = (number: string): string => `Ng (2015), section ${number}`;

interface Variety {
  friction?: number;
  corners?: [number, number];
  /** Of the mesh. */
  refine?: number;
}

/** Immersed grains are denser by the liquid's density, so both weigh the same. A damping of 1.5 is a restitution of 0.2. */
export function matter(state: State, { friction = 0.3, corners = [5, 9], refine = 1 }: Variety = {}) {
  return {
    dimensions: 2,
    gravity: [0, -9.81],
    materials: { grain: { density: state === "dry" ? 5000 : 6000, young: 1e6, friction, restitution: 0.2 } },
    shapes: { polygon: { random_polygon: { size: SIZE, corners, variants: 252 } } },
    ...(state === "immersed" && { fluid: { density: 1000, viscosity: 1, core: 0.72, refine } }),
  } satisfies Partial<Scene>;
}

/** Runs a dry scene, and gives its last state as the grains of another. */
export async function poured(scene: Scene, folder: string): Promise<Scene["grains"]> {
  const { out } = await simulate(scene, folder, { threads: 1 });
  return [{ from: join(out, "grains.csv") }];
}

/** One component of a vector of each grain. */
export const along = (vectors: ArrayLike<number>, axis: number): number[] =>
  Array.from({ length: vectors.length / 3 }, (_, grain) => vectors[3 * grain + axis]);

/** Of the centre of mass [m]. */
export function meanHeight(engine: Engine): number {
  const { size, position } = engine.grains();
  const sum = (values: number[]): number => values.reduce((total, value, grain) => total + value * size[grain] ** 2, 0);
  const heights = along(position, 1);
  return sum(heights) / sum(heights.map(() => 1));
}
