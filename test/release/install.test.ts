// Both routes by which a user installs, into an empty folder outside the checkout. The git route takes the last commit.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { chmodSync, mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, onTestFinished, test } from "vitest";
import { scratch, summaryOf } from "../run/scratch.js";

const CHECKOUT = resolve(".");
/** Root may write anywhere, so another user tries the read-only install. */
const USER = process.getuid?.() === 0 ? { uid: 65534, gid: 65534 } : {};

const PROGRAM = `import { run, type Scene, type Summary } from "grainworks";

const scene: Scene = {
  gravity: [0, 0, -10],
  shapes: { die: { cube: { edge: "16 mm" } } },
  grains: [{ position: [0, 0, 1] }],
  run: { duration: 0.01 },
};
// @ts-expect-error: the types know the scene's keys.
export const wrong: Scene = { gravety: [0, 0, -10] };
const summary: Summary = await run(scene, { out: "from a program" });
console.log(summary.status);
`;

function call(cwd: string, [command, ...args]: string[], user = {}): string {
  const { status, stdout, stderr } = spawnSync(command, args, { cwd, encoding: "utf8", ...user });
  expect(status, stdout + stderr).toBe(0);
  return stdout;
}

function packed(folder: string): string {
  const said = call(CHECKOUT, ["npm", "pack", "--ignore-scripts", "--silent", "--pack-destination", folder]);
  return join(folder, said.trim().split("\n").at(-1));
}

test.each([
  ["a packed file", packed],
  ["a git URL", () => `git+${pathToFileURL(CHECKOUT)}`],
])(
  "installed from %s, it pours grains, shows them and serves a typed program",
  { timeout: 1_200_000 },
  async (_, source) => {
    const home = scratch();
    const [installed, work] = ["données d'essai", "mes grains né"].map((name) => join(home, name));
    for (const folder of [installed, work]) mkdirSync(folder);
    chmodSync(home, 0o755);
    chmodSync(work, 0o777);
    writeFileSync(join(installed, "package.json"), '{ "type": "module" }');
    call(installed, ["npm", "install", "--no-audit", "--no-fund", "--prefer-offline", source(home)]);
    const held = readdirSync(join(installed, "node_modules/grainworks"), { recursive: true, encoding: "utf8" });
    expect(held.filter((name) => /^(dist\/)?(test|bench|scripts|validation)\b|\.map$|^src\b/.test(name))).toEqual([]);

    writeFileSync(join(installed, "program.ts"), PROGRAM);
    const tsc = join(CHECKOUT, "node_modules/.bin/tsc");
    call(installed, [tsc, "--strict", "--module", "nodenext", "--target", "es2022", "program.ts"]);
    call(home, ["chmod", "-R", "a-w,a+rX", installed]);
    onTestFinished(() => void spawnSync("chmod", ["-R", "u+w", installed]));

    const command = join(installed, "node_modules/.bin/grainworks");
    expect(call(work, [process.execPath, join(installed, "program.js")], USER)).toBe("finished\n");
    call(work, [command, "validate", "incline"], USER);
    call(work, [command, "init", "stones"], USER);
    call(work, [command, "run", "stones.yaml", "--threads", "2", "--set", "grains.0.count=5"], USER);
    expect(summaryOf(join(work, "runs/stones"))).toMatchObject({ status: "finished", grains: 5, warnings: [] });

    const viewer = spawn(command, ["view", "runs/stones"], { cwd: work, stdio: ["ignore", "pipe", "ignore"], ...USER });
    onTestFinished(() => void viewer.kill());
    const url = String(await once(viewer.stdout, "data")).trim();
    const page = await (await fetch(url)).text();
    const script = await fetch(new URL(/<script[^>]* src="([^"]+)"/.exec(page)[1], url));
    expect((await script.text()).length).toBeGreaterThan(1e5);
  },
);
