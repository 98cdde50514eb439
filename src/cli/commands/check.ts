import type { Command } from "commander";
import { counted, figure } from "../../engine/words.js";
import type { SceneReport } from "../../run/check.js";
import type { RunOptions } from "../../run/options.js";
import { readAssignments, setOption, solverOption, splitArguments } from "../options.js";
import { printable } from "../text.js";

function formOf({ vertices, triangles, variants }: SceneReport["shapes"][number]): string {
  if (variants) return `${variants} different polygons`;
  if (vertices === 0) return "round";
  return triangles === 0 ? `${vertices} corners` : `${vertices} vertices, ${triangles} triangles`;
}

function describe(scene: string, { shapes, grains, walls, fluid, step, choices }: SceneReport): string[] {
  const shapeLines = shapes.flatMap((shape) => [
    `  ${shape.name}: ${formOf(shape)}, ${figure(shape.size)} m across`,
    ...shape.notes.map((note) => `    ${note}`),
  ]);
  const shownAbove = new Set(shapes.map(({ name }) => `shapes.${name}`));
  const choiceLines = Object.entries(choices)
    .filter(([key]) => !shownAbove.has(key))
    .map(([key, { value, unit, why }]) => {
      const shown = typeof value === "number" ? figure(value) : value;
      return `  ${key}: ${shown}${unit ? ` ${unit}` : ""} (${why})`;
    });
  const rest = fluid ? "a fluid" : `${counted(walls, "wall")}, a step of ${figure(step)} s`;
  return [
    ...(shapeLines.length > 0 ? ["Shapes", ...shapeLines] : []),
    ...(choiceLines.length > 0 ? ["Chosen by the program", ...choiceLines] : []),
    `${scene} can run: ${counted(grains, "grain")}, ${rest}.`,
  ];
}

export function addCheckCommand(program: Command): void {
  program
    .command("check")
    .description("check a scene, and show what the program would choose for it")
    .usage("<scene> [options]")
    .argument("[scene]", "a scene file")
    .addOption(solverOption("embedded"))
    .addOption(setOption())
    .action(async (argument: string | undefined, flags: { set?: string[]; solver?: RunOptions["solver"] }) => {
      const { scene, set } = splitArguments(argument, flags.set);
      const { check } = await import("../../run/check.js");
      const report = await check(scene, { solver: flags.solver, set: await readAssignments(set) });
      for (const warning of report.warnings) console.error(`warning: ${printable(warning)}`);
      console.log(printable(describe(scene, report).join("\n")));
    });
}
