export { scaleMasses } from "./masses";
export { finishTurns, nextShift, relaxGrains, stillGrains, weighLoads } from "./relaxation";
