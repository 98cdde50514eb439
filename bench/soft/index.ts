import { Random } from "../../src/compute/random.js";
import type { FieldSource } from "../../src/engine/fields.js";
import type { Scene } from "../../src/index.js";
import { loadScene } from "../../src/scene/load.js";
import { createEngine } from "../../src/scene/simulation.js";
import { JELLY, MEAN_NODES, PACKED, SIZE, STEP, sandOutline, sandScene } from "../../validation/cases/soft/sand.js";
import { type Benchmark, type Cost, start, timeSteps, total } from "../benchmark.js";
import { most, type Topic } from "../target.js";

/** The baseline is timed for a few steps in the middle of each part of the run. */
const PARTS = 12;
const BASELINE_STEPS = 2;
const ALL_STEPS = 1800;

/** The paper's second example, whole; and from the same states, with a fresh global factorisation at every iteration. */
const softSand: Benchmark = async () => {
  const scene = sandScene();
  const fresh = loadScene({ ...scene, solver: { factors: "fresh" } }).simulation;
  const engine = start(scene);
  const [costs, baseline]: Cost[][] = [[], []];
  while (!engine.finished) {
    costs.push(timeSteps(engine, ALL_STEPS / PARTS / 2));
    const twin = createEngine(fresh, { threads: 1, state: engine.save() });
    baseline.push(timeSteps(twin, BASELINE_STEPS));
    await twin.close();
    costs.push(timeSteps(engine, ALL_STEPS / PARTS / 2));
  }
  const nodes = ((engine as FieldSource).fields?.()[0].nodes.length ?? 0) / 2;
  const freshCpu = (total(baseline).cpu * engine.steps) / (PARTS * BASELINE_STEPS);
  await engine.close();
  return {
    nodes,
    steps: engine.steps,
    "CPU [s]": total(costs).cpu,
    "CPU with a fresh global factorisation at every iteration [s]": freshCpu,
    "fresh over kept": freshCpu / total(costs).cpu,
  };
};

const SHAPES = 20;
/** From centre to centre at the start, over the size: just clear at any angle. */
const PITCH = 1.33;
/** The squeeze takes long steps [s]. The shear takes the paper's, and is timed after its first few. */
const SQUEEZING_STEPS = 40;
const SQUEEZING_STEP = 1.5;
const UNTIMED_STEPS = 2;
const SHEARING_STEPS = 8;
const SHEAR_RATE = 2e-3;

/** A square of such grains is squeezed evenly to the same solid fraction, and is then sheared. */
function squeezed(across: number, rows: number): Scene {
  const random = new Random(1);
  const pitch = PITCH * SIZE.mean;
  const [width, height] = [(across + 0.5) * pitch, (0.87 * (rows - 1) + 1) * pitch];
  const duration = SQUEEZING_STEPS * SQUEEZING_STEP;
  const shrinking = 1 - Math.sqrt((across * rows * Math.PI * SIZE.mean ** 2) / (4 * PACKED * width * height));
  const grains = Array.from({ length: across * rows }, (_, id) => {
    const row = Math.floor(id / across);
    const position = [
      ((id % across) + 0.5 + (row % 2) / 2) * pitch - width / 2,
      (0.87 * row + 0.5) * pitch - height / 2,
    ];
    const velocity = position.map((part) => (-shrinking * part) / duration);
    return {
      shape: `sand${random.index(SHAPES)}`,
      size: SIZE.mean,
      angle: random.uniform(0, 7),
      position,
      velocity,
      soft: { nodes: Math.round(MEAN_NODES) },
    };
  });
  const walls = [
    [1, 0],
    [-1, 0],
    [0, 1],
    [0, -1],
  ].map(([x, y]) => {
    const point = [(-x * width) / 2, (-y * height) / 2];
    const shearing = [point[0], -point[1]].map((part) => SHEAR_RATE * (1 - shrinking) * part);
    const motion = [
      { slide: point.map((part) => (-shrinking * part) / duration), until: duration },
      { slide: shearing, from: duration },
    ];
    return { plane: { point, normal: [x, y] }, motion };
  });
  return {
    dimensions: 2,
    materials: { jelly: { ...JELLY, rayleigh: { ...JELLY.rayleigh, mass: 0 } } },
    shapes: Object.fromEntries(
      Array.from({ length: SHAPES }, (_, nth) => [`sand${nth}`, { polygon: { points: sandOutline(random) } }]),
    ),
    grains,
    walls,
    run: [
      { steps: SQUEEZING_STEPS, step: SQUEEZING_STEP },
      { steps: UNTIMED_STEPS + SHEARING_STEPS, step: STEP },
    ],
  };
}

const softSize: Benchmark = async () => {
  const figures: Record<string, number> = {};
  const costs: Cost[][] = [];
  for (const [across, rows] of [
    [10, 10],
    [25, 40],
  ]) {
    const engine = start(squeezed(across, rows));
    const [squeezing, shearing] = [
      timeSteps(engine, SQUEEZING_STEPS + UNTIMED_STEPS),
      timeSteps(engine, SHEARING_STEPS),
    ];
    costs.push([total([squeezing, shearing]), shearing]);
    figures[`${across * rows} grains, CPU of a step in shear [s]`] = shearing.cpu / SHEARING_STEPS;
    figures[`${across * rows} grains, share of the boundary in contact`] =
      engine.measure().get("boundary_in_contact") ?? 0;
    await engine.close();
  }
  const [few, many] = costs;
  return { ...figures, "ratio, whole run": many[0].cpu / few[0].cpu, "ratio, in shear": many[1].cpu / few[1].cpu };
};

export const SOFT_GRAINS: Topic = {
  title: "Soft grains",
  entries: {
    softSand: {
      about: "Mollon's second example: 100 grains are settled, squeezed and sheared",
      run: softSand,
      targets: { "CPU [s]": most(1200, 120) },
    },
    softSize: {
      about: "100 and 1,000 such grains at the same packing",
      run: softSize,
      targets: { "ratio, in shear": most(20) },
    },
  },
  notes: `The time with fresh factors is scaled up from two steps at each of twelve states of the run, and includes assembling and ordering the
matrix. The example takes 4.3 iterations a step, and each grain gets new factors 17 times in all. In the packed
bed, about a quarter of the time goes to the contacts' factorisation, a third to passes through the grains' factors, and a fifth to
their stresses. Friction doubles the contacts' unknowns, and takes more rounds to settle them.`,
};
