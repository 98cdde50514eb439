// Compiles weak forms to loops over the points of a rule, which work on two elements at once, one in each lane.
import type { ElementKind } from "../mesh/mesh.js";
import { ElementForm, slotOfInput } from "./element.js";
import type { Field } from "./field.js";
import { cached, ONE, type Operator, type Term, Varies, ZERO } from "./term.js";
import { moduleOf, PLAIN, Routine, SIMD } from "./wasm.js";

export const LANE_BYTES = 16;
/** A routine's parameters: its table's first row and end, and the elements' values, which the sums follow. */
const [ROW, END, SCRATCH] = [0, 1, 2];

export interface CompiledForm {
  element: ElementForm;
  /** All that varies with the point alone. A rule's table has a row of these for each point. */
  columns: Term[];
  /** What to pass to `integrate`. */
  routines: { straight: number; curved: number; jacobian: number };
}

/** Writes the routine that adds these terms up over a rule. Its last instructions wait for the width of the table. */
class Summation {
  private readonly routine = new Routine(3);
  private readonly locals = new Map<Term, number>();

  constructor(
    terms: Term[],
    slots: number,
    private readonly columns: Map<Term, number>,
  ) {
    const { routine } = this;
    const seen = new Set<Term>();
    for (const term of terms) this.hoist(term, seen);
    routine.plain(PLAIN.loop);
    terms.forEach((term, index) => {
      if (term === ZERO) return;
      const offset = (slots + index) * LANE_BYTES;
      routine.plain(PLAIN.get, SCRATCH);
      this.push(term);
      routine.plain(PLAIN.get, SCRATCH).simd(SIMD.load, offset).simd(SIMD.add).simd(SIMD.store, offset);
    });
  }

  finish(): Routine {
    const { routine } = this;
    routine.plain(PLAIN.get, ROW).plain(PLAIN.constant, this.columns.size * LANE_BYTES);
    routine.plain(PLAIN.add).plain(PLAIN.tee, ROW).plain(PLAIN.get, END).plain(PLAIN.below);
    return routine.plain(PLAIN.branchIf, 0).plain(PLAIN.end);
  }

  /** Computes before the loop whatever is the same at every point. */
  private hoist(term: Term, seen: Set<Term>): void {
    if (term.operands.length === 0 || seen.has(term)) return;
    seen.add(term);
    if (term.varies === Varies.byBoth) for (const operand of term.operands) this.hoist(operand, seen);
    else if (term.varies === Varies.byCell && !this.locals.has(term)) this.compute(term, PLAIN.set);
  }

  private push(term: Term): void {
    const { routine, columns } = this;
    const local = this.locals.get(term);
    if (local !== undefined) {
      routine.plain(PLAIN.get, local);
    } else if (term.varies <= Varies.byPoint) {
      routine.plain(PLAIN.get, ROW).simd(SIMD.load, cached(columns, term, () => columns.size) * LANE_BYTES);
    } else if (term.kind === "variable") {
      const slot = slotOfInput(term);
      if (slot === undefined) throw new Error("A weak form must be linear in its test functions.");
      routine.plain(PLAIN.get, SCRATCH).simd(SIMD.load, slot * LANE_BYTES);
    } else {
      this.compute(term, PLAIN.tee);
    }
  }

  private compute(term: Term, keep: number): void {
    const { routine } = this;
    for (const operand of term.operands) this.push(operand);
    routine.simd(SIMD[term.kind as Operator]);
    if (term.kind === "exceeds") {
      this.push(ONE);
      routine.simd(SIMD.and);
    }
    const local = routine.newLocal();
    this.locals.set(term, local);
    routine.plain(keep, local);
  }
}

/** `integrate(row, end, scratch, routine)` */
function dispatcher(count: number): Routine {
  const routine = new Routine(4);
  for (let index = 0; index < count; index++) {
    routine
      .plain(PLAIN.get, SCRATCH + 1)
      .plain(PLAIN.constant, index)
      .plain(PLAIN.equal)
      .plain(PLAIN.if);
    for (const parameter of [ROW, END, SCRATCH]) routine.plain(PLAIN.get, parameter);
    routine.plain(PLAIN.call, index).plain(PLAIN.end);
  }
  return routine;
}

export interface CompiledForms {
  module: WebAssembly.Module;
  forms: Map<Term, CompiledForm>;
}

const known = new Map<string, CompiledForms>();

/** Each set of forms is compiled once, since a mesh that is rebuilt asks for the same again. */
export function compileForms(forms: readonly Term[], kind: ElementKind, unknown: readonly Field[]): CompiledForms {
  const key = JSON.stringify([forms.map(({ id }) => id), kind, unknown.map(({ name }) => name)]);
  return cached(known, key, () => compileAnew(forms, kind, unknown));
}

function compileAnew(forms: readonly Term[], kind: ElementKind, unknown: readonly Field[]): CompiledForms {
  const routines: Routine[] = [];
  const compiled = new Map<Term, CompiledForm>();
  for (const form of new Set(forms)) {
    const element = new ElementForm(form, kind, unknown);
    const columns = new Map<Term, number>();
    const sums = [element.residual(true), element.residual(false), element.jacobian()].map(
      (terms) => new Summation(terms, element.slots.length, columns),
    );
    const [straight, curved, jacobian] = sums.map((sum) => routines.push(sum.finish()) - 1);
    compiled.set(form, { element, columns: [...columns.keys()], routines: { straight, curved, jacobian } });
  }
  return { module: moduleOf([...routines, dispatcher(routines.length)], "integrate"), forms: compiled };
}
