// Forces from the weak residual, which converge twice as fast as integrals of the stress.
import type { Cover } from "../../fem/cut/cover.js";
import { cached } from "../../fem/form/term.js";
import { CORNERS, type Edges, edgeCount, type Seam } from "../../fem/mesh/mesh.js";
import { SIDE_RULES } from "../../fem/quadrature.js";
import { shapesAt } from "../../fem/sampler.js";
import type { Vec2 } from "../../shape/outline/outline.js";
import { dot2 } from "../../shape/outline/plane.js";
import { placeOf } from "../boundary/rim.js";
import { DROP, VELOCITY } from "../forms.js";
import { movePivot, pivotOf } from "./pivots.js";
import type { Reader } from "./reader.js";

/** Along x and y [N/m], and the torque [N]. */
type Wrench = [number, number, number];

/** What the fluid does to a body or a boundary. */
export interface Load {
  total: Wrench;
  /** The rest is friction. */
  byPressure: Wrench;
  /** Of a body: xx − yy and xy of the integral of the stress inside it [N]. */
  stresslet: [number, number];
  /** Out of the fluid [m²/s]. */
  flowRate: number;
  /** Means along its rim [Pa, m/s]. */
  pressure: number;
  velocity: [number, number];
}

export const noLoad = (): Load => ({
  total: [0, 0, 0],
  byPressure: [0, 0, 0],
  stresslet: [0, 0],
  flowRate: 0,
  pressure: 0,
  velocity: [0, 0],
});
export const NO_LOAD = noLoad();

/** At a node of the rim: ∮ φ σ n ds from the stress itself, and ∮ φ ds. */
interface NodeSum {
  traction: [number, number];
  length: number;
}

export function addForce(wrench: Wrench, arm: Vec2, x: number, y: number): void {
  wrench[0] += x;
  wrench[1] += y;
  wrench[2] += arm[0] * y - arm[1] * x;
}

export function addStresslet({ stresslet }: Load, arm: Vec2, x: number, y: number): void {
  stresslet[0] += arm[0] * x - arm[1] * y;
  stresslet[1] += (arm[0] * y + arm[1] * x) / 2;
}

/**
 * For each part of the rim. A node's residual is its share of the traction. Where parts meet, each takes the traction
 * that the stress gives on its own side, and they share the small remainder by length.
 */
export function rimLoads(reader: Reader, pivots?: ReadonlyMap<string, Vec2>): Load[] {
  const { fluid } = reader;
  const { mesh, space, parts, setup } = fluid;
  const corners = CORNERS[mesh.kind];
  const sides = SIDE_RULES[mesh.kind].map((rule) => rule.map((point) => shapesAt(mesh.kind, point)));
  const all = new Map<number, NodeSum>();

  function integrate(
    edges: Edges,
    body?: Vec2,
    cover?: Cover,
    key?: string,
  ): { load: Load; own: Map<number, NodeSum> } {
    const load = noLoad();
    let perimeter = 0;
    const own = new Map<number, NodeSum>();
    for (let edge = 0; edge < edgeCount(edges); edge++) {
      const side = edges.side[edge];
      const wet = cover?.sideRule(edges.element[edge], side) ?? SIDE_RULES[mesh.kind][side];
      for (const shapes of wet === SIDE_RULES[mesh.kind][side]
        ? sides[side]
        : wet.map((point) => shapesAt(mesh.kind, point))) {
        reader.moveTo(edges.element[edge], shapes);
        const normal = reader.cursor.normal();
        const solved = reader.solvedPressure();
        const resting = reader.restingPressure() + (body ? reader.dropFrom(body) : 0);
        const arm = armTo(reader.place(), body);
        const friction = reader.friction(normal);
        const velocity = reader.velocity();
        const length = Math.sqrt(dot2(normal, normal));
        load.flowRate += dot2(velocity, normal);
        perimeter += length;
        load.pressure += (length / perimeter) * (solved + resting - load.pressure);
        for (const axis of [0, 1]) load.velocity[axis] += (length / perimeter) * (velocity[axis] - load.velocity[axis]);
        addForce(load.total, arm, resting * normal[0], resting * normal[1]);
        if (key && reader.phases) addForce(load.total, arm, ...reader.phases.addedForce(key, normal));
        addStresslet(load, arm, resting * normal[0], resting * normal[1]);
        addForce(load.byPressure, arm, (solved + resting) * normal[0], (solved + resting) * normal[1]);
        // The residual knows nothing of a second fluid's weight on the rim.
        const borne = solved + (reader.phases?.gravitationalEnergy() ?? 0);
        for (const [place, local] of [side, (side + 1) % corners, corners + side].entries()) {
          const shape = shapes.quadratic.value[local];
          for (const sums of [own, all]) {
            const sum = cached(sums, edges.nodes[3 * edge + place], (): NodeSum => ({ traction: [0, 0], length: 0 }));
            sum.traction[0] += shape * (friction[0] - borne * normal[0]);
            sum.traction[1] += shape * (friction[1] - borne * normal[1]);
            sum.length += shape * length;
          }
        }
      }
    }
    return { load, own };
  }

  const centre: Vec2 = setup.domain.kind === "annulus" ? setup.domain.centre : [0, 0];
  const integrated = parts.map(({ edges, key }, index) => {
    const body = setup.bodies[index - mesh.boundaries.length]?.position;
    return { ...integrate(edges, body, fluid.cutting?.cover, key), body };
  });
  for (const seam of mesh.seams) takeOut(seam);

  /** A seam's two sides bear the same traction but for the pressure drop, and take none of the remainder. */
  function takeOut({ low, high, pairs, axis }: Seam): void {
    const owns = [low, high].map((edges) => integrate(edges).own);
    const drop = fluid.values[space.indexOf(DROP, 0, axis)];
    for (let at = 0; at < pairs.length; at += 2) {
      const [one, other] = owns.map((own, side) => own.get(pairs[at + side]) as NodeSum);
      const mismatch = [0, 1].map((part) => one.traction[part] + other.traction[part]);
      mismatch[axis] -= drop * other.length;
      for (const [side, { length }] of [one, other].entries()) {
        const whole = all.get(pairs[at + side]) as NodeSum;
        for (const part of [0, 1]) whole.traction[part] -= mismatch[part] / 2;
        whole.length -= length;
      }
    }
  }

  /** From a body's centroid, or its nearest image where a seam cuts it. */
  function armTo(place: Vec2, body?: Vec2): Vec2 {
    const arm: [number, number] = [place[0] - (body ?? centre)[0], place[1] - (body ?? centre)[1]];
    if (body) for (const { axis, period } of mesh.seams) arm[axis] -= period * Math.round(arm[axis] / period);
    return arm;
  }

  const residual = space.part(fluid.system.residual(fluid.bulk), VELOCITY);
  fluid.cutting?.cover.handOnHanging(residual, 2);
  return integrated.map(({ load, own, body }, index) => {
    for (const [node, { traction, length }] of own) {
      const whole = all.get(node) as NodeSum;
      const [x, y] = [0, 1].map(
        (axis) => traction[axis] + (length / whole.length) * (residual[2 * node + axis] - whole.traction[axis]),
      );
      const arm = armTo(placeOf(mesh, node), body);
      addForce(load.total, arm, -x, -y);
      addStresslet(load, arm, -x, -y);
    }
    const grain = setup.bodies[index - mesh.boundaries.length];
    const shadow = (grain?.shadow ?? 0) * (grain?.wetShare ?? 1);
    for (const wrench of [load.total, load.byPressure])
      addForce(wrench, [0, 0], -shadow * reader.slope[0], -shadow * reader.slope[1]);
    const pivot = pivots?.get(parts[index].name ?? "") ?? pivotOf(setup, parts[index].name);
    if (pivot) movePivot(load, centre, pivot);
    return load;
  });
}

/** By the ends of their columns' names. */
export function loadColumns({ total, byPressure }: Load): [string, number][] {
  const names = ["fx", "fy", "torque"];
  return [
    ...names.map((name, part): [string, number] => [name, total[part]]),
    ...names.map((name, part): [string, number] => [`pressure_${name}`, byPressure[part]]),
    ...names.map((name, part): [string, number] => [`friction_${name}`, total[part] - byPressure[part]]),
  ];
}
