import { setFlagsFromString } from "node:v8";

/** Call it after the imports: Node's own modules load from bytecode only while V8's flags are as they were. */
export function tuneCompilers(): void {
  // Kernels go straight to the optimising compiler: a long first call would stay in the slow tier.
  setFlagsFromString("--no-liftoff");
  // Node 20 would spend a third of a short run's CPU on optimising code that is about to end. Later ones lack the flag.
  if (process.versions.v8.startsWith("11.3.")) setFlagsFromString("--interrupt-budget=1000000");
}

/** Bytecode that is saved under other flags than V8 starts with is refused. */
export function restoreCompilers(): void {
  setFlagsFromString("--liftoff --wasm-tier-up --wasm-dynamic-tiering");
  if (process.versions.v8.startsWith("11.3.")) setFlagsFromString("--interrupt-budget=67584");
}
