import { InputError } from "../../../engine/errors.js";
import { percent } from "../../../engine/words.js";
import { type Grading, readGrading } from "../../../formats/grading.js";
import type { SizeEntry } from "../../schema/grains/sizes.js";
import { readInputFile } from "../../shape-file.js";
import { LENGTH, unitInSI } from "../../units.js";
import { type Context, showLength } from "../context.js";
import { meanBulk, type SizeClass } from "./size-classes.js";

/** No class is wider than this part of its sizes, so that the spread within it hardly matters. */
const CLASS_WIDTH = 0.005;
const FEWEST_CLASSES = 400;
/** Where a bell curve is cut, in standard deviations. */
const TAILS = 3;
/** The most by which the sieve that was not used is taken to exceed the coarsest. */
const SIEVE_RATIO = 2;
/** Leaving out more than this share of the mass, unasked, gets a warning. */
const NOTABLE_SHARE = 0.01;

/** The share of a distribution between two close sizes, but for a constant. */
type Share = (low: number, high: number) => number;

function refuseCut(low: number, high: number, key: string): never {
  throw new InputError(
    `no size is left between ${showLength(low)} and ${showLength(high)}.`,
    "Set `min` and `max` further apart, around the sizes.",
    { key },
  );
}

/** Narrow classes from `low` to `high`, whose shares are by number, or by mass in so many dimensions. */
function divided(low: number, high: number, share: Share, byMassIn?: 2 | 3, fewest = FEWEST_CLASSES): SizeClass[] {
  const span = Math.log(high) - Math.log(low);
  const count = Math.max(fewest, Math.ceil(span / CLASS_WIDTH));
  const edge = (k: number): number => (k === count ? high : low * Math.exp((span * k) / count));
  return Array.from({ length: count }, (_, k) => {
    const [from, to] = [edge(k), edge(k + 1)];
    return { low: from, high: to, number: share(from, to) / (byMassIn ? meanBulk(from, to, byMassIn) : 1) };
  });
}

/** A normal distribution of `scale(size)`. */
function bell(mean: number, deviation: number, scale: (size: number) => number): Share {
  return (low, high) => {
    const [from, to] = [scale(low), scale(high)];
    return (to - from) * Math.exp(-0.5 * (((from + to) / 2 - mean) / deviation) ** 2);
  };
}

function bellClasses({ normal, lognormal, min, max }: SizeEntry, byMassIn?: 2 | 3): SizeClass[] {
  const cut = (low: number, high: number, share: Share): SizeClass[] => {
    const [from, to] = [min ?? low, max ?? high];
    if (from <= 0)
      throw new InputError(
        "three deviations below the mean, the size is not positive.",
        "Add `min`, or use `lognormal`.",
        { key: "normal" },
      );
    const classes = from < to ? divided(from, to, share, byMassIn) : [];
    return classes.some(({ number }) => number > 0) ? classes : refuseCut(from, to, min === undefined ? "max" : "min");
  };
  if (normal) {
    const { mean, deviation } = normal;
    return cut(
      mean - TAILS * deviation,
      mean + TAILS * deviation,
      bell(mean, deviation, (size) => size),
    );
  }
  if (!lognormal) throw new TypeError("The schema let through sizes of no kind.");
  const { median, spread } = lognormal;
  return cut(median / spread ** TAILS, median * spread ** TAILS, bell(Math.log(median), Math.log(spread), Math.log));
}

/** Between two sieves the curve is straight on the usual chart, whose sizes are logarithmic. */
function sieveClasses(
  curve: Grading & { kind: "curve" },
  { min, max }: SizeEntry,
  index: number,
  context: Context,
): SizeClass[] {
  const [sizes, passing] = [[...curve.sizes], [...curve.passing]];
  const key = `grains.${index}.size`;
  const [finest, coarsest] = [sizes[0], sizes[sizes.length - 1]];
  const [pan, oversize] = [passing[0], 1 - passing[passing.length - 1]];
  if (oversize > 1e-9) {
    const top =
      max !== undefined && max > coarsest ? max : coarsest * Math.min(coarsest / sizes[sizes.length - 2], SIEVE_RATIO);
    sizes.push(top);
    passing.push(1);
    const why = `${percent(oversize)} of the mass lay on the coarsest sieve, and is spread up to this size`;
    if (max === undefined) context.choices[`${key}.max`] = { value: top, unit: "m", why };
  }
  if (pan > 0 && min !== undefined && min < finest) {
    sizes.unshift(min);
    passing.unshift(0);
  } else if (pan > 0 && min === undefined) {
    const why = `${percent(pan)} of the mass passed the finest sieve, and is left out`;
    context.choices[`${key}.min`] = { value: finest, unit: "m", why };
    if (pan > NOTABLE_SHARE) context.faults.warn([key], `${why}. A \`min\` below ${showLength(finest)} would keep it.`);
  }
  let kept = 0;
  const classes = sizes.slice(1).flatMap((above, k) => {
    const [low, high] = [Math.max(sizes[k], min ?? 0), Math.min(above, max ?? Infinity)];
    const slope = (passing[k + 1] - passing[k]) / Math.log(above / sizes[k]);
    if (low >= high || slope <= 0) return [];
    const share: Share = (from, to) => slope * Math.log(to / from);
    kept += share(low, high);
    return divided(low, high, share, context.scene.dimensions, 1);
  });
  if (classes.length === 0)
    refuseCut(min ?? finest, max ?? coarsest, min === undefined ? (max === undefined ? "file" : "max") : "min");
  if (min !== undefined || max !== undefined)
    context.choices[`${key}.kept`] = { value: percent(kept), why: "of the sample's mass lies between `min` and `max`" };
  return classes;
}

function fileClasses(entry: SizeEntry, index: number, context: Context): SizeClass[] {
  const { unit, min = 0, max = Infinity } = entry;
  const file = context.inputFile(["grains", index, "size", "file"]);
  const grading = readGrading(readInputFile(file), file, {
    ...entry,
    scale: unit ? unitInSI(unit, LENGTH) : undefined,
  });
  context.choices[`grains.${index}.size`] = { value: grading.notes.join(" "), why: "in reading the table" };
  if (grading.kind === "curve") return sieveClasses(grading, entry, index, context);
  const kept = grading.sizes.filter((size) => size >= min && size <= max);
  if (kept.length > 0) return kept.map((size) => ({ low: size, high: size, number: 1 }));
  throw new InputError("no particle of the table lies between `min` and `max`.", "Check their units.", { key: "file" });
}

/** The distribution of a `size` entry, and whether it is one by mass. */
export function sizeClassesOf(
  entry: SizeEntry,
  index: number,
  context: Context,
): { classes: SizeClass[]; byMass: boolean } {
  const byMass = entry.by === "mass";
  const byMassIn = byMass ? context.scene.dimensions : undefined;
  if (entry.file !== undefined) {
    const classes = fileClasses(entry, index, context);
    return { classes, byMass: classes.some(({ low, high }) => low < high) };
  }
  if (entry.list) {
    const classes = entry.list.map(({ size, share }) => ({
      low: size,
      high: size,
      number: share / size ** (byMassIn ?? 0),
    }));
    return { classes, byMass };
  }
  if (!entry.uniform) return { classes: bellClasses(entry, byMassIn), byMass };
  const [low, high] = entry.uniform;
  const classes =
    byMass && low < high ? divided(low, high, (from, to) => to - from, byMassIn) : [{ low, high, number: 1 }];
  return { classes, byMass };
}
