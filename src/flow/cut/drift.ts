// In an annulus or a periodic channel, the whole mesh can go along with a few grains. They then cut it slowly, and it lasts.
import { FULL_TURN } from "../../fem/mesh/geometry/curve.js";
import { CROWD } from "../meshing.js";
import { STILL, type Triple, tripleOf } from "../riding/riders.js";
import type { FlowSetup } from "../setup.js";
import { Shift } from "./ale.js";

export const withinHalfTurn = (angle: number): number => angle - FULL_TURN * Math.round(angle / FULL_TURN);

/** Along x, along y and about the centre: whether the flow's equations stay the same if the mesh goes that way. */
function freedomsOf({ domain, boundaries, periodic, force, cut, vessel, phases }: FlowSetup): boolean[] {
  const conditions = Object.values(boundaries);
  const isWalled = conditions.every(({ kind }) => kind === "no-slip" || kind === "velocity");
  if (cut?.mesh === "uniform" || !isWalled || phases || vessel?.inlays.length) return [];
  // Near the middle of a drum, a grain's bearing means nothing.
  if (domain.kind === "annulus") return [false, false, domain.inner > 0];
  const formulas = [...(force ?? []), ...conditions.flatMap((each) => (each.kind === "velocity" ? each.velocity : []))];
  const isEven = formulas.every((formula) => typeof formula === "number");
  return [0, 1].map((axis) => {
    const repeat = periodic?.[axis];
    return isEven && Boolean(repeat) && repeat?.flowRate === undefined && !repeat?.pressureDrop;
  });
}

export class Drift {
  private readonly freedoms: boolean[];
  private readonly centre: Triple;

  constructor(setup: FlowSetup, grains: number) {
    this.freedoms = grains > 0 && grains <= CROWD ? freedomsOf(setup) : [];
    this.centre = setup.domain.kind === "annulus" ? [...setup.domain.centre, 0] : STILL;
  }

  get isTurning(): boolean {
    return this.freedoms[2] === true;
  }

  /** How far the mesh goes while the grains go from these poses to those. */
  between(starts: readonly Triple[], ends: readonly Triple[]): Triple {
    const bearing = ([x, y]: Triple): number => Math.atan2(y - this.centre[1], x - this.centre[0]);
    const wayOf = (grain: number, freedom: number): number =>
      freedom < 2
        ? ends[grain][freedom] - starts[grain][freedom]
        : withinHalfTurn(bearing(ends[grain]) - bearing(starts[grain]));
    return tripleOf((freedom) =>
      this.freedoms[freedom] ? ends.reduce((sum, _, grain) => sum + wayOf(grain, freedom), 0) / ends.length : 0,
    );
  }

  /** Of the mesh's points, from where they are after one drift to where they are after another. */
  shift(from: Triple, to: Triple): Shift {
    const [start, end] = [from, to].map((drift) => tripleOf((freedom) => this.centre[freedom] + drift[freedom]));
    return new Shift(start, end);
  }

  /** A pose as the mesh sees it, once that has drifted so far. */
  seenAfter(drift: Triple, [x, y, angle]: Triple): Triple {
    const back = this.shift(drift, STILL);
    return [x + back.alongX(x, y), y + back.alongY(x, y), angle - drift[2]];
  }
}
