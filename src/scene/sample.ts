// A sample is a periodic cell as a run left it, with all that describes its grains. Other scenes can start from it.

import type { EngineState } from "../engine/engine.js";
import { InputError } from "../engine/errors.js";
import { type ByteSource, readCheckpoint } from "../formats/checkpoint.js";
import { PIECES } from "../rigid/host/snapshot.js";
import { usesPeriodicCell } from "../rigid/loading/cell-procedure.js";
import type { RigidSetup } from "../rigid/setup.js";
import type { SoftSetup } from "../soft/setup.js";
import type { Context } from "./build/context.js";
import { expectedLength, sceneBounds } from "./build/extent.js";
import type { BuiltScene } from "./build/simulation.js";
import { buildStages, loadsPeriodicCell } from "./build/stages.js";
import { openInputFile, readInputFile } from "./shape-file.js";
import type { Scenery, Simulation } from "./simulation.js";

export const SAMPLE_FILE = "sample.bin";
/** A sample gives all else. */
const KEYS_BESIDE_A_SAMPLE = ["sample", "dimensions", "run", "output"];

interface Sample {
  kind: "sample";
  setup: RigidSetup | SoftSetup;
  scenery: Scenery;
  state: EngineState["arrays"];
}

/** Undefined unless the run has loaded a periodic cell. */
export function sampleOf({ model, scenery }: Simulation, save: () => EngineState): Sample | undefined {
  if (model.engine === "flow" || !model.setup.stages.some(usesPeriodicCell)) return undefined;
  return { kind: "sample", setup: { ...model.setup, stages: [], start: undefined }, scenery, state: save().arrays };
}

function readSample(file: string, isDivided: boolean): Sample {
  const remedy = `Name the file ${SAMPLE_FILE} in the folder of a finished run that has a stage such as \`prepare\`.`;
  let bytes: ByteSource;
  try {
    bytes = isDivided ? openInputFile(file) : readInputFile(file);
  } catch (error) {
    throw error instanceof InputError ? new InputError(error.reason, remedy, error.place) : error;
  }
  const sample = readCheckpoint(bytes, file, { rows: true, unheld: isDivided ? PIECES : [] }) as Sample | undefined;
  if (sample?.kind !== "sample") throw new InputError("this is not a sample, or it is damaged.", remedy, { file });
  return sample;
}

export function buildFromSample(context: Context): BuiltScene {
  const { scene, faults, given, choices, rankCount = 1 } = context;
  for (const key of Object.keys(scene).filter((name) => given([name]) && !KEYS_BESIDE_A_SAMPLE.includes(name)))
    faults.add([key], "the sample already gives this.", "Remove it, or prepare another sample.");
  const stages = buildStages(context);
  if (!loadsPeriodicCell(scene) || stages.some(({ deform }) => deform?.boundary))
    faults.add(
      ["run"],
      "a sample is for tests in its periodic cell.",
      "Give a stage such as `oedometer`, and no `boundary`.",
    );
  const sample = faults.attempt(["sample"], () => readSample(context.inputFile(["sample"]), rankCount > 1));
  const dimensions = sample?.scenery.dimensions ?? scene.dimensions;
  if (dimensions !== scene.dimensions)
    faults.add(["dimensions"], `the sample has ${dimensions} dimensions.`, `Write dimensions: ${dimensions}.`);
  if (sample && "templates" in sample.setup && stages.some(({ bonds }) => bonds))
    faults.add(["run"], "bonds join rigid discs, and the sample has soft grains.", "Remove `bonds`.");
  faults.throwIfAny();
  const { setup, scenery, state } = sample as Sample;
  const started = { ...setup, stages, start: state };
  return {
    simulation: {
      model: "templates" in started ? { engine: "soft", setup: started } : { engine: "rigid", setup: started },
      scenery,
      output: scene.output,
      length: expectedLength({ ...setup, stages }, sceneBounds(setup, [])),
      choices,
      warnings: faults.warnings,
    },
    shapes: [],
    grainCount: setup.batches.reduce((count, { grains }) => count + grains.length, setup.grains.length),
  };
}
