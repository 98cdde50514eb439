import { createRequire } from "node:module";
import type { Script } from "node:vm";
import type * as program from "./program.js";

// Importing these would load every part of them that is otherwise put off until used.
const require = createRequire(import.meta.url);
const fs: typeof import("node:fs") = require("node:fs");
const vm: typeof import("node:vm") = require("node:vm");

/** The whole command as one function of `module`, `require` and `url`, and V8's bytecode for it. */
export const PACK = {
  source: new URL("../../command/grainworks.js", import.meta.url),
  bytecode: new URL("../../command/grainworks.bytecode", import.meta.url),
};

/** Loading hundreds of modules takes longer than a small run. Another version of Node just compiles the source. */
export function loadPack(): typeof program & { script: Script } {
  const script = new vm.Script(fs.readFileSync(PACK.source, "utf8"), {
    filename: PACK.source.href,
    cachedData: fs.existsSync(PACK.bytecode) ? fs.readFileSync(PACK.bytecode) : undefined,
  });
  const module = { exports: {} as typeof program };
  script.runInThisContext()(module, require, PACK.source.href);
  return { ...module.exports, script };
}
