// How finely a flow with moving grains is resolved.
import type { Sizes } from "../../fem/mesh/mesh.js";
import { CROWD, sizesFor } from "../meshing.js";
import { reynolds, type Scales, scalesOf } from "../scales.js";
import type { FlowSetup } from "../setup.js";
import type { Coupling } from "./moving-fluid.js";
import type { Rider } from "./riders.js";

/** A crowd's mesh is rebuilt often, so it is kept lean. */
const CROWDED: Partial<Sizes> = { acrossGaps: 1, leastInGaps: 1 / 2, atCorners: 1, growth: 0.6, patches: [] };
/** Edges round a grain of a crowd: in slow flow, for each root of its Reynolds number, and at most. */
const AROUND = { least: 8, byRoot: 0.45, most: 16 };
const SPARSE: Partial<Sizes> = { acrossGaps: 2, leastInGaps: 1 / 4, atCorners: 1 / 4, growth: 0.25 };
/** F / µU of a disc in a vessel some ten sizes wide, and its drag coefficient when inertia rules. */
const DRAG = { viscous: 10, inertial: 1 };

/** Below this Stokes number m U / µ d, the fluid between grains resists more than their inertia does. */
const LUBRICATED = 200;
const CROWDED_PACE: Pace = { tolerance: 2e-3, firstShare: 2 ** -4, leastWithContacts: 1 };
const SPARSE_PACE: Pace = { tolerance: 2e-4, firstShare: 2 ** -8, leastWithContacts: 1 / 2 };

interface Pace {
  /** A step's error, as a root mean square over the nodes and a share of the greatest speed. */
  tolerance: number;
  /** Of the longest step that the grains allow: the first step. */
  firstShare: number;
  /** Likewise the least while grains touch, since impacts make errors that no affordable step would mend. */
  leastWithContacts: number;
}

export interface Resolution extends Pace, Pick<Coupling, "leastByError"> {
  /** Whether lasting contacts are to be part of the fluid's system. */
  isLubricated: boolean;
  scales: Scales;
  /** In which the fluid passes a grain, over `refine` [s]. */
  passingTime: number;
  gap: number;
  /** About that at a free surface, or else at the grains, where `refine` is 1 [m]. */
  spacing: number;
  sizesWith(setup: FlowSetup): Sizes;
}

/** About the fastest that a grain sinks or rises. */
export function settlingSpeed(
  { area, size, inertia }: Pick<Rider, "area" | "size" | "inertia">,
  setup: Pick<FlowSetup, "density" | "viscosity" | "gravity" | "inertia">,
  height: number,
): number {
  const { density, viscosity, gravity } = setup;
  const weight = Math.abs(inertia[0] - density * area) * Math.hypot(...gravity);
  return Math.min(
    weight / (DRAG.viscous * viscosity),
    setup.inertia ? Math.sqrt((2 * weight) / (DRAG.inertial * density * size)) : Number.POSITIVE_INFINITY,
    Math.sqrt((2 * weight * height) / inertia[0]),
  );
}

/** Away from the grains, nothing is gained by a finer mesh than theirs. */
function crowdSizes(sizes: Sizes, setup: FlowSetup, speed: number, size: number): Sizes {
  const byLayer = Math.round(AROUND.byRoot * Math.sqrt(reynolds(setup, speed, size)));
  const aroundHoles = Math.min(Math.max(byLayer, AROUND.least), AROUND.most);
  const lean = { ...sizes, ...CROWDED, aroundHoles };
  if (setup.spacing !== undefined || setup.surface) return lean;
  const own = (Math.PI * size) / aroundHoles;
  const atBoundaries = Object.entries(sizes.atBoundaries ?? {}).map(([name, spacing]) => [
    name,
    Math.max(spacing, own),
  ]);
  return { ...lean, largest: Math.max(sizes.largest, 2 * own), atBoundaries: Object.fromEntries(atBoundaries) };
}

/** `speed` is the greatest that the scene gives to a grain. */
export function resolutionFor(
  setup: FlowSetup,
  riders: Rider[],
  speed: number,
  { gaps, leastByError, tolerance }: Coupling,
): Resolution {
  const own = scalesOf(setup);
  const pushed = (setup.pushes ?? []).map(({ load: [x, y] }) => Math.hypot(x, y));
  const byPush = Math.max(0, ...pushed) / (DRAG.viscous * setup.viscosity);
  const inertial = setup.inertia
    ? Math.sqrt((2 * Math.max(0, ...pushed)) / (setup.density * (riders[0]?.size ?? 1)))
    : byPush;
  const fastest = riders.reduce(
    (most, rider) => (rider.isFree ? Math.max(most, settlingSpeed(rider, setup, own.length)) : most),
    Math.max(speed, own.isDriven ? own.speed : 0, Math.min(byPush, inertial)),
  );
  const scales = { ...own, speed: fastest || own.speed };
  const isCrowd = riders.length > CROWD;
  const usualSize = riders.reduce((sum, { size }) => sum + size, 0) / riders.length;
  const pace = isCrowd ? CROWDED_PACE : SPARSE_PACE;
  return {
    scales,
    ...pace,
    leastByError,
    passingTime: usualSize / (scales.speed * setup.refine) || 0,
    tolerance: (tolerance ?? pace.tolerance) / setup.refine ** 3,
    isLubricated: riders.some(
      (rider) =>
        rider.isFree &&
        rider.inertia[0] * settlingSpeed(rider, setup, own.length) < LUBRICATED * setup.viscosity * rider.size,
    ),
    spacing: own.liquid?.spacing ?? (Math.PI * usualSize) / AROUND.most,
    gap: (isCrowd ? gaps.crowded : gaps.sparse) / setup.refine,
    sizesWith(present) {
      const sizes = sizesFor(present, scales);
      return isCrowd ? crowdSizes(sizes, present, scales.speed, usualSize) : { ...sizes, ...SPARSE };
    },
  };
}
