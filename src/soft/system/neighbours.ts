// Finds the pairs of bodies that may meet within a substep, by sweeping their boxes along x.
import { ADHESION_RANGE, Kind } from "../generated/kernels.js";
import type { Image, SoftCell } from "./cell.js";
import type { Member, SoftSystem } from "./system.js";

interface Box {
  member: Member;
  image: Image;
  /** A copy beyond the cell, which is only ever a master. */
  isGhost: boolean;
  lowX: number;
  lowY: number;
  highX: number;
  highY: number;
}

/** Round all the places that the rim may pass through. */
function sweptBox(member: Member, margin: number): Box {
  const { lowX, lowY, highX, highY, shiftX, shiftY, slack, width } = member.body;
  const reach = slack + margin + (member.grain ? ADHESION_RANGE * width : 0);
  return {
    member,
    image: [0, 0],
    isGhost: false,
    lowX: lowX + Math.min(shiftX, 0) - reach,
    lowY: lowY + Math.min(shiftY, 0) - reach,
    highX: highX + Math.max(shiftX, 0) + reach,
    highY: highY + Math.max(shiftY, 0) + reach,
  };
}

/** Each box in the cell, and its copies in the cells round it that come near any of those. */
function withImages(system: SoftSystem, cell: SoftCell, boxes: Box[]): Box[] {
  const { starts } = system.tables;
  const wrap = cell.wrapping(starts);
  const moved = (box: Box, beyond: Image): Box => {
    const image = wrap([(box.lowX + box.highX) / 2, (box.lowY + box.highY) / 2], beyond);
    const [[x, y], [nextX, nextY]] = [cell.offset(image, starts), cell.offset(image)];
    return {
      member: box.member,
      image,
      isGhost: beyond[0] !== 0 || beyond[1] !== 0,
      lowX: box.lowX + Math.min(x, nextX),
      lowY: box.lowY + Math.min(y, nextY),
      highX: box.highX + Math.max(x, nextX),
      highY: box.highY + Math.max(y, nextY),
    };
  };
  const inside = boxes.map((box) => moved(box, [0, 0]));
  const [lowX, lowY] = (["lowX", "lowY"] as const).map((side) =>
    inside.reduce((least, box) => Math.min(least, box[side]), Infinity),
  );
  const [highX, highY] = (["highX", "highY"] as const).map((side) =>
    inside.reduce((most, box) => Math.max(most, box[side]), -Infinity),
  );
  const longest = boxes.reduce(
    (most, box) => Math.max(most, box.member.grain ? Math.hypot(box.highX - box.lowX, box.highY - box.lowY) : 0),
    0,
  );
  const [acrossA, acrossB] = cell.widths().map((width, axis) => (cell.repeats[axis] ? Math.ceil(longest / width) : 0));
  const all = [...inside];
  for (let a = -acrossA; a <= acrossA; a++) {
    for (let b = -acrossB; b <= acrossB; b++) {
      if (a === 0 && b === 0) continue;
      for (const box of boxes) {
        const ghost = moved(box, [a, b]);
        if (ghost.highX >= lowX && ghost.lowX <= highX && ghost.highY >= lowY && ghost.lowY <= highY) all.push(ghost);
      }
    }
  }
  return all;
}

function addPair(pairs: number[], slave: Box, master: Box): void {
  const [one, other] = [slave.member, master.member];
  if (slave.isGhost || one.mass + other.mass === 0) return;
  const [a, b] = [master.image[0] - slave.image[0], master.image[1] - slave.image[1]];
  // Two discs meet in one point.
  if (one.kind === Kind.Disc && other.kind === Kind.Disc && (other.index - one.index || a || b) < 0) return;
  pairs.push(one.index, other.index, a, b);
}

/** The slave, the master and the image of each pair. */
export function nearPairs(system: SoftSystem, cell: SoftCell | undefined): number[] {
  const present = system.members.filter((member) => system.isPresent(member));
  const own = present
    .filter(({ kind }) => kind !== Kind.Plane && kind !== Kind.Cell)
    .map((member) => sweptBox(member, cell?.member.body.slack ?? 0));
  const boxes = (cell ? withImages(system, cell, own) : own).sort((one, other) => one.lowX - other.lowX);
  const pairs: number[] = [];
  for (let nth = 0; nth < boxes.length; nth++) {
    const box = boxes[nth];
    for (let next = nth + 1; next < boxes.length && boxes[next].lowX <= box.highX; next++) {
      if (boxes[next].lowY > box.highY || boxes[next].highY < box.lowY) continue;
      addPair(pairs, box, boxes[next]);
      addPair(pairs, boxes[next], box);
    }
  }
  for (const { index } of system.softGrains) pairs.push(index, index, 0, 0);
  for (const plane of present.filter(({ kind }) => kind === Kind.Plane))
    for (const { index, mass } of system.grains) if (mass > 0) pairs.push(index, plane.index, 0, 0);
  return pairs;
}

/** The free grains in an order such that each half of it, each quarter and so on is a compact group. */
export function dissected(system: SoftSystem, cell: SoftCell | undefined): number[] {
  const { starts } = system.tables;
  const wrap = cell?.wrapping(starts);
  const points = system.grains
    .filter(({ mass }) => mass > 0)
    .map(({ index, body }) => {
      const [x, y] = [(body.lowX + body.highX) / 2, (body.lowY + body.highY) / 2];
      const [byX, byY] = cell && wrap ? cell.offset(wrap([x, y]), starts) : [0, 0];
      return { index, x: x + byX, y: y + byY };
    });
  const order: number[] = [];
  const split = (group: typeof points): void => {
    if (group.length < 3) {
      for (const { index } of group) order.push(index);
      return;
    }
    let [lowX, lowY, highX, highY] = [Infinity, Infinity, -Infinity, -Infinity];
    for (const { x, y } of group) {
      lowX = Math.min(lowX, x);
      lowY = Math.min(lowY, y);
      highX = Math.max(highX, x);
      highY = Math.max(highY, y);
    }
    group.sort(highX - lowX > highY - lowY ? (one, other) => one.x - other.x : (one, other) => one.y - other.y);
    split(group.slice(0, group.length >> 1));
    split(group.slice(group.length >> 1));
  };
  split(points);
  return order;
}
