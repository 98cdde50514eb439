// Compiles each engine's kernels to dist/kernels, and writes the typed view of them that the engine imports.
// With names of engines as arguments, it compiles those alone.
import { existsSync, mkdirSync, readdirSync, writeFileSync } from "node:fs";
import type { Program } from "assemblyscript";
import asc, { type Transform } from "assemblyscript/asc";
import binaryen from "assemblyscript/binaryen";
import { bindings } from "./bindings.js";

const ENGINES = readdirSync("src").filter((layer) => existsSync(`src/${layer}/kernels/index.ts`));
/** Kernels are written as many small functions. Those up to this many instructions are inlined wherever called. */
const INLINE_SIZE = 150;

const FLAGS = [
  ["--optimizeLevel", "3", "--shrinkLevel", "0", "--noAssert", "--uncheckedBehavior", "always"],
  ["--enable", "threads,simd", "--runtime", "stub", "--use", "abort="],
  ["--importMemory", "--sharedMemory", "--initialMemory", "2", "--maximumMemory", "65536"],
  // Warns of SIMD types in any function that a file exports, though none of those reaches JavaScript.
  ["--disableWarning", "112"],
  // Keeps the functions' names, for profiles.
  ["--debug"],
].flat();

/** The compiler changes these for the whole process, which would make a layer's code depend on those built before it. */
const INLINING = {
  oneCaller: binaryen.getOneCallerInlineMaxSize(),
  flexible: binaryen.getFlexibleInlineMaxSize(),
  withLoops: binaryen.getAllowInliningFunctionsWithLoops(),
};

async function build(engine: string): Promise<void> {
  class WriteBindings {
    /** The compiler puts this, and the rest of a `Transform`, on the prototype. */
    declare program: Program;

    afterCompile(module: binaryen.Module): void {
      mkdirSync(`src/${engine}/generated`, { recursive: true });
      writeFileSync(`src/${engine}/generated/kernels.ts`, bindings(this.program));
      binaryen.setAlwaysInlineMaxSize(INLINE_SIZE);
      binaryen.setOneCallerInlineMaxSize(INLINING.oneCaller);
      binaryen.setFlexibleInlineMaxSize(INLINING.flexible);
      binaryen.setAllowInliningFunctionsWithLoops(INLINING.withLoops);
      module.runPasses(["inlining-optimizing"]);
    }
  }
  const files = [`src/${engine}/kernels/index.ts`, "--outFile", `dist/kernels/${engine}.wasm`];
  const transforms = [WriteBindings as unknown as Transform];
  const { error } = await asc.main([...files, ...FLAGS], { stderr: process.stderr, transforms });
  if (error) throw error;
}

const asked = process.argv.slice(2);
for (const engine of asked.length > 0 ? asked : ENGINES) await build(engine);
