// Scalar formulas as a graph in which equal formulas are one object, so that nothing is computed twice.

export type Operator = "add" | "subtract" | "multiply" | "divide" | "negate" | "sqrt" | "max" | "exceeds";

/** What a term changes with, as bits. */
export const Varies = { never: 0, byPoint: 1, byCell: 2, byBoth: 3 } as const;

export interface Term {
  readonly id: number;
  readonly kind: Operator | "constant" | "variable";
  readonly varies: number;
  /** Of a constant; otherwise NaN. */
  readonly value: number;
  readonly operands: readonly Term[];
}

const ARITHMETIC: Record<Operator, (a: number, b: number) => number> = {
  add: (a, b) => a + b,
  subtract: (a, b) => a - b,
  multiply: (a, b) => a * b,
  divide: (a, b) => a / b,
  negate: (a) => -a,
  sqrt: Math.sqrt,
  max: Math.max,
  exceeds: (a, b) => (a > b ? 1 : 0),
};

/** The value of `key`, which is made when first asked for. */
export function cached<Key, Value>(cache: Map<Key, Value>, key: Key, make: (key: Key) => Value): Value {
  let value = cache.get(key);
  if (value === undefined) {
    value = make(key);
    cache.set(key, value);
  }
  return value;
}

let termCount = 0;
const constants = new Map<number, Term>();
/** By the ids of the first operand and the last. */
const operations: Map<number, Term[]>[] = [];

function newTerm(kind: Term["kind"], varies: number, value: number, operands: Term[]): Term {
  return { id: termCount++, kind, varies, value, operands };
}

export const constant = (value: number): Term =>
  cached(constants, value, () => newTerm("constant", Varies.never, value, []));
export const variable = (varies: number): Term => newTerm("variable", varies, Number.NaN, []);
export const ZERO = constant(0);
export const ONE = constant(1);
const MINUS_ONE = constant(-1);

function operation(kind: Operator, a: Term, b?: Term): Term {
  const last = b ?? a;
  const varies = a.varies | last.varies;
  if (varies === Varies.never) return constant(ARITHMETIC[kind](a.value, last.value));
  while (operations.length <= a.id) operations.push(new Map());
  const known = cached(operations[a.id], last.id, () => []);
  for (const term of known) if (term.kind === kind) return term;
  const term = newTerm(kind, varies, Number.NaN, b ? [a, b] : [a]);
  known.push(term);
  return term;
}

export function negate(a: Term): Term {
  return a.kind === "negate" ? a.operands[0] : operation("negate", a);
}

export function add(a: Term, b: Term): Term {
  if (a === ZERO || b === ZERO) return a === ZERO ? b : a;
  if (b.kind === "negate") return subtract(a, negate(b));
  if (a.kind === "negate") return subtract(b, negate(a));
  return a.id < b.id ? operation("add", a, b) : operation("add", b, a);
}

export function subtract(a: Term, b: Term): Term {
  if (a === b) return ZERO;
  if (a === ZERO || b === ZERO) return a === ZERO ? negate(b) : a;
  return b.kind === "negate" ? add(a, negate(b)) : operation("subtract", a, b);
}

export function multiply(a: Term, b: Term): Term {
  if (a === ZERO || b === ZERO) return ZERO;
  if (a === ONE || b === ONE) return a === ONE ? b : a;
  if (a === MINUS_ONE || b === MINUS_ONE) return negate(a === MINUS_ONE ? b : a);
  if (a.kind === "negate") return negate(multiply(negate(a), b));
  if (b.kind === "negate") return negate(multiply(a, negate(b)));
  return a.id < b.id ? operation("multiply", a, b) : operation("multiply", b, a);
}

/** By the reciprocal, which all divisions by one term share. */
export const divide = (a: Term, b: Term): Term => multiply(a, operation("divide", ONE, b));
export const sqrt = (a: Term): Term => operation("sqrt", a);
export const max = (a: Term, b: Term): Term => operation("max", a, b);
export const min = (a: Term, b: Term): Term => negate(max(negate(a), negate(b)));
const exceeds = (a: Term, b: Term): Term => operation("exceeds", a, b);

const BUILD: Record<Operator, (a: Term, b: Term) => Term> = {
  add,
  subtract,
  multiply,
  divide,
  negate,
  sqrt,
  max,
  exceeds,
};

/** A function of terms, defined from the variables up, that visits each term once however often it is called. */
export function folding<Result>(
  ofLeaf: (leaf: Term) => Result,
  ofOperation: (kind: Operator, a: Result, b: Result, term: Term) => Result,
): (term: Term) => Result {
  const results = new Map<Term, Result>();
  return function fold(term: Term): Result {
    let result = results.get(term);
    if (result !== undefined) return result;
    const { kind, operands } = term;
    if (kind === "constant" || kind === "variable") result = ofLeaf(term);
    else result = ofOperation(kind, fold(operands[0]), fold(operands[operands.length - 1]), term);
    results.set(term, result);
    return result;
  };
}

export function evaluator(valueAt: (variable: Term) => number): (term: Term) => number {
  return folding(
    (leaf) => (leaf.kind === "constant" ? leaf.value : valueAt(leaf)),
    (kind, a, b) => ARITHMETIC[kind](a, b),
  );
}

export function substitution(replacementOf: (variable: Term) => Term): (term: Term) => Term {
  return folding(
    (leaf) => (leaf.kind === "constant" ? leaf : replacementOf(leaf)),
    (kind, a, b) => BUILD[kind](a, b),
  );
}

function chainRule(kind: Operator, da: Term, db: Term, term: Term): Term {
  if (da === ZERO && db === ZERO) return ZERO;
  const [a, b] = term.operands;
  switch (kind) {
    case "multiply":
      return add(multiply(da, b), multiply(a, db));
    case "divide":
      return divide(subtract(da, multiply(term, db)), b);
    case "sqrt":
      return multiply(da, divide(constant(0.5), term));
    case "max":
      return add(db, multiply(exceeds(a, b), subtract(da, db)));
    case "exceeds":
      return ZERO;
    default:
      return BUILD[kind](da, db);
  }
}

/** Differentiates, given the derivative of each variable. */
export function derivative(rateOf: (variable: Term) => Term): (term: Term) => Term {
  return folding((leaf) => (leaf.kind === "constant" ? ZERO : rateOf(leaf)), chainRule);
}

export const partial = (by: Term): ((term: Term) => Term) => derivative((leaf) => (leaf === by ? ONE : ZERO));

/** In the order in which they first appear. */
export function variablesOf(term: Term): Term[] {
  const found: Term[] = [];
  folding(
    (leaf) => (leaf.kind === "variable" ? found.push(leaf) : 0),
    () => 0,
  )(term);
  return found;
}
