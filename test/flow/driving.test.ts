import { expect, test } from "vitest";
import { simulate } from "../../validation/simulate.js";
import { scratch } from "../run/scratch.js";

const [LENGTH, WIDTH] = [0.04, 0.01];
const poiseuille = (drop, viscosity) => (drop * WIDTH ** 3) / (12 * viscosity * LENGTH);

function channel(left, right, viscosity, run) {
  const domain = { box: { min: [0, 0], max: [LENGTH, WIDTH] } };
  const boundaries = { left: { pressure: left }, right: { pressure: right } };
  const fluid = { viscosity, domain, boundaries, spacing: WIDTH / 3, probes: { middle: [LENGTH / 2, WIDTH / 2] } };
  return simulate({ dimensions: 2, fluid, run }, scratch(), { threads: 1 });
}

test("the atmosphere's pressure on both ends of a channel costs no digits", async () => {
  const { series } = await channel(101325.1, 101325, 0.01, { duration: 100, step: 1 });
  expect(series.right_flow_rate.at(-1) / poiseuille(0.1, 0.01)).toBeCloseTo(1, 6);
  expect(series.middle_pressure.at(-1)).toBeCloseTo(101325.05, 6);
  expect(series.top_fy.at(-1) / LENGTH).toBeCloseTo(101325.05, 4);
});

test("a flow is not steady before its driving has begun", async () => {
  const { series, summary } = await channel("48*min(1,max(0,t-1))", 0, 1, { duration: 5, until: "steady" });
  expect(series.right_flow_rate.at(-1) / poiseuille(48, 1)).toBeCloseTo(1, 3);
  expect(summary.time).toBeLessThan(5);
  expect(summary.warnings).toEqual([]);
});

test("a flow that does not become steady in its time says so", async () => {
  const { summary } = await channel("48*sin(20*t)", 0, 1, { duration: 0.3, until: "steady" });
  expect(summary.warnings.join()).toMatch(/before the flow was steady/);
});
