// The program's choice of the interface's thickness and mobility.
import { valueAt } from "../formulas.js";
import { type Scales, scalesOf } from "../scales.js";
import type { FlowSetup } from "../setup.js";
import { POOLS_KEY } from "./pools.js";
import { type PhaseSetup, type Pool, USUAL_SPACING } from "./setup.js";

/** Thicknesses in the least radius of a drop, in that of a grain, in the domain's width and in the capillary length. */
const ACROSS = { drop: 16, grain: 10, width: 50, capillary: 4 };
/** Of σ / η and of the speed at which a drop would rise against viscosity alone, Δρ g R² / η; and F / η U of a grain. */
const SHARE = { capillary: 0.25, rising: 0.25 };
const DRAG = 10;
/** Along a level. */
const SAMPLES = 32;
/** Of the mobility, in a pure fluid. More would let drops dissolve, and less leaves ripples in c. */
const IN_BULK = 0.02;

export type PhaseWishes = Omit<PhaseSetup, "thickness" | "mobility" | "bulkMobility" | "spacing" | "length" | "speed"> &
  Partial<Pick<PhaseSetup, "thickness" | "mobility">>;

/** A drop's radius, or what stands for it. A layer has none. */
function lengthOf(pool: Pool): number {
  if ("radius" in pool) return pool.radius;
  if ("min" in pool)
    return Math.min(
      ...[0, 1].map((axis) => (pool.max[axis] ?? Infinity) - (pool.min[axis] ?? -Infinity)).map((side) => side / 2),
    );
  if ("corners" in pool) {
    let [twiceArea, perimeter] = [0, 0];
    for (const [at, [x, y]] of pool.corners.entries()) {
      const [nextX, nextY] = pool.corners[(at + 1) % pool.corners.length];
      twiceArea += x * nextY - y * nextX;
      perimeter += Math.hypot(nextX - x, nextY - y);
    }
    return Math.abs(twiceArea) / perimeter;
  }
  return Infinity;
}

/** The least mean depth of a layer of either fluid, between two levels or on a wall. */
function leastDepth(pools: readonly Pool[], { min, max }: Scales): number {
  const places = Array.from({ length: SAMPLES }, (_, at) => min[0] + ((at + 0.5) * (max[0] - min[0])) / SAMPLES);
  const levels = pools
    .flatMap((pool) => ("above" in pool || "below" in pool ? [pool.above ?? [], pool.below ?? []].flat() : []))
    .map((level) => places.map((x) => Math.min(Math.max(valueAt(level, x, 0, 0, POOLS_KEY), min[1]), max[1])))
    .map((heights) => heights.reduce((sum, height) => sum + height, 0) / SAMPLES);
  const all = [min[1], ...levels, max[1]].sort((one, other) => one - other);
  const depths = all.slice(1).map((level, at) => level - all[at]);
  return levels.length > 0 ? Math.min(...depths.filter((depth) => depth > 1e-9 * (max[1] - min[1]))) : Infinity;
}

/** What tension, buoyancy and the forces on grains bring about over this length, each with inertia if that is less. */
function speedOf(flow: FlowSetup, second: PhaseWishes, length: number, force: number): number {
  const [viscosity, density] = [(flow.viscosity + second.viscosity) / 2, (flow.density + second.density) / 2];
  const weight = Math.abs(second.density - flow.density) * Math.hypot(...flow.gravity) * length ** 2;
  const under = (load: number, share: number): number =>
    Math.min((share * load) / viscosity, flow.inertia ? Math.sqrt(load / (2 * density * length)) : Infinity);
  return Math.max(under(second.tension, SHARE.capillary), under(weight, SHARE.rising), under(force, 1 / DRAG));
}

/** `grains` have their radii, and the forces that drive them. */
export function choosePhases(
  flow: FlowSetup,
  wishes: PhaseWishes,
  grains: readonly { radius: number; force: number }[],
): PhaseSetup {
  const scales = scalesOf(flow);
  const weight = Math.abs(wishes.density - flow.density) * Math.hypot(...flow.gravity);
  const usual = Math.min(
    Math.sqrt(wishes.tension / weight) / ACROSS.capillary,
    scales.width / ACROSS.width,
    leastDepth(wishes.pools, scales) / ACROSS.drop,
    wishes.pools.reduce((least, pool) => Math.min(least, lengthOf(pool) / ACROSS.drop), Infinity),
    grains.reduce((least, { radius }) => Math.min(least, radius / ACROSS.grain), Infinity),
  );
  const length = ACROSS.drop * usual;
  const spacing = (flow.spacing ?? USUAL_SPACING * (wishes.thickness ?? usual)) / flow.refine;
  const thickness = wishes.thickness ?? spacing / USUAL_SPACING;
  const strongest = grains.reduce((most, { force }) => Math.max(most, force), 0);
  const speed = speedOf(flow, wishes, length, strongest);
  // Diffusion restores the profile at the rate M σ / ξ³, which is then that at which the flow passes one thickness.
  const mobility =
    wishes.mobility ?? (thickness ** 2 * Math.max(speed, scales.isDriven ? scales.speed : 0)) / wishes.tension;
  const bulkMobility = wishes.mobility === undefined ? IN_BULK : 1;
  return { ...wishes, thickness, mobility, bulkMobility, spacing, length, speed };
}
