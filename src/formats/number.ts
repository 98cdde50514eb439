const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;

/** The digits and signs that East Asian keyboards type. */
const FULL_WIDTH = /[＋-９]/g;

/** A finite decimal number with a point or a comma, also with Fortran's D or a typeset minus; otherwise NaN. */
export function parseDecimal(text: string): number {
  let plain = text;
  if (!DECIMAL.test(plain)) {
    plain = text.replace(FULL_WIDTH, (sign) => sign.normalize("NFKC"));
    plain = plain.replace(",", ".").replace(/[−–]/g, "-").replace(/d/i, "e");
    if (!DECIMAL.test(plain)) return Number.NaN;
  }
  const value = Number(plain);
  return Number.isFinite(value) ? value : Number.NaN;
}

/** The shortest text that reads back to the same bits. */
export function formatNumber(value: number): string {
  if (Object.is(value, -0)) return "-0";
  // The digits are those of `String`, whose cache would keep each text until the next full collection.
  return Number.isFinite(value) ? JSON.stringify(value) : String(value);
}
