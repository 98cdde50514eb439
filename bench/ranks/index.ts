// One run on several ranks of this machine, over shared memory and the loopback address only.
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { Scene } from "../../src/index.js";
import { readSummary } from "../../src/run/folder.js";
import { ownCommand } from "../../src/run/sweep/member.js";
import { type BenchContext, type Benchmark, grainTable } from "../benchmark.js";
import { BED, LAYER_HEIGHT, lammpsLattice, millions, PITCH, periodic } from "../dry/spheres.js";
import { least, type Topic } from "../target.js";
import type { StepCost } from "./probe.js";

const LOCAL = [
  ...["--allow-run-as-root", "--oversubscribe"],
  ...["--mca", "pml", "ob1", "--mca", "btl", "self,vader", "--mca", "oob_tcp_if_include", "lo"],
];
/** The peer's bed, with 100,000 spheres. */
const [SIDE, LAYERS, STEPS] = [50, 40, 2000];
/** The run of the projection: each rank has a cube of the same bed, and so 26 neighbours. */
const PROJECTED = { grains: 1e8, ranks: 1000, neighbours: 26 };
/** Round figures for a cluster's network, which are assumed: [s] and [bytes/s]. */
const NETWORK = { latency: 5e-6, bandwidth: 1e9 };

const onRanks = (count: number, { folder }: BenchContext, ...command: string[]): string =>
  execFileSync("mpirun", ["-n", String(count), ...LOCAL, ...command], {
    cwd: folder,
    env: { ...process.env, OMP_NUM_THREADS: "1" },
    encoding: "utf8",
    stdio: ["ignore", "pipe", "pipe"],
  });

const probe = <Found>(count: number, context: BenchContext, ...words: string[]): Found =>
  JSON.parse(onRanks(count, context, process.execPath, fileURLToPath(new URL("probe.js", import.meta.url)), ...words));

function sceneFile({ folder }: BenchContext, scene: Scene): string {
  const file = join(folder, "scene.json");
  writeFileSync(file, JSON.stringify(scene));
  return file;
}

const bedFile = (context: BenchContext, steps: number): string =>
  sceneFile(context, {
    ...BED,
    periodic: periodic(SIDE * PITCH),
    grains: [{ from: grainTable(context, "x,y,z,size", lammpsLattice(SIDE, LAYERS)) }],
    run: { steps, step: 1e-5 },
    output: { every: 1, frames: "none" },
  });

/** By the clock, and for the steps alone, as LAMMPS's loop time is. Needs two idle cores. */
const ranks: Benchmark = async (context) => {
  const scene = bedFile(context, STEPS);
  const [one, two] = [1, 2].map((count) => {
    onRanks(count, context, ...ownCommand(), "run", scene, "--out", "run", "--force", "--threads", "1");
    return readSummary(join(context.folder, "run"))?.wall_seconds ?? Number.NaN;
  });
  const sizes = Object.entries({ nx: SIDE, nz: LAYERS, steps: STEPS }).flatMap(([name, value]) => [
    "-var",
    name,
    `${value}`,
  ]);
  const [peerOne, peerTwo] = [1, 2].map((count) => {
    const log = onRanks(count, context, "lmp", "-in", join(context.peers, "spheres.lammps"), "-log", "none", ...sizes);
    return Number(/^Loop time of (\S+)/m.exec(log)?.[1]);
  });
  return {
    "one rank [s]": one,
    "two ranks [s]": two,
    "speed of two over one": one / two,
    "LAMMPS on one [s]": peerOne,
    "LAMMPS on two [s]": peerTwo,
    "its speed of two over one": peerOne / peerTwo,
    "LAMMPS's time over ours, on two": peerTwo / two,
  };
};

const rankMemory: Benchmark = async (context) => {
  const scene = sceneFile(context, millions(1));
  return Object.fromEntries(
    [1, 2, 4].map((count) => [
      `peak of a rank, of ${count} [MB]`,
      Math.max(...probe<number[]>(count, context, "memory", scene, "run")) / 1e6,
    ]),
  );
};

const rankCapacity: Benchmark = async (context) => {
  const count = 5;
  const scene = sceneFile(context, millions(count, 10));
  const peaks = probe<number[]>(count, context, "memory", scene, "run");
  const { grains = 0, steps = 0 } = readSummary(join(context.folder, "run")) ?? {};
  return {
    grains,
    steps,
    "peak of a rank [GiB]": Math.max(...peaks) / 2 ** 30,
    "sum of the ranks' peaks [GiB]": peaks.reduce((sum, peak) => sum + peak) / 2 ** 30,
  };
};

/** The factor that fits y = factor · x best, by the relative misses. */
const proportion = (points: number[][]): number =>
  points.reduce((sum, [x, y]) => sum + x / y, 0) / points.reduce((sum, [x, y]) => sum + (x / y) ** 2, 0);

/** Fits the model of docs/mpi.md. The result for 1,000 ranks is a projection. */
const rankModel: Benchmark = async (context) => {
  const scene = bedFile(context, STEPS / 4);
  const costs = [1, 2, 4].map((count) => probe<StepCost>(count, context, "steps", scene));
  const [[, latency], ...longer] = probe<number[][]>(2, context, "messages");
  const perByte = proportion(longer.slice(-3).map(([bytes, time]) => [bytes, time - latency]));
  const perBody = proportion(costs.map(({ grains, ghosts, cpu }) => [grains + ghosts, cpu]));
  const misfit = Math.max(...costs.map(({ grains, ghosts, cpu }) => Math.abs((perBody * (grains + ghosts)) / cpu - 1)));
  const bytesPerGhost = proportion(costs.slice(1).map(({ ghosts, bytes }) => [ghosts, bytes]));
  // Two ranks meet at two planes across the period, each the side by the height of the bed. Depths are in spacings.
  const spacing = Math.cbrt(PITCH * PITCH * LAYER_HEIGHT);
  const depth = (costs[1].ghosts * spacing ** 2) / (2 * SIDE * PITCH * LAYERS * LAYER_HEIGHT);

  const own = PROJECTED.grains / PROJECTED.ranks;
  const ghosts = (Math.cbrt(own) + 2 * depth) ** 3 - own;
  const messages = PROJECTED.neighbours + 2 * Math.log2(PROJECTED.ranks) + costs[1].deals * PROJECTED.ranks;
  const stepTime = (wait: number, each: number): number =>
    perBody * (own + ghosts) + wait * messages + each * bytesPerGhost * ghosts;
  const [near, far] = [stepTime(latency, perByte), stepTime(NETWORK.latency, 1 / NETWORK.bandwidth)];
  return {
    "compute for a grain or ghost [ns]": 1e9 * perBody,
    "its greatest misfit": misfit,
    "depth of the ghosts, in spacings": depth,
    "bytes for a ghost in a step": bytesPerGhost,
    "all-to-all calls in a step": costs[1].deals,
    "latency [µs]": 1e6 * latency,
    "bandwidth [GB/s]": 1e-9 / perByte,
    "projected ghosts of a rank": ghosts,
    "projected messages of a rank in a step": messages,
    "projected step, with this latency and bandwidth [ms]": 1e3 * near,
    "projected efficiency with them": (perBody * own) / near,
    "projected step, on the assumed network [ms]": 1e3 * far,
    "projected efficiency on it": (perBody * own) / far,
  };
};

export const RANKS: Topic = {
  title: "Many ranks",
  entries: {
    ranks: {
      about: "100,000 spheres settle for 2,000 steps, on idle cores",
      run: ranks,
      targets: { "speed of two over one": least(1.7) },
    },
    rankMemory: { about: "A whole run of a million spheres", run: rankMemory },
    rankCapacity: {
      about: "Five million touching spheres on five ranks",
      run: rankCapacity,
      targets: { "sum of the ranks' peaks [GiB]": least(4) },
    },
    rankModel: {
      about: "The constants of [the cost model](mpi.md#a-projection-for-100-million-grains), and its projection",
      run: rankModel,
    },
  },
  notes:
    "Ranks talk through shared memory. The times of `ranks` are by the clock and for the steps alone, as LAMMPS's loop time is.",
};
