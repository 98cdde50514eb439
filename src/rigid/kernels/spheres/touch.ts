import { Interaction } from "../state/world";
import { SphereLink } from "./state";

/** The shift, the rate and the force of a spring that slides, in two lanes. */
@unmanaged
export class Slider {
  shiftX: v128;
  shiftY: v128;
  shiftZ: v128;
  rateX: v128;
  rateY: v128;
  rateZ: v128;
  forceX: v128;
  forceY: v128;
  forceZ: v128;
}

/** Two contacts with spheres, one in each f64 lane. It is its own slider for sliding. Vectors are in the world's frame. */
@unmanaged
export class Touch extends Slider {
  /** The direction of the push on the sphere. */
  normalX: v128;
  normalY: v128;
  normalZ: v128;
  /** δ, and the reduced radius and mass. */
  overlap: v128;
  radius: v128;
  mass: v128;
  /** From each centre to the contact. */
  firstArm: v128;
  secondArm: v128;
  /** All ones where they touched one step before, and where they touch now. */
  isOld: v128;
  isAlive: v128;
  /** The separating speed: that of the step before on the way in, and this step's on the way out. */
  speed: v128;
  /** F / δ without cohesion; what cohesion takes from F; and what it adds to the push for friction. */
  secant: v128;
  pull: v128;
  hold: v128;
  /** The push, the sideways stiffness and the sideways dashpot, which rolling shares. */
  push: v128;
  stiffness: v128;
  dashpot: v128;
  /** Of the two lanes' materials. */
  lowerMix: Interaction;
  upperMix: Interaction;
  /** Between spheres. They are one where the upper lane only repeats the lower. */
  lowerLink: SphereLink;
  upperLink: SphereLink;
  /** The materials' constants for spheres, as `Interaction` has them. */
  mixStiffness: v128;
  mixShear: v128;
  mixDashpot: v128;
  mixShearDashpot: v128;
  friction: v128;
  /** Its rate is the relative spin times the reduced radius. */
  rolling: Slider;

  setMixes(low: Interaction, high: Interaction): void {
    this.lowerMix = low;
    this.upperMix = high;
    this.mixStiffness = f64x2(low.sphereStiffness, high.sphereStiffness);
    this.mixShear = f64x2(low.sphereShear, high.sphereShear);
    this.mixDashpot = f64x2(low.sphereDashpot, high.sphereDashpot);
    this.mixShearDashpot = f64x2(low.sphereShearDashpot, high.sphereShearDashpot);
    this.friction = f64x2(low.friction, high.friction);
  }
}
