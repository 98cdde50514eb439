// Where a mesh expects each grain, and how far the grain may stray from there before the mesh is made anew.
import { norm } from "../../fem/mesh/geometry/curve.js";
import { CROWD } from "../meshing.js";
import { bodyOf, type Fit } from "../riding/holes.js";
import { type Ride, type Triple, tripleOf } from "../riding/riders.js";
import type { FlowSetup } from "../setup.js";
import { type Drift, withinHalfTurn } from "./drift.js";
import { placedOf, Surroundings } from "./surroundings.js";

/** Of a grain's size: the least margin, the greatest, and that in a mesh that is not refined anyway. */
const MARGIN = { least: 0.04, most: 0.3, uniform: 0.6 };
/** A mesh is meant to last twice this many steps. */
const STEPS = 8;
/** Of the margin: how far ahead of a grain its berth lies, at most. */
const LEAD = 0.8;
/** A narrow gap has finer cells, which must stay with it. So the margin is at most this share of the gap. */
const OF_GAP = 0.5;

export interface Berth extends Fit {
  margin: number;
}

/** The furthest that any point of its rim is from where the berth has it. */
export function strayOf({ rider, pose, scale }: Fit, berth: Fit): number {
  const turn = rider.outline ? Math.abs(withinHalfTurn(pose[2] - berth.pose[2])) : 0;
  return norm(pose[0] - berth.pose[0], pose[1] - berth.pose[1]) + rider.radius * (turn + Math.abs(scale - berth.scale));
}

/** To the nearest wall or grain, from the circle that holds each. */
function gapsOf(setup: FlowSetup, fits: readonly Fit[]): number[] {
  const surroundings = new Surroundings(setup);
  const placed = fits.map((fit) => placedOf(bodyOf(fit)));
  const images = surroundings.imagesOf(placed);
  return placed.map(({ centre: [x, y], radius }, own) => {
    let least = surroundings.wallDistance(x, y);
    const [dx, dy] = images.all[images.all.findIndex(({ body }) => body === own)].shift.map(
      (shift, axis) => shift + surroundings.periods[axis],
    );
    images.near(x + dx, y + dy, 4 * radius, ({ body }, distance) => {
      if (body !== own) least = Math.min(least, distance);
    });
    return least - radius;
  });
}

/** `step` is 0 before the first. */
export function berthsFor(setup: FlowSetup, fits: readonly Fit[], rides: Ride[], drift: Drift, step: number): Berth[] {
  const poses = fits.map(({ pose }) => pose);
  const nexts = rides.map(({ pose, velocity }) => tripleOf((freedom) => pose[freedom] + step * velocity[freedom]));
  const drifted = drift.between(poses, nexts);
  const gaps = fits.length > CROWD ? [] : gapsOf(setup, fits);
  return fits.map((fit, at) => {
    const { size } = fit.rider;
    const next = drift.seenAfter(drifted, nexts[at]);
    const way = STEPS * strayOf({ ...fit, pose: next }, fit);
    const room = Math.min(way, MARGIN.most * size, Math.max(OF_GAP * (gaps[at] ?? size), way / 4));
    const margin = setup.cut?.mesh === "uniform" ? MARGIN.uniform * size : Math.max(room, MARGIN.least * size);
    const ahead = LEAD * STEPS * Math.min(margin / way, 1);
    const pose: Triple = tripleOf((freedom) => fit.pose[freedom] + ahead * (next[freedom] - fit.pose[freedom]));
    return { ...fit, pose, margin };
  });
}
