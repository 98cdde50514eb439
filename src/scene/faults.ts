import { distance } from "fastest-levenshtein";
import { InputError, type Place } from "../engine/errors.js";
import { quoted } from "../formats/text.js";

/** Keys and list indices from the top of a scene. */
export type Path = readonly PropertyKey[];

const MOST_FAULTS = 20;
const MOST_NAMES_SHOWN = 24;
const LONGEST_NAME_SHOWN = 80;

/** Several faults in one message. Its reason, remedy and place are the first one's. */
class InputErrors extends InputError {
  constructor(faults: InputError[], more: boolean) {
    super(faults[0].reason, faults[0].remedy, faults[0].place);
    const messages = faults.map((fault) => fault.message);
    this.message = [...messages, ...(more ? ["There may be more faults."] : [])].join("\n");
  }
}

/** Gathers what is wrong with a scene, so that the user sees it all at once. */
export class Faults {
  private readonly found: InputError[] = [];
  readonly warnings: string[] = [];

  constructor(private readonly locate: (path: Path) => Place) {}

  add(path: Path, reason: string, remedy: string): void {
    this.keep(new InputError(reason, remedy, this.locate(path)));
  }

  warn(path: Path, warning: string): void {
    this.warnings.push(`${path.join(".")}: ${warning}`);
  }

  /** The result of the work, or undefined if it threw an InputError, which is then kept. */
  attempt<T>(path: Path, work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      if (error instanceof InputErrors) throw error;
      this.keep(placed(error, path, this.locate));
      return undefined;
    }
  }

  throwIfAny(more = false): void {
    if (this.found.length > 0) throw new InputErrors(this.found, more);
  }

  private keep(fault: InputError): void {
    if (this.found.length === MOST_FAULTS) this.throwIfAny(true);
    this.found.push(fault);
  }
}

/** Gives an error its place in the scene. Its own key, if it has one, continues the path. */
export function placed(error: InputError, path: Path, locate: (path: Path) => Place): InputError {
  const { file, line, key } = error.place;
  if (file === undefined)
    return new InputError(error.reason, error.remedy, locate([...path, ...(key?.split(".") ?? [])]));
  // A fault of a whole file is shown from the line that names the file.
  return line === undefined ? new InputError(`${file}: ${error.reason}`, error.remedy, locate(path)) : error;
}

export function listed(whole: readonly string[], conjunction = "or"): string {
  const words = whole.map((word) =>
    word.length > LONGEST_NAME_SHOWN ? `${word.slice(0, LONGEST_NAME_SHOWN)}…` : word,
  );
  if (words.length > MOST_NAMES_SHOWN) return `${words.slice(0, MOST_NAMES_SHOWN).join(", ")}, …`;
  return words.length > 1 ? `${words.slice(0, -1).join(", ")} ${conjunction} ${words.at(-1)}` : words.join("");
}

const letters = (word: string): string => [...word].sort().join("");

/** By edit distance. A word cut short, drawn out or with its letters swapped counts as nearer. */
export function nearest(word: string, known: readonly string[]): string {
  const typed = word.slice(0, 100).toLowerCase();
  const gap = (name: string): number => {
    const plain = name.toLowerCase();
    const contained = Math.min(typed.length, plain.length) > 2 && (typed.includes(plain) || plain.includes(typed));
    const related = contained || letters(typed) === letters(plain);
    return distance(typed, plain) / Math.max(typed.length, plain.length) / (related ? 4 : 1);
  };
  return known.reduce((best, name) => (gap(name) < gap(best) ? name : best));
}

/** A remedy for a word that is not among the known ones. */
export function suggest(word: string, known: readonly string[]): string {
  const others = known.length > 1 ? ` The choices are ${listed(known, "and")}.` : "";
  return `Did you mean ${quoted(nearest(word, known))}?${others}`;
}
