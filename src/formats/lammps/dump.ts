import { AXES, applied, columnAt, type Mat3, matrixOf, perAxis } from "../../compute/matrix.js";
import { add, type Box, vectorAt } from "../../compute/vector.js";
import { InputError } from "../../engine/errors.js";
import { checkCount, MAX_SPHERES } from "../limits.js";
import { formatNumber } from "../number.js";
import { Scanner } from "../scanner.js";
import { decodeText, quoted } from "../text.js";
import { checkedId, checkedPositive, register, type Spheres } from "./spheres.js";

const REMEDY =
  "Give a text dump with the columns id type x y z radius. If its end is cut off, choose an earlier frame.";
/** Plain, unwrapped, scaled, and scaled and unwrapped; in order of preference. */
const POSITION_SUFFIXES = ["", "u", "s", "su"];
const VELOCITY = ["vx", "vy", "vz"];
const SPIN = ["omegax", "omegay", "omegaz"];
const ORIENTATION = ["quatw", "quati", "quatj", "quatk"];
const LINES_PER_PIECE = 5000;

export interface DumpFrame extends Spheres {
  step: number;
  time?: number;
  periodic: readonly [boolean, boolean, boolean];
  /** The box's edges from `box.min`, by columns. Needed only if it leans. */
  edges?: Mat3;
}

/** All that stands above the rows of a frame. */
type Head = Pick<DumpFrame, "step" | "time" | "periodic" | "box" | "units"> & {
  count: number;
  edges: Mat3;
  columns: string[];
};

/** Three lines, each with an edge and one coordinate of the corner that they start from. */
function readEdges(scanner: Scanner): Pick<Head, "box" | "edges"> {
  const lines = AXES.map(() => {
    scanner.needLine("the edges of the box");
    return [...AXES.map(() => scanner.number("an edge")), scanner.number("the origin")];
  });
  const min = perAxis((axis) => lines[axis][3]);
  const max = perAxis((axis) => min[axis] + lines[axis][axis]);
  return { box: { min, max }, edges: matrixOf((row, column) => lines[column][row]) };
}

function readBounds(scanner: Scanner, hasTilts: boolean): Pick<Head, "box" | "edges"> {
  const [x, y, z] = AXES.map(() => {
    scanner.needLine("the bounds of the box");
    return [scanner.number("a bound"), scanner.number("a bound"), hasTilts ? scanner.number("a tilt") : 0];
  });
  const [xy, xz, yz] = [x[2], y[2], z[2]];
  // The file gives the bounds around the tilted box.
  const box: Box = {
    min: [x[0] - Math.min(0, xy, xz, xy + xz), y[0] - Math.min(0, yz), z[0]],
    max: [x[1] - Math.max(0, xy, xz, xy + xz), y[1] - Math.max(0, yz), z[1]],
  };
  const [width, depth, height] = perAxis((axis) => box.max[axis] - box.min[axis]);
  return { box, edges: [width, xy, xz, 0, depth, yz, 0, 0, height] };
}

function readBox(scanner: Scanner, flags: string[]): Pick<Head, "box" | "edges" | "periodic"> {
  const shape = flags.includes("abc") ? readEdges(scanner) : readBounds(scanner, flags.includes("xy"));
  const [px, py, pz] = flags.slice(-3).map((flag) => flag === "pp");
  return { ...shape, periodic: [px ?? false, py ?? false, pz ?? false] };
}

/** From the current line to `ITEM: ATOMS`. */
function readHead(scanner: Scanner): Head {
  const head: Partial<Head> = {};
  for (; ; scanner.needLine("ITEM: ATOMS")) {
    const line = scanner.rest();
    const [marker, item, ...words] = scanner.words().map((word) => word.toLowerCase());
    if (marker !== "item:") scanner.fail(`a line that begins with ITEM: is due here, not ${quoted(line)}.`);
    if (item === "atoms") {
      const { step = 0, count, box, edges, periodic } = head;
      if (count === undefined || !box || !edges || !periodic)
        scanner.fail("this frame lacks its count of atoms or its box.");
      return { ...head, step, count, box, edges, periodic, columns: words };
    }
    if (item === "box") {
      Object.assign(head, readBox(scanner, words));
      continue;
    }
    scanner.needLine("the value of an item");
    if (item === "timestep") head.step = scanner.count("the step");
    else if (item === "time") head.time = scanner.number("the time");
    else if (item === "units") head.units = scanner.word().toLowerCase();
    else if (item === "number") {
      head.count = scanner.count("the count of atoms");
      checkCount(head.count, MAX_SPHERES, "spheres", scanner.place);
    }
  }
}

function readRows(scanner: Scanner, head: Head): DumpFrame {
  const { count, columns, edges, ...frame } = head;
  const has = (names: string[]) => names.every((name) => columns.includes(name));
  const suffix = POSITION_SUFFIXES.find((end) => has([`x${end}`, `y${end}`]));
  if (suffix === undefined) scanner.fail("the frame has no columns of positions.");
  const row = new Float64Array(columns.length);
  const value = (name: string, otherwise = 0) => row[columns.indexOf(name)] ?? otherwise;

  const copies: { at: number[]; into: Float64Array }[] = [];
  const copied = (names: string[]): Float64Array | undefined => {
    if (!names.some((name) => columns.includes(name))) return undefined;
    const into = new Float64Array(names.length * count);
    copies.push({ at: names.map((name) => columns.indexOf(name)), into });
    return into;
  };
  const positions = copied([..."xyz"].map((axis) => axis + suffix)) ?? new Float64Array();
  const [velocities, spins] = [copied(VELOCITY), copied(SPIN)];
  const orientations = has(ORIENTATION) ? copied(ORIENTATION) : undefined;
  const [ids, types] = [new Uint32Array(count), new Uint32Array(count)];
  const sizes = has(["diameter"]) || has(["radius"]) ? new Float64Array(count) : undefined;
  const densities = has(["density"]) || (sizes && has(["mass"])) ? new Float64Array(count) : undefined;
  const scalars = ["id", "type", "diameter", "radius", "density", "mass"];
  const used = columns.map((name, k) => scalars.includes(name) || copies.some(({ at }) => at.includes(k)));

  const indexOfId = new Map<number, number>();
  for (let i = 0; i < count; i++) {
    if (!scanner.nextLine()) scanner.fail(`the file ends after ${i} of the ${count} atoms of this frame.`);
    for (let k = 0; k < columns.length; k++) {
      if (used[k]) row[k] = scanner.number(columns[k]);
      else if (scanner.word() === "") scanner.fail(`this row has ${k} values for ${columns.length} columns.`);
    }
    if (scanner.hasWord()) scanner.fail(`this row has more values than the ${columns.length} columns.`);
    ids[i] = register(indexOfId, value("id", i + 1), scanner);
    types[i] = checkedId(value("type", 1), "type", scanner);
    const size = value("diameter", 2 * value("radius"));
    if (sizes) sizes[i] = checkedPositive(size, "diameter", scanner);
    if (densities) {
      densities[i] = checkedPositive(value("density", value("mass") / ((Math.PI / 6) * size ** 3)), "density", scanner);
    }
    for (const { at, into } of copies) for (let k = 0; k < at.length; k++) into[at.length * i + k] = row[at[k]] ?? 0;
  }
  if (scanner.nextLine() && !/^item:/i.test(scanner.rest())) scanner.fail(`this frame promises only ${count} atoms.`);
  if (suffix.startsWith("s")) unscale(positions, head);
  return {
    ...frame,
    edges: leans(edges) ? edges : undefined,
    ids,
    types,
    positions,
    sizes,
    densities,
    velocities,
    spins,
    orientations,
  };
}

const leans = (edges: Mat3): boolean =>
  AXES.some((row) => AXES.some((column) => row !== column && edges[3 * row + column] !== 0));

function unscale(positions: Float64Array, { box, edges }: Head): void {
  for (let row = 0; 3 * row < positions.length; row++) {
    positions.set(add(box.min, applied(edges, vectorAt(positions, row))), 3 * row);
  }
}

/** One frame of a text dump, counted from 0, or from the end if negative; and how many frames there are. */
export function readLammpsDump(bytes: Uint8Array, file: string, frame = -1): DumpFrame & { frames: number } {
  const text = decodeText(bytes);
  const frames = text.match(/^[ \t\u00a0]*ITEM:\s+TIMESTEP/gim)?.length ?? 0;
  if (frames === 0) throw new InputError("this is not a dump: it has no line ITEM: TIMESTEP.", REMEDY, { file });
  if (!Number.isInteger(frame) || frame >= frames || frame < -frames) {
    const remedy = `Choose one from 0 to ${frames - 1}, or -1 for the last.`;
    throw new InputError(`the dump has no frame ${frame}.`, remedy, { file });
  }
  const scanner = new Scanner(text, file, REMEDY);
  const skipToItem = () => {
    do scanner.needLine("the frame that was asked for");
    while (!/^item:/i.test(scanner.rest()));
  };
  skipToItem();
  let head = readHead(scanner);
  // Only the first frame names the units.
  const { units } = head;
  for (let skipped = 0; skipped < (frame + frames) % frames; skipped++) {
    skipToItem();
    head = readHead(scanner);
  }
  if (head.count * head.columns.length > text.length)
    scanner.fail(`the file is too short for the ${head.count} atoms that this frame claims.`);
  return { ...readRows(scanner, head), units, frames };
}

/** A box that leans is given by its edges, since tilt factors cannot describe one that has turned. */
function boxLines({ box, edges, periodic }: DumpFrame): string[] {
  const flags = periodic.map((repeats) => (repeats ? "pp" : "ff")).join(" ");
  const [form, rows] =
    edges && leans(edges)
      ? [`abc origin ${flags}`, AXES.map((axis) => [...columnAt(edges, axis), box.min[axis]])]
      : [flags, AXES.map((axis) => [box.min[axis], box.max[axis]])];
  return [`ITEM: BOX BOUNDS ${form}`, ...rows.map((row) => row.map((value) => formatNumber(value)).join(" "))];
}

type Rows = Omit<Spheres, "box" | "units">;

function columnsOf(frame: Rows): { names: string[]; values: Float64Array | Uint32Array }[] {
  const groups: [string[], Float64Array | Uint32Array | undefined][] = [
    [["id"], frame.ids],
    [["type"], frame.types],
    [["x", "y", "z"], frame.positions],
    [["radius"], frame.sizes?.map((size) => size / 2)],
    [["density"], frame.densities],
    [VELOCITY, frame.velocities],
    [SPIN, frame.spins],
    [ORIENTATION, frame.orientations],
  ];
  return groups.flatMap(([names, values]) => (values ? [{ names, values }] : []));
}

/**
 * One frame in pieces, with the column names that OVITO knows. Frames that follow one another make a trajectory.
 * Blocks with the same columns, and `count` rows in all, may stand for the frame's own rows.
 */
export function* writeLammpsDump(
  frame: DumpFrame,
  blocks: Iterable<Rows> = [frame],
  count = frame.ids.length,
): Iterable<string> {
  const { units, time } = frame;
  const lines = [
    ...(units ? ["ITEM: UNITS", units] : []),
    ...(time === undefined ? [] : ["ITEM: TIME", formatNumber(time)]),
    ...["ITEM: TIMESTEP", frame.step, "ITEM: NUMBER OF ATOMS", count],
    ...boxLines(frame),
    `ITEM: ATOMS ${columnsOf(frame)
      .flatMap(({ names }) => names)
      .join(" ")}`,
  ];
  for (const block of blocks) {
    const present = columnsOf(block);
    for (let i = 0; i < block.ids.length; i++) {
      const cells: string[] = [];
      for (const { names, values } of present) {
        for (let k = 0; k < names.length; k++) cells.push(formatNumber(values[names.length * i + k]));
      }
      if (lines.length >= LINES_PER_PIECE) yield `${lines.splice(0).join("\n")}\n`;
      lines.push(cells.join(" "));
    }
  }
  yield `${lines.join("\n")}\n`;
}
