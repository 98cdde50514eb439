import { type Command, Option } from "commander";
import { CONVENTIONS } from "../../formats/harmonics-convention.js";
import { WEIGHTINGS } from "../../shape/simplify/quadrics.js";
import { PLACEMENTS } from "../../shape/simplify/simplify.js";
import { SAMPLINGS } from "../../shape/sphere-mesh.js";
import { wholeNumber } from "../options.js";
import type { ShapeFlags } from "../shape/inspect.js";

const choice = (flags: string, meaning: string, choices: readonly string[]): Option =>
  new Option(flags, meaning).choices(choices);

export function addShapeCommand(program: Command): void {
  program
    .command("shape")
    .description("measure, repair, simplify or convert a grain's shape")
    .argument("<file>", "an STL, OBJ, PLY or OFF mesh, or spherical-harmonic coefficients")
    .option("--vertices <count>", "simplify to this many vertices", wholeNumber(4))
    .option("--unit <unit>", "the file's unit of length, such as mm; results are then in metres")
    .addOption(choice("--convention <name>", "of the coefficients, if the file does not show it", CONVENTIONS))
    .option("--degree <degree>", "cut a series at this degree, or fit one to a mesh", wholeNumber(0))
    .option("--out <file>", "write a mesh (.stl, .obj, .ply) or coefficients (.dat, .shape)")
    .option("--json", "print the figures as JSON")
    .optionsGroup("Simplifying:")
    .addOption(choice("--placement <name>", "where a merged vertex goes; optimal unless given", PLACEMENTS))
    .addOption(choice("--weighting <name>", "of each triangle in the error; area-squared unless given", WEIGHTINGS))
    .option("--keep-volume", "keep the volume at each contraction, as the optimal placement does unless told")
    .option("--no-keep-volume", "let the volume change")
    .optionsGroup("Meshing a series:")
    .addOption(choice("--sampling <name>", "of the directions; golden-spiral unless given", SAMPLINGS))
    .option("--no-simplify", "mesh directly at --vertices, instead of simplifying a fine mesh")
    .action(async (file: string, flags: ShapeFlags) => {
      const [{ inspectShape }, { shapeText }] = await Promise.all([
        import("../shape/inspect.js"),
        import("../shape/text.js"),
      ]);
      const report = inspectShape(file, flags);
      for (const note of [...report.repairs, ...report.notes]) console.error(`note: ${note}`);
      console.log(flags.json ? JSON.stringify(report, undefined, 2) : shapeText(report));
    });
}
