import { checkCount, MAX_SPHERES } from "../limits.js";
import { parseDecimal } from "../number.js";
import { Scanner } from "../scanner.js";
import { decodeText, quoted } from "../text.js";
import { checkedId, checkedPositive, register, type Spheres } from "./spheres.js";

const REMEDY = "Give a data file of atom style sphere, whose atoms are: id type diameter density x y z.";
const SPHERE_STYLES = ["sphere", "granular"];
const IMAGE_FLAGS = 3;
/** Seven values of one digit, each with a space. */
const SHORTEST_ROW = 14;

const isSectionName = (line: string): boolean => /^[a-z]/i.test(line);

/** Leaves the scanner on the name of the first section. */
function readHeader(scanner: Scanner): Pick<Spheres, "box"> & { count: number } {
  // These bounds are the defaults of LAMMPS.
  const min: [number, number, number] = [-0.5, -0.5, -0.5];
  const max: [number, number, number] = [0.5, 0.5, 0.5];
  let count: number | undefined;
  for (;;) {
    scanner.needLine("the section Atoms");
    const line = scanner.rest();
    const isTitle = count === undefined && isSectionName(line) && !/^atoms\s*(?:#|$)/i.test(line);
    if (scanner.line === 1 || isTitle) continue;
    if (isSectionName(line)) break;
    const keyword = line
      .toLowerCase()
      .split(/[\s#]+/)
      .find((word) => word && Number.isNaN(parseDecimal(word)));
    const axis = ["xlo", "ylo", "zlo"].indexOf(keyword ?? "");
    if (keyword === "atoms") {
      count = scanner.count("the count of atoms");
      checkCount(count, MAX_SPHERES, "spheres", scanner.place);
    } else if (axis >= 0) [min[axis], max[axis]] = [scanner.number("a bound"), scanner.number("a bound")];
    else if (keyword === "avec") scanner.fail("boxes given by edge vectors are not read.");
  }
  if (count === undefined) scanner.fail('the header has no line such as "100 atoms".');
  return { count, box: { min, max } };
}

function nextRow(scanner: Scanner, section: string, row: number, count: number): void {
  if (!scanner.nextLine() || isSectionName(scanner.rest())) {
    scanner.fail(`the section ${section} ends after ${row} of its ${count} rows.`);
  }
}

function readVector(scanner: Scanner, into: Float64Array, index: number, what: string): void {
  for (let k = 0; k < 3; k++) into[3 * index + k] = scanner.number(what);
}

function readAtoms(scanner: Scanner, count: number, indexOfId: Map<number, number>): Omit<Spheres, "box"> {
  const [ids, types] = [new Uint32Array(count), new Uint32Array(count)];
  const [sizes, densities, positions] = [1, 1, 3].map((width) => new Float64Array(width * count));
  for (let i = 0; i < count; i++) {
    nextRow(scanner, "Atoms", i, count);
    ids[i] = register(indexOfId, scanner.number("the id"), scanner);
    types[i] = checkedId(scanner.number("the type"), "type", scanner);
    sizes[i] = checkedPositive(scanner.number("the diameter"), "diameter", scanner);
    densities[i] = checkedPositive(scanner.number("the density"), "density", scanner);
    readVector(scanner, positions, i, "a coordinate");
    const extra = scanner.words().length;
    if (extra !== 0 && extra !== IMAGE_FLAGS) scanner.fail(`this row has ${7 + extra} values instead of 7 or 10.`);
  }
  return { ids, types, sizes, densities, positions };
}

function readVelocities(scanner: Scanner, indexOfId: Map<number, number>): Pick<Spheres, "velocities" | "spins"> {
  const count = indexOfId.size;
  const [velocities, spins] = [new Float64Array(3 * count), new Float64Array(3 * count)];
  const given = new Uint8Array(count);
  for (let row = 0; row < count; row++) {
    nextRow(scanner, "Velocities", row, count);
    const id = scanner.number("the id");
    const i = indexOfId.get(id) ?? scanner.fail(`no atom has the id ${id}.`);
    if (given[i]++) scanner.fail(`the atom ${id} has two velocities.`);
    readVector(scanner, velocities, i, "a velocity");
    if (scanner.hasWord()) readVector(scanner, spins, i, "a spin");
  }
  return { velocities, spins };
}

/** A data file of LAMMPS or LIGGGHTS in the atom style `sphere`. Image flags are passed over. */
export function readLammpsData(bytes: Uint8Array, file: string): Spheres {
  const text = decodeText(bytes);
  const scanner: Scanner = new Scanner(text, file, REMEDY);
  const { count, box } = readHeader(scanner);
  if (count > text.length / SHORTEST_ROW) scanner.fail(`the file is too short for the ${count} atoms that it claims.`);
  const header = text.split("\n", scanner.line).join("\n");
  const units = /\bunits\s*=\s*(\w+)/i.exec(header)?.[1].toLowerCase();
  const indexOfId = new Map<number, number>();
  let atoms: Omit<Spheres, "box"> | undefined;
  let hasMasses = false;
  for (let more = true; more; ) {
    const style = /#\s*(\S+)/.exec(scanner.rest())?.[1].toLowerCase();
    const section = scanner.words().join(" ").toLowerCase();
    if (section === "masses") hasMasses = true;
    if (section === "atoms") {
      if (atoms) scanner.fail("the file has two sections named Atoms.");
      if (style && !SPHERE_STYLES.includes(style)) scanner.fail(`the atom style is ${quoted(style)}, not sphere.`);
      if (!style && hasMasses) scanner.fail("masses are given by type, so these atoms are not spheres.");
      atoms = readAtoms(scanner, count, indexOfId);
    } else if (section === "velocities") {
      if (!atoms) scanner.fail("the section Velocities comes before Atoms.");
      atoms = { ...atoms, ...readVelocities(scanner, indexOfId) };
    }
    for (more = scanner.nextLine(); more && !isSectionName(scanner.rest()); more = scanner.nextLine()) {
      if (section === "atoms" || section === "velocities") scanner.fail(`the header promises only ${count} atoms.`);
    }
  }
  if (!atoms) scanner.fail("the file has no section named Atoms.");
  return { ...atoms, box, units };
}
