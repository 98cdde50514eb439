import { type Check, near, type Plot } from "../../case.js";

/** Makes checks against one source, which pass within this share of the reference. */
export const within =
  (share: number, source: string) =>
  (quantity: string, value: number, reference: number): Check =>
    near({ quantity, value, reference, tolerance: share * Math.abs(reference), source });

export const withinPercent = (
  percent: number,
  quantity: string,
  value: number,
  reference: number,
  source: string,
): Check => within(percent / 100, source)(quantity, value, reference);

export const exactly = within(0, "exact");

/** One check for each place across, all against one source. */
export const plotOfChecks = (acrossTitle: string, upTitle: string, across: number[], checks: Check[]): Plot => ({
  across: acrossTitle,
  up: upTitle,
  ours: [{ name: "Grainworks", across, up: checks.map(({ value }) => value) }],
  references: [{ name: checks[0].source, across, up: checks.map(({ reference }) => reference) }],
});
