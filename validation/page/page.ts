import { mkdirSync } from "node:fs";
import { basename, join } from "node:path";
import { InputError } from "../../src/engine/errors.js";
import { isSystemError, readIfPresent, replaceFile } from "../../src/run/disk.js";
import { VERSION } from "../../src/run/version.js";
import { TOPICS } from "../index.js";
import { type CaseResult, type Results, resultsIn, resultsText, trimmed } from "./results.js";
import { drawingsOf, MARK, pageText } from "./text.js";

/** A Markdown page, and a folder of the same name with its drawings and results. */
export class ValidationPage {
  private readonly folder: string;
  private readonly record: string;

  /** Refuses a path at once, and not after hours of cases. */
  constructor(private readonly path: string) {
    if (!/[^/\\]\.md$/i.test(path))
      throw new InputError(`The page ${path} is Markdown, but its name does not say so.`, "End the name with .md.");
    this.folder = path.slice(0, -".md".length);
    this.record = join(this.folder, "results.json");
    try {
      if (readIfPresent(path)?.toString().startsWith(MARK) === false)
        throw new InputError(`${path} exists, and is no validation page.`, "Give another name with --page.");
      mkdirSync(this.folder, { recursive: true });
      this.write(this.read());
    } catch (error) {
      if (!isSystemError(error)) throw error;
      throw new InputError(`The page ${path} cannot be written (${error.code}).`, "Give another place with --page.");
    }
  }

  /** A coarse result never takes the place of a full one of this version. */
  enter(name: string, whole: CaseResult): void {
    const results = this.read();
    if (!whole.full && results[name]?.full && results[name].version === VERSION) return;
    const result = trimmed(whole);
    for (const [file, drawing] of drawingsOf(name, result)) replaceFile(join(this.folder, file), drawing);
    this.write({ ...results, [name]: { version: VERSION, ...result } });
  }

  private read(): Results {
    const results = resultsIn(readIfPresent(this.record)?.toString() ?? "{}");
    if (results) return results;
    throw new InputError(
      `${this.record} holds no results of cases.`,
      "Move it away, or give another name with --page.",
    );
  }

  private write(results: Results): void {
    replaceFile(this.record, resultsText(results));
    replaceFile(this.path, pageText(TOPICS, results, basename(this.folder)));
  }
}
