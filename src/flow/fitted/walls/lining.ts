// The nodes of one mesh that lie on moving walls: where they go, and what the fluid does there.
import { cached } from "../../../fem/form/term.js";
import { distanceTo, norm } from "../../../fem/mesh/geometry/curve.js";
import type { Domain, Mesh } from "../../../fem/mesh/mesh.js";
import type { Wall } from "../../../rigid/setup.js";
import type { Vec2 } from "../../../shape/outline/outline.js";
import { dot2, unit } from "../../../shape/outline/plane.js";
import { edgesOf, isOpen, placeOf, type RimEdge } from "../../boundary/rim.js";
import type { Fluid } from "../../fluid.js";
import { moves, placed, stanceOf, sweepsOf, unplaced } from "./stance.js";
import type { Moment, Vessel } from "./vessel.js";

/** A wall's velocity is its mean over this share of the step. */
const INSTANT = 1e-4;
/** Edges whose directions have a greater sine meet in a corner. */
const CORNER_SINE = 0.6;
/** An edge is straight if its middle is off the chord by less than this share of its length. */
const STRAIGHT = 1e-6;

/** A node on a side of the outline, at a share of the way along it. */
interface OnSide {
  node: number;
  side: number;
  share: number;
}

/** Nodes that go with a wall as points of it do. Those of a circle need not turn, and all go with its centre. */
interface OnWall {
  wall: Wall;
  nodes: { node: number; place: Vec2 }[];
}

function onSide(node: number, [x, y]: Vec2, corners: Vec2[]): OnSide {
  const sides = corners.map((from, at) => ({ from, to: corners[(at + 1) % corners.length], arc: undefined, part: at }));
  // A mesh that repeats may have been slid along its period, beyond the corners.
  const { from, to, part } = sides.reduce((best, side) =>
    distanceTo(side, x, y) < distanceTo(best, x, y) ? side : best,
  );
  const along: Vec2 = [to[0] - from[0], to[1] - from[1]];
  return { node, side: part, share: dot2([x - from[0], y - from[1]], along) / dot2(along, along) };
}

/** The velocity that passes through neither of two sides; or if they hardly turn, the mean of theirs. */
function agreed([one, other = one]: { along: Vec2; velocity: Vec2 }[]): Vec2 {
  const sine = one.along[0] * other.along[1] - one.along[1] * other.along[0];
  const gap: Vec2 = [other.velocity[0] - one.velocity[0], other.velocity[1] - one.velocity[1]];
  if (Math.abs(sine) < CORNER_SINE) return [one.velocity[0] + gap[0] / 2, one.velocity[1] + gap[1] / 2];
  const slide = (gap[0] * other.along[1] - gap[1] * other.along[0]) / sine;
  return [one.velocity[0] + slide * one.along[0], one.velocity[1] + slide * one.along[1]];
}

export class Lining {
  private readonly corners: Vec2[];
  private readonly onSides: OnSide[] = [];
  private readonly onWalls: OnWall[] = [];
  private held?: [node: number, edges: RimEdge[]][];

  /** The mesh is that of the vessel's `domain` at this moment. */
  constructor(
    private readonly vessel: Vessel,
    readonly moment: Moment,
    domain: Domain,
    mesh: Mesh,
  ) {
    this.corners = vessel.cornersAt(moment.time);
    if (vessel.moving.length === 0) return;
    for (const { name, nodes } of mesh.boundaries) {
      const hole = domain.kind === "polygon" ? domain.obstacles.find((each) => each.name === name)?.hole : domain;
      const wall = vessel.boundaries.get(domain.kind === "annulus" ? "outer" : name);
      const distinct = [...new Set(nodes)];
      if (domain.kind === "box") {
        const side = ["bottom", "right", "top", "left"].indexOf(name);
        const ends = [this.corners[side], this.corners[(side + 1) % 4]];
        for (const node of distinct) this.onSides.push({ ...onSide(node, placeOf(mesh, node), ends), side });
      } else if (!hole) {
        for (const node of distinct) this.onSides.push(onSide(node, placeOf(mesh, node), this.corners));
      } else if (wall && moves(wall)) {
        const stance = stanceOf(wall, moment.time);
        const anchor = (node: number): Vec2 => ("centre" in hole ? hole.centre : placeOf(mesh, node));
        this.onWalls.push({ wall, nodes: distinct.map((node) => ({ node, place: unplaced(stance, anchor(node)) })) });
      }
    }
  }

  /** Whether the walls that it was made with are those that exist now. */
  get isCurrent(): boolean {
    return this.vessel.presentIn(this.moment.stage) === this.vessel.presentIn(this.vessel.now.stage);
  }

  /** Writes how far the rim's nodes are from where they were made, at the end of the step or at its start. */
  writeShifts(when: "now" | "before", shifts: Float64Array): void {
    const { time } = this.vessel[when];
    if (this.onSides.length > 0) {
      const ways = this.vessel.cornersAt(time).map(([x, y], at) => [x - this.corners[at][0], y - this.corners[at][1]]);
      for (const { node, side, share } of this.onSides) {
        const [from, to] = [ways[side], ways[(side + 1) % ways.length]];
        for (const axis of [0, 1]) shifts[2 * node + axis] = from[axis] + share * (to[axis] - from[axis]);
      }
    }
    for (const { wall, nodes } of this.onWalls) {
      const [first, last] = [stanceOf(wall, this.moment.time), stanceOf(wall, time)];
      for (const { node, place } of nodes) {
        const [from, to] = [placed(first, place), placed(last, place)];
        for (const axis of [0, 1]) shifts[2 * node + axis] = to[axis] - from[axis];
      }
    }
  }

  /** Gives the fluid on moving walls their velocity. To the fluid's own boundaries they are walls at rest. */
  impose(fluid: Fluid, time: number, step: number): void {
    const { vessel } = this;
    if (vessel.moving.length === 0) return;
    const { mesh, velocity, system, values } = fluid;
    const sweeps = new Map(vessel.moving.map((wall) => [wall, sweepsOf(wall, time, INSTANT * step)]));
    this.held ??= this.heldIn(fluid);
    for (const [node, edges] of this.held) {
      const place = placeOf(mesh, node);
      const demands = edges.map(({ part, nodes }) => {
        const [start, end, middle] = nodes.map((each) => placeOf(mesh, each));
        const chord: Vec2 = [end[0] - start[0], end[1] - start[1]];
        const along = unit(chord);
        const sweep = sweeps.get(vessel.boundaries.get(part.name ?? "") as Wall);
        if (!sweep) return { along, velocity: [0, 0] as Vec2 };
        const bulge = (middle[0] - start[0]) * along[1] - (middle[1] - start[1]) * along[0];
        const [own, belt] = [sweep.own(place), sweep.belt(place)];
        const runs = Math.abs(bulge) < STRAIGHT * norm(...chord) ? along.map((part) => part * dot2(belt, along)) : belt;
        return { along, velocity: [own[0] + runs[0], own[1] + runs[1]] as Vec2 };
      });
      velocity.set(agreed(demands), 2 * node);
    }
    system.unknowns.spread(values);
  }

  private heldIn({ parts }: Fluid): [number, RimEdge[]][] {
    const touching = new Map<number, RimEdge[]>();
    const closed = parts.filter(({ name, condition }) => name !== undefined && !isOpen(condition));
    for (const edge of closed.flatMap(edgesOf))
      for (const node of edge.nodes) cached(touching, node, (): RimEdge[] => []).push(edge);
    return [...touching].filter(([, edges]) =>
      edges.some(({ part }) => moves(this.vessel.boundaries.get(part.name ?? ""))),
    );
  }
}
