import type { Choice } from "../../engine/engine.js";
import { InputError } from "../../engine/errors.js";
import { rounded } from "../../engine/words.js";
import { quoted } from "../../formats/text.js";
import type { Period } from "../../rigid/setup.js";
import { type Faults, listed, type Path, suggest } from "../faults.js";
import type { CheckedScene } from "../schema/scene.js";

/** What every part of the building of a scene shares. */
export interface Context {
  scene: CheckedScene;
  faults: Faults;
  choices: Record<string, Choice>;
  /** How many ranks share the run, each of which builds the scene. 1 unless given. */
  rankCount?: number;
  /** Where to read the file that this key names. The run folder gets a copy of it. */
  inputFile(path: Path): string;
  /** True if the user wrote this key. */
  given(path: Path): boolean;
}

/** The index of a shape or a material. The name may be left out where there is only one. */
export function indexByName(
  kind: "shape" | "material",
  names: readonly string[],
  name: string | undefined,
  key: string = kind,
): number {
  const index = name === undefined && names.length === 1 ? 0 : names.indexOf(name as string);
  if (index >= 0) return index;
  // Some systems save an accent apart from its letter.
  const alike = names.findIndex((known) => known.normalize() === name?.normalize());
  if (alike >= 0) return alike;
  const folded = (word = ""): string => word.normalize("NFKC").toLowerCase();
  const [only, other] = names.filter((known) => folded(known) === folded(name));
  if (only !== undefined && other === undefined) return names.indexOf(only);
  if (names.length === 0) throw new InputError(`the scene has no ${kind}s.`, `Describe one under ${kind}s.`, { key });
  if (name === undefined) {
    throw new InputError(`the scene has several ${kind}s, and none is named here.`, `Add ${kind}: ${listed(names)}.`, {
      key,
    });
  }
  throw new InputError(`the scene has no ${kind} named ${quoted(name)}.`, suggest(name, names), { key });
}

/** For x, y and z, the span that repeats, or null. */
export function periodsOf({ periodic = {} }: CheckedScene): (Period | null)[] {
  return [periodic.x ?? null, periodic.y ?? null, periodic.z ?? null];
}

/** A length [m] for a message. */
export function showLength(metres: number): string {
  const [unit, perMetre] = metres >= 1 ? ["m", 1] : metres >= 1e-3 ? ["mm", 1e3] : ["µm", 1e6];
  return `${rounded(metres * perMetre, 3)} ${unit}`;
}
