// The grains as a continuum: means over a region, in which each grain counts by the share of it that lies inside.
import { perAxis } from "../../compute/matrix.js";
import { Total, totalOf } from "../../compute/total.js";
import { dot, scale, subtract, type Vec3, vectorAt } from "../../compute/vector.js";
import type { Plane } from "../setup.js";
import { ELSEWHERE, WALL } from "./assembly.js";
import { bedPorosity } from "./bed.js";
import type { Measurement } from "./requests.js";
import type { Selection } from "./selection.js";
import { Dyads, type Readings } from "./tensor.js";

function solidVolume(selection: Selection): number {
  const { assembly } = selection;
  const shares = selection.shares();
  return totalOf(assembly.ranks, shares.keys(), (grain) => shares[grain] * assembly.volume(grain));
}

export function porosity(selection: Selection): Readings {
  if (!selection.region) return { porosity: bedPorosity(selection.assembly) ?? Number.NaN };
  return { porosity: 1 - solidVolume(selection) / selection.volume() };
}

function massAndMomentum(selection: Selection): { mass: number; momentum: Vec3 } {
  const { assembly } = selection;
  const shares = selection.shares();
  const inside = assembly.all().filter((grain) => shares[grain] !== 0);
  const byMass = (value: (grain: number) => number): number =>
    totalOf(assembly.ranks, inside, (grain) => shares[grain] * assembly.mass(grain) * value(grain));
  return {
    mass: byMass(() => 1),
    momentum: perAxis((axis) => byMass((grain) => assembly.grains.velocity[3 * grain + axis])),
  };
}

/** The solid fraction times the mean density of the solid. */
export function bulkDensity(selection: Selection): Readings {
  const solid = solidVolume(selection);
  const density = solid > 0 ? massAndMomentum(selection).mass / solid : 0;
  return { bulk_density: (1 - porosity(selection).porosity) * density };
}

/** σ V = Σ over grains of (Σ arm ⊗ force − m v′ ⊗ v′), after Love and Weber: tension is positive. */
export function stress(selection: Selection): Readings {
  const { assembly } = selection;
  const shares = selection.shares();
  const dyads = new Dyads(assembly.space.dimensions);

  const { mass, momentum } = massAndMomentum(selection);
  for (const [grain, share] of shares.entries()) {
    if (share === 0) continue;
    const fluctuation = subtract(vectorAt(assembly.grains.velocity, grain), scale(momentum, 1 / mass));
    dyads.add(fluctuation, fluctuation, -share * assembly.mass(grain));
  }
  const kinetic = dyads.over(assembly.ranks).mean();

  const contacts = assembly.contacts();
  const { first, second } = assembly.ends();
  for (let contact = 0; contact < first.length; contact++) {
    const [arm, force] = [vectorAt(contacts.arm, contact), vectorAt(contacts.force, contact)];
    if (first[contact] !== ELSEWHERE) dyads.add(arm, force, shares[first[contact]]);
    if (second[contact] === WALL || second[contact] === ELSEWHERE) continue;
    dyads.add(subtract(vectorAt(contacts.branch, contact), arm), force, shares[second[contact]]);
  }
  const [sum, volume] = [dyads.over(assembly.ranks), selection.volume()];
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
  const rate = new Total();
  for (let grain = 0; grain < assembly.count; grain++) {
    const centre = assembly.space.nearestImage(assembly.position(grain), point);
    const ahead = dot(subtract(centre, point), normal);
    const section = 1 - ((2 * ahead) / size[grain]) ** 2;
    if (section <= 0 || !selection.holds(subtract(centre, scale(normal, ahead)))) continue;
    rate.add(((1.5 * section * assembly.mass(grain)) / size[grain]) * dot(vectorAt(velocity, grain), normal));
  }
  return rate.over(assembly.ranks);
}

export function flow(selection: Selection, { through }: Measurement): Readings {
  if (through) return { mass_rate: massRate(selection, through) };
  const { mass, momentum } = massAndMomentum(selection);
  const byAxes = (prefix: string, divisor: number): Readings =>
    Object.fromEntries(selection.assembly.space.axes.map((axis, k) => [prefix + axis, momentum[k] / divisor]));
  return { mass, ...byAxes("v", mass), ...byAxes("flux_", selection.volume()) };
}
