// A fast liquid's layer at a wall is far thinner than an element. Held at rest there, a whole element would drag.
import { rimsOf, scalesOf } from "../scales.js";
import type { Boundary, FlowSetup } from "../setup.js";

/** The mean shear on a plate in a stream, over µ U / √(ν L / U) (Blasius). */
const PLATE_SHEAR = 0.664;
/** A layer that is thinner than this share of the surface's spacing is not resolved. */
const THINNEST_LAYER = 1 / 4;

/** Where their layers cannot be resolved, a surface's walls without slip become slippery, with those layers' friction. */
export function withWallLaw(setup: FlowSetup): FlowSetup {
  const { liquid, speed } = scalesOf(setup);
  if (!liquid || !setup.inertia) return setup;
  // A surface that cuts the mesh can be pinned only where the liquid is at rest.
  if (setup.cut && setup.surface?.pins.length) return setup;
  const layer = Math.sqrt((setup.viscosity * Math.sqrt(liquid.area)) / (setup.density * speed));
  if (layer >= (THINNEST_LAYER * liquid.spacing) / setup.refine) return setup;
  const walls = [...rimsOf(setup.domain).keys()].filter(
    (name) => (setup.boundaries[name]?.kind ?? "no-slip") === "no-slip",
  );
  if (walls.length === 0) return setup;
  const rubbing = walls.map((name): [string, Boundary] => [name, { kind: "slip", rubs: true }]);
  const wallFriction = (PLATE_SHEAR * setup.viscosity) / layer;
  return { ...setup, wallFriction, boundaries: { ...setup.boundaries, ...Object.fromEntries(rubbing) } };
}
