import { InvalidArgumentError, Option } from "commander";
import { InputError } from "../engine/errors.js";

export function wholeNumber(least: number, most = 999_999_999): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    const limit = Number(text) > most ? `at most ${most}` : `${least} or more`;
    throw new InvalidArgumentError(`Give a whole number, ${limit}.`);
  };
}

export const threadsOption = (): Option =>
  new Option("--threads <n>", "threads to use; the results stay the same (default: every core)").argParser(
    wholeNumber(1),
  );

export const solverOption = (fallback: string): Option =>
  new Option(
    "--solver <name>",
    `the sparse solver of a flow or of soft grains; MUMPS takes larger ones (default: ${fallback})`,
  ).choices(["embedded", "mumps"]);

export const setOption = (): Option =>
  new Option("--set <key=value...>", "change the scene, as in grains.0.count=500; null removes a key");

/** `--set` takes all the words after it, so a scene named last arrives among them. */
export function splitArguments(scene: string | undefined, set: string[] = []): { scene: string; set: string[] } {
  const named = scene ?? set.find((word) => !word.includes("="));
  if (named === undefined)
    throw new InputError("No scene is named.", "Name a scene file. `grainworks init` writes one.");
  return { scene: named, set: scene === undefined ? set.filter((word) => word !== named) : set };
}

/** A later `--set` of a key replaces an earlier one. */
export async function readAssignments(texts: string[]): Promise<Record<string, unknown>> {
  const { parseAssignment } = await import("../scene/source/document.js");
  const values = new Map<string, unknown>();
  for (const [key, value] of texts.map(parseAssignment)) {
    values.delete(key);
    values.set(key, value);
  }
  return Object.fromEntries(values);
}
