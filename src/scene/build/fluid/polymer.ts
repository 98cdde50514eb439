import type { Mode } from "../../../flow/polymer/setup.js";
import type { FlowSetup } from "../../../flow/setup.js";
import { quoted } from "../../../formats/text.js";
import { listed, type Path } from "../../faults.js";
import type { PolymerEntry } from "../../schema/fluid/polymer.js";
import type { Context } from "../context.js";

const PATH = ["fluid", "polymer"];
/** The models that take each number. */
const PARAMETERS = {
  mobility: ["giesekus"],
  extensibility: ["fene-p"],
  epsilon: ["ptt", "exponential-ptt"],
  power_index: ["carreau"],
};
type Parameter = keyof typeof PARAMETERS;
type Key = Parameter | "viscosity" | "relaxation_time";
const NAMES = Object.keys(PARAMETERS) as Parameter[];
const EXAMPLES: Record<Key, string> = {
  viscosity: "1 Pa s",
  relaxation_time: "0.1 s",
  mobility: "0.2",
  extensibility: "100",
  epsilon: "0.25",
  power_index: "0.5",
};

function buildModes(entry: PolymerEntry, { faults }: Context): Mode[] {
  const own = NAMES.find((name) => PARAMETERS[name].includes(entry.model));
  const modes = entry.modes?.map((mode, index) => ({ mode, path: [...PATH, "modes", index] as Path }));
  const top = { mode: entry, path: PATH };
  for (const { mode, path } of [top, ...(modes ?? [])]) {
    for (const name of NAMES.filter((name) => name !== own && mode[name] !== undefined)) {
      const remedy = `It goes with ${listed(PARAMETERS[name].map(quoted))}.`;
      faults.add([...path, name], `the model ${quoted(entry.model)} has no such number.`, remedy);
    }
  }
  for (const key of ["viscosity", "relaxation_time", ...(own ? [own] : [])] as const) {
    if (entry[key] !== undefined && modes?.every(({ mode }) => mode[key] !== undefined))
      faults.add([...PATH, key], "every mode has its own, so this would have no effect.", "Remove this key.");
  }
  return (modes ?? [top]).map(({ mode, path }) => {
    const read = (key: Key): number => {
      const value = mode[key] ?? entry[key];
      if (value === undefined)
        faults.add(
          path,
          `the model ${quoted(entry.model)} needs ${quoted(key)}.`,
          `Add it, as in ${key}: ${EXAMPLES[key]}.`,
        );
      return value ?? 1;
    };
    return { viscosity: read("viscosity"), relaxationTime: read("relaxation_time"), parameter: own ? read(own) : 0 };
  });
}

/** Modes with no relaxation time count as solvent, and a fluid that has no others is Newtonian. */
export function buildPolymer(
  entry: PolymerEntry,
  viscosity: number,
  context: Context,
): Pick<FlowSetup, "viscosity" | "polymer"> {
  const { faults, given } = context;
  const { model, stress } = entry;
  if (model === "ucm" && given(["fluid", "viscosity"]) && viscosity > 0)
    faults.add(
      ["fluid", "viscosity"],
      "the upper-convected Maxwell fluid has no solvent.",
      "Remove this key, or use oldroyd-b.",
    );
  if (model === "carreau" && entry.modes)
    faults.add([...PATH, "modes"], "a Carreau fluid has no modes.", "Give its three numbers beside `model`.");
  const all = buildModes(entry, context);
  const modes = all.filter(({ relaxationTime }) => relaxationTime > 0);
  if (stress && (model === "carreau" || modes.length === 0))
    faults.add(
      [...PATH, "stress"],
      "this fluid has no memory, so its stress follows from the flow.",
      "Remove this key.",
    );
  const added = (some: Mode[]): number => some.reduce((sum, mode) => sum + mode.viscosity, 0);
  const solvent = (model === "ucm" ? 0 : viscosity) + added(all.filter((mode) => !modes.includes(mode)));
  if (modes.length === 0) return { viscosity: solvent };
  return {
    viscosity: solvent + added(modes),
    polymer: { model, solvent, modes, ...(stress && { stress: [stress.xx, stress.xy, stress.yy] }) },
  };
}
