import type { Benchmark } from "../benchmark.js";

export const FRAME_BENCHMARKS: Record<string, Benchmark> = {};
