import { cpSync, mkdirSync, readdirSync, readFileSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { joinRanks } from "../../src/compute/mpi/open-mpi.js";
import { readSummary } from "../../src/run/folder.js";
import { resume, run } from "../../src/run/run.js";
import { grainworks } from "../cli/command.js";
import { onRanks, startOnRanks, TESTS_MPI } from "../cli/mpirun.js";
import { scratch, summaryOf } from "../run/scratch.js";
import { MAIN_SCENES, OTHER_SCENES } from "./scenes.js";

const tables = (out: string) => ["grains.csv", "series.csv"].map((name) => readFileSync(join(out, name), "utf8"));

function folderWith(scene: object): string {
  const folder = scratch();
  writeFileSync(join(folder, "scene.json"), JSON.stringify(scene));
  return folder;
}

/** The ranks are the children of `mpirun`. */
const ranksOf = (pid: number): number[] =>
  readdirSync(`/proc/${pid}/task`)
    .flatMap((task) => readFileSync(`/proc/${pid}/task/${task}/children`, "utf8").split(" "))
    .filter(Boolean)
    .map(Number);

function isRunning(pid: number): boolean {
  try {
    return !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
  } catch {
    return false;
  }
}

describe.skipIf(!TESTS_MPI)("under Open MPI (needs openmpi-bin)", () => {
  test.skipIf(process.platform !== "linux")(
    "a killed rank loses nothing but the steps since the checkpoint",
    async () => {
      const scene = { ...MAIN_SCENES.pour, measure: [], output: { every: 0.04, checkpoint: 0.01 } };
      const folder = folderWith(scene);
      const [out, alone] = [join(folder, "out"), join(folder, "alone")];
      /** Kills one of the ranks after a checkpoint beyond this step, and returns the step of that checkpoint. */
      async function killOne(
        count: number,
        victim: "first" | "other",
        after: number,
        ...args: string[]
      ): Promise<number> {
        const { child, exit } = startOnRanks(count, folder, ...args, "--threads", "1");
        while (!(readSummary(out)?.steps > after) && child.exitCode === null) await sleep(2);
        const [ranks, { steps }] = [ranksOf(child.pid), summaryOf(out)];
        const lock = readdirSync(out).find((name) => name.startsWith(".lock-"));
        process.kill(
          ranks.find((pid) => (lock.split("-")[3] === String(pid)) === (victim === "first")),
          "SIGKILL",
        );
        const killedAt = performance.now();
        expect(await exit).not.toBe(0);
        // `mpirun` may exit while the last rank that it has killed is still dying.
        while (ranks.some(isRunning) && performance.now() - killedAt < 30_000) await sleep(10);
        expect(performance.now() - killedAt).toBeLessThan(30_000);
        expect(summaryOf(out)).toMatchObject({ status: "interrupted", ranks: count });
        return steps;
      }
      const first = await killOne(3, "other", 200, "run", "scene.json", "--out", "out");
      const second = await killOne(2, "first", summaryOf(out).steps, "resume", "out");
      expect(second).toBeGreaterThan(first);

      const seen: number[] = [];
      cpSync(out, join(folder, "copy"), { recursive: true });
      await resume(join(folder, "copy"), { threads: 1, onProgress: ({ steps }) => seen.push(steps) });
      expect(seen[0]).toBeGreaterThanOrEqual(second);
      expect(onRanks(2, folder, "resume", "out", "--threads", "1").stdout).toMatch(
        /^Finished .*\nThe results are in out\n$/,
      );
      await run(scene, { out: alone, threads: 1 });
      expect(tables(out)).toEqual(tables(alone));
      // No warning says that an earlier checkpoint had to serve.
      expect(summaryOf(out).warnings).toEqual(summaryOf(alone).warnings);

      const pieces = readdirSync(join(out, "checkpoint")).filter((name) => name.startsWith("pieces-"));
      expect(pieces).toHaveLength(2);
      const newest = pieces.sort((one, other) => one.localeCompare(other, "en", { numeric: true }))[1];
      truncateSync(join(out, "checkpoint", newest, "1.bin"), 100);
      expect(onRanks(2, folder, "resume", "out", "--threads", "1").stderr).toMatch(/went on from the one before/);
      expect(tables(out)).toEqual(tables(alone));
    },
  );

  test("a run that goes unstable says so once, and keeps its output", () => {
    const folder = folderWith({ ...OTHER_SCENES.bonds, run: { steps: 300, step: 0.002 } });
    const { status, stderr } = onRanks(2, folder, "run", "scene.json", "--out", "out", "--threads", "1");
    expect(status).toBe(1);
    expect(stderr.match(/error.*/g)).toEqual([expect.stringMatching(/^error: The run went unstable/)]);
    expect(summaryOf(join(folder, "out")).status).toBe("failed");
    expect(tables(join(folder, "out"))[0].trim().split("\n")).toHaveLength(1 + 72);

    const again = onRanks(2, folder, "run", "scene.json", "--out", "out");
    expect(again.status).toBe(2);
    expect(again.stderr.match(/error.*/g)).toEqual(["error: out: this folder holds an unfinished run."]);
  });

  test("what cannot be divided is refused", () => {
    const { materials, shapes, grains } = OTHER_SCENES.shear;
    const deform = {
      gradient: [
        [1, 0],
        [0, 0.99],
      ],
      boundary: "displacement",
    };
    const folder = folderWith({ dimensions: 2, materials, shapes, grains, run: [{ deform }] });
    const framed = onRanks(2, folder, "run", "scene.json");
    expect(framed.stderr).toMatch(/scene.json:1: .*boundary: a sample in a frame .* cannot be divided/);
    const swept = onRanks(2, folder, "sweep", "scene.json", "--seeds", "2");
    expect(swept.stderr).toMatch(/without `mpirun`/);
    expect([framed.status, swept.status, readdirSync(folder)]).toEqual([2, 2, ["scene.json"]]);
  });
});

test.skipIf(!TESTS_MPI)("a rank that cannot load Open MPI says what to install", () => {
  const folder = folderWith(Object.values(MAIN_SCENES)[0]);
  // An empty file hides the system's own.
  mkdirSync(join(folder, "lib"));
  writeFileSync(join(folder, "lib", "libmpi.so.40"), "");
  vi.stubEnv("LD_LIBRARY_PATH", join(folder, "lib"));
  onTestFinished(() => void vi.unstubAllEnvs());
  expect(grainworks(folder, "check", "scene.json").status).toBe(0);
  vi.stubEnv("OMPI_COMM_WORLD_SIZE", "2");
  const refused = grainworks(folder, "run", "scene.json");
  expect(refused.status).toBe(2);
  expect(refused.stderr).toMatch(/Open MPI could not be loaded.*\n.*apt-get install openmpi-bin/);
});

test("another launcher than Open MPI's is refused, with what to install", () => {
  vi.stubEnv("PMI_SIZE", "2");
  onTestFinished(() => void vi.unstubAllEnvs());
  expect(joinRanks).toThrow(/apt-get install openmpi-bin/);
});
