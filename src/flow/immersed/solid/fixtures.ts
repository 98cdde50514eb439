// The holds, loads and probes of the bodies, on their meshes.
import { rotate } from "../../../compute/quaternion.js";
import { InputError } from "../../../engine/errors.js";
import { curveAt } from "../../../rigid/motion/curve.js";
import { poseAt } from "../../../rigid/motion/evaluate.js";
import type { Vec2 } from "../../../shape/outline/outline.js";
import { depthIn, type Region } from "../../../shape/region.js";
import type { SolidEntry, SolidHold, SolidLoad } from "../setup.js";
import { QuadPoint } from "./bilinear.js";
import type { Body, Solids } from "./solids.js";

/** Of the spacing: a node so far beyond a region counts as in it. */
const NEARLY_IN = 0.05;
/** A probe may lie so far beyond an element, in its own coordinates, since a rough outline is smoothed. */
const BEYOND = 1.4;
const NEWTON_STEPS = 8;
/** A side is cut into so many pieces, so that a load can end within it. */
const PIECES = 16;
const NOTHING_THERE = "A region is given in the scene's coordinates, as the grain lies at the start. Widen it.";

export interface Hold extends SolidHold {
  body: Body;
  /** Among the solids' numbers. No number is held twice. */
  numbers: number[];
  centre: Vec2;
}

interface Load extends SolidLoad {
  /** Each side's two nodes, and the share of the side that each bears. */
  sides: { nodes: [number, number]; shares: [number, number] }[];
  length: number;
}

export interface Probe {
  name: string;
  quad: number;
  xi: number;
  eta: number;
}

export class Fixtures {
  readonly holds: Hold[] = [];
  readonly probes: Probe[] = [];
  private readonly loads: Load[] = [];

  /** `start` has the nodes' places. */
  constructor(
    private readonly solids: Solids,
    readonly start: Float64Array,
  ) {
    for (const body of solids.bodies) {
      for (const hold of body.entry.holds) this.addHold(hold, body);
      for (const load of body.entry.loads) this.addLoad(load, body);
      for (const probe of body.entry.probes) this.addProbe(probe, body);
    }
    const used = new Set([...this.holds, ...this.loads].map(({ key }) => key));
    for (const { key } of solids.bodies.flatMap(({ entry }) => [...entry.holds, ...entry.loads])) {
      if (used.has(key)) continue;
      throw new InputError("no free node of the boundary lies in this region.", NOTHING_THERE, {
        key: `${key}.region`,
      });
    }
  }

  /** Writes the velocities that bring the held nodes to their places by the end of a step. */
  aim(places: Float64Array, time: number, step: number, velocities: Float64Array): void {
    const { start } = this;
    for (const { numbers, motion, centre } of this.holds) {
      const { shift, orientation } = poseAt(motion, time + step, [...centre, 0]);
      for (const number of numbers) {
        const turned = rotate(orientation, [start[number & ~1], start[number | 1], 0]);
        velocities[number] = (turned[number & 1] + shift[number & 1] - places[number]) / step;
      }
    }
  }

  /** Adds the loads on the nodes [N/m]. A pressure follows the rim to these places. */
  addLoads(places: Float64Array, time: number, forces: Float64Array): void {
    for (const { sides, length, pressure, traction, force, factor } of this.loads) {
      const scale = (factor ? curveAt(factor, time) : 1) / (force ? length : 1);
      const even = traction ?? force;
      for (const { nodes, shares } of sides) {
        const [alongX, alongY] = this.sideOf(nodes, even ? this.start : places);
        const load = even ? even.map((part) => part * Math.hypot(alongX, alongY)) : [-alongY, alongX];
        for (const [end, node] of nodes.entries())
          for (const axis of [0, 1]) forces[2 * node + axis] += scale * (pressure ?? 1) * shares[end] * load[axis];
      }
    }
  }

  private sideOf([from, to]: readonly number[], places: Float64Array): Vec2 {
    return [places[2 * to] - places[2 * from], places[2 * to + 1] - places[2 * from + 1]];
  }

  private isIn(region: Region | undefined, x: number, y: number, margin: number): boolean {
    return !region || depthIn(region, [x, y, 0]) >= -margin;
  }

  private addHold(hold: SolidHold, body: Body): void {
    const { start } = this;
    const nodes = [...body.rim].filter((node) =>
      this.isIn(hold.region, start[2 * node], start[2 * node + 1], NEARLY_IN * body.spacing),
    );
    const taken = new Set(this.holds.flatMap((other) => (other.body === body ? other.numbers : [])));
    const numbers = nodes
      .flatMap((node) => [2 * node, 2 * node + 1])
      .filter((own) => hold.axes[own & 1] && !taken.has(own));
    const [x, y] = [0, 1].map((axis) => nodes.reduce((sum, node) => sum + start[2 * node + axis], 0) / nodes.length);
    if (numbers.length > 0) this.holds.push({ ...hold, body, numbers, centre: [x, y] });
  }

  private addLoad(load: SolidLoad, { rim }: Body): void {
    const { start } = this;
    const own: Load = { ...load, sides: [], length: 0 };
    for (const [nth, from] of rim.entries()) {
      const nodes: [number, number] = [from, rim[(nth + 1) % rim.length]];
      const along = this.sideOf(nodes, start);
      const length = Math.hypot(...along);
      const shares: [number, number] = [0, 0];
      for (let share = 0.5 / PIECES; share < 1; share += 1 / PIECES) {
        const [x, y] = [start[2 * from] + share * along[0], start[2 * from + 1] + share * along[1]];
        if (!this.isIn(load.region, x, y, length / (4 * PIECES))) continue;
        shares[0] += (1 - share) / PIECES;
        shares[1] += share / PIECES;
      }
      own.length += (shares[0] + shares[1]) * length;
      if (shares[0] > 0) own.sides.push({ nodes, shares });
    }
    if (own.length > 0) this.loads.push(own);
  }

  private addProbe({ key, name, at: [x, y] }: SolidEntry["probes"][number], { quads }: Body): void {
    const point = new QuadPoint(this.solids.quads);
    let best = { reach: BEYOND, probe: undefined as Probe | undefined };
    for (let quad = quads[0]; quad < quads[1]; quad++) {
      let [xi, eta] = [0, 0];
      for (let turn = 0; turn < NEWTON_STEPS; turn++) {
        const { xXi, xEta, yXi, yEta, areaRatio } = point.moveTo(this.start, quad, xi, eta);
        xi += ((x - point.x) * yEta - (y - point.y) * xEta) / areaRatio;
        eta += ((y - point.y) * xXi - (x - point.x) * yXi) / areaRatio;
      }
      const reach = Math.max(Math.abs(xi), Math.abs(eta));
      const isFound = Math.hypot(x - point.x, y - point.y) < 1e-6 * Math.sqrt(Math.abs(point.areaRatio));
      if (isFound && reach < best.reach) best = { reach, probe: { name, quad, xi, eta } };
    }
    if (best.probe) this.probes.push(best.probe);
    else
      throw new InputError(
        "this point is not on the grain.",
        "Give it in the scene's coordinates, as the grain lies at the start.",
        { key },
      );
  }
}
