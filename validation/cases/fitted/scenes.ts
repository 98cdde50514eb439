import type { Scene } from "../../../src/index.js";
import { type FluidEntry, simulateAlone } from "../flow/scenes.js";
import { follow } from "../support/follow.js";

export const GRAVITY = 9.81;
export const RADIUS = 2.5e-3;
export const DISC_AREA = Math.PI * RADIUS ** 2;

export const box = (width: number, height: number): FluidEntry["domain"] => ({
  box: { min: [-width / 2, 0], max: [width / 2, height] },
});

/** Discs of 5 mm under gravity, unless `rest` says otherwise. */
export function immersed(density: number, fluid: FluidEntry, rest: Partial<Scene>): Scene {
  return {
    dimensions: 2,
    gravity: [0, -GRAVITY],
    materials: { solid: { density, young: 1e6, friction: 0.3, restitution: 0.5 } },
    shapes: { grain: { disc: { radius: RADIUS } } },
    fluid,
    run: { until: "rest" },
    ...rest,
  };
}

/** Midway between walls that are eight of its diameters apart. */
export const sinkingDisc = (density: number, fluid: Partial<FluidEntry>, duration: number): Scene =>
  immersed(
    density,
    { density: 1000, viscosity: 0.1, domain: box(0.04, 0.2), ...fluid },
    { grains: [{ position: [0, 0.14] }], run: { duration } },
  );

/** F / µU of a disc midway between walls, where k is its diameter over their distance (Faxén 1946). */
export const faxen = (k: number): number =>
  (4 * Math.PI) / (-Math.log(k) - 0.9157 + 1.7244 * k ** 2 - 1.7302 * k ** 4 + 2.4056 * k ** 6 - 4.5913 * k ** 8);

/** Polygons of 5 mm in rows, a little above the floor of a box. */
export function polygonRows(counts: [number, number], fluid: Partial<FluidEntry>, rest: Partial<Scene>): Scene {
  const spacing = 7e-3;
  const [width, height] = [counts[0] * spacing, (counts[1] + 1) * spacing];
  return immersed(
    2500,
    { viscosity: 0.05, domain: box(width, height), ...fluid },
    {
      shapes: { grain: { random_polygon: { size: 2 * RADIUS } } },
      grains: [{ lattice: { spacing, counts, origin: [(spacing - width) / 2, 0.55 * spacing] }, angle: "random" }],
      ...rest,
    },
  );
}

/** The rows of a column from this share of the run on. */
export const fromShare = (series: Series, name: string, share: number): number[] =>
  series[name].filter((_, row) => series.time[row] >= share * series.time[series.time.length - 1]);

/** From the least to the greatest, over the mean. */
export const waver = (values: number[]): number =>
  (Math.max(...values) - Math.min(...values)) / Math.abs(values.reduce((sum, value) => sum + value) / values.length);

type Series = Record<string, number[]>;

/** A row for every step, with the motion of the first grain as `x`, `y`, `vx`, `vy` and `spin`, and of the second as `x2`. */
export async function history(scene: Scene): Promise<Series> {
  const rows = await follow(scene, { steps: 1 }, (engine) => {
    const { position, velocity, spin } = engine.grains();
    const [x, y, , x2, y2] = position;
    const [vx, vy, , vx2, vy2] = velocity;
    return {
      ...Object.fromEntries(engine.measure()),
      time: engine.time,
      x,
      y,
      vx,
      vy,
      spin: spin[2],
      x2,
      y2,
      vx2,
      vy2,
    };
  });
  return Object.fromEntries(Object.keys(rows[0]).map((name) => [name, rows.map((row) => Reflect.get(row, name))]));
}

/** Of the first grain, upward [m/s]. */
export const finalVelocity = async (scene: Scene, folder: string): Promise<number> =>
  (await simulateAlone(scene, folder)).grains[0].velocity[1];
