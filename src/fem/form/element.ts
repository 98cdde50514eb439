// Turns a weak form into what one point of quadrature adds to an element's residual and Jacobian.
import { basisOf } from "../basis.js";
import type { ElementKind } from "../mesh/mesh.js";
import { type Field, PLACE, type Sample, sampleOf } from "./field.js";
import { add, multiply, partial, substitution, type Term, Varies, variable, variablesOf, ZERO } from "./term.js";

/** One of an element's values. */
export interface Slot {
  field: Field;
  /** Among the element's nodes. */
  node: number;
  component: number;
}

const inputs: Term[] = [];
const slotsOfInputs = new Map<Term, number>();

/** The variable that stands for the value in this slot. */
function input(slot: number): Term {
  while (inputs.length <= slot) {
    const term = variable(Varies.byCell);
    slotsOfInputs.set(term, inputs.length);
    inputs.push(term);
  }
  return inputs[slot];
}

export const slotOfInput = (term: Term): number | undefined => slotsOfInputs.get(term);

interface Sampled {
  term: Term;
  sample: Sample;
  /** Its shape functions, differentiated as it is. */
  basis: Term[];
  slots: number[];
}

const keyOf = ({ field, component, isTest, orders }: Sample): string =>
  [field.name, component, isTest, ...orders].join();

export class ElementForm {
  /** The unknown fields' come first. */
  readonly slots: Slot[];
  /** How many of the slots have an equation. */
  readonly size: number;
  private readonly tests: Sampled[];
  private readonly values: Sampled[];
  /** What multiplies each sample of a test function. */
  private readonly fluxes: Term[];

  constructor(
    form: Term,
    private readonly kind: ElementKind,
    unknown: readonly Field[],
  ) {
    const samples = variablesOf(form).flatMap((term) => {
      const sample = sampleOf(term);
      return sample ? [{ term, sample }] : [];
    });
    // The order of the sums must not depend on which terms were made first.
    samples.sort((a, b) => (keyOf(a.sample) < keyOf(b.sample) ? -1 : 1));
    const used = [...new Set(samples.map(({ sample }) => sample.field))];
    const solving = unknown.flatMap((field) => used.filter((own) => (own.cornersOf ?? own) === field));
    const solved = this.slotsOf(solving);
    this.size = solved.length;
    this.slots = [...solved, ...this.slotsOf(used.filter((field) => !solving.includes(field)))];
    const sampled = samples.map(({ term, sample }) => ({
      term,
      sample,
      basis: basisOf(kind, sample.field.degree, sample.orders),
      slots: this.slots.flatMap(({ field, component }, slot) =>
        field === sample.field && component === sample.component ? [slot] : [],
      ),
    }));
    this.tests = sampled.filter(({ sample }) => sample.isTest);
    this.values = sampled.filter(({ sample }) => !sample.isTest);
    this.fluxes = this.tests.map(({ term }) => partial(term)(form));
  }

  /** Where the sides are straight the corners alone give the shape, and much less varies from point to point. */
  residual(isStraight: boolean): Term[] {
    return this.tested(this.fluxes.map(this.interpolation(isStraight)));
  }

  /** By columns. */
  jacobian(): Term[] {
    const interpolate = this.interpolation(false);
    const columns = Array.from({ length: this.size }, () => this.fluxes.map(() => ZERO));
    for (const { term, basis, slots } of this.values.filter(({ slots }) => slots[0] < this.size)) {
      const tangents = this.fluxes.map(partial(term)).map(interpolate);
      slots.forEach((slot, node) => {
        columns[slot] = columns[slot].map((flux, test) => add(flux, multiply(tangents[test], basis[node])));
      });
    }
    return columns.flatMap((fluxes) => this.tested(fluxes));
  }

  private tested(fluxes: Term[]): Term[] {
    const rows = Array.from({ length: this.size }, () => ZERO);
    this.tests.forEach(({ basis, slots }, test) => {
      slots.forEach((slot, node) => {
        rows[slot] = add(rows[slot], multiply(fluxes[test], basis[node]));
      });
    });
    return rows;
  }

  private interpolation(isStraight: boolean): (term: Term) => Term {
    const sums = new Map<Term, Term>();
    for (const { term, sample, basis, slots } of this.values) {
      const shapes = isStraight && sample.field === PLACE ? basisOf(this.kind, "linear", sample.orders) : basis;
      sums.set(term, shapes.map((shape, node) => multiply(input(slots[node]), shape)).reduce(add));
    }
    return substitution((leaf) => sums.get(leaf) ?? leaf);
  }

  private slotsOf(fields: Field[]): Slot[] {
    return fields.flatMap((field) =>
      basisOf(this.kind, field.degree).flatMap((_, node) =>
        Array.from({ length: field.components }, (_, component) => ({ field, node, component })),
      ),
    );
  }
}
