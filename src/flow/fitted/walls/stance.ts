// A wall's prescribed motion, in the plane.
import { ZERO } from "../../../compute/vector.js";
import { spinIn, strideAt, velocityIn } from "../../../rigid/host/drivers.js";
import { beltAt, motionEnd, poseAt } from "../../../rigid/motion/evaluate.js";
import type { Wall } from "../../../rigid/setup.js";
import type { Vec2 } from "../../../shape/outline/outline.js";

/** A point x of the wall as the scene has it is turned about the origin, and then shifted. */
export interface Stance {
  shift: Vec2;
  cos: number;
  sin: number;
}

/** A velocity at each place. */
export type Sweep = (place: Vec2) => Vec2;

export const moves = (wall: Wall | undefined): boolean => wall?.motion !== undefined && motionEnd(wall.motion) > 0;

export function stanceOf(wall: Wall | undefined, time: number): Stance {
  if (!wall?.motion) return { shift: [0, 0], cos: 1, sin: 0 };
  const { shift, orientation } = poseAt(wall.motion, time, wall.pivot ?? ZERO);
  const [w, , , z] = orientation;
  return { shift: [shift[0], shift[1]], cos: w * w - z * z, sin: 2 * w * z };
}

export const turned = ({ cos, sin }: Stance, [x, y]: Vec2): Vec2 => [cos * x - sin * y, sin * x + cos * y];

export function placed(stance: Stance, point: Vec2): Vec2 {
  const [x, y] = turned(stance, point);
  return [x + stance.shift[0], y + stance.shift[1]];
}

/** The inverse of `placed`. */
export const unplaced = (stance: Stance, [x, y]: Vec2): Vec2 =>
  turned({ ...stance, sin: -stance.sin }, [x - stance.shift[0], y - stance.shift[1]]);

/** The wall's own velocity over the `instant` [s] that ends at this time, and that of its surface along it. */
export function sweepsOf({ motion = { parts: [] }, pivot = ZERO }: Wall, time: number, instant: number) {
  const stride = strideAt({ motion, centre: pivot, end: 0, riders: [] }, time, instant);
  const { shift } = stride.pose;
  const sweepIn = (part: typeof stride): Sweep => {
    const [[u, v], [, , spin]] = [velocityIn(part, ZERO), spinIn(part)];
    return ([x, y]) => [u - spin * (y - shift[1]), v + spin * (x - shift[0])];
  };
  return {
    own: sweepIn({ ...stride, belt: { velocity: ZERO, spin: ZERO } }),
    belt: sweepIn({ ...stride, before: stride.pose, belt: beltAt(motion, time) }),
  };
}
