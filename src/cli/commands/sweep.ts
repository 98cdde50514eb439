import { join, parse } from "node:path";
import type { Command } from "commander";
import { InputError } from "../../engine/errors.js";
import type { RunOptions } from "../../run/options.js";
import { type BatchFlags, batchOptions, saySweep, withBatchOptions } from "../batch.js";
import { readAssignments, setOption, solverOption, splitArguments, wholeNumber } from "../options.js";

interface Flags extends BatchFlags {
  out?: string;
  vary?: string[];
  seeds?: number;
  set?: string[];
  solver?: RunOptions["solver"];
  force?: boolean;
}

async function readVariations(texts: string[]): Promise<Record<string, unknown[]>> {
  const { parseVariation } = await import("../../scene/source/document.js");
  const entries = texts.map(parseVariation);
  const [twice] = entries.find(([key], index) => entries.findIndex(([other]) => other === key) !== index) ?? [];
  if (twice) throw new InputError("it is varied twice.", "List all its values once.", { file: "--vary", key: twice });
  return Object.fromEntries(entries);
}

async function runSweep(argument: string | undefined, flags: Flags): Promise<void> {
  const { vary = [], seeds, solver, force } = flags;
  const { scene, set } = splitArguments(argument ?? vary.find((word) => !word.includes("=")), flags.set);
  if (vary.length === 0 && seeds === undefined)
    throw new InputError("Nothing is varied.", "Add --vary KEY=A,B,C, or --seeds N to repeat the scene.");
  const { sweep } = await import("../../run/sweep/sweep.js");
  const { out = join("runs", `${parse(scene).name}-sweep`) } = flags;
  const design = { vary: await readVariations(vary.filter((word) => word !== scene)), set: await readAssignments(set) };
  saySweep(out, await sweep(scene, { ...design, out, seeds, solver, force, ...batchOptions(flags) }));
}

export function addSweepCommands(program: Command): void {
  const command = program
    .command("sweep")
    .description("run a scene with every combination of some values, into one table and report")
    .usage("<scene> --vary <key=a,b,c> [options]")
    .argument("[scene]", "a scene file")
    .option("--vary <key=values...>", "a key and its values, as in materials.sand.friction=0.2,0.4,0.6")
    .option("--seeds <n>", "runs of each combination, with seeds that count up from the scene's", wholeNumber(1))
    .option("--out <dir>", "the sweep's folder (default: runs/, the scene's name and -sweep)");
  withBatchOptions(command)
    .addOption(solverOption("embedded"))
    .addOption(setOption())
    .option("--force", "replace a sweep that is already in the folder")
    .action(runSweep);

  program
    .command("collect")
    .description("write a sweep's table and report from its runs as they stand")
    .argument("<dir>", "a sweep's folder")
    .action(async (folder: string) => {
      const { collectSweep } = await import("../../run/sweep/sweep.js");
      saySweep(folder, collectSweep(folder));
    });
}
