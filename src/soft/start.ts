// Refuses a start that cannot work.
import { InputError } from "../engine/errors.js";
import type { Scheme } from "./step/scheme.js";
import type { SoftSystem } from "./system/system.js";

/** Overlaps are looked for to this share of a grain's width, and refused from the second. */
const DEPTH_SEARCHED = 0.15;
const DEEPEST_OVERLAP = 0.05;
/** One that is smaller is the spline's bulge, or rounding in the scene, and passes without a word. */
const NOTABLE_OVERLAP = 0.005;

export interface Overlap {
  /** [m], and over the narrower body's width. */
  depth: number;
  share: number;
  words: string;
}

/** The worst of those that the last search found, and that are only kept from growing. */
export function worstOverlap(system: SoftSystem, scheme: Scheme): Overlap {
  let worst = { depth: 0, share: 0, words: "" };
  for (const { slave, master, allowance: depth } of scheme.contacts) {
    const [one, other] = [system.members[slave], system.members[master]];
    const share = depth / Math.min(one.rim.width, other.rim.width);
    if (share > worst.share)
      worst = {
        depth,
        share,
        words: `${system.nameOf(one)} and ${system.nameOf(other)} overlap by ${depth.toPrecision(2)} m`,
      };
  }
  return worst;
}

/** Of a stage that begins now. Returns a warning if bodies overlap notably. */
export function checkOverlaps(system: SoftSystem, scheme: Scheme, key: string): string | undefined {
  scheme.survey();
  for (const { body } of system.grains) body.slack = DEPTH_SEARCHED * body.width;
  scheme.contacts.search();
  const deepest = worstOverlap(system, scheme);

  const when = system.stage === 0 ? "At the start" : `At the start of stage ${system.stage}`;
  if (deepest.share > DEEPEST_OVERLAP) {
    const remedy =
      "Soft grains start without strain, so move them apart; a wall or a hold can then press them together.";
    throw new InputError(`${when}, ${deepest.words}.`, remedy, { key });
  }
  if (deepest.share < NOTABLE_OVERLAP) return undefined;
  return `${when}, ${deepest.words}. That overlap gives no force: it is only kept from growing.`;
}
