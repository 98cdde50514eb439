/** One line of `grainworks validate`. */
export interface Check {
  quantity: string;
  value: number;
  reference: number;
  /** In the units of the value. */
  tolerance: number;
  /** Where the reference comes from: a closed form, a paper or a peer. */
  source: string;
  passed: boolean;
}

export interface Points {
  name: string;
  across: number[];
  up: number[];
}

/** Our curves beside those of the references, for the validation page. */
export interface Plot {
  across: string;
  up: string;
  ours: Points[];
  references: Points[];
}

export interface CaseContext {
  /** Run at full size, however long it takes. */
  full: boolean;
  /** An empty folder of this case's own, removed afterwards. */
  folder: string;
  plot(plot: Plot): void;
}

export interface ValidationCase {
  name: string;
  about: string;
  run(context: CaseContext): Promise<Check[]>;
}

/** A section of the validation page. */
export interface Topic {
  title: string;
  cases: ValidationCase[];
}

type Claim = Omit<Check, "passed">;

/** Passes when the value lies within the tolerance of the reference. */
export function near(claim: Claim): Check {
  return { ...claim, passed: Math.abs(claim.value - claim.reference) <= claim.tolerance };
}

/** Passes when the value does not exceed the reference. */
export function atMost(claim: Omit<Claim, "tolerance">): Check {
  return { ...claim, tolerance: 0, passed: claim.value <= claim.reference };
}

/** Passes when the value reaches the reference. */
export function atLeast(claim: Omit<Claim, "tolerance">): Check {
  return { ...claim, tolerance: 0, passed: claim.value >= claim.reference };
}
