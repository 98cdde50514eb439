// Runs the sinking disc under every coupling, and writes the table into docs/immersed.md. Then `npm run format`.
import { readFileSync, writeFileSync } from "node:fs";
import { tuneCompilers } from "../src/cli/compiler.js";
import { FLUID_ELEMENTS, IMMERSED_METHODS } from "../src/flow/immersed/setup.js";
import { markdownTable } from "../src/formats/markdown.js";
import { fromShare, history, waver } from "../validation/cases/fitted/scenes.js";
import type { FluidEntry } from "../validation/cases/flow/scenes.js";
import { elasticDisc, SINKING } from "../validation/cases/immersed/scenes.js";
import { mean } from "../validation/cases/support/figures.js";

const PAGE = "docs/immersed.md";
const TABLE = /(<!-- scripts\/coupling-table\.ts writes this table -->\n\n)(?:\|.*\n)+/;
const RUN = { duration: 2, step: 0.025 };
/** The share of the run after which the speed is terminal. */
const SETTLED = 0.75;
const NAMES = { q2q1: "Q2Q1", q1q1: "Q1Q1", nurbs: "NURBS" };

const ways: [string, Partial<FluidEntry>][] = [
  ["`fitted`", { coupling: "fitted" }],
  ["`cut`", { coupling: "cut" }],
  ...IMMERSED_METHODS.flatMap((method) =>
    FLUID_ELEMENTS.map((element): [string, Partial<FluidEntry>] => [
      `${method.toUpperCase()}, ${NAMES[element]}`,
      { immersed: { method, element } },
    ]),
  ),
];

const percent = (share: number): string => `${(100 * share).toFixed(2).replace("-", "−")}%`;

tuneCompilers();
const rows: string[][] = [];
for (const [name, fluid] of ways) {
  const before = process.cpuUsage();
  const series = await history(elasticDisc(fluid, RUN));
  const { user, system } = process.cpuUsage(before);
  const speeds = fromShare(series, "vy", SETTLED).map((velocity) => -velocity);
  const error = mean(speeds) / SINKING.inertial.speed - 1;
  rows.push([
    name,
    mean(speeds).toFixed(5),
    percent(error),
    percent(waver(speeds)),
    ((user + system) / 1e6).toFixed(0),
  ]);
  console.log(rows[rows.length - 1].join("  "));
}
const table = markdownTable(["coupling", "speed [m/s]", "error", "wavering", "CPU [s]"], rows);
writeFileSync(PAGE, readFileSync(PAGE, "utf8").replace(TABLE, `$1${table}\n`));
