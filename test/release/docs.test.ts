import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { MESH_WRITERS } from "../../src/formats/mesh/index.js";
import { sphereMesh } from "../../src/shape/sphere-mesh.js";
import { grainworks, MAIN } from "../cli/command.js";
import { scratch } from "../run/scratch.js";

const PAGES = [
  "README.md",
  ...readdirSync("docs", { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(".md"))
    .map((name) => join("docs", name)),
];

const blocksOf = (page: string, language: string): string[] =>
  [...readFileSync(page, "utf8").matchAll(new RegExp(`^\`\`\`${language}\\n(.*?)^\`\`\``, "gms"))].map(
    ([, block]) => block,
  );

/** What follows `grainworks` on each line of the page's shell blocks. */
const commandsOf = (page: string): string[] =>
  blocksOf(page, "sh").flatMap((block) =>
    [...block.matchAll(/^(?:mpirun .*?)?grainworks (.*)/gm)].map(([, rest]) => rest),
  );

async function type(command: string, folder: string): Promise<void> {
  const shell = ["-c", `exec "$0" "$1" ${command}`, process.execPath, MAIN];
  if (!command.startsWith("view")) {
    const { status, stderr } = spawnSync("bash", shell, { cwd: folder, encoding: "utf8" });
    expect(status, `${command}\n${stderr}`).toBe(0);
    return;
  }
  const viewer = spawn("bash", shell, { cwd: folder, stdio: ["ignore", "pipe", "inherit"] });
  try {
    const [url] = await Promise.race([once(viewer.stdout, "data"), once(viewer, "close")]);
    expect((await fetch(String(url).trim())).status, command).toBe(200);
  } finally {
    viewer.kill();
  }
}

test("the tutorial's commands work as they stand", async () => {
  const folder = scratch();
  writeFileSync(join(folder, "drop.yaml"), blocksOf("docs/tutorial.md", "yaml")[0]);
  expect(commandsOf("docs/tutorial.md").length).toBeGreaterThan(5);
  for (const command of commandsOf("docs/tutorial.md")) await type(command, folder);
});

test("so do those for running, for shapes and for the viewer", async () => {
  const folder = scratch();
  writeFileSync(join(folder, "stone.stl"), MESH_WRITERS.get("stl")(sphereMesh(600)));
  mkdirSync(join(folder, "runs"));
  for (const command of commandsOf("docs/running.md")) await type(command, folder);
  await type("run stones.yaml --set grains.0.count=3", folder);
  for (const command of ["docs/shapes.md", "docs/viewer.md"].flatMap(commandsOf)) await type(command, folder);
});

test("every command on every page, those that take hours too, has the flags that it is given", () => {
  const commands = PAGES.flatMap(commandsOf).map((command) => command.replace(/\s#.*/, "").split(/\s+/));
  for (const name of new Set(commands.map(([name]) => name))) {
    const help = grainworks(".", name, "--help").stdout;
    expect(help).toContain(`Usage: grainworks ${name}`);
    const flags = commands.filter(([own]) => own === name).flatMap((words) => words.filter((word) => /^--/.test(word)));
    for (const flag of flags) expect(help).toMatch(new RegExp(`${flag.split("=")[0]}\\s`));
  }
});

const anchorsOf = (page: string): string[] =>
  [...readFileSync(page, "utf8").matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\p{L}\d _-]/gu, "")
      .replaceAll(" ", "-"),
  );

test.each(PAGES)("the links and paths in %s lead somewhere", (page) => {
  const text = readFileSync(page, "utf8");
  const deadLinks = [...text.matchAll(/\]\(([^):#]*)(?:#([^)]*))?\)/g)].filter(([, file, anchor]) => {
    const target = file ? join(dirname(page), file) : page;
    return !existsSync(target) || (anchor && !anchorsOf(target).includes(anchor));
  });
  const deadPaths = [...text.matchAll(/`((?:src|test|validation|bench|scripts|examples)\/[\w./-]*)`/g)].filter(
    ([, path]) => !existsSync(path),
  );
  expect([...deadLinks, ...deadPaths].map(([whole]) => whole)).toEqual([]);
});
