// Runs the parsers in a process of their own, whose heap, buffers and time are capped.
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { buildSync } from "esbuild";

export interface Job {
  /** Each names one of the parsers, and has its bytes in base 64. */
  inputs?: { parser: string; input: string; bytes: string }[];
  /** So many damaged and flooded files for each parser, or `only` for one. */
  fuzz?: { seed: number; rounds: number; floods: number; only?: string };
}

export interface Outcome {
  parser: string;
  input: string;
  refusal?: string;
  /** Of CPU. */
  seconds: number;
  /** A crash, a hang, or a refusal that cannot be read. */
  fault?: string;
}

const HEAP_MB = 400;
/** Of the heap and all buffers together, touched or not. Linux enforces it. */
const DATA_MB = 800;
const WHOLE_JOB_MS = 280_000;

/** Throws if any input has a fault, and then keeps those inputs in a folder that it names. */
export function runCapped(job: Job): Outcome[] {
  const folder = mkdtempSync(join(tmpdir(), "grainworks-fuzz-"));
  // Within the package, where its imports resolve.
  const outfile = `dist/fuzz-${process.pid}.js`;
  const entryPoints = ["test/formats/fuzz/child.ts"];
  buildSync({ entryPoints, outfile, bundle: true, platform: "node", format: "esm", packages: "external" });
  writeFileSync(join(folder, "job.json"), JSON.stringify(job));
  const command = [process.execPath, `--max-old-space-size=${HEAP_MB}`, outfile, folder];
  const script = `ulimit -c 0; ulimit -d ${1024 * DATA_MB}; exec "$@"`;
  const { status, signal, stderr, error } = spawnSync("sh", ["-c", script, "sh", ...command], {
    timeout: WHOLE_JOB_MS,
  });
  rmSync(outfile);

  const death = error
    ? `The job as a whole failed: ${error.message}`
    : `The process ended with ${signal ?? status}: ${String(stderr).slice(0, 1000)}`;
  const log = readFileSync(join(folder, "log.jsonl"), { encoding: "utf8", flag: "a+" });
  const outcomes = log
    .split("\n")
    .slice(1)
    .map((line): Outcome => {
      const [name, outcome] = line.split("\t");
      return { ...JSON.parse(name), ...(outcome ? JSON.parse(outcome) : { fault: death }) };
    });
  const faults = outcomes.flatMap(({ parser, input, fault }) => (fault ? `${parser}, ${input}: ${fault}` : []));
  if (faults.length > 0 || status !== 0) throw new Error(`The inputs are in ${folder}\n${faults.join("\n") || death}`);
  rmSync(folder, { recursive: true });
  return outcomes;
}
