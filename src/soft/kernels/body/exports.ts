export { internalForce } from "./force";
export { acceptStep, acceptSubstep, beginSubstep, holdStill, strainEnergy, surveySolid } from "./history";
export { addTangent } from "./tangent";
