import { existsSync, readdirSync, readFileSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { joinRanks } from "../../src/compute/mpi/open-mpi.js";
import { readSummary } from "../../src/run/folder.js";
import { resume, run } from "../../src/run/run.js";
import { onRanks, startOnRanks, TESTS_MPI } from "../cli/mpirun.js";
import { scratch, summaryOf } from "../run/scratch.js";
import { MAIN_SCENES, OTHER_SCENES } from "./scenes.js";

const tables = (out: string) => ["grains.csv", "series.csv"].map((name) => readFileSync(join(out, name), "utf8"));

function folderWith(scene: object): string {
  const folder = scratch();
  writeFileSync(join(folder, "scene.json"), JSON.stringify(scene));
  return folder;
}

/** The ranks are the children of `mpirun`, in the order of their ids. */
const ranksOf = (pid: number): number[] =>
  readdirSync(`/proc/${pid}/task`)
    .flatMap((task) => readFileSync(`/proc/${pid}/task/${task}/children`, "utf8").split(" "))
    .filter(Boolean)
    .map(Number);

describe.skipIf(!TESTS_MPI)("under Open MPI (needs openmpi-bin)", () => {
  test.skipIf(process.platform !== "linux")(
    "a killed rank loses nothing but the steps since the checkpoint",
    async () => {
      const scene = { ...MAIN_SCENES.pour, measure: [], output: { every: 0.04, checkpoint: 0.01 } };
      const folder = folderWith(scene);
      const [out, alone] = [join(folder, "out"), join(folder, "alone")];
      const { child, exit } = startOnRanks(3, folder, "run", "scene.json", "--out", "out", "--threads", "1");
      while (!(readSummary(out)?.steps > 300) && child.exitCode === null) await sleep(2);
      const ranks = ranksOf(child.pid);
      process.kill(ranks.at(-1), "SIGKILL");
      const killedAt = performance.now();
      expect(await exit).not.toBe(0);
      expect(performance.now() - killedAt).toBeLessThan(30_000);
      const isRunning = (pid) => existsSync(`/proc/${pid}`) && !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
      expect(ranks.filter(isRunning)).toEqual([]);
      expect(summaryOf(out)).toMatchObject({ status: "interrupted", ranks: 3 });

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
      expect((await resume(out, { threads: 1 })).warnings.at(-1)).toMatch(/went on from the one before/);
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

test("another launcher than Open MPI's is refused, with what to install", () => {
  vi.stubEnv("PMI_SIZE", "2");
  onTestFinished(() => void vi.unstubAllEnvs());
  expect(joinRanks).toThrow(/apt-get install openmpi-bin/);
});
