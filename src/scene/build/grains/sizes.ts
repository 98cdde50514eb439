import { Random } from "../../../compute/random.js";
import { InputError } from "../../../engine/errors.js";
import { grouped, percent, rounded } from "../../../engine/words.js";
import { LIMITS } from "../../limits.js";
import type { SizeEntry } from "../../schema/grains/sizes.js";
import { type Context, showLength } from "../context.js";
import { sizeClassesOf } from "./distributions.js";
import { SizeClasses } from "./size-classes.js";

/** Names of random streams, apart from those that an engine uses. */
const PURPOSE = { size: 0x51e, shuffle: 0x5f1 };
/** Gaps between the curve by mass that was asked for and the one drawn. */
const MISFIT = { warned: 0.02, refused: 0.05 };
/** A few grains of any sizes make a coarse curve. The span is to blame only if the gap is this many mean grains wide. */
const GRAINS_OF_GRACE = 4;

/** The sizes of one entry's grains. */
export class Sizes {
  private readonly classes: SizeClasses;
  private readonly byMass: boolean;

  constructor(
    private readonly entry: SizeEntry,
    private readonly index: number,
    private readonly context: Context,
  ) {
    try {
      const { classes, byMass } = sizeClassesOf(entry, index, context);
      this.byMass = byMass;
      if (
        !classes.every(({ number, high }) => Number.isFinite(number + high ** 3)) ||
        classes.every(({ number }) => number === 0)
      )
        throw new InputError("these sizes are too extreme to work with.", "Check their units.");
      this.classes = new SizeClasses(classes, context.scene.dimensions);
    } catch (error) {
      if (!(error instanceof InputError) || error.place.file) throw error;
      throw new InputError(error.reason, error.remedy, { key: ["size", error.place.key ?? []].flat().join(".") });
    }
  }

  /** The mean of size^dimensions. */
  get bulk(): number {
    return this.classes.bulk;
  }

  /** The size of each of so many grains. Chance would miss a curve by mass, or a list's shares, so those are dealt out. */
  draw(count: number, firstId: number): (nth: number) => number {
    const { seed } = this.context.scene;
    if (!this.byMass && (!this.classes.isDiscrete || count === 1))
      return (nth) => this.classes.exceededBy(1 - new Random(seed, PURPOSE.size, firstId + nth).uniform());
    if (this.byMass) this.checkSpan(count);
    const sizes = this.classes.stratified(count);
    const missing = this.entry.list?.find(({ size }) => !sizes.includes(size));
    if (missing)
      this.context.faults.warn(
        ["grains", this.index, "size"],
        `the share of ${showLength(missing.size)} is less than one grain.`,
      );
    const random = new Random(seed, PURPOSE.shuffle, firstId);
    for (let last = count - 1; last > 0; last--) {
      const other = random.index(last + 1);
      [sizes[last], sizes[other]] = [sizes[other], sizes[last]];
    }
    return (nth) => sizes[nth];
  }

  private checkSpan(count: number): void {
    const { classes } = this;
    const misfit = classes.misfit(count);
    if (misfit <= MISFIT.warned) return;
    const span = `sizes from ${showLength(classes.smallest)} to ${showLength(classes.largest)}`;
    const finding = `${grouped(count)} grains with ${span} may miss the curve by mass by ${percent(misfit)} of the whole.`;
    if (misfit <= Math.max(MISFIT.refused, GRAINS_OF_GRACE / count) && misfit < 0.5) {
      this.context.faults.warn(["grains", this.index, "size"], finding);
      return;
    }
    let enough = count;
    while (enough <= LIMITS.grains && classes.misfit(enough) > MISFIT.warned) enough = Math.ceil(1.1 * enough);
    const narrow =
      this.entry.list || this.entry.uniform
        ? "Narrow the span of sizes"
        : "Cut the fines with `min`, or the coarse end with `max`";
    const more =
      enough <= LIMITS.grains
        ? `, or use about ${grouped(rounded(enough, 2))} grains`
        : `: even ${grouped(LIMITS.grains)} grains would be too few`;
    throw new InputError(finding, `${narrow}${more}.`, { key: "size" });
  }
}
