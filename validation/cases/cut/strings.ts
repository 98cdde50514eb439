import { type Check, near, type ValidationCase } from "../../case.js";
import { type Fate, fateOf, type Outcome } from "./fates.js";
import { inRow } from "./scenes.js";

const WORDS: Record<Fate, string> = { pass: "pass", part: "part again", string: "form a string", undecided: "linger" };

const isFate = (name: string, { fate }: Outcome, expected: Fate, source: string): Check =>
  near({
    quantity: `${name}: they ${WORDS[fate]}`,
    value: Number(fate === expected),
    reference: 1,
    tolerance: 0,
    source: `Choi 2011, ${source}: they ${WORDS[expected]}`,
  });

export const pairs: ValidationCase = {
  name: "cut-pairs",
  about: "",
  async run() {
    return [isFate("", await fateOf({ at: inRow(2, 1, 0.04), run: { duration: 100 } }), "part", "")];
  },
};
export const strings = { ...pairs, name: "cut-strings" };
