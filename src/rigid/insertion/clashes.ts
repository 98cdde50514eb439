// Whether bodies share any space.
import { conjugate, rotate } from "../../compute/quaternion.js";
import { add, dot, norm, scale, subtract, type Vec3, vectorAt, ZERO } from "../../compute/vector.js";
import { solidAngle } from "../../shape/geometry/solid-angle.js";
import type { TriangleMesh } from "../../shape/mesh.js";
import { type Form, support } from "../forms.js";
import { type Body, Kind } from "../generated/kernels.js";
import { attitudeOf, positionOf } from "../host/bodies.js";
import type { System } from "../host/system.js";
import type { Piece } from "../host/walls.js";

const formOfBody = (system: System, body: Body): Form => system.shapes[system.grainOf(body).shape];

/** Whether a point, at this offset from a body's centroid, is inside a closed mesh in the body's frame and units. */
function holds(body: Body, { positions, triangles }: TriangleMesh, offset: Vec3): boolean {
  if (norm(offset) > body.radius) return false;
  return (
    solidAngle(positions, triangles, scale(rotate(conjugate(attitudeOf(body)), offset), 1 / body.size)) > 2 * Math.PI
  );
}

/** Whether the smaller of two grains whose surfaces do not cross lies inside the larger, a mesh. */
export function oneHoldsTheOther(system: System, one: Body, other: Body): boolean {
  const [inner, outer] = one.size < other.size ? [one, other] : [other, one];
  const [innerForm, outerForm] = [formOfBody(system, inner), formOfBody(system, outer)];
  if (inner.size === outer.size || !("surface" in outerForm)) return false;
  const way = system.cell.wayBetween(positionOf(outer), positionOf(inner));
  // A centroid need not lie in its grain, so a vertex stands for a mesh.
  const vertex = "surface" in innerForm ? vectorAt(innerForm.surface.positions, 0) : ZERO;
  return (
    norm(way) < outer.radius &&
    holds(outer, outerForm.surface, add(way, scale(rotate(attitudeOf(inner), vertex), inner.size)))
  );
}

function sphereMeets(system: System, sphere: Body, mesh: Body, way: Vec3): boolean {
  return system.kernels.surfaceIsNear(mesh.address, ...way, sphere.radius) !== 0;
}

/** Whether the surfaces of two grains, whose bounding balls meet, do so too. */
export function surfacesMeet(system: System, one: Body, other: Body): boolean {
  if (one.kind === Kind.Sphere && other.kind === Kind.Sphere) return true;
  if (system.world.isPlanar || one.kind === other.kind) return system.surfacesCross(one, other);
  const [sphere, mesh] = one.kind === Kind.Sphere ? [one, other] : [other, one];
  return sphereMeets(system, sphere, mesh, system.cell.wayBetween(positionOf(mesh), positionOf(sphere)));
}

export const normalOf = (plane: Body): Vec3 => rotate(attitudeOf(plane), [0, 0, 1]);

export function meetsWall(system: System, body: Body, { body: wall, obstacle }: Piece): boolean {
  const way = subtract(system.cell.wrapped(positionOf(body)), positionOf(wall));
  if (wall.kind === Kind.Plane) {
    const normal = normalOf(wall);
    const height = dot(way, normal);
    if (height > body.radius) return false;
    return (
      height <= body.size * support(formOfBody(system, body), rotate(conjugate(attitudeOf(body)), scale(normal, -1)))
    );
  }
  const isCut = body.kind === Kind.Sphere ? sphereMeets(system, body, wall, way) : system.surfacesCross(body, wall);
  return isCut || (obstacle !== undefined && holds(wall, obstacle, way));
}
