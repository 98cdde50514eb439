import { setFlagsFromString } from "node:v8";

/**
 * Sends kernels straight to the optimising compiler: a long first call would stay in the slow tier. Call it after the
 * imports, since Node's own modules load from bytecode only while V8's flags are as they were.
 */
export function optimiseKernelsAtOnce(): void {
  setFlagsFromString("--no-liftoff");
}
