// npm run bench -- [CASE ...] [--peers DIR]. Keep the machine otherwise idle.
import { mkdtempSync, rmSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { setFlagsFromString } from "node:v8";
import type { Benchmark } from "./benchmark.js";
import { triaxialOf } from "./cell/triaxial.js";
import { CUT_BENCHMARKS } from "./cut/index.js";
import { cubes, nuts } from "./dry/polyhedra.js";
import { million, sizeRatio, spheres } from "./dry/spheres.js";
import { grains, size, threads, vertices } from "./dry/stones.js";
import { EXTRUSION_BENCHMARKS } from "./extrusion/index.js";
import { FITTED_BENCHMARKS } from "./fitted/index.js";
import { FLOW_BENCHMARKS } from "./flow/index.js";
import { FRAME_BENCHMARKS } from "./frame/index.js";
import { IMMERSED_BENCHMARKS } from "./immersed/index.js";
import { PHASE_BENCHMARKS } from "./phases/index.js";
import { RANK_BENCHMARKS } from "./ranks/index.js";
import { SOFT_BENCHMARKS } from "./soft/index.js";
import { SPARSE_BENCHMARKS } from "./sparse/index.js";

const BENCHMARKS: Record<string, Benchmark> = {
  grains,
  vertices,
  threads,
  size,
  spheres,
  million,
  sizeRatio,
  cubes,
  nuts,
  triaxial: triaxialOf(10_000),
  ...RANK_BENCHMARKS,
  ...FRAME_BENCHMARKS,
  ...SOFT_BENCHMARKS,
  ...SPARSE_BENCHMARKS,
  ...FLOW_BENCHMARKS,
  ...FITTED_BENCHMARKS,
  ...CUT_BENCHMARKS,
  ...IMMERSED_BENCHMARKS,
  ...EXTRUSION_BENCHMARKS,
  ...PHASE_BENCHMARKS,
};

// As the command does.
setFlagsFromString("--no-liftoff");
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { peers: { type: "string", default: "../shared/peers" } },
});
console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.version}`);
for (const name of positionals.length > 0 ? positionals : Object.keys(BENCHMARKS)) {
  if (!Object.hasOwn(BENCHMARKS, name)) throw new Error(`The benchmarks are ${Object.keys(BENCHMARKS).join(", ")}.`);
  const folder = mkdtempSync(join(tmpdir(), "grainworks-bench-"));
  try {
    const figures = await BENCHMARKS[name]({ folder, peers: resolve(values.peers) });
    for (const [what, value] of Object.entries(figures))
      console.log(`${name}: ${what}: ${Number(value.toPrecision(4))}`);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
