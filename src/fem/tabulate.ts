// Evaluates terms that vary with the point alone at many points, as the rules of cut cells need in every step.
import { POINT } from "./form/field.js";
import { folding, type Operator, type Term } from "./form/term.js";
import type { RulePoint } from "./quadrature.js";

/** Points at a time. Each operation runs over all of them, so little is spent on choosing it. */
const CHUNK = 128;

interface Operation {
  kind: Operator;
  a: Float64Array;
  b: Float64Array;
  result: Float64Array;
}

function apply({ kind, a, b, result }: Operation, count: number): void {
  if (kind === "multiply") for (let at = 0; at < count; at++) result[at] = a[at] * b[at];
  else if (kind === "add") for (let at = 0; at < count; at++) result[at] = a[at] + b[at];
  else if (kind === "subtract") for (let at = 0; at < count; at++) result[at] = a[at] - b[at];
  else if (kind === "negate") for (let at = 0; at < count; at++) result[at] = -a[at];
  else throw new Error("What varies with the point alone must be a polynomial.");
}

const register = (value = 0): Float64Array => new Float64Array(CHUNK).fill(value);

export class Tabulator {
  private readonly operations: Operation[] = [];
  private readonly inputs = new Map(Object.values(POINT).map((term) => [term, register()]));
  private readonly columns: Float64Array[];

  constructor(terms: readonly Term[]) {
    const registerOf = folding(
      (leaf) => this.inputs.get(leaf) ?? register(leaf.value),
      (kind, a, b) => {
        const result = register();
        this.operations.push({ kind, a, b, result });
        return result;
      },
    );
    this.columns = terms.map((term) => registerOf(term));
  }

  /** Points come in pairs, one for each lane. A row of the table has both lanes of each term. */
  write(points: readonly RulePoint[], table: Float64Array): void {
    const { columns } = this;
    const width = 2 * columns.length;
    for (let first = 0; first < points.length; first += CHUNK) {
      const count = Math.min(CHUNK, points.length - first);
      this.evaluate(points, first, count);
      for (let column = 0; column < columns.length; column++) {
        const values = columns[column];
        for (let at = 0, place = (first / 2) * width + 2 * column; at < count; at += 2, place += width) {
          table[place] = values[at];
          table[place + 1] = values[at + 1];
        }
      }
    }
  }

  /** A row of all terms for each point. */
  rows(points: readonly RulePoint[]): Float64Array {
    const { columns } = this;
    const table = new Float64Array(points.length * columns.length);
    for (let first = 0, place = 0; first < points.length; first += CHUNK) {
      const count = Math.min(CHUNK, points.length - first);
      this.evaluate(points, first, count);
      for (let at = 0; at < count; at++) for (const values of columns) table[place++] = values[at];
    }
    return table;
  }

  private evaluate(points: readonly RulePoint[], first: number, count: number): void {
    const [xi, eta, weight, tangentXi, tangentEta] = [
      POINT.xi,
      POINT.eta,
      POINT.weight,
      POINT.tangentXi,
      POINT.tangentEta,
    ].map((term) => this.inputs.get(term) as Float64Array);
    for (let at = 0; at < count; at++) {
      const point = points[first + at];
      xi[at] = point.xi;
      eta[at] = point.eta;
      weight[at] = point.weight;
      tangentXi[at] = point.tangentXi;
      tangentEta[at] = point.tangentEta;
    }
    for (const operation of this.operations) apply(operation, count);
  }
}
