// FUZZ_SEED gives other inputs.
import { expect, test } from "vitest";
import { runCapped } from "../formats/fuzz/capped.js";
import { BALL } from "../formats/text-samples.js";

test("a scene of 25,000 entries is read within the caps", () => {
  const bytes = btoa(JSON.stringify({ ...BALL, grains: Array(25_000).fill({}) }));
  expect(runCapped({ inputs: [{ parser: "scene", input: "many entries", bytes }] })[0].refusal).toBeUndefined();
});

test("damaged and flooded files give a result or a refusal, under caps on memory and time", () => {
  const outcomes = runCapped({ fuzz: { seed: Number(process.env.FUZZ_SEED ?? 1000), rounds: 150, floods: 2 } });
  expect(outcomes.filter(({ refusal }) => refusal).length).toBeGreaterThan(outcomes.length / 2);
});
