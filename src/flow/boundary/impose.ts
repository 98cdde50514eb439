// Writes what the boundaries give at a time.
import { InputError } from "../../engine/errors.js";
import { rounded } from "../../engine/words.js";
import type { Space } from "../../fem/space.js";
import type { Vec2 } from "../../shape/outline/outline.js";
import { dot2 } from "../../shape/outline/plane.js";
import { DROP, MEAN_VELOCITY, OUTER_PRESSURE, VELOCITY } from "../forms.js";
import { commonPressure, valueAt, vectorAt } from "../formulas.js";
import type { FlowSetup } from "../setup.js";
import { isHeld, type RimNode } from "./constrain.js";
import type { Regions } from "./regions.js";
import { type EdgePoint, edgesOf, nodalNormals, placeOf, pointsOn, type RimEdge, type RimPart } from "./rim.js";

/** Inflow and outflow of a closed region may differ by this share of their sum, as sampling a kink can make them. */
const IMBALANCE = 5e-3;
/** Of ∮ |u| ds: what a wall that moves along a curve may seem to let through. */
const SEEPAGE = 1e-5;

interface MovingEdge extends RimEdge {
  points: EdgePoint[];
  normals: Vec2[];
  region: number;
}

function velocityOf({ condition, key }: RimPart, [x, y]: Vec2, time: number): Vec2 {
  return condition.kind === "velocity" ? vectorAt(condition.velocity, x, y, time, key) : [0, 0];
}

export class Imposer {
  private readonly moving: RimNode[];
  private edges: MovingEdge[];

  constructor(
    private readonly setup: FlowSetup,
    private readonly space: Space,
    private readonly parts: RimPart[],
    private readonly nodes: RimNode[],
    private readonly regions: Regions,
    /** With a free surface, an opening's pressure is the whole, over that of the air. This is the part at rest. */
    private readonly hydrostaticAt?: (at: Vec2) => number,
  ) {
    this.moving = nodes.filter((node) => isHeld(node) && !node.isAtRest);
    this.edges = this.movingEdges();
  }

  /** `spread` sets the tied values from the others. */
  impose(values: Float64Array, time: number, spread: () => void): void {
    const velocity = this.space.part(values, VELOCITY);
    // Nodes slide along the walls that a surface ends on, and a cut mesh may turn.
    if (this.setup.surface || this.setup.cut) this.edges = this.movingEdges();
    for (const { node, isAtRest } of this.nodes) if (isAtRest) velocity.fill(0, 2 * node, 2 * node + 2);
    for (const node of this.moving) velocity.set(this.givenAt(node, time), 2 * node.node);
    this.imposePressures(values, time);
    spread();
    // Each edge's middle makes up for its ends, so that it passes just what the formula does, even beside a wall.
    this.outflows(time).forEach((outflow, index) => {
      const { nodes, normals } = this.edges[index];
      const passed = nodes.reduce(
        (sum, node, place) => sum + dot2([velocity[2 * node], velocity[2 * node + 1]], normals[place]),
        0,
      );
      const scale = (outflow - passed) / dot2(normals[2], normals[2]);
      for (const axis of [0, 1]) velocity[2 * nodes[2] + axis] += scale * normals[2][axis];
    });
  }

  /** Through each edge whose velocity is given [m²/s]. Those of a closed region sum to nothing, or it is refused. */
  outflows(time: number): number[] {
    const totals = this.regions.isOpen.map(() => ({ net: 0, gross: 0, sweep: 0 }));
    const outflows = this.edges.map(({ part, points, region }) => {
      let outflow = 0;
      for (const { at, normal } of points) {
        const velocity = velocityOf(part, at, time);
        outflow += dot2(velocity, normal);
        totals[region].sweep += Math.sqrt(dot2(velocity, velocity) * dot2(normal, normal));
      }
      totals[region].net += outflow;
      totals[region].gross += Math.abs(outflow);
      return outflow;
    });
    return outflows.map((outflow, index) => {
      const { region, part } = this.edges[index];
      const { net, gross, sweep } = totals[region];
      if (this.regions.isOpen[region] || net === 0) return outflow;
      const isAtFault = Math.abs(net) > IMBALANCE * gross + SEEPAGE * sweep;
      if (isAtFault && outflow / net > 0.5 / outflows.length) throw noWayOut(part.key, net, gross, time);
      return outflow - (net * Math.abs(outflow)) / gross;
    });
  }

  private movingEdges(): MovingEdge[] {
    const edges = this.parts.filter(({ condition }) => condition.kind === "velocity").flatMap(edgesOf);
    return edges.map((edge) => {
      const points = pointsOn(this.space.mesh, edge);
      return { ...edge, points, normals: nodalNormals(points), region: this.regions.ofNode[edge.nodes[0]] };
    });
  }

  /** Where boundaries meet, it is their mean; and nothing passes through a slippery wall. */
  private givenAt({ node, holders, normal = [0, 0] }: RimNode, time: number): number[] {
    const given = holders.map((part) => velocityOf(part, placeOf(this.space.mesh, node), time));
    const [x, y] = [0, 1].map((axis) => given.reduce((sum, velocity) => sum + velocity[axis], 0) / given.length);
    const through = dot2([x, y], normal);
    return [x - through * normal[0], y - through * normal[1]];
  }

  private imposePressures(values: Float64Array, time: number): void {
    const { space } = this;
    const { mesh } = space;
    const level = commonPressure(this.setup);
    for (const { condition, edges, key } of this.parts) {
      if (condition.kind !== "pressure" && !(condition.kind === "outflow" && this.hydrostaticAt)) continue;
      for (const node of edges.nodes) {
        const at = placeOf(mesh, node);
        const given = condition.kind === "pressure" ? valueAt(condition.pressure, ...at, time, key) : 0;
        values[space.indexOf(OUTER_PRESSURE, node)] = given - level - (this.hydrostaticAt?.(at) ?? 0);
      }
    }
    const { domain, periodic } = this.setup;
    for (const { axis } of mesh.seams) {
      const { flowRate, pressureDrop = 0 } = periodic?.[axis] ?? {};
      if (flowRate === undefined) {
        values[space.indexOf(DROP, 0, axis)] = valueAt(pressureDrop, 0, 0, time, "fluid.pressure_drop");
      } else if (domain.kind === "box") {
        const width = domain.max[1 - axis] - domain.min[1 - axis];
        values[space.indexOf(MEAN_VELOCITY, 0, axis)] = valueAt(flowRate, 0, 0, time, "fluid.flow_rate") / width;
      }
    }
  }
}

function noWayOut(key: string, net: number, gross: number, time: number): InputError {
  const [inflow, outflow] = [(gross - net) / 2, (gross + net) / 2].map((flow) =>
    rounded(flow > 1e-9 * gross ? flow : 0),
  );
  const when = time > 0 ? `at t = ${rounded(time)} s, ` : "";
  const lack = net < 0 ? "The rest has no way out" : "Nothing can take the place of the rest";
  return new InputError(
    `${when}${inflow} m²/s flows in and ${outflow} m²/s flows out. ${lack}, and the fluid is incompressible.`,
    "Make a boundary an `outflow` or give it a `pressure`, or give velocities that balance.",
    { key },
  );
}
