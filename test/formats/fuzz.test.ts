import { expect, test } from "vitest";
import { writeCheckpoint } from "../../src/formats/checkpoint.js";
import { runCapped } from "./fuzz/capped.js";
import { gmshSample } from "./gmsh-samples.js";
import { TEXT_SAMPLES } from "./text-samples.js";

const BILLION = "1000000000";
const OVER_THE_LIMIT = /calls for 1,000,000,000 .*the limit is/;

const edited = (parser, sound, put, refusal = OVER_THE_LIMIT) => [
  parser,
  `${JSON.stringify(sound)} as ${JSON.stringify(put).slice(0, 40)}`,
  TEXT_SAMPLES[parser].text.replace(sound, put),
  refusal,
];

function withCount(bytes, at) {
  const copy = Buffer.from(bytes);
  copy.writeUInt32LE(1e9, at);
  return copy;
}

const binaryGmsh = gmshSample(4.1, true, 2);
const binaryPly = TEXT_SAMPLES.PLY.text.replace("ascii", "binary_little_endian").replace(/(?<=end_header\n).*/s, "");
const frame = (count) =>
  `<?xml version="1.0"?><Piece NumberOfPoints="${count}"><Points><DataArray type="Float64" Name="position" ` +
  'NumberOfComponents="3" NumberOfTuples="1" offset="0"/></Points><AppendedData encoding="raw">\n_\0\0\0\0' +
  "\n</AppendedData>\n</VTKFile>\n";
const unsealed = (data) => writeCheckpoint(data).subarray(0, -32);
const RESEALED = "checkpoint with a fitting checksum";

/** Each block is a list of the one before it, twice. */
function listBomb() {
  const texts = Array.from({ length: 60 }, (_, at) => (at ? `{"$":["list",${at - 1},${at - 1}]}` : "[0]"));
  const blocks = texts.map((text) => Buffer.from(`${String.fromCharCode(text.length)}\0\0\0${text}`));
  return Buffer.concat([unsealed(0).subarray(0, 20), ...blocks]);
}

const levels = (make) =>
  Array.from({ length: 20 }, (_, at) => `a${at + 1}: &a${at + 1} ${make(Array(9).fill(`*a${at}`))}`);
const ALIAS_BOMB = `{ a0: &a0 x, ${levels((aliases) => `[${aliases}]`).join(", ")} }`;
const MERGE_BOMB = `a0: &a0 { x: 1 }\n${levels((aliases) => `{ <<: [${aliases}] }`).join("\n")}`;
const TEXT_BOMB = `a: &a ${"x".repeat(2e5)}\nb: &b [${Array(300).fill("*a")}]\nc: [${Array(300).fill("*b")}]`;
const ALIAS_CHAIN = `a0: &a0 x\n${Array.from({ length: 99 }, (_, at) => `a${at + 1}: &a${at + 1} [*a${at}]\n`).join("")}`;
const [WRITTEN_OUT, NESTED] = [/once its aliases are written out/, /nested more than 32 deep/];

const REFUSED_AT_ONCE = [
  ["binary STL", "triangles", withCount(new Uint8Array(134), 80), OVER_THE_LIMIT],
  ["binary PLY", "faces", binaryPly.replace("face 4", `face ${BILLION}`), OVER_THE_LIMIT],
  ["binary PLY", "vertices within the limit", binaryPly.replace("vertex 4", "vertex 15000000"), /file ends before/],
  edited("PLY", "vertex 4", `vertex ${BILLION}`),
  edited("PLY", "3 1 3 2", `${BILLION} 1 3 2`, /file ends before/),
  edited("OFF", "4 4", `${BILLION} 4`),
  edited("OFF", "4 4", `4 ${BILLION}`),
  edited("OFF", "3 1 3 2", `${BILLION} 1 3 2`, /a vertex of the face is missing/),
  edited("OBJ", "f 1 2 3", `f 1 2 ${BILLION}`, /uses vertex 1000000000/),
  edited("harmonics", "1,0,0.1", `${BILLION},0,0.1`, /degree is 1000000000, and the limit/),
  edited("Gmsh 2.2", "$Nodes\n3", `$Nodes\n${BILLION}`),
  edited("Gmsh 2.2", "$Elements\n2", `$Elements\n${BILLION}`),
  edited("Gmsh 2.2", "$PhysicalNames\n1", `$PhysicalNames\n${BILLION}`),
  edited("Gmsh 4.1", "$Entities\n0", `$Entities\n${BILLION}`),
  edited("Gmsh 4.1", "1 3 1 3", `1 ${BILLION} 1 3`),
  edited("Gmsh 4.1", "2 1 0 3", `2 1 0 ${BILLION}`),
  edited("Gmsh 4.1", "\n2 1 2 1", `\n2 1 2 ${BILLION}`),
  ["Gmsh 4.1", "binary nodes", withCount(binaryGmsh, binaryGmsh.indexOf("$Nodes\n") + 15), OVER_THE_LIMIT],
  edited("LAMMPS data", "2 atoms", `${BILLION} atoms`),
  edited("LAMMPS data", "2 atoms", "5000000 atoms", /too short for the 5000000 atoms/),
  edited("LAMMPS dump", "ATOMS\n2", `ATOMS\n${BILLION}`),
  edited("LAMMPS dump", "ATOMS\n2", "ATOMS\n5000000", /too short for the 5000000 atoms/),
  ["VTK frame", "points", frame(BILLION), /wrong length of position/],
  ["sweep.json", "seeds", `{"program":"grainworks","keys":[],"cases":[{"values":[]}],"seeds":${BILLION}}`, /damaged/],
  [RESEALED, "a long block", withCount(unsealed([1]), 20), /damaged/],
  [RESEALED, "records", unsealed({ $: ["records", { count: 1e9, columns: [] }] }), /damaged/],
  [RESEALED, "a list in itself", unsealed({ $: ["list", 0] }), /damaged/],
  [RESEALED, "lists of lists", listBomb(), /damaged/],
  [RESEALED, "nesting", unsealed(JSON.parse("[".repeat(1200) + "]".repeat(1200))), /damaged/],
  ...["scene", "calibration"].flatMap((parser) => [
    [parser, "an alias bomb", ALIAS_BOMB, WRITTEN_OUT],
    [parser, "a bomb of merges", MERGE_BOMB, WRITTEN_OUT],
    [parser, "a bomb of one long text", TEXT_BOMB, WRITTEN_OUT],
    [parser, "a chain of aliases", ALIAS_CHAIN, NESTED],
    [parser, "an alias in itself", "a: &a [*a]", /has no anchor/],
    ...["[", "{a: ", "- ", "? "].map((open) => [parser, `nested ${open}`, `a:\n ${open.repeat(1e5)}`, NESTED]),
  ]),
  ["scene", "a set of YAML 1.1", "%YAML 1.1\n---\na: !!omap [b: 1]", /scenes are YAML 1.2/],
  ...["--set", "--vary"].flatMap((parser) => [
    [parser, "an alias bomb", `grains=${ALIAS_BOMB}`, WRITTEN_OUT],
    [parser, "nesting", `grains=${"[".repeat(1e5)}`, NESTED],
    [parser, "a long path", `${"a.".repeat(40)}a=1`, /not a path/],
    [parser, "a far index", `grains.${BILLION}.size=1`, /is a list of 1/],
  ]),
  ["formula", "nesting", `${"(".repeat(1e5)}t${")".repeat(1e5)}`, /may have 1000 characters/],
  ["unit", "a high power", "kg/km^400/m^-397", /too large or too small/],
];

/** A careless reader takes time as the square of their lengths. */
const LONG = [
  ["harmonics", "empty lines", `0 0 1 0${"\n".repeat(2e5)}1 1 0 0`],
  ["measured curve", "a heading of many words", `axial strain,${"a ".repeat(2e3)}\n0,0\n1,1`],
  ["series.csv", "an open quotation mark", `time,"a${"\n".repeat(2e5)}`],
  ["series.csv", "times that go back and forth", `time,a\n${"0,1\n1,2\n".repeat(3e4)}`],
  [
    "STL",
    "one line",
    `facet ${"NORMAL 0 0 0 OUTER LOOP VERTEX 0 0 0 VERTEX 1 0 0 VERTEX 0 1 0 ENDFACET FACET ".repeat(1e4)}`,
  ],
];

test("huge counts, alias bombs and deep nesting are refused at once, under caps on memory and time", () => {
  const inputs = [...REFUSED_AT_ONCE, ...LONG].map(([parser, input, content]) => ({
    parser,
    input,
    bytes: Buffer.from(content).toString("base64"),
  }));
  const outcomes = runCapped({ inputs });
  for (const [at, [parser, input, , refusal]] of REFUSED_AT_ONCE.entries()) {
    expect.soft(outcomes[at].refusal, `${parser}: ${input}`).toMatch(refusal);
    expect.soft(outcomes[at].seconds, `${parser}: ${input}`).toBeLessThan(1);
  }
});

test("damaged files give a result or a refusal that can be read", () => {
  const outcomes = runCapped({ fuzz: { seed: 1, rounds: 10, floods: 0 } });
  expect(outcomes.filter(({ refusal }) => refusal).length).toBeGreaterThan(outcomes.length / 2);
});
