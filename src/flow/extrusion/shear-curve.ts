// The stress of any fluid in steady simple shear, from the same formulas that the flow solves.
import { sum, times } from "../../fem/form/algebra.js";
import { constant, evaluator, partial, type Term, Varies, variable, ZERO } from "../../fem/form/term.js";
import { conformationOf, stretching } from "../polymer/conformation.js";
import { thinned } from "../polymer/models/carreau.js";
import { MODELS } from "../polymer/models/index.js";
import type { Model } from "../polymer/models/model.js";
import { isElastic, type Mode, modulusOf } from "../polymer/setup.js";
import type { FlowSetup } from "../setup.js";

/** Of Newton's method for ψ: its longest step, the one that ends it, and the most that it takes. */
const NEWTON = { longest: 0.3, last: 1e-10, most: 200 };

/** Gauss and Jordan's elimination, on rows that end with the right-hand side. */
function solved(rows: number[][]): number[] {
  for (const column of rows.keys()) {
    const pivot = rows.reduce(
      (best, row, at) => (at > column && Math.abs(row[column]) > Math.abs(rows[best][column]) ? at : best),
      column,
    );
    [rows[column], rows[pivot]] = [rows[pivot], rows[column]];
    for (const [at, row] of rows.entries()) {
      const share = row[column] / rows[column][column];
      if (at !== column) rows[at] = row.map((entry, place) => entry - share * rows[column][place]);
    }
  }
  return rows.map((row, at) => row[rows.length] / row[at]);
}

/** Each rate starts from the ψ of the one before. NaN where there is no steady state. */
function curveOfMode(model: Model, mode: Mode): (rates: readonly number[]) => number[] {
  const [weissenberg, ...psi] = Array.from({ length: model.springAt ? 5 : 4 }, () => variable(Varies.byPoint));
  const [c, parameter] = [conformationOf(psi), constant(mode.parameter)];
  const relaxation = model.relaxation(c, parameter);
  const equations = stretching(psi, [
    [ZERO, weissenberg],
    [ZERO, ZERO],
  ]).map((rate, at) => sum(rate, relaxation[at]));
  const rows = equations.map((equation) => [...psi.map((part) => partial(part)(equation)), equation]);
  const stress = times(modulusOf(mode), (model.stress?.(c, parameter) ?? c.stretch)[1]);
  return (rates) => {
    const log = psi.map(() => 0);
    return rates.map((rate) => {
      const valueAt = (leaf: Term): number => log[psi.indexOf(leaf)] ?? rate * mode.relaxationTime;
      for (let turn = 0; turn < NEWTON.most; turn++) {
        const evaluate = evaluator(valueAt);
        const change = solved(rows.map((row) => row.map((entry) => evaluate(entry))));
        const size = Math.hypot(...change);
        for (const at of log.keys()) log[at] -= change[at] * Math.min(NEWTON.longest / size, 1);
        if (size < NEWTON.last) return evaluator(valueAt)(stress);
      }
      return Number.NaN;
    });
  };
}

/** From ascending rates of shear to the shear stresses [Pa]. */
export function shearCurve({
  viscosity,
  polymer,
}: Pick<FlowSetup, "viscosity" | "polymer">): (rates: readonly number[]) => number[] {
  if (!polymer) return (rates) => rates.map((rate) => viscosity * rate);
  const { solvent, modes } = polymer;
  if (!isElastic(polymer)) return (rates) => rates.map((rate) => (solvent + thinned(modes[0], rate ** 2)) * rate);
  const curves = modes.map((mode) => curveOfMode(MODELS[polymer.model], mode));
  return (rates) => {
    const stresses = curves.map((curve) => curve(rates));
    return rates.map((rate, at) => stresses.reduce((total, own) => total + own[at], solvent * rate));
  };
}
