import { InputError, type Place } from "../engine/errors.js";
import { grouped } from "../engine/words.js";

/** Just under the longest string that Node holds. */
export const MAX_FILE_BYTES = 500e6;
export const MAX_TRIANGLES = 5e6;
/** Three for each triangle, as in a file whose vertices are not shared. */
export const MAX_VERTICES = 3 * MAX_TRIANGLES;
export const MAX_SPHERES = 5e6;
export const MAX_TABLE_LINES = 2e6;
export const MAX_TABLE_CELLS = 40e6;
export const MAX_LINE_LENGTH = 50e3;

/** Refuses a count before any memory is set aside for it. */
export function checkCount(count: number, limit: number, things: string, place: Place): void {
  if (count <= limit) return;
  throw new InputError(
    `the file calls for ${grouped(count)} ${things}, and the limit is ${grouped(limit)}.`,
    "If the file is not damaged, reduce it in the program that made it.",
    place,
  );
}

/** Refuses a text that would take too much memory as a table, before it is split. */
export function checkTableSize(text: string, file: string): void {
  let cells = 0;
  for (let start = 0, line = 1; start < text.length; line++) {
    const end = text.indexOf("\n", start) + 1 || text.length;
    checkCount(end - start, MAX_LINE_LENGTH, "characters in one line", { file, line });
    checkCount(line, MAX_TABLE_LINES, "or more lines", { file });
    // Only a long text can hold too many, and counting is slow.
    if (text.length >= MAX_TABLE_CELLS) cells += 1 + (text.slice(start, end).match(/ *[,;|\t] *| +/g)?.length ?? 0);
    checkCount(cells, MAX_TABLE_CELLS, "or more cells", { file });
    start = end;
  }
}
