import { InputError } from "../engine/errors.js";
import { quoted } from "../formats/text.js";

/** Powers of the base units. An angle counts as a dimension, so that a frequency is never taken for a spin. */
type Powers = Partial<Record<"m" | "kg" | "s" | "rad", number>>;

/** A kind of physical quantity. */
export interface Dimension {
  /** With its article, for messages. */
  name: string;
  si: string;
  /** Units that are usual for it. */
  usual: string;
  powers: Powers;
}

const PRESSURE_POWERS: Powers = { kg: 1, m: -1, s: -2 };

export const LENGTH: Dimension = { name: "a length", si: "m", usual: "m, cm, mm, µm or in", powers: { m: 1 } };
export const TIME: Dimension = { name: "a time", si: "s", usual: "s, ms, µs, min or h", powers: { s: 1 } };
export const ANGLE: Dimension = { name: "an angle", si: "rad", usual: "rad or deg", powers: { rad: 1 } };
export const SPEED: Dimension = { name: "a speed", si: "m/s", usual: "m/s or mm/s", powers: { m: 1, s: -1 } };
export const SPIN: Dimension = { name: "a spin", si: "rad/s", usual: "rad/s, deg/s or rpm", powers: { rad: 1, s: -1 } };
export const ACCELERATION: Dimension = { name: "an acceleration", si: "m/s²", usual: "m/s^2", powers: { m: 1, s: -2 } };
export const DENSITY: Dimension = {
  name: "a density",
  si: "kg/m³",
  usual: "kg/m^3 or g/cm^3",
  powers: { kg: 1, m: -3 },
};
export const PRESSURE: Dimension = {
  name: "a pressure",
  si: "Pa",
  usual: "Pa, kPa, MPa or GPa",
  powers: PRESSURE_POWERS,
};
export const FREQUENCY: Dimension = { name: "a frequency", si: "Hz", usual: "Hz or kHz", powers: { s: -1 } };
export const MASS_RATE: Dimension = {
  name: "a mass rate",
  si: "kg/s",
  usual: "kg/s, g/s or t/h",
  powers: { kg: 1, s: -1 },
};
export const SURFACE_ENERGY: Dimension = {
  name: "an energy per area",
  si: "J/m²",
  usual: "J/m^2 or mJ/m^2",
  powers: { kg: 1, s: -2 },
};
export const TENSION: Dimension = { name: "a tension", si: "N/m", usual: "N/m or mN/m", powers: { kg: 1, s: -2 } };
export const VISCOSITY: Dimension = {
  name: "a viscosity",
  si: "Pa s",
  usual: "Pa s, mPa s or cP",
  powers: { kg: 1, m: -1, s: -1 },
};
export const FLOW_RATE: Dimension = {
  name: "a flow rate per depth",
  si: "m²/s",
  usual: "m^2/s or L/s/m",
  powers: { m: 2, s: -1 },
};
export const FORCE_DENSITY: Dimension = {
  name: "a force per volume",
  si: "N/m³",
  usual: "N/m^3 or Pa/m",
  powers: { kg: 1, m: -2, s: -2 },
};
/** Any unit will do. */
export const ANY_QUANTITY: Dimension = { name: "a quantity", si: "SI", usual: "mm, kPa or kg/m^3", powers: {} };
export const RATIO: Dimension = { name: "a plain number", si: "", usual: "no unit", powers: {} };

/** Worth `factor` × 10^`decade` in SI. The decade is kept apart, so that `4.1 mm` is exactly 0.0041. */
interface Unit {
  factor: number;
  decade: number;
  powers: Powers;
}

const unit = (powers: Powers, decade = 0, factor = 1): Unit => ({ factor, decade, powers });

const PREFIX_DECADES = { G: 9, M: 6, k: 3, "": 0, d: -1, c: -2, m: -3, u: -6, μ: -6, n: -9 };

const PREFIXED_UNITS = {
  m: unit({ m: 1 }),
  g: unit({ kg: 1 }, -3),
  s: unit({ s: 1 }),
  N: unit({ kg: 1, m: 1, s: -2 }),
  Pa: unit(PRESSURE_POWERS),
  J: unit({ kg: 1, m: 2, s: -2 }),
  L: unit({ m: 3 }, -3),
  Hz: unit({ s: -1 }),
};

const UNITS = new Map<string, Unit>([
  ...Object.entries(PREFIXED_UNITS).flatMap(([symbol, base]) =>
    Object.entries(PREFIX_DECADES).map(([prefix, decade]): [string, Unit] => [
      prefix + symbol,
      unit(base.powers, base.decade + decade),
    ]),
  ),
  ["%", unit({}, -2)],
  ["micron", unit({ m: 1 }, -6)],
  ["in", unit({ m: 1 }, -4, 254)],
  ["inch", unit({ m: 1 }, -4, 254)],
  ["ft", unit({ m: 1 }, -4, 3048)],
  ["t", unit({ kg: 1 }, 3)],
  ["lb", unit({ kg: 1 }, -8, 45359237)],
  ["sec", unit({ s: 1 })],
  ["min", unit({ s: 1 }, 0, 60)],
  ["h", unit({ s: 1 }, 0, 3600)],
  ["bar", unit(PRESSURE_POWERS, 5)],
  ["psi", unit(PRESSURE_POWERS, 0, 6894.757293168362)],
  ["cP", unit(VISCOSITY.powers, -3)],
  ["rad", unit({ rad: 1 })],
  ["deg", unit({ rad: 1 }, 0, Math.PI / 180)],
  ["°", unit({ rad: 1 }, 0, Math.PI / 180)],
  ["rev", unit({ rad: 1 }, 0, 2 * Math.PI)],
  ["rpm", unit({ rad: 1, s: -1 }, 0, Math.PI / 30)],
]);

const BASES = ["m", "kg", "s", "rad"] as const;
const MAX_TEXT_LENGTH = 100;
const SYMBOL_AND_POWER = /^([\p{L}%°]+)(?:\^?(-?\d+(?:\.\d+)?))?$/u;
const NUMBER_AND_UNIT = /^([-+]?(?:\d+\.?\d*|\.\d+))(?:[eE]([-+]?\d+))?\s*(.*)$/s;

/** Folds superscripts, the micro sign, odd spaces and the typeset minus into their plain forms. */
const plain = (text: string): string => text.normalize("NFKC").replaceAll("−", "-").trim();

const howToWrite = (dimension: Dimension): string =>
  dimension.si
    ? `Write a number in ${dimension.si}, or a number followed by a unit such as ${dimension.usual}.`
    : "Write a number such as 0.5.";

/** Another letter case will do where it leaves no doubt, and the dimension can check it. */
function unitNamed(symbol: string | undefined, dimension: Dimension): Unit | undefined {
  if (symbol === undefined) return undefined;
  if (UNITS.has(symbol) || dimension === ANY_QUANTITY) return UNITS.get(symbol);
  const alike = [...UNITS.keys()].filter((name) => name.toLowerCase() === symbol.toLowerCase());
  if (alike.length < 2) return UNITS.get(alike[0]);
  throw new InputError(`"${symbol}" may mean ${alike.join(" or ")}.`, "Write the unit in its own letter case.");
}

/** Everything after a slash divides: `kg/m s` and `kg/m/s` are the same. */
function parseUnit(text: string, dimension: Dimension): Unit {
  const total = unit({});
  for (const [position, group] of text.split("/").entries()) {
    if (position === 0 && group.trim() === "1" && text.includes("/")) continue;
    for (const term of group.trim().split(/[\s*·]+/)) {
      const [, symbol, exponent = "1"] = SYMBOL_AND_POWER.exec(term) ?? [];
      const known = unitNamed(symbol, dimension);
      if (!known) throw new InputError(`${quoted(text)} is not a known unit.`, howToWrite(dimension));
      const power = Number(exponent) * (position === 0 ? 1 : -1);
      total.factor *= known.factor ** power;
      total.decade += known.decade * power;
      for (const base of BASES) total.powers[base] = (total.powers[base] ?? 0) + (known.powers[base] ?? 0) * power;
    }
  }
  const { powers } = dimension === ANY_QUANTITY ? total : dimension;
  if (BASES.some((base) => Math.abs((total.powers[base] ?? 0) - (powers[base] ?? 0)) > 1e-9)) {
    throw new InputError(`${quoted(text)} is not a unit of ${dimension.name}.`, howToWrite(dimension));
  }
  return total;
}

function toSI(digits: string, exponent: number, { factor, decade }: Unit): number {
  const whole = Math.round(decade);
  return Number(`${digits}e${exponent + whole}`) * factor * 10 ** (decade - whole);
}

/** What one of this unit is in SI: `unitInSI("mm", LENGTH)` is 0.001. */
export function unitInSI(text: string, dimension: Dimension): number {
  const worth = toSI("1", 0, parseUnit(plain(text), dimension));
  if (worth > 0 && worth < Infinity) return worth;
  throw new InputError(`${quoted(text)} is too large or too small a unit.`, howToWrite(dimension));
}

/** A bare number, which is SI, or a text such as `10 MPa`, as a finite number in SI. */
export function parseQuantity(value: number | string, dimension: Dimension): number {
  const written = String(value).slice(0, MAX_TEXT_LENGTH);
  const text = plain(written);
  if (/^[-+]?\d*,\d/.test(text)) {
    throw new InputError(
      `${quoted(text)} has a comma in its number.`,
      "Use a decimal point, and no thousands separator.",
    );
  }
  if (/\d[⁻⁰¹²³⁴-⁹]/.test(written)) {
    throw new InputError(`${quoted(written)} has a raised power in its number.`, "Write a power of ten as in 1e3.");
  }
  const [, digits, exponent = "0", unitText] = NUMBER_AND_UNIT.exec(text) ?? [];
  if (digits === undefined || String(value).length > MAX_TEXT_LENGTH) {
    throw new InputError(`${quoted(text)} is not ${dimension.name}.`, howToWrite(dimension));
  }
  const result = toSI(digits, Number(exponent), unitText ? parseUnit(unitText, dimension) : unit({}));
  if (!Number.isFinite(result)) throw new InputError(`${quoted(text)} is too large.`, howToWrite(dimension));
  return result;
}

/** In SI, if the text is a quantity of any kind. */
export function numberIn(text: string): number | undefined {
  try {
    return parseQuantity(text, ANY_QUANTITY);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
