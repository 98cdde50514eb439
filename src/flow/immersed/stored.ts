// A stepper in a checkpoint. The matrix that was last factorised is a part of it, so that a resume changes no bit.
import type { EngineState } from "../../engine/engine.js";
import { whole } from "../../engine/numbers.js";
import type { History } from "../../fem/history.js";
import type { Stepper } from "./stepper.js";

type Stored = Pick<EngineState, "numbers" | "arrays">;
/** Groups of numbers, by the prefix of their names. */
type Counters = Record<string, Record<string, number>>;

function historiesOf({ history, background }: Stepper): Record<string, History> {
  const { polymer } = background.fluid;
  return { "": history, ...(polymer && { "polymer.": polymer.history }) };
}

const countersOf = (stepper: Stepper, others: Counters): Counters => ({
  ...others,
  stepper: stepper.counters,
  newton: stepper.background.fluid.newton.state,
});

export function storeStepper(stepper: Stepper, others: Counters): Stored {
  const { values, factoredAt, borne, solver } = stepper.background.system;
  const { factored, careful } = solver.save();
  const arrays: Record<string, Float64Array> = { ...stepper.state, ...stepper.ledger, values, factoredAt, borne };
  Object.assign(arrays, { zones: stepper.zones, velocity: stepper.velocity });
  for (const [prefix, { states, gaps }] of Object.entries(historiesOf(stepper))) {
    arrays[`${prefix}gaps`] = Float64Array.from(gaps);
    for (const [age, state] of states.entries()) arrays[`${prefix}past${age}`] = state;
  }
  for (const name of Object.keys(arrays)) arrays[name] = arrays[name].slice();
  if (factored && factoredAt.length > 0) {
    arrays.entries = factored.values;
    arrays.rowStarts = Float64Array.from(factored.pattern.rowStarts);
    arrays.columns = Float64Array.from(factored.pattern.columns);
  }
  const numbers = Object.entries(countersOf(stepper, others)).flatMap(([owner, counters]) =>
    Object.entries(counters).map(([name, value]) => [`${owner}.${name}`, value]),
  );
  return { numbers: { ...Object.fromEntries(numbers), careful: Number(careful) }, arrays };
}

/** The stepper must have been made with the stored zones. */
export function restoreStepper(stepper: Stepper, others: Counters, { numbers, arrays }: Stored): void {
  const array = (name: string): Float64Array<ArrayBuffer> => whole(arrays[name]).slice();
  const { system } = stepper.background;
  for (const [owner, counters] of Object.entries(countersOf(stepper, others)))
    for (const name of Object.keys(counters)) counters[name] = numbers[`${owner}.${name}`];
  for (const group of [stepper.state, stepper.ledger] as Record<string, Float64Array>[])
    for (const name of Object.keys(group)) group[name] = array(name);
  for (const [prefix, history] of Object.entries(historiesOf(stepper))) {
    history.gaps = [...array(`${prefix}gaps`)];
    history.states = [0, ...history.gaps].map((_, age) => array(`${prefix}past${age}`));
  }
  stepper.velocity = array("velocity");
  system.values.set(array("values"));
  system.borne.set(array("borne"));
  system.factoredAt = array("factoredAt");
  if (!arrays.entries) return;
  const [rowStarts, columns] = ["rowStarts", "columns"].map((name) => Uint32Array.from(whole(arrays[name])));
  const pattern = { size: rowStarts.length - 1, rowStarts, columns };
  system.matrix.pattern = pattern;
  const service = { solves: 0, iterations: 0, lately: 0 };
  system.solver.restore({ factored: { pattern, values: array("entries") }, careful: numbers.careful === 1, service });
}
