// interface.txt lists every name that users may rely on. Add new ones to it, and never take one out.
// The columns and keys that every run of an engine writes are pinned by the stored runs.
import { appendFileSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import * as library from "../../src/index.js";
import { entryOutline, sceneOutline, variants } from "../../src/scene/schema/outline.js";
import { follow } from "../../validation/cases/support/follow.js";
import { grainworks } from "../cli/command.js";
import { ENGINE_SCENES } from "./scenes.js";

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

const { rigid, soft, flow, fitted } = ENGINE_SCENES;
const OF_GRAINS = [
  "porosity",
  "bulk_density",
  "coordination",
  "forces",
  "fabric",
  "stress",
  "flow",
  "repose",
  "mixing",
];

/** These ask for the columns that no stored run has. */
const ASKING = [
  {
    ...rigid,
    measure: [
      { name: "MEASURE", what: OF_GRAINS, between: "shapes" },
      { name: "GATE", what: "flow", through: { normal: [0, 0, 1] } },
    ],
    outlets: [{ name: "OUTLET", below: -1 }],
  },
  { shapes: { ball: { sphere: { radius: 0.01 } } }, grains: [{}], run: { steps: 1, bonds: { strength: 1e6 } } },
  {
    ...soft,
    grains: [{ position: [0, 0.2], soft: { nodes: 30, probes: { PROBE: [0, 0.2] }, holds: [{ name: "HOLD" }] } }],
  },
  {
    ...flow,
    periodic: { x: [0, 0.6] },
    fluid: { ...flow.fluid, probes: { PROBE: [0.3, 0.3] } },
    measure: [{ name: "MEASURE", what: ["pore_pressure", "permeability"] }],
  },
  { ...fitted, fluid: { ...fitted.fluid, surface: { level: 0.5, gauges: { GAUGE: 0.3 } } } },
];

async function columnsOf(scene): Promise<string[]> {
  const [row] = await follow(scene, { isOver: () => true }, (engine) => engine.measure());
  return [...row.keys()].filter((name) => !/^(left|right|bottom|top)_/.test(name)).map((name) => `series.csv ${name}`);
}

test("every export, command, flag, scene key, choice and column is pinned, and none has gone", async () => {
  const offered = new Set([
    ...Object.keys(library).map((name) => `export ${name}`),
    ...commands(),
    ...keysOf(sceneOutline(), "scene"),
    ...(await Promise.all(ASKING.map(columnsOf))).flat(),
  ]);
  const pinned = new Set(readFileSync("test/release/interface.txt", "utf8").split("\n").filter(Boolean));
  expect([...pinned].filter((name) => !offered.has(name)).join("\n"), "these have gone").toBe("");
  const unpinned = [...offered].filter((name) => !pinned.has(name)).sort();
  if (process.env.PIN_NAMES) appendFileSync("test/release/interface.txt", unpinned.map((name) => `${name}\n`).join(""));
  else expect(unpinned.join("\n"), "PIN_NAMES=1 adds these").toBe("");
});
