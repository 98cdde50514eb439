import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { CASE_2D1, channel, DRAG_2D1 } from "../../validation/cases/flow/scenes.js";
import { readResults } from "../../validation/simulate.js";
import { type BenchContext, type Benchmark, runPeer } from "../benchmark.js";
import { most, type Topic } from "../target.js";

const MAIN = fileURLToPath(new URL("../../src/cli/main.js", import.meta.url));
const DRAG_ERROR = 1e-5;
const REFINEMENTS = [1, 1.25, 1.5, 1.75, 2, 2.5];
const ROUNDS = 3;
/** FreeFem++ at its best: its coarsest mesh for that error, a polygon of the circle's area, and memory that it keeps. */
const FREEFEM = ["sh", "-c", 'FreeFem++ -nw -v 0 -ne "$0" -n 128 -area 1'];
export const FREEFEM_SETTINGS = {
  OPENBLAS_NUM_THREADS: "1",
  MALLOC_MMAP_MAX_: "0",
  MALLOC_TRIM_THRESHOLD_: "17000000000",
};

/** Of the whole process, user and system [s]. */
function cpuOf(command: string[]): number {
  const times = execFileSync("sh", ["-c", '"$@" >/dev/null 2>&1 && times', "sh", ...command], { encoding: "utf8" });
  const ofChildren = [...times.matchAll(/(\d+)m([\d.]+)s/g)].slice(2);
  return ofChildren.reduce((sum, [, minutes, seconds]) => sum + 60 * Number(minutes) + Number(seconds), 0);
}

/** The public command, with all of its usual output. */
function runChannel({ folder }: BenchContext, refine: number): { cpu: number; error: number; unknowns: number } {
  const [scene, out] = [join(folder, "channel.json"), join(folder, "channel")];
  writeFileSync(scene, JSON.stringify(channel(CASE_2D1, { refine })));
  const cpu = cpuOf([process.execPath, MAIN, "run", scene, "--out", out, "--force", "--threads", "1"]);
  const { series, summary } = readResults(out);
  const drag = 500 * series.fluid_fx[series.fluid_fx.length - 1];
  return { cpu, error: Math.abs(drag / DRAG_2D1 - 1), unknowns: Number(summary.choices["fluid.unknowns"].value) };
}

/** Case 2D-1 on the coarsest mesh that gives the drag to 1e-5. The two programs take turns, and the best run counts. */
const cylinder: Benchmark = async (context) => {
  const refine = REFINEMENTS.find((trial) => runChannel(context, trial).error <= DRAG_ERROR);
  if (refine === undefined) throw new Error(`No mesh gave the drag to ${DRAG_ERROR}.`);
  const rounds = Array.from({ length: ROUNDS }, () => {
    const ours = runChannel(context, refine);
    const { cpu_seconds, drag } = runPeer(context, FREEFEM, "cylinder_drag.edp", FREEFEM_SETTINGS);
    return { ...ours, peerCpu: Object(cpu_seconds).total, peerError: Math.abs(drag / DRAG_2D1 - 1) };
  });
  const cpu = Math.min(...rounds.map((round) => round.cpu));
  const peerCpu = Math.min(...rounds.map((round) => round.peerCpu));
  const [{ unknowns, error, peerError }] = rounds;
  return {
    refine,
    unknowns,
    "error of the drag": error,
    "FreeFem++'s error": peerError,
    "CPU of the whole process [s]": cpu,
    "FreeFem++'s, without its start": peerCpu,
    "ours over FreeFem++'s": cpu / peerCpu,
  };
};

export const FLOW: Topic = {
  title: "Flow",
  entries: {
    cylinder: {
      about: "Schäfer and Turek's case 2D-1, to an error of 1e-5 in the drag",
      run: cylinder,
      targets: { "ours over FreeFem++'s": most(0.5, 0.2) },
    },
  },
  notes: `Our time is the whole command's, with its start, mesh, frames and report. Each program's best of three runs counts. Three
factorisations and their analysis take a quarter, and assembly, meshing, setting up and the report about a tenth each.

From here on, the peer is FreeFem++'s assembly and solution of one Stokes flow with as many velocity and pressure unknowns. Both counts
include the values that boundaries fix. Our steps include their contacts, new meshes and factors.`,
};
