// Runs on each rank of a job. The first prints a line of JSON: `probe.js steps SCENE`, `probe.js memory SCENE FOLDER`
// or `probe.js messages`.
import { tuneCompilers } from "../../src/cli/compiler.js";
import { joinRanks } from "../../src/compute/mpi/open-mpi.js";
import { ALONE, type Ranks } from "../../src/compute/mpi/ranks.js";
import { totalOf } from "../../src/compute/total.js";
import type { LedEngine } from "../../src/rigid/engine.js";
import { run } from "../../src/run/run.js";
import { loadScene } from "../../src/scene/load.js";

/** Means over the ranks, for one step. */
export interface StepCost {
  /** Outside the calls of MPI [s]. */
  cpu: number;
  grains: number;
  ghosts: number;
  bytes: number;
  /** Calls in which every rank addresses every other. */
  deals: number;
}

const MESSAGE_BYTES = [8, 1e3, 1e4, 1e5, 3e5, 1e6];
const ROUNDS = 500;

function cpuSeconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

function stepCost(ranks: Ranks, scene: string): StepCost {
  const used = { cpu: 0, bytes: 0, deals: 0 };
  function timed<Result>(call: () => Result): Result {
    used.cpu -= cpuSeconds();
    const result = call();
    used.cpu += cpuSeconds();
    return result;
  }
  const watched: Ranks = {
    ...ALONE,
    rank: ranks.rank,
    size: ranks.size,
    reduce: (numbers, how) => timed(() => ranks.reduce(numbers, how)),
    gather: (numbers) => timed(() => ranks.gather(numbers)),
    deal(numbers) {
      used.deals++;
      return timed(() => ranks.deal(numbers));
    },
    swap(outgoing, incoming) {
      for (const { data } of outgoing) used.bytes += data.byteLength;
      timed(() => ranks.swap(outgoing, incoming));
    },
  };
  const engine = loadScene(scene, {}, watched).start(1) as LedEngine;
  Object.assign(used, { cpu: 0, bytes: 0, deals: 0 });
  const start = cpuSeconds();
  engine.advance({ time: Infinity, steps: Infinity });
  const cpu = cpuSeconds() - start - used.cpu;
  const { ownCount, division } = engine.system;
  const mean = (own: number): number => totalOf(ranks, [own], Number) / ranks.size;
  return {
    cpu: mean(cpu / engine.steps),
    grains: mean(ownCount),
    ghosts: mean(division?.ghostCount ?? 0),
    bytes: mean(used.bytes / engine.steps),
    deals: used.deals / engine.steps,
  };
}

/** For two ranks: the bytes of a message each way, and the median time [s] of the swap. */
function messageTimes(ranks: Ranks): [number, number][] {
  return MESSAGE_BYTES.map((bytes) => {
    const [outgoing, incoming] = [0, 1].map(() => [{ rank: 1 - ranks.rank, data: new Uint8Array(bytes).fill(1) }]);
    const times = new Float64Array(ROUNDS).map(() => {
      const start = performance.now();
      ranks.swap(outgoing, incoming);
      return (performance.now() - start) / 1000;
    });
    return [bytes, times.sort()[ROUNDS / 2]];
  });
}

/** The most that each rank holds in a whole run, output included [bytes]. */
async function peakMemory(ranks: Ranks, scene: string, out: string): Promise<number[]> {
  await run(scene, { out, threads: 1, force: true, ranks });
  return [...ranks.gather(Float64Array.of(1024 * process.resourceUsage().maxRSS))];
}

tuneCompilers();
const ranks = joinRanks() ?? ALONE;
const [what, scene, out] = process.argv.slice(2);
const found =
  what === "steps"
    ? stepCost(ranks, scene)
    : what === "memory"
      ? await peakMemory(ranks, scene, out)
      : messageTimes(ranks);
if (ranks.rank === 0) console.log(JSON.stringify(found));
ranks.finalize();
