import type * as z from "zod";
import { quoted } from "../../formats/text.js";
import { type Faults, listed, nearest, type Path, suggest } from "../faults.js";
import type { SceneDocument } from "../source/document.js";
import { keysAt, type Outline, outlinesAt } from "./outline.js";

type Issue = z.core.$ZodIssue;

/** Other programs' words for a fluid's boundaries, for which the nearest spelling would mislead. */
const BOUNDARY_WORDS = new Map([
  ["inflow", "{ velocity: [u, v] }"],
  ["inlet", "{ velocity: [u, v] }"],
  ["wall", "no-slip"],
  ["symmetry", "slip"],
  ["open", "outflow"],
]);

/** True if an alternative of a union failed only because the value is of another kind altogether. */
function isOtherKind(issues: Issue[], value: unknown): boolean {
  return issues.some((issue) => {
    if (issue.path.length > 0) return false;
    if (issue.code === "invalid_union") return issue.errors.every((branch) => isOtherKind(branch, value));
    return issue.code === "invalid_type" || (issue.code === "invalid_value" && typeof value !== "string");
  });
}

function describeValue(value: unknown): string {
  if (value === null || value === "") return "an empty value";
  if (Array.isArray(value)) return value.length > 0 ? `a list of ${value.length}` : "an empty list";
  if (typeof value === "object") return "a map";
  return typeof value === "string" ? quoted(value) : String(value);
}

function remedyForUnknownKey(path: Path, key: string, root?: Outline): string {
  if (path.join(".") === "fluid" && key === "polymer") return "This version has Newtonian fluids only. Remove it.";
  const known = keysAt(path, root);
  const holders = known.filter((holder) => keysAt([...path, holder], root).includes(key));
  if (holders.length > 0) return `It belongs inside ${listed(holders.map(quoted))}.`;
  const outerPath = path.slice(0, typeof path.at(-1) === "number" ? -2 : -1);
  if (path.length > 0 && keysAt(outerPath, root).includes(key))
    return "It belongs one level further out: check the indentation.";
  if (key.includes(":")) return "Put a space after the colon.";
  return suggest(key, known);
}

/** Turns what zod found into faults in the user's words. `root` outlines the file, if that is no scene. */
export function reportIssues(
  issues: Issue[],
  document: SceneDocument,
  faults: Faults,
  root?: Outline,
  base: Path = [],
): void {
  const misspelt = new Set(
    issues.flatMap((issue) => {
      if (issue.code !== "unrecognized_keys") return [];
      const path = [...base, ...issue.path];
      return issue.keys.slice(0, 20).map((key) => [...path, nearest(key, keysAt(path, root))].join("."));
    }),
  );
  for (const issue of issues) {
    const path = [...base, ...issue.path];
    const value = document.get(path);
    const meant = issue.code === "invalid_union" && issue.errors.find((branch) => !isOtherKind(branch, value));
    if (meant) {
      reportIssues(meant, document, faults, root, path);
    } else if (issue.code === "custom") {
      faults.add(path, issue.message, issue.params?.remedy);
    } else if (issue.code === "unrecognized_keys") {
      for (const key of issue.keys)
        faults.add([...path, key], `unknown key ${quoted(key)}.`, remedyForUnknownKey(path, key, root));
    } else if (value !== undefined || !misspelt.has(path.join("."))) {
      faults.add(path, ...explainMismatch(path, value, root));
    }
  }
}

function explainMismatch(path: Path, value: unknown, root?: Outline): [reason: string, remedy: string] {
  const outlines = outlinesAt(path, root);
  const { title = "a map", description } = outlines[0] ?? {};
  if (value === undefined) return ["this key is missing.", [`Add it: ${title}.`, description].join(" ").trim()];
  const words = outlines.flatMap((outline) => outline.enum ?? []).filter((word) => typeof word === "string");
  const meant = words.includes("outflow") && BOUNDARY_WORDS.get(String(value).toLowerCase());
  if (meant) return [`${describeValue(value)} cannot stand here.`, `Write ${meant}.`];
  const hint = typeof value === "string" && words.length > 0 ? `Did you mean ${quoted(nearest(value, words))}? ` : "";
  return [`${describeValue(value)} cannot stand here.`, `${hint}Expected ${title}.`];
}
