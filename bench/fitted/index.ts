import type { Engine } from "../../src/engine/engine.js";
import type { FieldSource } from "../../src/engine/fields.js";
import type { Scene } from "../../src/index.js";
import { mean } from "../../validation/cases/support/figures.js";
import { type BenchContext, type Benchmark, type Cost, runPeer, start, timeSteps, total } from "../benchmark.js";
import { FREEFEM_SETTINGS } from "../flow/index.js";
import { most, type Topic } from "../target.js";

const SIZE = 6e-3;
const SPACING = 8e-3;
/** Two velocities at each node, and a pressure at a quarter of them or more. */
const UNKNOWNS_AT_NODE = 2.25;
/** The peer's mesh with this many segments round its cylinder has about this many unknowns. */
const PEER_MESH = { segments: 256, unknowns: 56_700 };
const STEPS_BETWEEN_LOOKS = 20;

/** Polygons in the fluid of Ng's section 6.3, which sink from a lattice. */
function sinkingRows([across, up]: [number, number], run: Scene["run"], core?: number): Scene {
  return {
    dimensions: 2,
    gravity: [0, -9.81],
    materials: { grain: { density: 5000, young: 1e6, friction: 0.3 } },
    shapes: { grain: { random_polygon: { size: SIZE } } },
    grains: [
      { lattice: { spacing: SPACING, counts: [across, up], origin: [SPACING / 2, SPACING / 2] }, angle: "random" },
    ],
    fluid: { viscosity: 1, core, domain: { box: { min: [0, 0], max: [across * SPACING, (up + 1) * SPACING] } } },
    run,
  };
}

const unknownsOf = (engine: Engine & FieldSource): number =>
  (UNKNOWNS_AT_NODE * (engine.fields?.()[0].nodes.length ?? Number.NaN)) / 2;

/** Of assembly and solution, scaled to just this many unknowns [s]. The best of three counts. */
export function stokesSolve(context: BenchContext, unknowns: number): number {
  const segments = 4 * Math.round((PEER_MESH.segments / 4) * Math.sqrt(unknowns / PEER_MESH.unknowns));
  const command = ["sh", "-c", `FreeFem++ -nw -v 0 -ne "$0" -n ${segments} -area 1`];
  const costs = [0, 1, 2].map(() => {
    const peer = runPeer(context, command, "confined_cylinder.edp", FREEFEM_SETTINGS);
    const { assembly, solve } = Object(peer.cpu_seconds);
    return ((assembly + solve) * unknowns) / peer.unknowns;
  });
  return Math.min(...costs);
}

/** 252 polygons until they rest. */
const settlingWith =
  (core?: number): Benchmark =>
  async (context) => {
    const engine = start(sinkingRows([18, 14], { until: "rest" }, core));
    const [costs, sizes]: [Cost[], number[]] = [[], []];
    while (!engine.finished) {
      costs.push(timeSteps(engine, STEPS_BETWEEN_LOOKS));
      sizes.push(unknownsOf(engine));
    }
    const { steps, time } = engine;
    await engine.close();
    const { cpu } = total(costs);
    const peer = stokesSolve(context, mean(sizes));
    return {
      "time to rest [s]": time,
      steps,
      unknowns: mean(sizes),
      "CPU [s]": cpu,
      "CPU of a step [s]": cpu / steps,
      "FreeFem++'s Stokes solve [s]": peer,
      "ours over FreeFem++'s": cpu / steps / peer,
      "the same, in the dearest 20 steps": Math.max(...costs.map((cost) => cost.cpu)) / STEPS_BETWEEN_LOOKS / peer,
    };
  };

/** The same steps for both, in which the lowest rows land. */
const fittedCrowds: Benchmark = async () => {
  const [warming, timed] = [4, 16];
  const costs: number[] = [];
  for (const counts of [
    [25, 10],
    [50, 50],
  ] as [number, number][]) {
    const engine = start(sinkingRows(counts, { steps: warming + timed, step: 0.02 }, 0.72));
    timeSteps(engine, warming);
    costs.push(timeSteps(engine, timed).cpu / timed);
    await engine.close();
  }
  return {
    "CPU of a step, 250 grains [s]": costs[0],
    "CPU of a step, 2,500 grains [s]": costs[1],
    ratio: costs[1] / costs[0],
    "peak memory [GB]": process.resourceUsage().maxRSS / 1e6,
  };
};

const SETTLING = { "CPU [s]": most(1200, 120), "ours over FreeFem++'s": most(1) };

export const GRAINS_IN_FLUID: Topic = {
  title: "Grains in a fluid",
  entries: {
    sedimentation: {
      about: "252 polygons with a `core` of 0.72, until rest",
      run: settlingWith(0.72),
      targets: SETTLING,
    },
    sedimentationWithoutShadow: {
      about: "The same with no `core`, whose bed drains slowly",
      run: settlingWith(),
      targets: SETTLING,
    },
    fittedCrowds: {
      about: "250 and 2,500 grains, while the lowest rows land",
      run: fittedCrowds,
      targets: { ratio: most(20) },
    },
  },
  notes: `Polygons of 6 mm and 5,000 kg/m³ sink from a lattice in a liquid of 1 Pa s, as in Ng's section 6.3, which took up to four weeks.
About three fifths of the time go to Jacobians and their factors, and a fifth to remeshing. Grains far stiffer than these 1 MPa
make the dry steps the greater part: their number grows as the root of \`young\`.`,
};
