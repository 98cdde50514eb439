// What the host may call. scripts/kernels/build.ts derives the host's types from these.
export * from "./body/exports";
export { joinBodiesAs as joinAs } from "./body/state";
