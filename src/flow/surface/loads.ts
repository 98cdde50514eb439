// What gravity and tension do at the surface, and to the grains that float in it.
import type { Mesh } from "../../fem/mesh/mesh.js";
import type { Vec2 } from "../../shape/outline/outline.js";
import { cross, difference, dot2, moved, unit } from "../../shape/outline/plane.js";
import { placeOf, pointsOn } from "../boundary/rim.js";
import { type Chain, indexIn, isEnd, markerNormal, pointIn } from "./geometry/chain.js";
import { dryWay, endsOf } from "./kinematics.js";
import { chainAt, type Rim, type Strand } from "./rim.js";
import type { Setting } from "./setting.js";
import { sunkenShadow } from "./shadow.js";
import { hydrostaticAt } from "./start.js";

/** Of the sides that meet at a marker, each with the tension along it [N/m]. */
function pullOn(chain: Chain, marker: number, tension: number): Vec2 {
  const neighbours = [marker - 1, marker + 1].filter((other) => indexIn(chain, other) !== marker);
  return neighbours.reduce<Vec2>(
    (sum, other) => moved(sum, tension, unit(difference(pointIn(chain, other), chain.points[marker]))),
    [0, 0],
  );
}

/**
 * σ κ at each marker: the surface energy gained with each unit of volume. As a pressure, and not as forces at the
 * markers, it leaves a regular polygon exactly at rest.
 */
function capillaryPressures(strand: Strand, places: Float64Array, { surface }: Setting): number[] {
  const { tension, contactAngle } = surface;
  const chain = chainAt(strand, places);
  const pressures = chain.points.map((_, marker) => {
    const normal = markerNormal(chain, marker);
    return isEnd(chain, marker) ? 0 : -dot2(pullOn(chain, marker, tension), normal) / dot2(normal, normal);
  });
  for (const [contact, end, inner] of endsOf(strand)) {
    pressures[end] = pressures[inner];
    if (!contact.slips) continue;
    const [normal, along] = [markerNormal(chain, end), dryWay(contact, places)];
    // Young's force, less the part of it that the pressure beside the end bears.
    const young = dot2(pullOn(chain, end, tension), along) + tension * Math.cos(contactAngle);
    pressures[end] -= ((young + pressures[inner] * dot2(normal, along)) * dot2(normal, along)) / dot2(normal, normal);
  }
  return pressures;
}

/** The equations hold the pressure beyond the hydrostatic, so a surface with no traction has this outside it. */
export function writeSurfacePressure(result: Float64Array, mesh: Mesh, { strands }: Rim, setting: Setting): void {
  for (const strand of strands) {
    const { corners, middles } = strand;
    for (const [marker, pressure] of capillaryPressures(strand, mesh.nodes, setting).entries()) {
      result[corners[marker]] = pressure - hydrostaticAt(placeOf(mesh, corners[marker]), setting);
    }
    for (const [side, middle] of middles.entries()) {
      result[middle] = (result[corners[side]] + result[corners[(side + 1) % corners.length]]) / 2;
    }
  }
}

/**
 * Adds to the three loads of each hole, which count on a whole grain's buoyancy. A grain that is not wholly wet has
 * the hydrostatic pressure on its wet part instead, and the surface's pull.
 */
export function addFloatingLoads(loads: Float64Array, mesh: Mesh, rim: Rim, setting: Setting, wet: number[]): void {
  const { setup, surface } = setting;
  const add = (hole: number, at: Vec2, force: Vec2): void => {
    loads[3 * hole] += force[0];
    loads[3 * hole + 1] += force[1];
    loads[3 * hole + 2] += cross(difference(at, setup.bodies[hole].position), force);
  };
  const afloat = new Set(rim.banks.map(({ hole }) => hole));
  const chains = rim.strands.map((strand) => chainAt(strand, mesh.nodes));
  const weight = moved([0, 0], setup.density, setup.gravity);
  for (const [hole, body] of setup.bodies.entries()) {
    const { size, shadow = 0, position } = body;
    const core = wet[hole] > 0 && !afloat.has(hole) ? 0 : (Math.PI * size ** 2) / 4;
    const sunken = sunkenShadow(body, wet[hole], chains);
    add(hole, position, moved([0, 0], core + shadow - sunken.area, weight));
    loads[3 * hole + 2] -= cross(sunken.moment, weight);
  }
  for (const { hole, corners, middles } of rim.banks) {
    if (hole === undefined) continue;
    for (const [edge, middle] of middles.entries()) {
      for (const { at, normal } of pointsOn(mesh, { nodes: [corners[edge], corners[edge + 1], middle] })) {
        add(hole, at, moved([0, 0], hydrostaticAt(at, setting), normal));
      }
    }
  }
  for (const strand of surface.tension > 0 ? rim.strands : []) {
    const [chain, pressures] = [chainAt(strand, mesh.nodes), capillaryPressures(strand, mesh.nodes, setting)];
    for (const [{ bank }, end] of endsOf(strand)) {
      // The pressure has passed some of the pull to the fluid already.
      const rest = moved(pullOn(chain, end, surface.tension), pressures[end], markerNormal(chain, end));
      if (bank.hole !== undefined) add(bank.hole, chain.points[end], rest);
    }
  }
}
