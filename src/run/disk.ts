import { createHash } from "node:crypto";
import * as fs from "node:fs";
import { dirname } from "node:path";
import { piecesOf } from "../formats/checkpoint.js";
import { sourceIfPresent } from "../scene/source/file-source.js";

export const TEMPORARY_SUFFIX = ".tmp";

export const isSystemError = (error: unknown): error is NodeJS.ErrnoException =>
  error instanceof Error && "syscall" in error;

/** For clean-up after a fault of the disk, which must not hide that fault. */
export function tryWriting(write: () => void): void {
  try {
    write();
  } catch (error) {
    if (!isSystemError(error)) throw error;
  }
}

function withFile(path: string, flags: string | number, use: (descriptor: number) => void): void {
  const descriptor = fs.openSync(path, flags);
  try {
    use(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

export const syncFile = (path: string): void => withFile(path, "r+", fs.fsyncSync);

/** Makes the folder's names survive a power cut, where the system offers that. */
export const syncFolder = (path: string): void => tryWriting(() => withFile(path, "r", fs.fsyncSync));

export function readIfPresent(path: string): Buffer | undefined {
  return fs.existsSync(path) ? fs.readFileSync(path) : undefined;
}

export function writePieces(path: string, pieces: Iterable<string | Uint8Array>): void {
  withFile(path, "w", (descriptor) => {
    for (const piece of pieces) fs.writeFileSync(descriptor, piece);
  });
}

/** The file is whole at every moment: old or new. With `keepAs`, the old one moves there once the new one is safe. */
export function replaceFile(
  path: string,
  content: string | Uint8Array | Iterable<string | Uint8Array>,
  keepAs?: string,
): void {
  const temporary = path + TEMPORARY_SUFFIX;
  const pieces = typeof content === "string" || content instanceof Uint8Array ? [content] : content;
  try {
    writePieces(temporary, pieces);
    syncFile(temporary);
  } catch (error) {
    tryWriting(() => fs.rmSync(temporary, { force: true }));
    throw error;
  }
  if (keepAs && fs.existsSync(path)) fs.renameSync(path, keepAs);
  fs.renameSync(temporary, path);
  syncFolder(dirname(path));
}

/** What a growing file held at a checkpoint. */
export interface Mark {
  bytes: number;
  sha256: string;
}

/** A text file that only grows, before a fixed tail. An addition costs the same however long the file is. */
export class GrowingFile {
  private bytes = 0;
  private hash = createHash("sha256");

  constructor(
    readonly path: string,
    private readonly tail = "",
  ) {}

  get empty(): boolean {
    return this.bytes === 0;
  }

  /** Takes up the file as it was at the mark, without writing. False if it no longer begins so. */
  adopt(mark: Mark): boolean {
    const source = sourceIfPresent(this.path) ?? new Uint8Array();
    const hash = createHash("sha256");
    for (const piece of piecesOf(source, 0, Math.min(mark.bytes, source.length))) hash.update(piece);
    if (hash.copy().digest("hex") !== mark.sha256) return false;
    this.hash = hash;
    this.bytes = mark.bytes;
    return true;
  }

  /** Drops whatever follows the last whole addition. */
  trim(): void {
    this.writeEnd(Buffer.from(this.tail));
  }

  append(text: string): void {
    try {
      this.writeEnd(Buffer.from(text + this.tail));
    } catch (error) {
      tryWriting(() => this.trim());
      throw error;
    }
    this.hash.update(text);
    this.bytes += Buffer.byteLength(text);
  }

  /** Puts the content safely on the disk. */
  mark(): Mark {
    if (!this.empty) syncFile(this.path);
    return { bytes: this.bytes, sha256: this.hash.copy().digest("hex") };
  }

  private writeEnd(end: Buffer): void {
    withFile(this.path, fs.constants.O_WRONLY | fs.constants.O_CREAT, (descriptor) => {
      for (let done = 0; done < end.length; ) {
        done += fs.writeSync(descriptor, end, done, end.length - done, this.bytes + done);
      }
      fs.ftruncateSync(descriptor, this.bytes + end.length);
    });
  }
}
