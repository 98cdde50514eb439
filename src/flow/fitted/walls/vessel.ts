// The fluid's domain, as the scene's walls move it and stand in it.
import { InputError, RunError } from "../../../engine/errors.js";
import { rounded } from "../../../engine/words.js";
import { type DrawnDomain, layOut } from "../../../fem/mesh/geometry/layout.js";
import { boxRoundPoints, type Domain, type Hole } from "../../../fem/mesh/mesh.js";
import type { Wall } from "../../../rigid/setup.js";
import { outlineProperties, type Vec2 } from "../../../shape/outline/outline.js";
import type { FlowSetup } from "../../setup.js";
import { cornersOf, type Inlay, Obstacles } from "./obstacles.js";
import { moves, placed, type Stance, stanceOf } from "./stance.js";

/** Sides whose directions have a smaller sine are in line. */
const IN_LINE = 1e-3;
/** A sealed fluid's area may change by this share, which is rounding. */
const SEALED = 1e-9;
const TRIAL_MOMENTS = 61;

/** Walls are given by their indices. */
export interface VesselSetup {
  /** For each boundary that lies on a wall, or goes along with one. */
  carriers: Record<string, number>;
  /** Walls inside the fluid, whose domain is then a polygon. Their boundaries are named by their keys. */
  inlays: (Inlay & { wall: number })[];
  /** Of a wall that is a line [m]. */
  thickness: number;
}

export interface Moment {
  time: number;
  stage: number;
}

type Line = readonly [Vec2, Vec2];

function crossing([a, b]: Line, [c, d]: Line): Vec2 | undefined {
  const [ux, uy, vx, vy] = [b[0] - a[0], b[1] - a[1], d[0] - c[0], d[1] - c[1]];
  const sine = ux * vy - uy * vx;
  if (Math.abs(sine) < IN_LINE * Math.hypot(ux, uy) * Math.hypot(vx, vy)) return undefined;
  const share = ((b[0] - c[0]) * uy - (b[1] - c[1]) * ux) / -sine;
  return [c[0] + share * vx, c[1] + share * vy];
}

function placedHole(hole: Hole, stance: Stance): Hole {
  if ("centre" in hole) return { ...hole, centre: placed(stance, hole.centre) };
  const points = cornersOf(hole.outline.points).flatMap((corner) => placed(stance, corner));
  return { ...hole, outline: { points: Float64Array.from(points) } };
}

export class Vessel {
  /** The end of the step that is being taken, or of the last. */
  now: Moment = { time: 0, stage: 0 };
  /** The start of that step. */
  before = this.now;
  /** At its end. It is the same object while no wall changes it. */
  domain: Domain;
  /** Those of the walls that the fluid feels. */
  readonly moving: Wall[];
  /** The straight sides of the outline, as the scene has them. */
  private readonly sides: { name: string; line: Line }[];
  private readonly carriers: Map<string, Wall>;
  private readonly inlays: VesselSetup["inlays"];
  private readonly isSealed: boolean;
  private look = "";

  constructor(
    private readonly setup: FlowSetup,
    private readonly walls: readonly Wall[],
  ) {
    const { carriers = {}, inlays = [] } = setup.vessel ?? {};
    this.inlays = inlays;
    this.carriers = new Map([
      ...Object.entries(carriers).map(([name, wall]) => [name, walls[wall]] as const),
      ...inlays.map(({ wall }) => [walls[wall].key, walls[wall]] as const),
    ]);
    this.moving = [...new Set(this.carriers.values())].filter(moves);
    this.domain = setup.domain;
    const { loops, parts } = layOut(setup.domain as DrawnDomain, []);
    this.sides = loops[0].flatMap(({ from, to, arc, part }) =>
      arc ? [] : { name: parts[part].name, line: [from, to] as const },
    );
    this.isSealed = Object.values(setup.boundaries).every(({ kind }) => ["no-slip", "slip", "velocity"].includes(kind));
    const length = setup.stages.reduce((sum, { duration = 0 }) => sum + duration, 0);
    for (let moment = 1; moment <= TRIAL_MOMENTS && this.moving.length > 0; moment++) {
      const fault = this.faultAt((length * moment) / TRIAL_MOMENTS);
      if (fault && setup.stages.every(({ until, steps }) => !until && !steps))
        throw new InputError(...fault, { key: `${this.moving[0].key}.motion` });
    }
  }

  /** The wall of each boundary that has one. */
  get boundaries(): ReadonlyMap<string, Wall> {
    return this.carriers;
  }

  moveTo(now: Moment): void {
    if (now.time !== this.now.time) this.before = this.now;
    this.now = now;
    const look = JSON.stringify([this.presentIn(now.stage), this.moving.map((wall) => stanceOf(wall, now.time))]);
    if (look === this.look) return;
    const fault = this.faultAt(now.time);
    if (fault) throw new RunError(`The run cannot go on: ${fault[0]}`, fault[1]);
    this.look = look;
    this.domain = this.domainAt(now);
  }

  /** Which of the walls inside the fluid exist, as a word to compare. */
  presentIn(stage: number): string {
    return this.inlaysIn(stage)
      .map(({ wall }) => wall)
      .join();
  }

  domainAt({ time, stage }: Moment): Domain {
    const { domain, vessel } = this.setup;
    if (!vessel || (this.moving.length === 0 && this.inlays.length === 0)) return domain;
    const stance = (name: string): Stance => stanceOf(this.carriers.get(name), time);
    if (domain.kind === "annulus") return { ...domain, centre: placed(stance("outer"), domain.centre) };
    const points = Float64Array.from(this.cornersAt(time).flat());
    if (domain.kind !== "polygon") {
      const [min, max] = boxRoundPoints(points);
      // The period must stay just what it is.
      const kept = (moved: Vec2, own: Vec2): Vec2 =>
        [0, 1].map((axis) => (this.setup.periodic?.[axis] ? own : moved)[axis]) as [number, number];
      return domain.kind === "box" ? { kind: "box", min: kept(min, domain.min), max: kept(max, domain.max) } : domain;
    }
    const own = domain.obstacles.map(({ name, hole }) => ({ name, hole: placedHole(hole, stance(name)) }));
    const bare = { ...domain, outline: { points }, obstacles: own };
    const obstacles = new Obstacles(layOut(bare, []).loops, vessel.thickness);
    const added = this.inlaysIn(stage).flatMap((inlay) => {
      const wall = this.walls[inlay.wall];
      return obstacles.add(wall, inlay, stanceOf(wall, time)).map((hole) => ({ name: wall.key, hole }));
    });
    return { ...bare, obstacles: [...own, ...added] };
  }

  /** Each side goes with its own wall, and ends where it meets the next. A circle has no corners. */
  cornersAt(time: number): Vec2[] {
    const walls = this.sides.map(({ name }) => this.carriers.get(name)).map((wall) => (moves(wall) ? wall : undefined));
    const lines = this.sides.map(({ line }, side): Line => {
      const stance = stanceOf(walls[side], time);
      return [placed(stance, line[0]), placed(stance, line[1])];
    });
    return lines.map((line, side) => {
      const before = (side || lines.length) - 1;
      if (walls[before] === walls[side]) return line[0];
      return crossing(lines[before], line) ?? (walls[side] ? line[0] : lines[before][1]);
    });
  }

  private inlaysIn(stage: number): VesselSetup["inlays"] {
    const wet = Math.min(Math.max(stage, this.setup.firstStage ?? 0), this.setup.stages.length - 1);
    return this.inlays.filter(({ wall }) => this.walls[wall].stages?.includes(wet) ?? true);
  }

  private faultAt(time: number): [reason: string, remedy: string] | undefined {
    if (this.sides.length === 0 || this.moving.length === 0) return undefined;
    const corners = this.cornersAt(time);
    const when = `at t = ${rounded(time)} s`;
    const isInverted = this.sides.some(({ name, line }, side) => {
      const stance = stanceOf(this.carriers.get(name), time);
      const [a, b] = line.map((end) => placed(stance, end));
      const [from, to] = [corners[side], corners[(side + 1) % corners.length]];
      return (to[0] - from[0]) * (b[0] - a[0]) + (to[1] - from[1]) * (b[1] - a[1]) <= 0;
    });
    if (isInverted) return [`${when} the walls have closed up a side of the fluid.`, "End their motion with `until`."];
    const [area, first] = [corners, this.sides.map(({ line }) => line[0])].map(
      (ring) => outlineProperties({ points: Float64Array.from(ring.flat()) }).area,
    );
    if (!this.isSealed || Math.abs(area - first) < SEALED * first) return undefined;
    return [
      `${when} the walls have changed the volume of a sealed fluid, which is incompressible.`,
      "Leave a side open, make a boundary an `outflow`, or give the wall `permeable: true`.",
    ];
  }
}
