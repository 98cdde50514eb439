// npm run bench -- [NAME ...] [--peers DIR] [--record]. Keep the machine otherwise idle.
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { setFlagsFromString } from "node:v8";
import { rounded } from "../src/engine/words.js";
import { replaceFile } from "../src/run/disk.js";
import { type Measurement, type Measurements, performancePage } from "./page.js";
import type { Entry } from "./target.js";
import { TOPICS } from "./topics.js";

const [RECORD, PAGE] = ["bench/measurements.json", "docs/performance.md"];
const ENTRIES = new Map(TOPICS.flatMap(({ entries }) => Object.entries(entries)));
const MACHINE = `${cpus().length} cores of an ${cpus()[0].model}, under Node ${process.versions.node}`;

async function measure({ run, targets = {} }: Entry, peers: string): Promise<Measurement> {
  const folder = mkdtempSync(join(tmpdir(), "grainworks-bench-"));
  try {
    const figures = Object.entries(await run({ folder, peers }));
    const lost = Object.keys(targets).find((what) => !figures.some(([own]) => own === what));
    if (lost) throw new Error(`No figure is named "${lost}", though it has a target.`);
    const shortened = (value: number): number => (Number.isInteger(value) ? value : rounded(value, 4));
    return { machine: MACHINE, figures: Object.fromEntries(figures.map(([what, value]) => [what, shortened(value)])) };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** The other benchmarks keep the figures that they have. */
function record(name: string, measurement: Measurement): void {
  const earlier: Measurements = existsSync(RECORD) ? JSON.parse(readFileSync(RECORD, "utf8")) : {};
  const all = Object.fromEntries([...ENTRIES.keys()].map((own) => [own, own === name ? measurement : earlier[own]]));
  replaceFile(RECORD, `${JSON.stringify(all, null, 2)}\n`);
  replaceFile(PAGE, performancePage(TOPICS, all));
}

// As the command does.
setFlagsFromString("--no-liftoff");
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { peers: { type: "string", default: "../shared/peers" }, record: { type: "boolean" } },
});
console.log(MACHINE);
for (const name of positionals.length > 0 ? positionals : ENTRIES.keys()) {
  const entry = ENTRIES.get(name);
  if (!entry) throw new Error(`The benchmarks are ${[...ENTRIES.keys()].join(", ")}.`);
  const measurement = await measure(entry, resolve(values.peers));
  for (const [what, value] of Object.entries(measurement.figures)) console.log(`${name}: ${what}: ${value}`);
  if (values.record) record(name, measurement);
}
