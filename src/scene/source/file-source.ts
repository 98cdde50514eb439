// Files that are read a part at a time, as each is asked for.
import { closeSync, existsSync, fstatSync, openSync, readSync, statSync } from "node:fs";
import type { ByteSource } from "../../formats/checkpoint.js";

function partOf(descriptor: number, start: number, end: number): Uint8Array {
  const bytes = new Uint8Array(end - start);
  readSync(descriptor, bytes, 0, bytes.length, start);
  return bytes;
}

export function sourceIfPresent(path: string): ByteSource | undefined {
  if (!existsSync(path)) return undefined;
  return {
    length: statSync(path).size,
    subarray(start, end) {
      const descriptor = openSync(path, "r");
      try {
        return partOf(descriptor, start, end);
      } finally {
        closeSync(descriptor);
      }
    },
  };
}

/** It stays open until the process ends, so it can be read even after a new run has cleared the folder that it lay in. */
export function heldSource(path: string): ByteSource {
  const descriptor = openSync(path, "r");
  return { length: fstatSync(descriptor).size, subarray: (start, end) => partOf(descriptor, start, end) };
}
