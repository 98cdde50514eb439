import { type Command, Option } from "commander";
import { CONVENTIONS, type Convention } from "../../formats/harmonics-convention.js";
import { readAssignments, setOption, wholeNumber } from "../options.js";

interface Flags {
  port?: number;
  set?: string[];
  vertices?: number;
  unit?: string;
  convention?: Convention;
}

export function addViewCommand(program: Command): void {
  program
    .command("view")
    .description("look at a run, a scene's start or a shape in your browser")
    .argument("<path>", "a run folder, a scene or a shape file")
    .option("--port <port>", "the port on this machine (default: any that is free)", wholeNumber(0, 65535))
    .optionsGroup("For a scene:")
    .addOption(setOption())
    .optionsGroup("For a shape file:")
    .option("--vertices <count>", "simplify to this many vertices (default: 100)", wholeNumber(4))
    .option("--unit <unit>", "the file's unit of length, such as mm")
    .addOption(new Option("--convention <name>", "of coefficients, if the file does not show it").choices(CONVENTIONS))
    .action(async (path: string, { port, set, ...shape }: Flags) => {
      const [{ openSource }, { serve }] = await Promise.all([
        import("../../run/view/open.js"),
        import("../../run/view/server.js"),
      ]);
      const server = await serve(await openSource(path, { ...shape, set: set && (await readAssignments(set)) }), port);
      for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, server.close);
      console.log(server.url);
      console.error("Open this address in a browser. Ctrl-C ends the viewer.");
    });
}
