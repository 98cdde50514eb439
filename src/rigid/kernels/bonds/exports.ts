export { bondFrequencySquared } from "./census";
export { findBondLoads, releaseBonds } from "./law";
