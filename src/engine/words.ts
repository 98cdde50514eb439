// Numbers as messages and choices give them.

export const rounded = (value: number, figures = 3): number => Number(value.toPrecision(figures));

/** To a few significant figures, in exponent form when it is very large or small. */
export function figure(value: number, figures = 4): string {
  const short = rounded(value, figures);
  const size = Math.abs(short);
  return size !== 0 && (size < 1e-3 || size >= 1e7) ? short.toExponential() : String(short);
}

export const percent = (share: number): string => `${rounded(100 * share, 2)}%`;

/** With commas between the thousands. `toLocaleString` would first spend 20 ms on loading its tables. */
export const grouped = (count: number): string => String(count).replace(/\B(?=(\d{3})+$)/g, ",");

export const counted = (count: number, one: string, many = `${one}s`): string =>
  `${grouped(count)} ${count === 1 ? one : many}`;
