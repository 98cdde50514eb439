// What becomes of a row of discs in shear.

import { greatest, last } from "../support/figures.js";
import { follow } from "../support/follow.js";
import { type Shear, sheared } from "./scenes.js";

export type Fate = "pass" | "part" | "string" | "undecided";

/** In radii: discs have parted once a gap has opened by so much again, and are a string while every gap is below that. */
const GAP = { reopened: 1.5, string: 0.4 };
/** Discs that will part look like a string at first, so none counts before this time. It has settled once no gap changes by more in a unit of time. */
const SETTLED = { change: 3e-4, after: 25 };

export interface Outcome {
  fate: Fate;
  time: number;
  /** Between neighbours, in radii. */
  gaps: number[];
  /** Clockwise, over the shear rate. */
  spins: number[];
}

/** It ends as soon as that is clear. */
export async function fateOf(shear: Shear): Promise<Outcome> {
  const { radius = 0.1, length = 4, at } = shear;
  const least = at.slice(1).map(() => Number.POSITIVE_INFINITY);
  let earlier = least;
  const isOver = ({ fate, gaps }: Outcome): boolean => {
    const change = greatest(gaps.map((gap, pair) => Math.abs(gap - earlier[pair])));
    earlier = gaps;
    return fate === "string" ? change < SETTLED.change : fate !== "undecided";
  };
  const looks = await follow(sheared(shear), { time: 1, isOver }, (engine): Outcome => {
    const { position, spin } = engine.grains();
    const ways = least.map((_, pair) => {
      const along = position[3 * pair + 3] - position[3 * pair];
      return [along - length * Math.round(along / length), position[3 * pair + 4] - position[3 * pair + 1]];
    });
    const gaps = ways.map(([x, y]) => Math.hypot(x, y) / radius - 2);
    for (const [pair, gap] of gaps.entries()) least[pair] = Math.min(least[pair], gap);
    let fate: Fate = engine.time > SETTLED.after && greatest(gaps) < GAP.string ? "string" : "undecided";
    if (gaps.some((gap, pair) => gap > least[pair] + GAP.reopened)) fate = "part";
    if (ways.some(([x]) => x < 0)) fate = "pass";
    return { fate, time: engine.time, gaps, spins: at.map((_, grain) => -spin[3 * grain + 2]) };
  });
  return last(looks);
}
