import { Random } from "../../compute/random.js";
import type { Vec3 } from "../../compute/vector.js";
import { depthIn, type Region, regionBounds } from "../../shape/region.js";
import type { Form } from "../forms.js";
import { lawOf } from "../laws.js";
import type { Grain, Period, RigidSetup } from "../setup.js";

/** For meshes and polygons, a sheet of wall is thickened by this share of the largest one's size. */
const SHEET_THICKNESS = 0.3;
const SAMPLES = 64;

/** What the walls need to know of the grains. */
export interface Company {
  /** A sample of where they start. */
  points: Vec3[];
  /** What a sheet is thickened by for meshes and polygons [m]; 0 where there are only spheres or discs. */
  thickness: number;
  /** Whether any meets the walls under the facet-pressure law. */
  hasFacets: boolean;
  periods: (Period | null)[];
  /** No grain, with a neck of cohesion, reaches further than this from its centroid [m]. */
  reach: number;
}

function pointsIn(region: Region): Vec3[] {
  const { min, max } = regionBounds(region);
  const random = new Random();
  const draw = (axis: number): number => random.uniform(min[axis], max[axis]);
  return Array.from({ length: SAMPLES }, (): Vec3 => [draw(0), draw(1), draw(2)]).filter(
    (point) => depthIn(region, point) >= 0,
  );
}

export function companyOf(setup: RigidSetup, grains: Grain[], forms: Form[]): Company {
  const stride = Math.ceil(setup.grains.length / SAMPLES);
  const picked = Array.from(
    { length: Math.ceil(setup.grains.length / stride) },
    (_, nth) => setup.grains[nth * stride],
  );
  const free = picked.filter((grain) => !grain.motion);
  const laws = forms.map((form) => lawOf(setup, form));
  const largest = grains.reduce(
    (most, { shape, size }) => (laws[shape] === "spheres" ? most : Math.max(most, size)),
    0,
  );
  return {
    points: [...free.map((grain) => grain.position), ...setup.batches.flatMap(({ region }) => pointsIn(region))],
    thickness: SHEET_THICKNESS * largest,
    hasFacets: laws.includes("facet-pressure"),
    periods: setup.periodic ?? [],
    reach: grains.reduce((most, { shape, size }) => Math.max(most, 2 * size * forms[shape].radius), 0),
  };
}
