/** Where in the user's input a fault lies. */
export interface Place {
  file?: string;
  /** Counted from 1. */
  line?: number;
  /** A dotted path in the scene, such as `grains.0.count`. */
  key?: string;
}

const LONGEST_KEY = 200;

function describePlace({ file, line, key }: Place): string {
  const where = [file, line].filter((part) => part !== undefined).join(":");
  return [where, key?.slice(0, LONGEST_KEY).replace(/\p{Cc}/gu, "?")]
    .flatMap((part) => (part ? `${part}: ` : []))
    .join("");
}

/** Input that is refused before any work is done. The command exits with 2. */
export class InputError extends Error {
  override readonly name = "InputError";

  constructor(
    readonly reason: string,
    readonly remedy: string,
    readonly place: Place = {},
  ) {
    super(`${describePlace(place)}${reason}\n  ${remedy}`);
  }

  /** The same fault, with what an outer reader knows about its place filled in. */
  within(outer: Place): InputError {
    return this.place.file ? this : new InputError(this.reason, this.remedy, { ...outer, ...this.place });
  }
}

/** A run that cannot go on. Its output is kept, and the command exits with 1. */
export class RunError extends Error {
  override readonly name = "RunError";

  constructor(
    readonly reason: string,
    readonly remedy: string,
  ) {
    super(`${reason}\n  ${remedy}`);
  }
}

/** A process has run out of memory, at a point that the other ranks of its job know nothing of. */
export class OutOfRoom extends RunError {}
