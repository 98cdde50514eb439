import { InputError, type Place } from "../../engine/errors.js";
import { decodeText } from "../../formats/text.js";
import type { Path } from "../faults.js";
import { LIMITS } from "../limits.js";
import type { Outline } from "../schema/outline.js";
import { readInputFile } from "../shape-file.js";
import { inOwnCase } from "./letter-case.js";
import { isRecord, type Lines, readYaml, USE_A_TABLE } from "./yaml.js";

const isCollection = (value: unknown): value is Record<string, unknown> => typeof value === "object" && value !== null;

/** The entry of a list or map, and never an inherited property. */
const entryOf = (holder: unknown, key: PropertyKey): unknown =>
  isCollection(holder) && Object.hasOwn(holder, key) ? holder[String(key)] : undefined;

/** A scene before its checks: plain data that knows where each value came from. */
export class SceneDocument {
  /** The dotted paths that were set from outside the file. */
  private readonly changed: string[] = [];

  private constructor(
    public data: unknown,
    private readonly lines: Lines,
    readonly file?: string,
  ) {}

  static fromData(data: unknown): SceneDocument {
    return new SceneDocument(data, new WeakMap());
  }

  /** Keys and words in another letter case are put as the `outline` has them. */
  static fromFile(file: string, outline?: Outline): SceneDocument {
    const bytes = readInputFile(file);
    if (bytes.length > LIMITS.sceneBytes) {
      const reason = `the file is larger than a scene may be (${LIMITS.sceneBytes / 1e6} MB).`;
      throw new InputError(reason, USE_A_TABLE, { file });
    }
    const text = decodeText(bytes);
    const lines: Lines = new WeakMap();
    const data = text.includes("\0") ? undefined : readYaml(text, lines, file);
    if (!isRecord(data)) {
      const remedy = "A scene is YAML with keys such as `shapes:`, `grains:` and `run:`. `grainworks init` writes one.";
      throw new InputError(data === null ? "the scene is empty." : "this is not a scene.", remedy, { file, line: 1 });
    }
    return new SceneDocument(outline ? inOwnCase(data, outline, lines, file) : data, lines, file);
  }

  get(path: Path): unknown {
    return path.reduce(entryOf, this.data);
  }

  /** The line is that of the deepest part of the path that the file has. */
  readonly locate = (path: Path): Place => {
    const key = path.join(".").slice(0, 200) || undefined;
    const fromOutside = this.changed.some((set) => `${key}.`.startsWith(`${set}.`));
    if (fromOutside) return { file: "--set", key };
    let line = this.file === undefined ? undefined : 1;
    let holder = this.data;
    for (const part of path) {
      if (!isCollection(holder)) break;
      line = this.lines.get(holder)?.get(String(part)) ?? line;
      holder = entryOf(holder, part);
    }
    return { file: this.file, line, key };
  };

  /** Sets the value at a dotted path, or removes it for `null`. A list grows by its next index. */
  set(key: string, value: unknown): void {
    const path = key.replace(/\[(\d+)\]/g, ".$1").split(".");
    if (path.length > LIMITS.nesting || path.some((part) => part === "" || part === "__proto__")) {
      throw new InputError("this is not a path.", "Join keys and list indices by dots: grains.0.count.", {
        file: "--set",
        key,
      });
    }
    const firstNew = path.findIndex((_, index) => this.get(path.slice(0, index + 1)) === undefined);
    this.data = this.replaced(path, value);
    if (value !== null) this.changed.push(path.slice(0, firstNew < 0 ? undefined : firstNew + 1).join("."));
  }

  /** The data with one value replaced. Lists and maps on the way are copied, since aliases and callers share them. */
  replaced(path: Path, value: unknown, data = this.data): unknown {
    const refuse = (reason: string, remedy: string): never => {
      throw new InputError(reason, remedy, { file: "--set", key: path.join(".") });
    };
    const descend = (holder: unknown, depth: number): unknown => {
      const [key, above] = [String(path[depth]), path.slice(0, depth).join(".")];
      if (!isCollection(holder))
        return refuse(`${above} is a single value, with no parts.`, `Set ${above} as a whole.`);
      if (Array.isArray(holder) && !(/^(0|[1-9]\d*)$/.test(key) && Number(key) <= holder.length)) {
        refuse(`${above} is a list of ${holder.length}.`, `Name an entry by its index, counted from 0: ${above}.0`);
      }
      const old = entryOf(holder, key);
      if (value === null && old === undefined) refuse("the scene has no such key to remove.", "Check the path.");
      const copy: Record<string, unknown> = Object.assign(Array.isArray(holder) ? [] : {}, holder);
      this.lines.set(copy, this.lines.get(holder) ?? new Map());
      if (depth < path.length - 1) copy[key] = descend(old ?? (path[depth + 1] === "0" ? [] : {}), depth + 1);
      else if (value !== null) copy[key] = value;
      else if (Array.isArray(copy)) copy.splice(Number(key), 1);
      else delete copy[key];
      return copy;
    };
    return descend(data, 0);
  }
}

/** The key and value of `KEY=VALUE`, where the value is YAML. */
export function parseAssignment(text: string): [string, unknown] {
  const [, key, value] = /^([^=]*)=(.*)$/s.exec(text) ?? [];
  if (!key?.trim() || !value.trim()) {
    const remedy = "Write KEY=VALUE, such as grains.0.count=500. The value null removes a key.";
    throw new InputError("a key or a value is missing.", remedy, { file: "--set", key: text });
  }
  try {
    return [key.trim(), readYaml(value, new WeakMap())];
  } catch (error) {
    throw error instanceof InputError ? new InputError(error.reason, error.remedy, { file: "--set", key }) : error;
  }
}

/** The key and values of `KEY=A,B,C`, where each value is YAML. */
export function parseVariation(text: string): [string, unknown[]] {
  const [, key, values] = /^([^=]*)=(.*)$/s.exec(text) ?? [];
  const remedy = "Write KEY=A,B,C, such as grains.0.count=500,1000. Quote a value that holds a comma.";
  if (!key?.trim() || !values.trim())
    throw new InputError("a key or its values are missing.", remedy, { file: "--vary", key: text });
  try {
    const list = readYaml(`[${values}]`, new WeakMap());
    if (Array.isArray(list)) return [key.trim(), list];
    throw new InputError("these values are not a list.", remedy);
  } catch (error) {
    throw error instanceof InputError ? new InputError(error.reason, remedy, { file: "--vary", key }) : error;
  }
}
