import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, parse } from "node:path";
import type { Command } from "commander";
import { InputError } from "../../engine/errors.js";
import { aligned } from "../text.js";

const DEFAULT_EXAMPLE = "stones";

/** The text of each example, by its name. The first line of each is a comment that says what it shows. */
function readExamples(): Map<string, string> {
  const folder = join(dirname(createRequire(import.meta.url).resolve("#package")), "examples");
  const files = readdirSync(folder).filter((file) => file.endsWith(".yaml"));
  return new Map(files.sort().map((file) => [parse(file).name, readFileSync(join(folder, file), "utf8")]));
}

function listExamples(examples: Map<string, string>): string {
  const rows = [...examples].map(([name, text]) => [name, text.split("\n")[0].replace("# ", "")]);
  return `The examples are:\n${aligned(rows, "  ")}`;
}

function init(name: string, { list }: { list?: boolean }): void {
  const examples = readExamples();
  if (list) {
    console.log(listExamples(examples));
    return;
  }
  const text = examples.get(name.replace(/\.yaml$/, ""));
  if (text === undefined) throw new InputError(`There is no example named "${name}".`, listExamples(examples));
  const file = `${parse(name).name}.yaml`;
  try {
    writeFileSync(file, text, { flag: "wx" });
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === "EEXIST") throw new InputError("this file exists.", "Rename it, or work in another folder.", { file });
    throw new InputError(`the file cannot be written (${code}).`, "Work in a folder that you can write to.", { file });
  }
  console.log(`Wrote ${file}. To run it: grainworks run ${file}\n\n${listExamples(examples)}`);
}

export function addInitCommand(program: Command): void {
  program
    .command("init")
    .description("write a commented example scene into the working folder")
    .argument("[example]", "its name", DEFAULT_EXAMPLE)
    .option("--list", "only list the examples")
    .action(init);
}
