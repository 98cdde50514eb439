// The bodies as grains: each one's place, turn and motion as a whole, and the pairs that touch.
import type { ContactStates, GrainStates } from "../../../engine/engine.js";
import type { Vec2 } from "../../../shape/outline/outline.js";
import { type Body, deforms, type Solids } from "../solid/solids.js";
import type { SolidState } from "../solid/state.js";
import { PAIR } from "./ledger.js";

export interface Course {
  body: Body;
  /** Not wrapped into a period. */
  centre: Vec2;
  angle: number;
  velocity: Vec2;
  spin: number;
}

/** A deformed body's angle is that of the rigid turn which fits its nodes best. */
export function courseOf(solids: Solids, body: Body, { places, poses }: SolidState, velocities: Float64Array): Course {
  const { rest, areas } = solids;
  const [centre, was] = [solids.mean(body, places), solids.mean(body, rest)];
  let [cos, sin, momentum, inertia] = [0, 0, 0, 0];
  for (let node = body.nodes[0]; node < body.nodes[1]; node++) {
    const [x, y] = [places[2 * node] - centre[0], places[2 * node + 1] - centre[1]];
    const [wasX, wasY] = [rest[2 * node] - was[0], rest[2 * node + 1] - was[1]];
    cos += areas[node] * (wasX * x + wasY * y);
    sin += areas[node] * (wasX * y - wasY * x);
    momentum += areas[node] * (x * velocities[2 * node + 1] - y * velocities[2 * node]);
    inertia += areas[node] * (x * x + y * y);
  }
  const [x, y, turn] = deforms(body) ? [...centre, Math.atan2(sin, cos)] : poses.subarray(3 * body.index);
  return {
    body,
    centre: [x, y],
    angle: body.angle + turn,
    velocity: solids.mean(body, velocities),
    spin: momentum / inertia,
  };
}

export const rowsOf = (pairs: Float64Array): Float64Array[] =>
  Array.from({ length: pairs.length / PAIR.count }, (_, row) =>
    pairs.subarray(PAIR.count * row, PAIR.count * (row + 1)),
  );

export function grainStates(courses: Course[], pairs: Float64Array, wrapping: (body: Body) => Vec2): GrainStates {
  const listed = (of: (course: Course) => readonly number[]): Float64Array => Float64Array.from(courses.flatMap(of));
  const force = new Float64Array(3 * courses.length);
  for (const pair of rowsOf(pairs)) {
    for (const axis of [0, 1]) {
      force[3 * pair[PAIR.first] + axis] += pair[PAIR.force + axis];
      if (pair[PAIR.other] >= 0) force[3 * pair[PAIR.other] + axis] -= pair[PAIR.force + axis];
    }
  }
  return {
    id: Uint32Array.from(courses, ({ body }) => body.id),
    shape: Uint32Array.from(courses, ({ body }) => body.shape),
    material: Uint32Array.from(courses, ({ body }) => body.material),
    size: listed(({ body }) => [body.size]),
    position: listed(({ body, centre }) => [...wrapping(body).map((shift, axis) => centre[axis] + shift), 0]),
    orientation: listed(({ angle }) => [Math.cos(angle / 2), 0, 0, Math.sin(angle / 2)]),
    velocity: listed(({ velocity }) => [...velocity, 0]),
    spin: listed(({ spin }) => [0, 0, spin]),
    force,
  };
}

export function contactStates(courses: Course[], pairs: Float64Array, periods: number[]): ContactStates {
  const rows = rowsOf(pairs);
  const listed = (of: (pair: Float64Array) => ArrayLike<number>): Float64Array =>
    Float64Array.from(rows.map(of).flatMap((vector) => [vector[0], vector[1], 0]));
  const fromFirst = (pair: Float64Array, to: ArrayLike<number>): number[] =>
    periods.map((period, axis) => {
      const apart = to[axis] - courses[pair[PAIR.first]].centre[axis];
      return period ? apart - period * Math.round(apart / period) : apart;
    });
  return {
    first: Int32Array.from(rows, (pair) => courses[pair[PAIR.first]].body.id),
    second: Int32Array.from(rows, (pair) => courses[pair[PAIR.other]]?.body.id ?? pair[PAIR.other]),
    arm: listed((pair) => fromFirst(pair, pair.subarray(PAIR.place))),
    branch: listed((pair) => fromFirst(pair, courses[pair[PAIR.other]]?.centre ?? pair.subarray(PAIR.place))),
    normal: listed((pair) => {
      const [x, y] = pair.subarray(PAIR.normal);
      return [x, y].map((part) => part / (Math.hypot(x, y) || 1));
    }),
    force: listed((pair) => pair.subarray(PAIR.force)),
  };
}
