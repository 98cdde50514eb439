// The cubic Hermite spline through the nodes of a rim, and the nearest point on it.
import { Table } from "../../../compute/kernels/table";
import { minus, plus } from "../../../compute/kernels/twins";
import { along, at, dot, right, scaled, unit } from "../plane";
import { Body, Kind, world } from "../world";
import { Bend, Curve, Joint } from "./state";

/** A cubic is trusted this far beyond its ends. */
const OVERSHOOT: f64 = 0.5;
/** The distance's second derivative is taken as at least this share of a straight side's. */
const LEAST_CONVEXITY: f64 = 0.2;
/** The error after a Newton step of this length in ξ is rounding. */
const LAST_STEP: f64 = 1e-8;
const MOST_STEPS = 20;

export function after(body: Body, side: i32): i32 {
  return side + 1 === body.rimCount ? 0 : side + 1;
}

export function before(body: Body, side: i32): i32 {
  return (side === 0 ? body.rimCount : side) - 1;
}

export function jointOf(body: Body, side: i32): Joint {
  return world.joints[body.firstRim + side];
}

export function chordOf(rims: Table<f64>, body: Body, side: i32): v128 {
  return minus(at(rims, body.firstRim + after(body, side)), at(rims, body.firstRim + side));
}

export function shapeSide(curve: Curve, rims: Table<f64>, body: Body, side: i32): void {
  const joint = jointOf(body, side);
  const chord = chordOf(rims, body, side);
  const leave = along(scaled(chord, joint.leaveOwn), joint.leaveBefore, chordOf(rims, body, before(body, side)));
  const arrive = along(scaled(chord, joint.arriveOwn), joint.arriveNext, chordOf(rims, body, after(body, side)));
  const early = minus(leave, chord);
  const late = minus(arrive, chord);
  curve.start = at(rims, body.firstRim + side);
  curve.linear = leave;
  curve.square = minus(scaled(early, -2), late);
  curve.cubic = plus(early, late);
}

/** From the side's start. */
export function pointOn(curve: Curve, foot: f64): v128 {
  return scaled(along(curve.linear, foot, along(curve.square, foot, curve.cubic)), foot);
}

export function slopeOn(curve: Curve, foot: f64): v128 {
  return along(curve.linear, foot, along(scaled(curve.square, 2), 3 * foot, curve.cubic));
}

export function bendOn(curve: Curve, foot: f64): v128 {
  return along(scaled(curve.square, 2), 6 * foot, curve.cubic);
}

/** The ξ nearest to a point, by Newton's method from a guess. It may lie beyond the ends. */
export function footOn(curve: Curve, body: Body, point: v128, guess: f64): f64 {
  const offset = minus(point, curve.start);
  if (body.kind !== Kind.Soft) return dot(offset, curve.linear) / dot(curve.linear, curve.linear);
  let foot = guess;
  for (let steps = 0; steps < MOST_STEPS; steps++) {
    const away = minus(offset, pointOn(curve, foot));
    const slope = slopeOn(curve, foot);
    const straight = dot(slope, slope);
    const convexity = max(straight - dot(away, bendOn(curve, foot)), LEAST_CONVEXITY * straight);
    const next = min(max(foot + dot(away, slope) / convexity, -OVERSHOOT), 1 + OVERSHOOT);
    if (abs(next - foot) < LAST_STEP) return next;
    foot = next;
  }
  return foot;
}

/** The outward normal at a node: midway between its sides', even at the tip of a line. */
export function nodeNormal(rims: Table<f64>, body: Body, node: i32): v128 {
  const arriving = unit(chordOf(rims, body, before(body, node)));
  const leaving = unit(chordOf(rims, body, node));
  const sum = right(plus(arriving, leaving));
  return unit(jointOf(body, node).bend === Bend.Convex ? plus(sum, minus(arriving, leaving)) : sum);
}
