import type { Curve } from "../view/protocol.js";

/** Columns that say most about a run, in order. */
const TELLING = [
  /^kinetic_energy$/,
  /^contacts$/,
  /^boundary_in_contact$|^solid_fraction$|_u[xy]$/,
  /(^|_)pressure$/,
  /_f[xyz]$/,
];
/** Columns that every run has, which give way to those that the scene asked for. */
const ROUTINE = /_energy$|^grains$|^(greatest|deepest)_overlap$|_t[xyz]$/;

/** The pressure's and the friction's share of a load. */
export const FLOW_PART = /_(pressure|friction)_(f[xy]|torque)$/;
/** In a flow: a jet's swell, where its grains go, a second fluid, its rheology, drag, lift, what drives a period, and the probes. */
const TELLING_IN_FLOW = [
  /^swell_ratio$/,
  /^grain\d+_([ry]|separation)$/,
  /^(free_energy|second_(area|deformation)|capillary_fy|interface_length)$/,
  /^suspension_/,
  /^fluid_f[xy]$/,
  /^(flow_rate|pressure_drop)_[xy]$/,
  /_v[xy]$|_pressure$/,
  /^(fluid_)?kinetic_energy$/,
];

export const known = ({ values }: Pick<Curve, "values">): number[] => values.filter((value) => value !== null);

const spreadOf = (curve: Curve): number => Math.max(...known(curve)) - Math.min(...known(curve));

/** The curves worth plotting first: those that change, and of a force's components the greatest. */
export function byInterest(curves: Curve[]): Curve[] {
  const spreads = new Map(curves.map((curve) => [curve.name, spreadOf(curve)]));
  const isMinor = (name: string): boolean =>
    /_f[xyz]$/.test(name) &&
    [..."xyz"].some((axis) => (spreads.get(name.slice(0, -1) + axis) ?? 0) > (spreads.get(name) ?? 0));
  const isFlow = curves.some(({ name }) => FLOW_PART.test(name) || /flow_rate/.test(name));
  function rank({ name }: Curve): number {
    if (isFlow && (spreads.get(name) ?? 0) > 0) {
      const place = TELLING_IN_FLOW.findIndex((pattern) => pattern.test(name));
      if (place >= 0) return place - TELLING_IN_FLOW.length;
      if (FLOW_PART.test(name)) return TELLING.length + 2;
    }
    const place = TELLING.findIndex((pattern) => pattern.test(name));
    const unchanging = !((spreads.get(name) ?? 0) > 0);
    if (unchanging && (place !== 0 || isFlow)) return TELLING.length + 3;
    if (isMinor(name)) return TELLING.length + 2;
    return place >= 0 ? place : TELLING.length + Number(ROUTINE.test(name));
  }
  return curves.toSorted((a, b) => rank(a) - rank(b));
}

export const changes = (curve: Curve): boolean => spreadOf(curve) > 0;
