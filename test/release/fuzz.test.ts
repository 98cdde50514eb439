// FUZZ_SEED gives other inputs.
import { expect, test } from "vitest";
import { runCapped } from "../formats/fuzz/capped.js";

test("damaged and flooded files give a result or a refusal, under caps on memory and time", () => {
  const outcomes = runCapped({ fuzz: { seed: Number(process.env.FUZZ_SEED ?? 1000), rounds: 200, floods: 3 } });
  expect(outcomes.filter(({ refusal }) => refusal).length).toBeGreaterThan(outcomes.length / 2);
});
