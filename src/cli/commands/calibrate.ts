import { join, parse } from "node:path";
import type { Command } from "commander";
import { counted, figure } from "../../engine/words.js";
import type { Fit } from "../../run/calibration/fit.js";
import { type BatchFlags, batchOptions, withBatchOptions } from "../batch.js";
import { EXIT } from "../exit.js";
import { aligned, printable } from "../text.js";

interface Flags extends BatchFlags {
  out?: string;
  force?: boolean;
}

function describe({ parameters, measurements }: Fit): string {
  const fitted = parameters.map(({ key, value, deviation, interval }) => [
    key,
    `${figure(value)} ± ${figure(deviation, 2)}`,
    interval.map((end) => figure(end, 3)).join(" to "),
  ]);
  const compared = measurements.map(({ name, measured, simulated, deviation }) => [
    name,
    figure(measured),
    `${figure(simulated)} ± ${figure(deviation, 2)}`,
  ]);
  const tables = [
    [["parameter", "fit", "95% interval"], ...fitted],
    [["result", "measured", "simulated"], ...compared],
  ];
  return printable(tables.map((rows) => aligned(rows)).join("\n\n"));
}

export function addCalibrateCommand(program: Command): void {
  const command = program
    .command("calibrate")
    .description("find the parameters with which scenes reproduce measurements")
    .argument("<file>", "a calibration file")
    .option("--out <dir>", "the calibration's folder (default: runs/ and the file's name)");
  withBatchOptions(command)
    .option("--force", "replace a calibration that is already in the folder")
    .action(async (file: string, flags: Flags) => {
      const { calibrate } = await import("../../run/calibration/calibrate.js");
      const { out = join("runs", parse(file).name), force } = flags;
      const options = batchOptions(flags);
      const onSweep = (folder: string, runs: number): void => console.error(`${counted(runs, "run")} in ${folder}`);
      const fit = await calibrate(file, { ...options, out, force, onSweep });
      for (const warning of fit.warnings) options.onWarning?.(warning);
      console.log(`${describe(fit)}\n\nThe report is ${join(out, "report.html")}`);
      if (fit.measurements.some(({ reproduced }) => !reproduced)) process.exitCode = EXIT.failed;
    });
}
