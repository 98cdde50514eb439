import { InputError } from "../../../engine/errors.js";
import type { Vec2 } from "../../../shape/outline/outline.js";
import { BOX, BoxTree } from "../box-tree.js";
import { boundsOf, boxesOf, type Curve, distanceTo, encloses, norm, shifted } from "./curve.js";
import type { Layout, Part } from "./layout.js";

/** Rims that come nearer than this share of the domain's width touch. */
const TOUCHING = 1e-8;

/** The least perimeter of a hole, in those gaps. */
const SMALLEST = 100;

const turn = (a: Vec2, b: Vec2, c: Vec2): number => (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);

/** For straight sides and whole circles. */
export function meet(first: Curve, second: Curve, margin: number): boolean {
  if (second.arc && !first.arc) return meet(second, first, margin);
  if (first.arc) {
    const { centre, radius } = first.arc;
    const reach = (point: Vec2): number => norm(point[0] - centre[0], point[1] - centre[1]);
    const farthest = second.arc
      ? reach(second.arc.centre) + second.arc.radius
      : Math.max(reach(second.from), reach(second.to));
    return distanceTo(second, centre[0], centre[1]) <= radius + margin && farthest >= radius - margin;
  }
  const straddles = (line: Curve, { from, to }: Curve): boolean =>
    Math.sign(turn(line.from, line.to, from)) * Math.sign(turn(line.from, line.to, to)) < 0;
  const grazes = (line: Curve, { from, to }: Curve): boolean =>
    Math.min(distanceTo(line, from[0], from[1]), distanceTo(line, to[0], to[1])) <= margin;
  return (straddles(first, second) && straddles(second, first)) || grazes(first, second) || grazes(second, first);
}

const named = ({ kind, name }: Part): string => (kind === "hole" ? `the body of ${name}` : `the boundary "${name}"`);

function clash(part: Part, [min, max]: [Vec2, Vec2], fault: string, remedy: string): InputError {
  const [x, y] = [0, 1].map((axis) => Number(((min[axis] + max[axis]) / 2).toPrecision(4)));
  const subject = part.kind === "hole" ? "the body" : `the obstacle "${part.name}"`;
  return new InputError(`${subject} at (${x}, ${y}) m ${fault}.`, remedy, { key: part.key });
}

/** Moves each hole by whole periods, until the middle of its box is in the domain. */
function wrapHoles({ loops, periods }: Layout): void {
  if (periods.every((period) => period === 0)) return;
  const [origin] = boundsOf(loops[0]);
  for (let loop = 1; loop < loops.length; loop++) {
    const [min, max] = boundsOf(loops[loop]);
    const [dx, dy] = periods.map(
      (period, axis) => period && -period * Math.floor(((min[axis] + max[axis]) / 2 - origin[axis]) / period),
    );
    if (dx !== 0 || dy !== 0) loops[loop] = loops[loop].map((curve) => shifted(curve, dx, dy));
  }
}

/** Refuses holes that touch the rim or each other, or lie where no mesh is. Leaves the holes wrapped. */
export function refuseClashes(layout: Layout): void {
  wrapHoles(layout);
  const { parts, loops, periods } = layout;
  if (loops.length === 1) return;
  const [min, max] = boundsOf(loops[0]);
  const margin = TOUCHING * Math.max(max[0] - min[0], max[1] - min[1]);
  const [alongX, alongY] = periods.map((period) => (period ? [0, -period, period] : [0]));
  const shifts = alongX.flatMap((dx) => alongY.map((dy): Vec2 => [dx, dy]));
  const curves = loops.flat().filter(({ part }) => parts[part].kind !== "seam");
  const boxes = boxesOf(curves);
  const curveTree = new BoxTree(boxes);
  const loopTree = new BoxTree(loops.flatMap((loop) => boundsOf(loop).flat()));

  for (const [index, curve] of curves.entries()) {
    const part = parts[curve.part];
    if (part.loop === 0) continue;
    const [left, bottom, right, top] = boxes.slice(BOX * index, BOX * (index + 1));
    for (const [dx, dy] of shifts) {
      const isImage = dx !== 0 || dy !== 0;
      curveTree.overlapping(left + dx - margin, bottom + dy - margin, right + dx + margin, top + dy + margin, (hit) => {
        const other = parts[curves[hit].part];
        if (other.loop > part.loop || (other.loop === part.loop && !isImage)) return;
        if (!meet(isImage ? shifted(curve, dx, dy) : curve, curves[hit], margin)) return;
        const whom = other.loop === part.loop ? "its own image, one period on" : named(other);
        const remedy =
          other.loop === 0
            ? "Leave a gap. To make a bump on a wall, draw it into a polygon domain."
            : "Leave a gap, however thin: the mesh must pass between them.";
        throw clash(part, boundsOf(loops[part.loop]), `touches or crosses ${whom}`, remedy);
      });
    }
  }

  for (const loop of loops.slice(1)) {
    const part = parts[loop[0].part];
    if (part.perimeter < SMALLEST * margin) {
      throw clash(part, boundsOf(loop), "is too small beside the domain", "Check the units, or take a smaller domain.");
    }
    const [x, y] = loop[0].from;
    const [inX, inY] = [x, y].map((value, axis) => (periods[axis] ? min[axis] + periods[axis] / 2 : value));
    if (!encloses(loops[0], inX, inY)) {
      const remedy = "Move it inside, and check the units: a bare number is in metres.";
      throw clash(part, boundsOf(loop), "is not inside the domain", remedy);
    }
    for (const [dx, dy] of shifts) {
      loopTree.overlapping(x + dx, y + dy, x + dx, y + dy, (other) => {
        if (other === 0 || other === part.loop || !encloses(loops[other], x + dx, y + dy)) return;
        throw clash(part, boundsOf(loop), `lies inside ${named(parts[loops[other][0].part])}`, "Set them apart.");
      });
    }
  }
}
