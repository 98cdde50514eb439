// interface.txt lists every name that users may rely on. Add new ones to it, and never take one out.
import { appendFileSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import * as library from "../../src/index.js";
import { entryOutline, sceneOutline, variants } from "../../src/scene/schema/outline.js";
import { grainworks } from "../cli/command.js";

function keysOf(outline, path: string): string[] {
  return variants(outline).flatMap((own) => [
    ...(own.enum ?? []).map((value) => `${path} = ${value}`),
    ...Object.entries(own.properties ?? {}).flatMap(([key, entry]) => [
      `${path}.${key}`,
      ...keysOf(entry, `${path}.${key}`),
    ]),
    ...(own.additionalProperties ? keysOf(own.additionalProperties, `${path}.*`) : []),
    // A list of entries has the keys of one entry alone.
    ...(entryOutline(own, 0) ? keysOf(entryOutline(own, 0), path) : []),
  ]);
}

function commands(): string[] {
  const listed = grainworks(".", "--help").stdout.split("Commands:")[1];
  return [...listed.matchAll(/^ {2}(\w+)/gm)].flatMap(([, name]) => [
    `grainworks ${name}`,
    ...[...grainworks(".", "help", name).stdout.matchAll(/^ {2}(--[\w-]+)/gm)].map(
      ([, flag]) => `grainworks ${name} ${flag}`,
    ),
  ]);
}

test("every export, command, flag, scene key and choice is pinned, and none has gone", () => {
  const offered = new Set([
    ...Object.keys(library).map((name) => `export ${name}`),
    ...commands(),
    ...keysOf(sceneOutline(), "scene"),
  ]);
  const pinned = new Set(readFileSync("test/release/interface.txt", "utf8").split("\n").filter(Boolean));
  expect([...pinned].filter((name) => !offered.has(name)).join("\n"), "these have gone").toBe("");
  const unpinned = [...offered].filter((name) => !pinned.has(name)).sort();
  if (process.env.PIN_NAMES) appendFileSync("test/release/interface.txt", unpinned.map((name) => `${name}\n`).join(""));
  else expect(unpinned.join("\n"), "PIN_NAMES=1 adds these").toBe("");
});
