import { InputError } from "../../engine/errors.js";
import { quoted } from "../../formats/text.js";
import { entryOutline, type Outline, variants } from "../schema/outline.js";
import { isRecord, type Lines } from "./yaml.js";

/** The known word that differs from this one in letter case alone, or else the word itself. */
function spelling(word: string, known: readonly unknown[]): string {
  const lower = word.toLowerCase();
  return !known.includes(word) && known.includes(lower) ? lower : word;
}

/** A copy of the data with the outline's keys and words in lower case. Names that the user chose stay as they are. */
export function inOwnCase(data: unknown, root: Outline, lines: Lines, file: string): unknown {
  function visit(value: unknown, outlines: Outline[]): unknown {
    const forms = outlines.flatMap(variants);
    if (typeof value === "string") {
      const words = forms.flatMap((form) => form.enum ?? []);
      const mayBeName = forms.some((form) => form.title === "a name");
      return mayBeName ? value : spelling(value, words);
    }
    if (forms.length === 0 || typeof value !== "object" || value === null) return value;
    const within = (key: PropertyKey): Outline[] => forms.flatMap((form) => entryOutline(form, key) || []);
    const written = lines.get(value) ?? new Map<string, number>();
    if (!isRecord(value)) {
      const items = Object.values(value).map((item, index) => visit(item, within(index)));
      lines.set(items, written);
      return items;
    }

    const hasOwnNames = forms.some((form) => form.additionalProperties);
    const keys = hasOwnNames ? [] : forms.flatMap(({ properties = {} }) => Object.keys(properties));
    const copy: Record<string, unknown> = {};
    const entryLines = new Map<string, number>();
    for (const [name, item] of Object.entries(value)) {
      const [key, line = 1] = [spelling(name, keys), written.get(name)];
      if (entryLines.has(key)) {
        const reason = `the key ${quoted(name)} is also on line ${entryLines.get(key)}, in another letter case.`;
        throw new InputError(reason, "Keep one of them.", { file, line });
      }
      entryLines.set(key, line);
      copy[key] = visit(item, within(key));
    }
    lines.set(copy, entryLines);
    return copy;
  }
  return visit(data, [root]);
}
