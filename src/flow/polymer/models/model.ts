import type { Term } from "../../../fem/form/term.js";
import type { Conformation, Symmetric } from "../conformation.js";

/** A constitutive equation λ c∇ = −P(c), with the upper-convected rate c∇. `parameter` is the model's own number. */
export interface Model {
  /** −P(c) c⁻¹, which is λ times what relaxation adds to the rate of log c. */
  relaxation(c: Conformation, parameter: Term): Symmetric;
  /** Over the modulus; c − I unless given. */
  stress?(c: Conformation, parameter: Term): Symmetric;
  /** If the stress is f c − I: f, from that stress's trace. Then c changes across the plane too. */
  springAt?(trace: number, parameter: number): number;
}
