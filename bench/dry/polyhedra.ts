import type { Scene } from "../../src/index.js";
import { type Benchmark, grainTable, microsecondsEach, runPeer, start, timeSteps, total, YADE } from "../benchmark.js";
import { looseLattice, settle } from "./settling.js";

const EDGE = 0.024177;
/** Latham's cubes, as in Table 1 of Smeets et al. (2015). */
const WOOD: Pick<Scene, "materials" | "contact"> = {
  materials: { wood: { density: 653, friction: 0.5, restitution: 0.25 } },
  contact: { law: "facet-pressure", stiffness: 3e7 },
};

/** 648 cubes settle in a box. Yade takes many minutes over that, so it is timed on its dense start, which is cheaper. */
export const cubes: Benchmark = async (context) => {
  const { dense } = settle(
    start({
      ...WOOD,
      gravity: [0, 0, -9.81],
      shapes: { cube: { cube: { edge: EDGE } } },
      grains: [{ from: grainTable(context, "x,y,z,qw,qx,qy,qz", looseLattice(648, 0.25, 0.042, 0.017)) }],
      walls: [{ box: { min: [0, 0, 0], max: [0.25, 0.25, 2] } }],
      run: { until: "rest" },
    }),
  );
  const yade = runPeer(context, YADE, "cubes_yade.py", { SHORT: "1" });
  return {
    "µs per dense grain-step": microsecondsEach(dense),
    "Yade's": yade.dense_us_per_grain_step,
    "Yade's over ours": yade.dense_us_per_grain_step / microsecondsEach(dense),
  };
};

/** The drum turns for 0.8 s at four times the paper's step, while the grains land and the slope builds up. */
const START_UP = { steps: 5000, step: 1.6e-4 };
const TURNS = 30;
const STEPS_PER_TURN = 32;

/** A slice of the paper's drum, 0.4 m across at 2 rad/s and at its step, with 200 grains of the cubes' volume. */
function drum(shape: NonNullable<Scene["shapes"]>[string]): Scene {
  const axis = { from: [0, 0, 0], to: [0, 0, 0.2] } satisfies Record<string, [number, number, number]>;
  return {
    ...WOOD,
    gravity: [0, -9.81, 0],
    shapes: { shape },
    grains: [{ size: EDGE * Math.cbrt(6 / Math.PI), count: 200, region: { cylinder: { ...axis, radius: 0.195 } } }],
    walls: [{ cylinder: { ...axis, radius: 0.2, caps: true }, motion: { spin: 2 } }],
    run: [START_UP, { steps: 8000, step: 4e-5 }],
  };
}

/** The two drums are timed by turns, so that a change in the machine's speed affects both alike. */
export const nuts: Benchmark = async () => {
  const drums = [{ cube: { edge: 1 } }, { nut: { width: 1 } }].map((shape) => start(drum(shape)));
  for (const engine of drums) timeSteps(engine, START_UP.steps + 10 * STEPS_PER_TURN);
  const turns = Array.from({ length: TURNS }, () => drums.map((engine) => timeSteps(engine, STEPS_PER_TURN)));
  const [ofCubes, ofNuts] = drums.map((_, index) => microsecondsEach(total(turns.map((turn) => turn[index]))));
  return { "µs per grain-step, cubes": ofCubes, "nuts over cubes": ofNuts / ofCubes };
};
