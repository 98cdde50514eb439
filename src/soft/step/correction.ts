// Newton's correction by the structure of the problem: each grain is condensed onto its boundary with factors that
// are kept, and only the contacts' forces are solved for together.
import type { Contacts } from "../system/contacts.js";
import type { SoftSystem } from "../system/system.js";
import { Completion } from "./completion.js";
import { Grips } from "./grips.js";

export interface Correction {
  /** Readies the bodies, whose residuals are known. Marks those that have no factors as broken. */
  prepare(): void;
  /**
   * Finds the trial forces and their `loads`, and moves the bodies. Returns whether the grips are settled.
   * `isFirst` holds while the contacts have been neither solved for nor changed since the search.
   */
  apply(isFirst: boolean): boolean;
  close(): Promise<void>;
}

export class CondensedCorrection implements Correction {
  readonly grips: Grips;
  readonly completion: Completion;

  constructor(
    private readonly system: SoftSystem,
    contacts: Contacts,
  ) {
    this.grips = new Grips(system, contacts);
    this.completion = new Completion(system, contacts);
  }

  prepare(): void {
    this.system.forBodies("condenseBodies");
  }

  apply(isFirst: boolean): boolean {
    const isSettled = this.grips.solve(!isFirst);
    this.completion.complete();
    this.system.forBodies("correctBodies");
    return isSettled;
  }

  async close(): Promise<void> {}
}
