import type { Benchmark } from "../benchmark.js";

export const FLOW_BENCHMARKS: Record<string, Benchmark> = {};
