import { InputError, type Place } from "../../engine/errors.js";
import { Scanner } from "../scanner.js";
import { decodeText } from "../text.js";

const REMEDY = "Save the mesh again from Gmsh, in version 4.1 or 2.2.";
const NEW_LINE = 0x0a;
const LONGEST_LINE = 1000;

export const isHeading = (line: string | undefined, heading: string): boolean =>
  line?.toLowerCase().startsWith(heading.toLowerCase()) ?? false;

/** The headings and numbers of a Gmsh file, whether it is text or binary. */
export abstract class Input {
  abstract readonly place: Place;
  /** The next line that is not empty. */
  abstract line(): string | undefined;
  /** Moves past the line that begins with this. */
  abstract skipPast(heading: string): void;
  abstract integer(what: string): number;
  /** A count or a tag of version 4. */
  abstract size(what: string): number;
  abstract real(what: string): number;

  fail(reason: string, remedy = REMEDY): never {
    throw new InputError(reason, remedy, this.place);
  }
}

export class TextInput extends Input {
  private readonly scanner: Scanner;

  constructor(bytes: Uint8Array, file: string) {
    super();
    this.scanner = new Scanner(decodeText(bytes), file, REMEDY);
  }

  get place(): Place {
    return this.scanner.place;
  }

  line(): string | undefined {
    const { scanner } = this;
    if (!scanner.hasWord() && !scanner.nextLine()) return undefined;
    const line = scanner.rest();
    scanner.words();
    return line;
  }

  skipPast(heading: string): void {
    for (let line = this.line(); !isHeading(line, heading); line = this.line()) {
      if (line === undefined) this.fail("the file ends inside a section.");
    }
  }

  integer(what: string): number {
    const value = this.real(what);
    if (!Number.isSafeInteger(value)) this.fail(`${what} is ${value}, but must be a whole number.`);
    return value;
  }

  size(what: string): number {
    if (!this.scanner.hasWord()) this.scanner.needLine(what);
    return this.scanner.count(what);
  }

  real(what: string): number {
    if (!this.scanner.hasWord()) this.scanner.needLine(what);
    return this.scanner.number(what);
  }
}

export class BinaryInput extends Input {
  readonly place: Place;
  private readonly view: DataView;
  private at = 0;
  private isLittleEndian = true;
  private sizeBytes = 8;

  constructor(
    private readonly bytes: Uint8Array,
    file: string,
  ) {
    super();
    this.place = { file };
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  /** Reads the number 1 that follows the header. */
  learnLayout(sizeBytes: number): void {
    if (sizeBytes !== 4 && sizeBytes !== 8) this.fail("the header gives an unknown size for the numbers.");
    this.sizeBytes = sizeBytes;
    const one = this.integer("the mark of the byte order");
    if (one !== 1 && one !== 2 ** 24) this.fail("the binary data is damaged. Was it copied as text?");
    this.isLittleEndian = one === 1;
  }

  line(): string | undefined {
    while (this.at < this.bytes.length) {
      const start = this.at;
      this.at = this.bytes.indexOf(NEW_LINE, start) + 1 || this.bytes.length;
      const line = decodeText(this.bytes.subarray(start, Math.min(this.at, start + LONGEST_LINE))).trim();
      if (line !== "") return line;
    }
    return undefined;
  }

  skipPast(heading: string): void {
    const { buffer, byteOffset, length } = this.bytes;
    const found = Buffer.from(buffer, byteOffset, length).indexOf(heading, this.at);
    if (found < 0) this.fail("the file ends inside a section.");
    this.at = found;
    this.line();
  }

  integer(what: string): number {
    return this.view.getInt32(this.take(4, what), this.isLittleEndian);
  }

  size(what: string): number {
    const at = this.take(this.sizeBytes, what);
    if (this.sizeBytes === 4) return this.view.getUint32(at, this.isLittleEndian);
    return Number(this.view.getBigUint64(at, this.isLittleEndian));
  }

  real(what: string): number {
    const value = this.view.getFloat64(this.take(8, what), this.isLittleEndian);
    if (!Number.isFinite(value)) this.fail(`${what} is not a finite number.`);
    return value;
  }

  private take(count: number, what: string): number {
    if (this.at + count > this.bytes.length) this.fail(`the file ends before ${what}.`);
    this.at += count;
    return this.at - count;
  }
}
