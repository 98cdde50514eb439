import type { Benchmark } from "../benchmark.js";

export const SPARSE_BENCHMARKS: Record<string, Benchmark> = {};
