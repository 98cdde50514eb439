// Records of numbers and lists of numbers, to and from the arrays of a checkpoint. Their keys are part of its format.

type State = Record<string, number | readonly number[]>;

export function saveState(owner: string, ...states: State[]): Record<string, Float64Array> {
  const entries = states.flatMap((state) => Object.entries(state));
  return Object.fromEntries(entries.map(([key, value]) => [`${owner}.${key}`, Float64Array.from([value].flat())]));
}

export function loadState(arrays: Record<string, Float64Array>, owner: string, ...states: State[]): void {
  for (const state of states) {
    for (const [key, value] of Object.entries(state)) {
      const stored = arrays[`${owner}.${key}`];
      state[key] = typeof value === "number" ? stored[0] : [...stored];
    }
  }
}
