// KILLS=100 gives the full ordeal.
import { spawn, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, rmSync, statfsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import { describe, expect, onTestFinished, test } from "vitest";
import { grainworks, MAIN } from "../cli/command.js";
import { resultFiles, scratch, summaryOf } from "../run/scratch.js";
import { ENGINE_SCENES } from "./scenes.js";

const KILLS = Number(process.env.KILLS ?? 4);
/** A disk that can fill up has to be mounted. */
const CAN_MOUNT = Boolean(process.env.CI) || process.getuid?.() === 0;

const RUN = ["run", "scene.json", "--threads", "1", "--force", "--out"];
const goOn = (out: string): string[] =>
  ["latest.bin", "previous.bin"].some((name) => existsSync(join(out, "checkpoint", name)))
    ? ["resume", out, "--threads", "1"]
    : [...RUN, out];

/** Checkpoints follow each other without a pause, so that many mishaps fall within one. */
function unbroken(scene: object) {
  const home = scratch();
  writeFileSync(join(home, "scene.json"), JSON.stringify({ ...scene, output: { checkpoint: 1e-6 } }));
  const start = performance.now();
  expect(grainworks(home, ...RUN, "whole").status).toBe(0);
  return { home, files: resultFiles(join(home, "whole")), lasted: performance.now() - start };
}

/** The delay counts from its first word, which comes just before it first writes. Resolves to whether it was killed. */
async function killedAfter(delay: number, home: string, args: string[]): Promise<boolean> {
  const child = spawn(process.execPath, [MAIN, ...args], { cwd: home, stdio: ["ignore", "ignore", "pipe"] });
  let said = "";
  child.stderr.on("data", (text) => {
    said += text;
  });
  child.stderr.once("data", () => sleep(delay).then(() => child.kill("SIGKILL")));
  const status = await new Promise((done) => child.on("close", done));
  expect([0, null], said).toContain(status);
  return status === null;
}

describe.each(Object.entries(ENGINE_SCENES))("%s", (_, scene) => {
  test(`${KILLS} kills at random moments change no byte`, { timeout: 60_000 * KILLS }, async () => {
    const { home, files, lasted } = unbroken(scene);
    const out = join(home, "broken");
    const delays = fc.sample(fc.noBias(fc.nat(Math.ceil(lasted / 3))), { seed: 1, numRuns: 20 * KILLS });
    let kills = 0;
    for (const delay of delays) {
      if (await killedAfter(delay, home, goOn(out))) kills++;
      else {
        expect(resultFiles(out)).toEqual(files);
        rmSync(out, { recursive: true });
      }
      if (kills === KILLS) break;
    }
    expect(kills).toBe(KILLS);
    expect(grainworks(home, ...goOn(out)).status).toBe(0);
    expect(resultFiles(out)).toEqual(files);
  });

  test.skipIf(!CAN_MOUNT)("a disk that fills up again and again changes no byte (needs root)", () => {
    const { home, files } = unbroken(scene);
    const disk = join(home, "disk");
    const mount = (options: string) =>
      expect(spawnSync("mount", ["-t", "tmpfs", "-o", options, "tmpfs", disk]).status).toBe(0);
    mkdirSync(disk);
    mount("size=1g");
    onTestFinished(() => void spawnSync("umount", [disk]));
    spawnSync("cp", ["-r", join(home, "whole"), disk]);
    const { blocks, bfree, bsize } = statfsSync(disk);
    rmSync(join(disk, "whole"), { recursive: true });

    const out = join(disk, "broken");
    for (const share of [0.3, 0.6]) {
      mount(`remount,size=${Math.round(share * (blocks - bfree)) * bsize}`);
      const { status, stderr } = grainworks(home, ...goOn(out));
      expect(stderr).toMatch(/Cannot write to.*ENOSPC.*\n.*Make room/);
      expect(status).toBe(1);
    }
    mount("remount,size=1g");
    expect(grainworks(home, ...goOn(out)).status).toBe(0);
    expect(summaryOf(out).status).toBe("finished");
    expect(resultFiles(out)).toEqual(files);
  });
});
