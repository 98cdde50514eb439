import { rounded } from "../../engine/words.js";

const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹";

const raised = (exponent: number): string =>
  String(exponent)
    .replace(/\d/g, (digit) => SUPERSCRIPTS[Number(digit)])
    .replace("-", "⁻");

/** As in print: a few figures, a true minus, and powers of ten. */
export function typeset(value: number, figures = 4): string {
  if (!Number.isFinite(value)) return String(value);
  const short = rounded(value, figures);
  const size = Math.abs(short);
  if (size === 0 || (size >= 1e-3 && size < 1e6)) return String(short).replace("-", "−");
  const [digits, exponent] = short.toExponential().split("e");
  return `${digits.replace("-", "−")}×10${raised(Number(exponent))}`;
}

/** The largest of 1, 2 or 5 times a power of ten that does not exceed the value. */
export function roundDown(value: number): number {
  const [digits, exponent] = value.toExponential(6).split("e");
  return Number(`${[5, 2, 1].find((digit) => digit <= Number(digits))}e${exponent}`);
}

/** Round values from low to high, between two and five of them unless the range is empty. */
export function ticks(low: number, high: number): number[] {
  const step = roundDown((high - low) / 2);
  const first = Math.ceil(low / step - 1e-9);
  const count = Math.floor(high / step + 1e-9) - first + 1;
  if (!(count >= 1 && count <= 10)) return [low];
  return Array.from({ length: count }, (_, index) => (first + index) * step + 0);
}

/** Labels with as many figures as tell the values apart. */
export function tickLabels(values: number[]): string[] {
  for (let figures = 3; ; figures++) {
    const labels = values.map((value) => typeset(value, figures + 1));
    const coarse = new Set(values.map((value) => typeset(value, figures)));
    if (coarse.size === values.length || figures === 15) return labels;
  }
}
