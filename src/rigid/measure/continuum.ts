// The grains as a continuum: means over a region, in which each grain counts by the share of it that lies inside.
import { add, dot, scale, subtract, type Vec3, vectorAt, ZERO } from "../../compute/vector.js";
import type { Plane } from "../setup.js";
import { WALL } from "./assembly.js";
import { bedPorosity } from "./bed.js";
import type { Measurement } from "./requests.js";
import type { Selection } from "./selection.js";
import { type Readings, Tensor } from "./tensor.js";

export function porosity(selection: Selection): Readings {
  const { assembly, region } = selection;
  if (!region) return { porosity: bedPorosity(assembly) ?? Number.NaN };
  const solid = selection.shares().reduce((sum, share, grain) => sum + share * assembly.volume(grain), 0);
  return { porosity: 1 - solid / selection.volume() };
}

function massAndMomentum(selection: Selection): { mass: number; momentum: Vec3 } {
  const { assembly } = selection;
  let [mass, momentum] = [0, ZERO];
  for (const [grain, share] of selection.shares().entries()) {
    if (share === 0) continue;
    const inside = share * assembly.mass(grain);
    mass += inside;
    momentum = add(momentum, scale(vectorAt(assembly.grains.velocity, grain), inside));
  }
  return { mass, momentum };
}

/** The solid fraction times the mean density of the solid. */
export function bulkDensity(selection: Selection): Readings {
  const solid = selection.shares().reduce((sum, share, grain) => sum + share * selection.assembly.volume(grain), 0);
  const density = solid > 0 ? massAndMomentum(selection).mass / solid : 0;
  return { bulk_density: (1 - porosity(selection).porosity) * density };
}

/** σ V = Σ over grains of (Σ arm ⊗ force − m v′ ⊗ v′), after Love and Weber: tension is positive. */
export function stress(selection: Selection): Readings {
  const { assembly } = selection;
  const shares = selection.shares();
  const sum = new Tensor(assembly.space.dimensions);

  const { mass, momentum } = massAndMomentum(selection);
  for (const [grain, share] of shares.entries()) {
    if (share === 0) continue;
    const fluctuation = subtract(vectorAt(assembly.grains.velocity, grain), scale(momentum, 1 / mass));
    sum.add(fluctuation, fluctuation, -share * assembly.mass(grain));
  }
  const kinetic = sum.mean();

  const contacts = assembly.contacts();
  const { first, second } = assembly.ends();
  for (let contact = 0; contact < first.length; contact++) {
    const [arm, force] = [vectorAt(contacts.arm, contact), vectorAt(contacts.force, contact)];
    sum.add(arm, force, shares[first[contact]]);
    if (second[contact] === WALL) continue;
    sum.add(subtract(vectorAt(contacts.branch, contact), arm), force, shares[second[contact]]);
  }
  const volume = selection.volume();
  return {
    ...sum.components("stress", volume),
    pressure: (0 - sum.mean()) / volume,
    pressure_kinetic: (0 - kinetic) / volume,
    deviator: sum.deviator() / volume,
  };
}

/** Each grain's mass is spread along the normal as a ball's of its size is, so that it counts once as it passes. */
function massRate(selection: Selection, { point, normal }: Plane): number {
  const { assembly } = selection;
  const { size, velocity } = assembly.grains;
  let rate = 0;
  for (let grain = 0; grain < assembly.count; grain++) {
    const centre = assembly.space.nearestImage(assembly.position(grain), point);
    const ahead = dot(subtract(centre, point), normal);
    const section = 1 - ((2 * ahead) / size[grain]) ** 2;
    if (section <= 0 || !selection.holds(subtract(centre, scale(normal, ahead)))) continue;
    rate += ((1.5 * section * assembly.mass(grain)) / size[grain]) * dot(vectorAt(velocity, grain), normal);
  }
  return rate;
}

export function flow(selection: Selection, { through }: Measurement): Readings {
  if (through) return { mass_rate: massRate(selection, through) };
  const { mass, momentum } = massAndMomentum(selection);
  const perAxis = (name: string, divisor: number): Readings =>
    Object.fromEntries(selection.assembly.space.axes.map((axis, k) => [`${name}_${axis}`, momentum[k] / divisor]));
  return { mass, ...perAxis("velocity", mass), ...perAxis("flux", selection.volume()) };
}
