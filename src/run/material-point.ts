import { determinant, type Mat3, matrixOf } from "../compute/matrix.js";
import { InputError } from "../engine/errors.js";
import { usesPeriodicCell } from "../rigid/loading/cell-procedure.js";
import { type CellState, firstPiola, MaterialCell } from "../rigid/loading/material-cell.js";
import { loadScene, type SceneOptions, type SceneSource } from "../scene/load.js";
import { threadCount } from "./options.js";

/** By rows, with as many as the scene has dimensions. */
export type Matrix = readonly (readonly number[])[];

export interface MaterialResponse {
  /** Cauchy's stress, with tension positive [Pa]. */
  stress: number[][];
  /** The first Piola–Kirchhoff stress P [Pa]. */
  piola: number[][];
  /** `tangent[i][j][k][l]` is ∂P_ij / ∂F_kl [Pa]. It takes a relaxation for each component of strain, when first read. */
  readonly tangent: number[][][][];
  /** What is left of the net forces on the grains, as a share of the contact forces. */
  residual: number;
}

/** A cell of grains that stands for the material at one point of a finite-element mesh. */
export interface MaterialPoint {
  /** The response at the deformation gradient F, reached on a straight path from the last committed state. */
  evaluate(gradient: Matrix): MaterialResponse;
  /** Makes the last evaluated state the one that later paths start from. */
  commit(): void;
  /** Forgets what was evaluated since the last commit. */
  rollBack(): void;
  /** Another point in the same committed state. Copies share one engine, and cost only their states' memory. */
  copy(): MaterialPoint;
  /** Ends the threads that this point shares with its copies. */
  close(): Promise<void>;
}

export interface MaterialPointOptions extends SceneOptions {
  /** 1 unless given. */
  threads?: number;
}

function readGradient(rows: Matrix, dimensions: number): Mat3 {
  const isWhole = (list: unknown): boolean => Array.isArray(list) && list.length === dimensions;
  const isSound = isWhole(rows) && rows.every((row) => isWhole(row) && row.every(Number.isFinite));
  if (!isSound) throw new InputError(`F is not a ${dimensions} × ${dimensions} matrix of numbers.`, "Give it by rows.");
  const gradient = matrixOf((row, column) => rows[row]?.[column] ?? Number(row === column));
  if (determinant(gradient) > 0) return gradient;
  throw new InputError(
    "F leaves the material no volume.",
    "Give F itself and not the strain: the identity changes nothing.",
  );
}

function responseOf(cell: MaterialCell, state: CellState): MaterialResponse {
  const axes = [0, 1, 2].slice(0, cell.dimensions);
  const table = <T>(entry: (index: number) => T): T[][] =>
    axes.map((row) => axes.map((column) => entry(3 * row + column)));
  const piola = firstPiola(state);
  let tangent: number[][][][] | undefined;
  return {
    stress: table((index) => state.stress[index]),
    piola: table((index) => piola[index]),
    residual: state.residual,
    get tangent() {
      if (tangent) return tangent;
      const columns = cell.tangent(state);
      tangent = table((ofStress) => table((ofGradient) => columns[ofGradient][ofStress]));
      return tangent;
    },
  };
}

function pointOf(cell: MaterialCell, start: CellState): MaterialPoint {
  let [committed, trial] = [start, start];
  return {
    evaluate(gradient) {
      trial = cell.strain(committed, readGradient(gradient, cell.dimensions));
      return responseOf(cell, trial);
    },
    commit() {
      committed = trial;
    },
    rollBack() {
      trial = committed;
    },
    copy: () => pointOf(cell, committed),
    close: () => cell.close(),
  };
}

/** Runs the stages of a scene with a periodic cell, and writes nothing. F counts from their end. */
export async function materialPoint(scene: SceneSource, options: MaterialPointOptions = {}): Promise<MaterialPoint> {
  const threads = threadCount({ threads: options.threads ?? 1 });
  const { simulation, start } = loadScene(scene, options);
  const { model } = simulation;
  if (model.engine === "soft")
    throw new InputError("A material point is made of rigid grains.", "Remove `soft` from the scene.");
  if (model.engine !== "rigid" || !model.setup.stages.some(usesPeriodicCell)) {
    const remedy = "Give it a stage such as prepare: { pressure: 100 kPa }.";
    throw new InputError("a material point needs a scene that loads a periodic cell.", remedy, { key: "run" });
  }
  const engine = start(threads);
  try {
    while (!engine.finished) engine.advance({ time: Number.POSITIVE_INFINITY, steps: Number.MAX_SAFE_INTEGER });
    const cell = new MaterialCell(model.setup, engine.save(), threads);
    return pointOf(cell, cell.start);
  } finally {
    await engine.close();
  }
}
