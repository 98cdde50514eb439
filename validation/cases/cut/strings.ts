// Choi's sections 5.6 and 5.7. Unless a row says otherwise: H = 1, a = 0.1, α = 0.01 and β = 0.1.
import { atMost, type Check, near, type ValidationCase } from "../../case.js";
import { mean } from "../support/figures.js";
import { type Fate, fateOf, type Outcome } from "./fates.js";
import { giesekus, inRow } from "./scenes.js";

interface Row {
  count: number;
  weissenberg: number;
  /** Between neighbours at the start, along and across the flow, in radii. */
  start?: readonly [number, number];
  radius?: number;
  height?: number;
  mobility?: number;
  beta?: number;
  refine?: number;
  duration?: number;
}

/** Ten cells across a disc, and more in the gaps. The thesis's mesh M1 has as many. */
const LEAN = 0.7;
const WORDS: Record<Fate, string> = { pass: "pass", part: "part again", string: "form a string", undecided: "linger" };

function outcomeOf(row: Row): Promise<Outcome> {
  const {
    count,
    weissenberg,
    start = [5, 1],
    radius = 0.1,
    height,
    mobility,
    beta,
    refine = LEAN,
    duration = 60,
  } = row;
  return fateOf({
    at: inRow(count, start[0] * radius, start[1] * radius),
    radius,
    height,
    // Choi finds that nine hold together in a shorter channel only by their images.
    length: count > 6 ? 7 : 4,
    fluid: { ...(weissenberg > 0 && giesekus(weissenberg, mobility, beta)), refine },
    run: { duration },
  });
}

/** The thesis does not tell parting from passing in its tables. */
async function judged(name: string, row: Row, expected: Fate | "no string", where: string): Promise<Check> {
  const { fate } = await outcomeOf(row);
  const isAlike = expected === "no string" ? fate !== "string" : fate === expected;
  return near({
    quantity: `${name}: they ${WORDS[fate]}`,
    value: Number(isAlike),
    reference: 1,
    tolerance: 0,
    source: `Choi 2011, ${where}: they ${expected === "no string" ? "form no string" : WORDS[expected]}`,
  });
}

/** By l_y, without and with a polymer. */
const OFFSETS: [number, Fate, Fate][] = [
  [0.02, "part", "part"],
  [0.04, "part", "part"],
  [0.06, "part", "string"],
  [0.08, "pass", "string"],
  [0.1, "pass", "pass"],
];

export const pairs: ValidationCase = {
  name: "cut-pairs",
  about: "Two discs that meet in shear turn back, pass or, in a polymer, stay together.",
  async run({ full }) {
    const checks: Check[] = [];
    for (const [offset, ...fates] of OFFSETS.slice(full ? 0 : 2, full ? undefined : 4)) {
      for (const [weissenberg, fate] of fates.slice(0, full ? undefined : 1).entries()) {
        const refine = full ? (weissenberg ? LEAN : 1) : 0.5;
        const row: Row = { count: 2, weissenberg, start: [10, 20 * offset], refine, duration: weissenberg ? 100 : 200 };
        checks.push(await judged(`Wi = ${weissenberg}, offset ${offset}`, row, fate, "section 5.6"));
      }
    }
    return checks;
  },
};

/** For each Wi from 1 to 3, the longest string. */
const TABLES: [string, Partial<Row>, number[]][] = [
  ["Table 5.2", {}, [2, 3, 3]],
  ["Table 5.3", { radius: 0.08 }, [3, 3, 4]],
  ["Table 5.4", { mobility: 0 }, [3, 5, 8]],
];
const TRENDS: [string, Partial<Row>, Fate | "no string", string][] = [
  ["Wi = 1", { start: [5, 0.8] }, "part", "5.7.2"],
  ["4 diameters high, Wi = 2", { height: 0.8, weissenberg: 2 }, "no string", "5.7.3"],
  ["5 diameters high, Wi = 1.5", { weissenberg: 1.5 }, "string", "5.7.3"],
  ["8 diameters high, Wi = 1", { height: 1.6 }, "string", "5.7.3"],
  ["8 diameters high, Wi = 0.5", { height: 1.6, weissenberg: 0.5 }, "no string", "5.7.3"],
  ["25 diameters high, Wi = 2", { height: 5, weissenberg: 2 }, "string", "5.7.3"],
  ["β = 0", { mobility: 0, beta: 0 }, "string", "5.7.4"],
  ["β = 0.1", { mobility: 0 }, "string", "5.7.4"],
  ["β = 0.4", { mobility: 0, beta: 0.4 }, "part", "5.7.4"],
  ["β = 0.7", { mobility: 0, beta: 0.7 }, "pass", "5.7.4"],
];

async function gapsInStrings(): Promise<Check[]> {
  const checks: Check[] = [];
  for (const [count, reference] of [
    [2, 0.065],
    [3, 0.15],
  ]) {
    const { gaps } = await outcomeOf({ count, weissenberg: 2, refine: 1 });
    const quantity = `${count} discs at Wi = 2: gap in radii`;
    checks.push(near({ quantity, value: mean(gaps), reference, tolerance: 0.03, source: "Choi 2011, section 5.7.2" }));
  }
  return checks;
}

export const strings: ValidationCase = {
  name: "cut-strings",
  about: "Discs in a sheared polymer line up, in strings that are longer the more elastic it is.",
  async run({ full }) {
    if (!full) {
      const { gaps } = await outcomeOf({ count: 3, weissenberg: 2, start: [3, 0.5], refine: 0.5, duration: 6 });
      const quantity = "3 discs at Wi = 2 gather: the wider gap at t = 6, in radii";
      return [atMost({ quantity, value: Math.max(...gaps), reference: 0.5, source: "half of that at the start" })];
    }
    const checks = await gapsInStrings();
    for (const [name, row, fate, section] of TRENDS)
      checks.push(await judged(`3 discs, ${name}`, { count: 3, weissenberg: 1, ...row }, fate, `section ${section}`));
    for (const [table, own, longest] of TABLES) {
      for (const [at, most] of longest.entries()) {
        for (const count of [most, most + 1]) {
          const row: Row = { count, weissenberg: at + 1, start: count > 3 || own.radius ? [3, 0.5] : [5, 1], ...own };
          const name = `${table}, Wi = ${at + 1}, ${count} discs`;
          checks.push(await judged(name, row, count > most ? "no string" : "string", table));
        }
      }
    }
    return checks;
  },
};
