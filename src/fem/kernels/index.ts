// What the host may call. scripts/kernels/build.ts derives the host's types from these.
export { addJacobians, addResiduals } from "./assemble";
export { joinAs } from "./state";
