import { expect, test } from "vitest";
import { readLammpsData } from "../../src/formats/lammps/data.js";
import { readLammpsDump, writeLammpsDump } from "../../src/formats/lammps/dump.js";
import { bytesOf, dataBytes, hasData, reference, refusal } from "./support.js";

const DATA_FILE = `2 balls, units = si
2 atoms
2 atom types
0 4 xlo xhi
-1 1 ylo yhi
0 8 zlo zhi

Atoms # sphere

7 2 0.5 2500 1 0 3 0 1 0
3 1 0.25 1000 2 0.5 4 0 0 0

Velocities

3 1 2 3 4 5 6
7 -1 0 0 0 0 9
`;
const frame = (step, columns, rows, box = "pp pp ff\n0 4\n-1 1\n0 8") =>
  `ITEM: TIMESTEP\n${step}\nITEM: NUMBER OF ATOMS\n${rows.length}\nITEM: BOX BOUNDS ${box}\nITEM: ATOMS ${columns}\n${rows.join("\n")}\n`;
const data = (text) => readLammpsData(bytesOf(text), "a.data");
const dump = (text, index = undefined) => readLammpsDump(bytesOf(text), "a.dump", index);

test("a data file gives diameters, and velocities by id", () => {
  expect(data(DATA_FILE)).toEqual({
    ids: Uint32Array.of(7, 3),
    types: Uint32Array.of(2, 1),
    sizes: Float64Array.of(0.5, 0.25),
    densities: Float64Array.of(2500, 1000),
    positions: Float64Array.of(1, 0, 3, 2, 0.5, 4),
    velocities: Float64Array.of(-1, 0, 0, 1, 2, 3),
    spins: Float64Array.of(0, 0, 9, 4, 5, 6),
    box: { min: [0, -1, 0], max: [4, 1, 8] },
    units: "si",
  });
});

test.each([
  ["# sphere", "# full", /a.data:8: the atom style is "full"/],
  ["2 atoms", "3 atoms", /ends after 2 of its 3 rows/],
  ["2 atoms", "1 atoms", /a.data:11: .*only 1 atoms/],
  ["2 atoms", "1000000000 atoms", /limit/],
  ["3 1 0.25", "7 1 0.25", /a.data:11: the id 7 is used twice/],
  ["0.25", "0", /a.data:11: the diameter is 0/],
])("a data file with %j as %j is refused", (sound, damaged, message) => {
  expect(refusal(() => data(DATA_FILE.replace(sound, damaged)))).toMatch(message);
});

test("any frame of a dump is read, the last unless told", () => {
  const text = [0, 10, 20].map((step) => frame(step, "id x y z radius", [`1 ${step} 0 0 0.5`])).join("");
  expect(dump(text)).toMatchObject({ step: 20, frames: 3, sizes: Float64Array.of(1), periodic: [true, true, false] });
  expect([0, 1, -2].map((index) => dump(text, index).positions[0])).toEqual([0, 10, 10]);
  expect(refusal(() => dump(text, 3))).toMatch(/no frame 3/);
  expect(refusal(() => dump(text.slice(0, -8)))).toMatch(/a.dump:30: .*\n.*earlier frame/);
  expect(dump(text.slice(0, -8), -2).step).toBe(10);
});

test("scaled, unwrapped and tilted coordinates, and density from mass", () => {
  const at = (columns, row, box = undefined) => [...dump(frame(0, columns, [row], box)).positions];
  expect(at("xs ys zs", "0.25 0.5 0.5")).toEqual([1, 0, 4]);
  expect(at("element zu yu xu", "Si 3 2 9")).toEqual([9, 2, 3]);
  expect(at("xsu ysu zsu", "1.25 0.5 0.5", "xy xz yz pp pp pp\n0 6 2\n-1 1 0\n0 8 0")).toEqual([6, 0, 4]);
  expect(dump(frame(0, "x y z diameter mass", [`0 0 0 2 ${4 * Math.PI}`])).densities[0]).toBeCloseTo(3, 14);
});

test("a box that leans and has turned is written by its edges, and scales positions by them", () => {
  const box = "abc origin pp pp pp\n4 1 0 -1\n2 3 0 0\n0 0.5 8 2";
  const read = dump(frame(0, "xs ys zs", ["0.5 1 0.25"], box));
  expect([...read.positions]).toEqual([3, 3.625, 4]);
  expect([...writeLammpsDump(read)].join("")).toContain(`ITEM: BOX BOUNDS ${box}\n`);
});

test("a written dump reads back to the bit", () => {
  const orientations = Float64Array.of(1, 0, 0, 0, Math.SQRT1_2, 0, Math.SQRT1_2, 0);
  const written = { ...data(DATA_FILE), orientations, step: 5, time: 1 / 3, periodic: [false, true, false] };
  const twice = Buffer.from(
    [...writeLammpsDump({ ...written, step: 0, time: 0 }), ...writeLammpsDump(written)].join(""),
  );
  expect(readLammpsDump(twice, "a.dump")).toEqual({ ...written, frames: 2 });
});

test.skipIf(!hasData).each([
  ["formats/liggghts_spheres.data", readLammpsData],
  ["formats/liggghts_spheres.dump", readLammpsDump],
])("%s agrees with its reference (needs ../shared/data)", (name, read) => {
  const { sizes } = read(dataBytes(name), name);
  const { count, radius_min, radius_max, sum_of_sphere_volumes } = reference[name];
  expect([sizes.length, Math.min(...sizes) / 2, Math.max(...sizes) / 2]).toEqual([count, radius_min, radius_max]);
  expect(sizes.reduce((sum, d) => sum + (Math.PI * d ** 3) / 6, 0) / sum_of_sphere_volumes).toBeCloseTo(1, 12);
});
