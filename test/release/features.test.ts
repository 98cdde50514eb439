// Crosses the features, and writes docs/features.md. After a change: npx vitest run test/release/features --update
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { markdownTable } from "../../src/formats/markdown.js";
import { check, InputError, run } from "../../src/index.js";
import { readResults } from "../../validation/simulate.js";
import { onRanks, TESTS_MPI } from "../cli/mpirun.js";
import { scratch } from "../run/scratch.js";

/** What each feature asks for. Two that ask for different values of one thing are alternatives. */
const FEATURES: Record<string, Record<string, unknown>> = {
  discs: { shape: "disc" },
  polygons: { shape: "polygon" },
  spheres: { shape: "sphere" },
  meshes: { shape: "mesh" },
  "hertz-mindlin": { law: "hertz-mindlin" },
  linear: { law: "linear" },
  "overlap-area": { law: "overlap-area" },
  "overlap-volume": { law: "overlap-volume" },
  "facet-pressure": { law: "facet-pressure" },
  soft: { soft: true },
  cell: { cell: true },
  fitted: { coupling: "fitted" },
  cut: { coupling: "cut" },
  immersed: { coupling: "immersed" },
  polymer: { polymer: { viscosity: 20, relaxation_time: 0.1 } },
  "two fluids": { second: { viscosity: 10, tension: 1, start: { above: 0.35 } } },
  "free surface": { surface: { level: 0.55 } },
  periodic: { periodic: true },
  MPI: { ranks: 2 },
};
const SHAPES = {
  disc: { disc: { radius: 0.1 } },
  polygon: { regular_polygon: { corners: 5, radius: 0.1 } },
  sphere: { sphere: { radius: 0.1 } },
  mesh: { cube: { edge: 0.15 } },
};
const SHAPE_OF_LAW = { "overlap-volume": "mesh", "facet-pressure": "mesh" };
const STEPS = 3;

function sceneWith({ law, shape = SHAPE_OF_LAW[law] ?? "disc", soft, cell, periodic, ranks, ...fluid }) {
  const dimensions = ["sphere", "mesh"].includes(shape) ? 3 : 2;
  const point = (x, up) => (dimensions === 2 ? [x, up] : [x, 0, up]);
  const isWet = Object.keys(fluid).length > 0;
  const own = soft && { soft: { nodes: 24 } };
  return {
    dimensions,
    materials: { solid: { density: 1500, young: 1e5, poisson: 0.3 } },
    shapes: { grain: SHAPES[shape] },
    ...(law && { contact: { law } }),
    ...(periodic && { periodic: { x: [0, 0.7] } }),
    ...(isWet && {
      fluid: { density: 1000, viscosity: 20, refine: 0.4, domain: { box: { min: [0, 0], max: [0.7, 0.7] } }, ...fluid },
    }),
    output: { frames: "none" },
    ...(cell
      ? {
          grains: [{ count: 10 ** (dimensions - 1) * (5 - dimensions), ...own }],
          run: [{ prepare: { pressure: 1000 } }],
        }
      : {
          gravity: point(0, -9.81),
          grains: [point(0.2, 0.25), point(0.45, 0.3)].map((position) => ({ position, ...own })),
          walls: isWet ? [] : [{ plane: { normal: point(0, 1) } }],
          run: { steps: STEPS },
        }),
  };
}

/** Why `check` refuses it; or else nothing, once it has taken its first steps. */
async function refusalOf(wishes): Promise<string | undefined> {
  const [scene, home] = [sceneWith(wishes), scratch()];
  try {
    const change = (await check(scene)).warnings.find((warning) => warning.startsWith("fluid.coupling"));
    if (change) return change;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return error.message.split("\n")[0];
  }
  if (wishes.ranks) {
    writeFileSync(join(home, "scene.json"), JSON.stringify(scene));
    const { status, stderr } = onRanks(wishes.ranks, home, "run", "scene.json", "--threads", "1", "--out", "out");
    if (status === 2) return /error: (?:scene.json:\d+: )?(.*)/.exec(stderr)[1];
    expect(status, stderr).toBe(0);
  } else {
    const stop = new AbortController();
    const onProgress = ({ steps }) => steps >= STEPS && stop.abort();
    await run(scene, { out: join(home, "out"), threads: 1, signal: stop.signal, onProgress });
  }
  const { summary, grains } = readResults(join(home, "out"));
  expect(summary.steps).toBeGreaterThanOrEqual(STEPS);
  expect(grains.flatMap(({ position, velocity }) => [...position, ...velocity]).every(Number.isFinite)).toBe(true);
  if (!wishes.cell) expect(grains[0].velocity.some((part) => part < 0)).toBe(true);
  return undefined;
}

const NAMES = Object.keys(FEATURES);
const PAIRS = NAMES.flatMap((one, at) => NAMES.slice(0, at).map((other) => [one, other]));
const marks = new Map<string, string>();
const reasons: string[] = [];

test.skipIf(!TESTS_MPI).each(PAIRS)("%s with %s works, or is refused with a reason", async (one, other) => {
  const areAlternatives = Object.keys(FEATURES[one]).some((key) => key in FEATURES[other]);
  const reason = areAlternatives ? undefined : await refusalOf({ ...FEATURES[one], ...FEATURES[other] });
  if (reason && !reasons.includes(reason)) reasons.push(reason);
  marks.set(`${one} ${other}`, areAlternatives ? "·" : reason ? String(reasons.indexOf(reason) + 1) : "✓");
});

test.skipIf(!TESTS_MPI)("the page says so (needs Open MPI)", async () => {
  const columns = NAMES.slice(0, -1);
  const page = [
    "<!-- Made by test/release/features.test.ts. -->",
    "# What works with what",
    "A small scene was made for each pair. ✓ means that it passed `check` and took its first steps. A number gives the reason\n" +
      "with which it was refused or changed, and · marks two values of one key. Shapes of the same dimensions may be mixed in a scene.",
    markdownTable(
      ["", ...columns],
      NAMES.slice(1).map((one) => [one, ...columns.map((other) => marks.get(`${one} ${other}`) ?? "")]),
    ),
    reasons.map((reason, at) => `${at + 1}. ${reason}`).join("\n"),
  ];
  await expect(`${page.join("\n\n")}\n`).toMatchFileSnapshot("../../docs/features.md");
});
