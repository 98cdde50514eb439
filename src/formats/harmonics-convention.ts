import { InputError } from "../engine/errors.js";

export const CONVENTIONS = ["nist", "shtools"] as const;
export type Convention = (typeof CONVENTIONS)[number];
export const CONVENTION_NAMES = { nist: "NIST", shtools: "SHTOOLS" };

/** A row of a file of coefficients: n, m, then the real and imaginary parts, or C and S. */
export interface Term {
  line: number;
  n: number;
  m: number;
  first: number;
  second: number;
}

export interface Verdict {
  convention: Convention;
  /** Completes "because …". */
  reason: string;
}

/** Whatever a file says before its first term. */
const NAMED: [Convention, RegExp][] = [
  ["nist", /\bnist\b|\bre(?:al)?\W+im(?:ag|aginary)?\b/i],
  ["shtools", /\bshtools\b|\bl\W+m\W+c_?(?:lm)?\W+s_?(?:lm)?\b/i],
];
/** Fortran's fixed columns with ten decimals, as the programs of NIST and SH-DEM write the first row. */
const NIST_LAYOUT = /^[ \t\u00a0]*0\s+0\s+\S+\s+0[.,]0{10}[^\S\n]*$/m;

/** SHTOOLS lists every term, by degree and then by rising order. */
function inShtoolsOrder(terms: Term[]): boolean {
  let [n, m] = [0, 0];
  return terms.every((term) => {
    const matches = term.n === n && term.m === m;
    [n, m] = m < n ? [n, m + 1] : [n + 1, 0];
    return matches;
  });
}

function judge(terms: Term[], text: string, file: string): Verdict | undefined {
  if (terms.some(({ m }) => m < 0)) return { convention: "nist", reason: "it has negative orders" };

  const preamble = text.split("\n", terms[0].line - 1).join("\n");
  const named = NAMED.filter(([, pattern]) => pattern.test(preamble));
  if (named.length === 1) return { convention: named[0][0], reason: "its header says so" };

  if (terms.some((term, i) => i > 0 && term.n === terms[i - 1].n && term.m < terms[i - 1].m)) {
    return { convention: "nist", reason: "its orders fall within a degree" };
  }
  const namedLikeNist = /anm[^/\\]*$/i.test(file);
  const namedLikeShtools = /\.(?:sh|shape|shtools)$/i.test(file);
  const laidOutLikeNist = NIST_LAYOUT.test(text);
  if (terms.length > 1 && inShtoolsOrder(terms)) {
    const reason = "it lists every order from 0 upwards";
    return namedLikeNist ? undefined : { convention: "shtools", reason };
  }
  if (namedLikeShtools) return { convention: "shtools", reason: "its name ends as those of SHTOOLS do" };
  if (terms.length > 1 && terms.every(({ m }) => m === 0)) {
    return { convention: "nist", reason: "it leaves out rows, as SH-DEM may and SHTOOLS may not" };
  }
  if (namedLikeNist || laidOutLikeNist) {
    return { convention: "nist", reason: `it is ${namedLikeNist ? "named" : "laid out"} like the files of NIST` };
  }
  return undefined;
}

/** Both conventions have four columns and no header, and the same numbers differ 3.5 times in size between them. */
export function detectConvention(terms: Term[], text: string, file: string): Verdict {
  const verdict = judge(terms, text, file);
  if (verdict) return verdict;
  const mean = terms.find(({ n }) => n === 0)?.first ?? 0;
  const [nist, shtools] = [mean / Math.sqrt(4 * Math.PI), mean].map((radius) => Number(radius.toPrecision(4)));
  throw new InputError(
    `the file does not show its convention: the mean radius is ${nist} in NIST's, and ${shtools} in SHTOOLS's.`,
    "Give --convention nist or --convention shtools; in a scene, convention: beside the file.",
    { file },
  );
}
