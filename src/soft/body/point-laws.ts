// The materials' formulas at a point of integration, compiled for the kernels. Every tangent is derived from its stress.
import type { Imports } from "../../compute/instance.js";
import { minus, sum, type Tensor, times, transpose } from "../../fem/form/algebra.js";
import { compilePointwise, type Formulas } from "../../fem/form/pointwise.js";
import { negate, ONE, partial, type Term, Varies, variable, ZERO } from "../../fem/form/term.js";
import { ELASTIC_LAWS, type ElasticLaw, SOLID_LAWS } from "../../fem/solid/laws.js";
import { type PlasticState, plasticLaw, plasticStateAt } from "../../fem/solid/plasticity.js";
import { composed, greenStrain } from "../../fem/solid/tensors.js";
import { Formula } from "../generated/kernels.js";
import type { SoftMaterial } from "../setup.js";

/**
 * `rate` is the scheme's [1/s]. The stiffness against dilation is split between the points and the nodes' means.
 * `time` is the damping's [s]. The strength is over μ. `cos` and `sin` are of the grain's angle at the start.
 */
export const MODULI = [
  "rate",
  "mu",
  "atPoints",
  "atNodes",
  "time",
  "lambda",
  "yieldStress",
  "hardening",
  "cos",
  "sin",
] as const;
export type Moduli<Value> = Record<(typeof MODULI)[number], Value>;

const KINDS = [...SOLID_LAWS, "plastic"] as const;
const DAMPINGS = ["none", "objective", "rayleigh"] as const;
type Damping = (typeof DAMPINGS)[number];

const variables = (count: number): Term[] => Array.from({ length: count }, () => variable(Varies.byBoth));
const asTensor = ([xx, xy, yx, yy]: Term[]): Tensor => [
  [xx, xy],
  [yx, yy],
];

const point = variables(5);
const offsets = variables(4);
const plastic = variables(4);
const moduli = Object.fromEntries(MODULI.map((name) => [name, variable(Varies.byBoth)])) as Moduli<Term>;
const f = asTensor(point);
const [meanDilation, meanRate, , , nodalTension] = point;
const before: PlasticState = { metric: asTensor([plastic[0], plastic[1], plastic[1], plastic[2]]), strain: plastic[3] };

/** xx, xy, yy and the dilation of the strain that is damped. Rayleigh's is the linear one, which a rotation changes. */
function dampedStrains(law: ElasticLaw, damping: Damping): Term[] {
  if (damping !== "rayleigh") {
    const [[xx, xy], [, yy]] = greenStrain(f);
    return [xx, xy, yy, law.dilation(f)];
  }
  const { cos, sin } = moduli;
  const [[xx, xy], [yx, yy]] = composed(f, transpose(asTensor([cos, negate(sin), sin, cos])));
  return [minus(xx, ONE), times(0.5, sum(xy, yx)), minus(yy, ONE), sum(minus(xx, ONE), minus(yy, ONE))];
}

/** The second Piola–Kirchhoff stress is `time` × (2 μ dE/dt + λ dm/dt ∂m/∂E). */
function viscousStress(kind: string, law: ElasticLaw, damping: Damping, rates: Term[]): Tensor {
  const { mu, atPoints, lambda, time, cos, sin } = moduli;
  const rate = asTensor([rates[0], rates[1], rates[1], rates[2]]);
  const shear = times(times(2, times(time, mu)), rate);
  if (damping === "rayleigh") {
    const turn = asTensor([cos, negate(sin), sin, cos]);
    return sum(composed(shear, turn), times(times(times(time, lambda), rates[3]), turn));
  }
  // A plastic law's modulus of dilation holds a μ, which the shear above has already damped.
  const bulk = kind === "plastic" ? ZERO : atPoints;
  return sum(composed(f, shear), times(times(times(time, bulk), rates[3]), law.dilationSlope(f)));
}

function formulasOf(kind: (typeof KINDS)[number], damping: Damping): Record<keyof typeof Formula, Term[]> {
  const { mu, atPoints, atNodes, time, rate } = moduli;
  const law = kind === "plastic" ? plasticLaw(before, moduli) : ELASTIC_LAWS[kind];
  const strains = dampedStrains(law, damping);
  const rates = strains.map((strain, k) => sum(times(rate, strain), offsets[k]));
  const dilation = law.dilation(f);
  const tension = sum(times(atPoints, law.tension(dilation)), nodalTension);
  const elastic = sum(times(mu, law.shearStress(f)), times(tension, law.dilationSlope(f)));
  const stress = (damping === "none" ? elastic : sum(elastic, viscousStress(kind, law, damping, rates))).flat();
  const slopes = f.flat().map(partial);
  const nodalTime = damping !== "objective" ? ZERO : times(time, kind === "plastic" ? moduli.lambda : atNodes);
  const meanTension = sum(times(atNodes, law.tension(meanDilation)), times(nodalTime, meanRate));
  const after =
    kind === "plastic" ? plasticStateAt(f, before, moduli) : { metric: asTensor(Array(4).fill(ZERO)), strain: ZERO };
  return {
    dilation: [dilation, damping === "objective" ? rates[3] : ZERO],
    tension: [meanTension, sum(partial(meanDilation)(meanTension), times(nodalTime, rate))],
    stress,
    tangent: [
      ...stress.flatMap((component, row) => slopes.slice(row).map((slope) => slope(component))),
      ...law.dilationSlope(f).flat(),
    ],
    memory: [...strains, after.metric[0][0], after.metric[0][1], after.metric[1][1], after.strain],
    energy: [sum(times(mu, law.shearEnergy(f)), times(atPoints, law.dilationEnergy(dilation)))],
    nodalEnergy: [times(atNodes, law.dilationEnergy(meanDilation))],
  };
}

const FORMULAS = Object.keys(Formula) as (keyof typeof Formula)[];
let compiled: Imports | undefined;

/** What the soft kernels import. */
export function lawImports(): Imports {
  const inputs: Formulas["inputs"] = [
    { variables: point },
    { variables: offsets },
    { variables: plastic },
    { variables: Object.values(moduli), isShared: true },
  ];
  const all = (): Formulas[] =>
    KINDS.flatMap((kind) => DAMPINGS.map((damping) => formulasOf(kind, damping))).flatMap((formulas) =>
      FORMULAS.map((name) => ({ inputs, outputs: formulas[name] })),
    );
  compiled ??= { laws: compilePointwise(all(), "applyLaw") };
  return compiled;
}

export const dampingOf = ({ rayleigh, dampingTime }: SoftMaterial): Damping =>
  rayleigh?.stiffness ? "rayleigh" : dampingTime > 0 ? "objective" : "none";

export function firstRoutineOf(material: SoftMaterial): number {
  const kind = KINDS.indexOf(material.yieldStress === undefined ? material.law : "plastic");
  return (kind * DAMPINGS.length + DAMPINGS.indexOf(dampingOf(material))) * FORMULAS.length;
}
