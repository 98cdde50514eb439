// What a surface is fitted to at one moment: the shores, and how fine it must be near them.
import { boundsOf, lengthOf } from "../../fem/mesh/geometry/curve.js";
import { fullSizes } from "../../fem/mesh/geometry/demands.js";
import type { DrawnDomain } from "../../fem/mesh/geometry/layout.js";
import { SizeField } from "../../fem/mesh/geometry/size-field.js";
import type { Patch, Sizes } from "../../fem/mesh/mesh.js";
import { holeOf } from "../meshing.js";
import type { Scales } from "../scales.js";
import { type FixedBody, type FlowSetup, SURFACE, type Surface } from "../setup.js";
import type { Spacing } from "./geometry/chain.js";
import type { Outline } from "./geometry/outline.js";
import { Shores } from "./geometry/shores.js";
import { sunkenShadow } from "./shadow.js";
import type { Liquid } from "./start.js";

/** In spacings of the surface: the mesh's in the depths, beside the surface, at an edge that pins it, and at the lip of a die. */
const SPACING = { deep: 2, beside: 1.15, atPins: 1 / 4, atLips: 1 / 16 };
/** The surface's shortest sides set the step, and it meets the grains, so their rims are not as fine as elsewhere. */
const MOST_AROUND = 40;
const LEAST_GROWTH = 0.25;

export interface Setting {
  /** With the grains as its bodies. */
  setup: FlowSetup;
  surface: Surface;
  liquid: Liquid;
  shores: Shores;
  sizes: Sizes;
  spacing: Spacing;
}

export const shoresOf = ({ domain }: FlowSetup, bodies: readonly FixedBody[]): Shores =>
  new Shores(domain as DrawnDomain, bodies.map(holeOf));

/** `usual` are the sizes that the flow would have without a surface. */
export function settingOf(setup: FlowSetup, scales: Scales, usual: Sizes): Setting {
  const [surface, liquid] = [setup.surface as Surface, scales.liquid as Liquid];
  const atPins = (surface.die ? SPACING.atLips : SPACING.atPins) * liquid.spacing;
  const pins = surface.pins.map((at) => ({ from: at, to: at, radius: 0, spacing: atPins }));
  const sizes: Sizes = {
    ...usual,
    largest: setup.spacing ?? SPACING.deep * liquid.spacing,
    growth: Math.max(usual.growth ?? 0, LEAST_GROWTH),
    aroundHoles: Math.min(usual.aroundHoles ?? MOST_AROUND, MOST_AROUND),
    acrossGaps: Math.min(usual.acrossGaps ?? 2, 2),
    leastInGaps: 1 / 2,
    atCorners: 1,
    atBoundaries: { [SURFACE]: SPACING.beside * liquid.spacing },
    patches: pins,
  };
  const shores = shoresOf(setup, setup.bodies);
  const { aroundHoles, growth, patches } = fullSizes(sizes, setup.refine);
  const { loops, parts } = shores.layout;
  const nearHoles = loops.slice(1).map((loop): Patch => {
    const [min, max] = boundsOf(loop);
    const centre = [(min[0] + max[0]) / 2, (min[1] + max[1]) / 2] as const;
    const { perimeter } = parts[loop[0].part];
    return { from: centre, to: centre, radius: perimeter / (2 * Math.PI), spacing: perimeter / aroundHoles };
  });
  const field = new SizeField([...patches, ...nearHoles], liquid.spacing / setup.refine, growth);
  return { setup, surface, liquid, shores, sizes, spacing: (at) => field.at(...at) };
}

/** For each grain, the share of its hole's rim that is wet. */
export function wetShares({ layout }: Outline): number[] {
  const lengths = layout.parts.map(() => 0);
  for (const curve of layout.loops.flat()) lengths[curve.part] += lengthOf(curve);
  return layout.parts.flatMap(({ kind, perimeter }, part) => (kind === "hole" ? lengths[part] / perimeter : []));
}

/** The part of the mesh that lies in the grains' shadows, and so holds no liquid [m²]. */
export function shadowIn(outline: Outline, bodies: readonly FixedBody[]): number {
  return wetShares(outline).reduce(
    (sum, share, hole) => sum + sunkenShadow(bodies[hole], share, outline.chains).area,
    0,
  );
}
