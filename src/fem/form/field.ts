import { cached, derivative, type Term, Varies, variable, ZERO } from "./term.js";

/** The degree of a field in each element. A uniform field has one value for the whole mesh, as a parameter does. */
export type Degree = "quadratic" | "linear" | "uniform";

export interface Field {
  readonly name: string;
  readonly degree: Degree;
  readonly components: number;
  /** Makes it a linear view of a quadratic field: it has no values of its own, but reads that one's at the corners. */
  readonly cornersOf?: Field;
}

/** A component of a field, or of its test function, differentiated so many times along ξ and along η. */
export interface Sample {
  field: Field;
  component: number;
  isTest: boolean;
  orders: readonly [number, number];
}

/** The nodes' places are a field like any other, so a mesh moves when their values change. */
export const PLACE: Field = { name: "place", degree: "quadratic", components: 2 };

/** What a quadrature rule gives at each point. Along a curve it gives the tangent in the reference cell too. */
export const POINT = {
  xi: variable(Varies.byPoint),
  eta: variable(Varies.byPoint),
  weight: variable(Varies.byPoint),
  tangentXi: variable(Varies.byPoint),
  tangentEta: variable(Varies.byPoint),
};

const samples = new Map<Term, Sample>();
const terms = new Map<Field, Map<string, Term>>();

export const sampleOf = (term: Term): Sample | undefined => samples.get(term);

export function sampleTerm(sample: Sample): Term {
  const { field, component, isTest, orders } = sample;
  const ofField = cached(terms, field, () => new Map<string, Term>());
  return cached(ofField, [component, isTest, ...orders].join(), () => {
    const term = variable(Varies.byBoth);
    samples.set(term, sample);
    return term;
  });
}

/** ∂/∂ξ and ∂/∂η of a formula in fields. */
export const [alongXi, alongEta] = [0, 1].map((axis) =>
  derivative((leaf) => {
    const sample = sampleOf(leaf);
    if (!sample || sample.field.degree === "uniform") return ZERO;
    return sampleTerm({ ...sample, orders: [sample.orders[0] + 1 - axis, sample.orders[1] + axis] });
  }),
);
