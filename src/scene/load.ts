import type { Ranks } from "../compute/mpi/ranks.js";
import type { Engine } from "../engine/engine.js";
import { InputError } from "../engine/errors.js";
import type { ByteSource } from "../formats/checkpoint.js";
import type { SolverKind } from "../sparse/index.js";
import { type BuiltScene, buildScene } from "./build/simulation.js";
import { Faults, placed } from "./faults.js";
import { buildFromSample } from "./sample.js";
import { checkDimensions } from "./schema/dimensions.js";
import { reportIssues } from "./schema/messages.js";
import { sceneOutline } from "./schema/outline.js";
import { type CheckedScene, type Scene, sceneSchema } from "./schema/scene.js";
import { openInputFile, readInputFile } from "./shape-file.js";
import { createEngine, withSolver } from "./simulation.js";
import { SceneDocument } from "./source/document.js";
import { Inputs } from "./source/inputs.js";
import { isRecord } from "./source/yaml.js";

/** The path of a scene file, or a scene as a plain object, whose paths are relative to the working folder. */
export type SceneSource = string | Scene;

export interface SceneOptions {
  /** Values by their dotted paths, such as `{ "grains.0.count": 500 }`. `null` removes a key. */
  set?: Record<string, unknown>;
  /** Of the sparse systems of a flow or of soft grains; the embedded one unless given. MUMPS takes larger ones. */
  solver?: SolverKind;
}

export interface LoadedScene extends BuiltScene {
  /** The engine at the scene's start. Its refusals get their file and line. */
  start(threads: number): Engine;
  /** The scene, with `set` applied, and the files that it names. */
  inputs(): Map<string, Uint8Array>;
  /** The same, without holding the files. */
  unheldInputs(): Map<string, ByteSource>;
}

function checkScene(document: SceneDocument, faults: Faults): CheckedScene {
  // A heading whose entries are all commented out counts as absent.
  const isBare = ([key, value]: [string, unknown]): boolean => value === null && Object.hasOwn(sceneSchema.shape, key);
  for (const [key] of Object.entries(isRecord(document.data) ? document.data : {}).filter(isBare))
    document.set(key, null);

  checkDimensions(document.data, faults);
  const result = sceneSchema.safeParse(document.data);
  if (!result.success) reportIssues(result.error.issues, document, faults);
  faults.throwIfAny();
  if (result.success) return result.data;
  throw result.error;
}

/** Reads, checks and builds a scene. Throws an InputError that lists the faults. Rigid grains are divided among `ranks`. */
export function loadScene(source: SceneSource, { set = {}, solver }: SceneOptions = {}, ranks?: Ranks): LoadedScene {
  const document =
    typeof source === "string" ? SceneDocument.fromFile(source, sceneOutline()) : SceneDocument.fromData(source);
  for (const [key, value] of Object.entries(set)) document.set(key, value);
  const faults = new Faults(document.locate);
  const inputs = new Inputs(document);
  const scene = checkScene(document, faults);
  const built = (scene.sample === undefined ? buildScene : buildFromSample)({
    scene,
    faults,
    choices: {},
    rankCount: ranks?.size,
    inputFile: inputs.resolve,
    given: (path) => document.get(path) !== undefined,
  });
  const simulation = withSolver(built.simulation, solver);
  return {
    ...built,
    simulation,
    inputs: () => inputs.copies(readInputFile),
    unheldInputs: () => inputs.copies(openInputFile),
    start(threads) {
      try {
        return createEngine(simulation, { threads }, ranks);
      } catch (error) {
        throw error instanceof InputError ? placed(error, [], document.locate) : error;
      }
    },
  };
}
