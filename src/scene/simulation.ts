import type { Ranks } from "../compute/mpi/ranks.js";
import type { Choice, Engine, EngineOptions } from "../engine/engine.js";
import { InputError } from "../engine/errors.js";
import { CUT } from "../flow/cut/cut-fluid.js";
import { createFlowEngine } from "../flow/engine.js";
import { withUndisturbed } from "../flow/extrusion/undisturbed.js";
import { FITTED } from "../flow/fitted/fitted-fluid.js";
import { createImmersedEngine } from "../flow/immersed/engine.js";
import { TWO_FLUIDS } from "../flow/phases/coupling.js";
import { createRidingEngine } from "../flow/riding/engine.js";
import type { FlowSetup } from "../flow/setup.js";
import { createRigidEngine } from "../rigid/engine.js";
import type { RigidSetup } from "../rigid/setup.js";
import type { TriangleMesh } from "../shape/mesh.js";
import { createSoftEngine } from "../soft/engine.js";
import type { SoftSetup } from "../soft/setup.js";
import { mumpsCrew, type SolverKind } from "../sparse/index.js";

/** In two dimensions it has no triangles, but two points for each piece of its line. */
export interface WallDrawing extends TriangleMesh {
  segments?: Uint32Array;
}

/** What the output needs to name and draw the grains of any engine. */
export interface Scenery {
  /** In two dimensions every surface is flat, at z = 0, and faces +z. */
  dimensions: 2 | 3;
  /** Each about its centroid, at a size of 1. The surface of a `round` one stands for a true sphere or disc. */
  shapes: { name: string; surface: TriangleMesh; round?: boolean }[];
  materials: string[];
  /** Each wall where it stands at the start, cut off where it is endless. */
  walls: (WallDrawing & { name?: string })[];
}

export interface OutputSettings {
  /** [s]; chosen from `length` when absent. */
  every?: number;
  frames: "points" | "surfaces" | "none";
  /** Whether to write a LAMMPS dump too. */
  dump?: boolean;
  /** [s] by the clock. */
  checkpoint: number;
}

/** `setup` has the grains as a dry scene would, whichever engine runs. */
export type Model =
  | { engine: "rigid"; setup: RigidSetup }
  | { engine: "soft"; setup: SoftSetup; solver?: SolverKind }
  | { engine: "flow"; setup: RigidSetup; flow: FlowSetup; solver?: SolverKind };

/** A built scene, as plain data. The run folder stores it, so a resume reads no input again. */
export interface Simulation {
  model: Model;
  scenery: Scenery;
  output: OutputSettings;
  /** About how long the run lasts: a time [s], and steps of a length that only the engine knows. */
  length: { time: number; steps: number };
  choices: Record<string, Choice>;
  warnings: string[];
}

const SOLVERS: readonly SolverKind[] = ["embedded", "mumps"];

/** The simulation with its sparse solver replaced, if one is given. */
export function withSolver(simulation: Simulation, solver: SolverKind | undefined): Simulation {
  if (solver === undefined) return simulation;
  const { model } = simulation;
  if (!SOLVERS.includes(solver)) throw new InputError("There is no such solver.", `Choose ${SOLVERS.join(" or ")}.`);
  if (model.engine === "rigid") {
    throw new InputError(
      "A scene of dry, rigid grains solves no equations, so it takes no solver.",
      "Leave the option out.",
    );
  }
  return { ...simulation, model: { ...model, solver } };
}

export function createEngine({ model }: Simulation, options: EngineOptions, ranks?: Ranks): Engine {
  if (model.engine === "rigid") return createRigidEngine(model.setup, { ...options, ranks });
  const solver = mumpsCrew() ? "mumps" : model.solver;
  if (model.engine === "soft") return createSoftEngine(model.setup, { ...options, solver });
  const { flow, setup } = model;
  if (flow.phases) return createRidingEngine(flow, setup, TWO_FLUIDS, { ...options, solver });
  if (flow.immersed) return createImmersedEngine(flow, flow.immersed, setup, { ...options, solver });
  return flow.grainsMove
    ? createRidingEngine(flow, setup, flow.cut ? withUndisturbed(CUT, flow, setup, { ...options, solver }) : FITTED, {
        ...options,
        solver,
      })
    : createFlowEngine(flow, { ...options, solver });
}
