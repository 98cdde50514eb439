import { cross, scale, type Vec3, ZERO } from "../../compute/vector.js";
import { InputError } from "../../engine/errors.js";
import type { Path as Course, Curve, Motion, MotionPart } from "../../rigid/motion/types.js";
import type { Path } from "../faults.js";
import type { MotionEntry } from "../schema/motion.js";
import type { Context } from "./context.js";
import { type Curves, formulaCurves, tableCurves } from "./motion-curves.js";
import { longestRun } from "./stages.js";

const STILL: Curve = { kind: "steady", rate: 0 };
const Z: Vec3 = [0, 0, 1];

/** What a wall gives the turns that do not say it themselves. */
export interface Mounting {
  pivot: Vec3;
  axis?: Vec3;
}

const alongAxes = ([x, y, z]: Vec3, curve: (value: number) => Curve): Course => ({
  shift: [curve(x), curve(y), curve(z)],
});

function buildPart(entry: MotionEntry, path: Path, context: Context, mounting?: Mounting): MotionPart {
  const { slide, spin, vibrate, belt, about, from, until = Infinity, frequency = 0, phase = 0 } = entry;
  const span = { from, until };
  const axis = (): Vec3 => {
    const found = context.scene.dimensions === 2 ? Z : (entry.axis ?? mounting?.axis);
    if (found) return found;
    throw new InputError("a turn needs an axis.", "Add one, such as axis: [0, 0, 1].");
  };
  const refuseAxis = (): void => {
    const key = (["axis", "about"] as const).find((name) => entry[name]);
    if (key) throw new InputError("this key would have no effect, since nothing turns.", "Remove it.", { key });
  };
  const following = ({ x, y, z, angle }: Curves): MotionPart => {
    if (!angle) refuseAxis();
    return {
      ...span,
      ...((x ?? y ?? z) && { shift: [x ?? STILL, y ?? STILL, z ?? STILL] as const }),
      ...(angle && { turn: { angle, axis: axis(), about } }),
    };
  };

  const end = longestRun(context.scene);
  if (from >= end) context.faults.warn([...path, "from"], `the run ends at ${end} s, before this motion begins.`);
  if (slide) return { ...span, ...alongAxes(slide, (rate) => ({ kind: "steady", rate })) };
  if (vibrate)
    return { ...span, ...alongAxes(vibrate, (amplitude) => ({ kind: "wave", amplitude, frequency, phase })) };
  if (spin !== undefined) return following({ angle: { kind: "steady", rate: spin } });
  if (entry.formula) return following(formulaCurves(entry.formula, Math.min(until, end) - from, path));
  if (belt === undefined) return following(tableCurves(entry, path, context));

  if (!mounting)
    throw new InputError("only a wall can be a belt.", "Let the grain `slide` or `spin`.", { key: "belt" });
  if (typeof belt !== "number") {
    refuseAxis();
    return { ...span, belt: { velocity: belt, spin: ZERO } };
  }
  const turning = scale(axis(), belt);
  return { ...span, belt: { velocity: cross(about ?? mounting.pivot, turning), spin: turning } };
}

/** The motion of the wall or grains at `owner`. Only a wall has a mounting. Parts that have a fault are left out. */
export function buildMotion(
  entries: MotionEntry | readonly MotionEntry[],
  owner: Path,
  context: Context,
  mounting?: Mounting,
): Motion {
  const parts = [entries].flat().flatMap((entry, nth) => {
    const path = [...owner, "motion", ...(Array.isArray(entries) ? [nth] : [])];
    return context.faults.attempt(path, () => buildPart(entry, path, context, mounting)) ?? [];
  });
  return { parts };
}
