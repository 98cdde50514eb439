// Compiles formulas to loops over records in memory. Each number of a record has two lanes.
import { LANE_BYTES } from "./compile.js";
import type { Operator, Term } from "./term.js";
import { moduleOf, PLAIN, Routine, SIMD } from "./wasm.js";

/** Records that lie one after another, or one that all turns of the loop share. */
export interface Records {
  /** The variable that each number stands for. */
  variables: readonly Term[];
  isShared?: boolean;
}

export interface Formulas {
  /** The same count for all formulas of a module. */
  inputs: readonly Records[];
  outputs: readonly Term[];
}

/** Its parameters: where the outputs start and end, and where each input starts. */
function loopOf({ inputs, outputs }: Formulas): Routine {
  const [OUTPUT, END, INPUTS] = [0, 1, 2];
  const routine = new Routine(INPUTS + inputs.length);
  const locals = new Map<Term, number>();
  const advance = (parameter: number, numbers: number): Routine =>
    routine
      .plain(PLAIN.get, parameter)
      .plain(PLAIN.constant, numbers * LANE_BYTES)
      .plain(PLAIN.add)
      .plain(PLAIN.set, parameter);

  function push(term: Term): Routine {
    const known = locals.get(term);
    if (known !== undefined) return routine.plain(PLAIN.get, known);
    if (term.kind === "constant") return routine.lanesOf(term.value);
    if (term.kind === "variable") {
      const input = inputs.findIndex(({ variables }) => variables.includes(term));
      if (input < 0) throw new Error("A formula has a variable that no record holds.");
      const offset = inputs[input].variables.indexOf(term) * LANE_BYTES;
      return routine.plain(PLAIN.get, INPUTS + input).simd(SIMD.load, offset);
    }
    for (const operand of term.operands) push(operand);
    routine.simd(SIMD[term.kind as Operator as keyof typeof SIMD]);
    if (term.kind === "exceeds") routine.lanesOf(1).simd(SIMD.and);
    const local = routine.newLocal();
    locals.set(term, local);
    return routine.plain(PLAIN.tee, local);
  }

  routine.plain(PLAIN.loop);
  for (const [index, term] of outputs.entries()) {
    routine.plain(PLAIN.get, OUTPUT);
    push(term).simd(SIMD.store, index * LANE_BYTES);
  }
  for (const [index, { variables, isShared }] of inputs.entries()) {
    if (!isShared) advance(INPUTS + index, variables.length);
  }
  advance(OUTPUT, outputs.length).plain(PLAIN.get, OUTPUT).plain(PLAIN.get, END).plain(PLAIN.below);
  return routine.plain(PLAIN.branchIf, 0).plain(PLAIN.end);
}

/** Exports `name(output, end, …inputs, index)`, which runs the formulas of that index on one record or more. */
export function compilePointwise(all: readonly Formulas[], name: string): WebAssembly.Module {
  const loops = all.map(loopOf);
  const { parameters } = loops[0];
  const dispatcher = new Routine(parameters + 1);
  for (const index of loops.keys()) {
    dispatcher.plain(PLAIN.get, parameters).plain(PLAIN.constant, index).plain(PLAIN.equal).plain(PLAIN.if);
    for (let parameter = 0; parameter < parameters; parameter++) dispatcher.plain(PLAIN.get, parameter);
    dispatcher.plain(PLAIN.call, index).plain(PLAIN.end);
  }
  return moduleOf([...loops, dispatcher], name);
}
