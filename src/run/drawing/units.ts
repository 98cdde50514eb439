import { typeset } from "./numbers.js";

const LENGTH_UNITS: [string, number][] = [
  ["km", 1e3],
  ["m", 1],
  ["mm", 1e-3],
  ["µm", 1e-6],
  ["nm", 1e-9],
];

export function lengthText(metres: number): string {
  const [unit, factor] = LENGTH_UNITS.find(([, factor]) => metres >= 0.9995 * factor) ?? ["m", 1];
  return `${typeset(metres / factor, 3)} ${unit}`;
}

export const withUnit = (name: string, unit: string): string => (unit ? `${name} (${unit})` : name);

const PER_DEPTH: Record<string, string> = { "kg/s": "kg/(m s)" };

/** In two dimensions, forces and energies are per metre of depth. */
export const perDepth = (unit: string, dimensions: number): string =>
  dimensions === 2 ? (PER_DEPTH[unit] ?? `${unit}/m`) : unit;

const COLUMN_UNITS: [RegExp, string, perDepth: boolean][] = [
  [/_f[xyz]$|_force_(mean|greatest)$/, "N", true],
  [/_t[xyz]$|torque(_[xyz])?$/, "N m", true],
  [/_energy$/, "J", true],
  [/(^|_)mass$/, "kg", true],
  [/(^|_)stress_[xyz]{2}$|(^|_)(pressure(_kinetic)?|deviator)$/, "Pa", false],
  [/_flow_rate$|^flow_rate_[xy]$/, "m²/s", false],
  [/^pressure_drop_[xy]$|^suspension_n1$/, "Pa", false],
  [/_viscosity$/, "Pa s", false],
  [/_u[xy]$|^deepest_overlap$/, "m", false],
  [/_v[xyz]$|^grain\d+_vr$/, "m/s", false],
  [/^grain\d+_([xyr]|separation|surface_gap)$/, "m", false],
  [/^second_[xy]$|^(interface|surface)_length$|^surface_m(in|ax)_[xy]$|_wetted_length$/, "m", false],
  [/^(first|second|mended)_amount$|^(first|second|fluid|solid)_area$/, "m²", false],
  [/^grain\d+_spin$/, "rad/s", false],
  [/_bulk_density$/, "kg/m³", false],
  [/_mass_rate$/, "kg/s", true],
  [/_flux_[xyz]$/, "kg/(m² s)", false],
];

/** Of a column of series.csv; empty for a pure number, or where its name does not tell. */
export function columnUnit(name: string, dimensions: number): string {
  const [, unit = "", divided] = COLUMN_UNITS.find(([pattern]) => pattern.test(name)) ?? [];
  return divided ? perDepth(unit, dimensions) : unit;
}
