import { spawn, spawnSync } from "node:child_process";
import { onTestFinished } from "vitest";
import { MAIN } from "./command.js";

/** With CI set, the tests of MPI never skip. */
export const TESTS_MPI = Boolean(process.env.CI) || spawnSync("mpirun", ["--version"]).status === 0;

/** Shared memory and the loopback address only, and more ranks than cores. */
const LOCAL = [
  ...["--allow-run-as-root", "--oversubscribe", "--bind-to", "none"],
  ...["--mca", "pml", "ob1", "--mca", "btl", "self,vader", "--mca", "oob_tcp_if_include", "lo"],
];

/** Ranks sleep as they wait, unless a test has set this variable to 0. */
const waiting = () => ["--mca", "mpi_yield_when_idle", process.env.OMPI_MCA_mpi_yield_when_idle ?? "1"];

const argumentsOf = (ranks: number, args: string[]) => [
  "-n",
  String(ranks),
  ...LOCAL,
  ...waiting(),
  process.execPath,
  ...args,
];

/** Runs a script on some ranks, to its end. */
export const scriptOnRanks = (ranks: number, cwd: string, ...args: string[]) =>
  spawnSync("mpirun", argumentsOf(ranks, args), { cwd, encoding: "utf8", timeout: 240_000 });

/** The same for the built command. */
export const onRanks = (ranks: number, cwd: string, ...args: string[]) => scriptOnRanks(ranks, cwd, MAIN, ...args);

/** Starts it, and ends it with the test at the latest. */
export function startOnRanks(ranks: number, cwd: string, ...args: string[]) {
  const child = spawn("mpirun", argumentsOf(ranks, [MAIN, ...args]), { cwd, stdio: "ignore" });
  onTestFinished(() => void child.kill("SIGTERM"));
  return { child, exit: new Promise<number | null>((done) => child.on("exit", done)) };
}
