// What the host may call. scripts/kernels/build.ts derives the host's types from these.
export * from "./bonds/exports";
export { beginCensus, finishCensus, joinCensus, rotationalEnergy } from "./census";
export { findLoads, pairOf } from "./contacts";
export * from "./facets/exports";
export * from "./frame/exports";
export { adoptBody, nextLeavingSpring, passMotion } from "./ghosts";
export { overlapEnergy, overlapPressure, setOverlapLaw } from "./laws/overlap-volume";
export { resizeSprings } from "./laws/springs";
export { prepareMesh, preparePlane, setBall, setSlab } from "./mesh/prepare";
export { gather, moveGrains, noteTravel } from "./motion";
export * from "./planar/exports";
export { pushGrains } from "./pushes";
export { orient, surfaceIsNear, surfacesCross } from "./queries";
export { cellCapacity, dropRemovedGrains, fillGrid, sortGrains } from "./search/grid";
export { adoptLinks, findLinks, linkBetween } from "./search/links";
export {
  keepSphereSpring,
  keepSphereSprings,
  remapSphereLinks,
  returnSphereSprings,
} from "./spheres/links";
export { findSphereLoads } from "./spheres/loads";
export { moveSpheres } from "./spheres/motion";
export { resizeSurfaceSprings } from "./spheres/on-surface";
export { surveySpheres } from "./spheres/survey";
export { addressById, clearById, setById } from "./state/by-id";
export { markHeap, moveHeap } from "./state/heap";
export { joinAs } from "./state/scratch";
