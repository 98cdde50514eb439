// What the host may call. scripts/kernels/build.ts derives the host's types from these.
import { joinBodiesAs } from "./body/state";
import { joinWorldAs } from "./world";

export * from "./body/exports";
export { landNodes } from "./contact/landing";
export { choosePenalties, searchContacts } from "./contact/search";
export { lineariseContacts, sumPushes } from "./contact/terms";
export { addContactChange, followMoves } from "./forces/direct";
export { factoriseContacts, solveContacts } from "./forces/fronts";
export { aimInside, gripInside, listInside, reachInside, startInside, stepInside } from "./forces/interior";
export { fillLeaf, listMembers } from "./forces/leaves";
export {
  addFreeMoves,
  adoptTrials,
  aimAtGaps,
  aimAtMoves,
  augment,
  listGripped,
  loadOmitted,
  loadSolution,
  loadTrials,
  readMoves,
  regrip,
  startTrials,
  takeSolution,
  worstBreach,
} from "./forces/trials";
export { assembleBody, condenseBodies, correctBodies, moveBodies, respondBodies, weighBodies } from "./grains/balance";
export { acceptGrainSubsteps, beginGrainSubsteps } from "./grains/history";
export { extrapolateBodies, surveyBodies } from "./grains/motion";

export function joinAs(thread: i32): void {
  joinBodiesAs(thread);
  joinWorldAs(thread);
}
