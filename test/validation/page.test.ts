import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { performancePage } from "../../bench/page.js";
import { least, most } from "../../bench/target.js";
import { TOPICS as BENCHMARKS } from "../../bench/topics.js";
import { near } from "../../validation/case.js";
import { TOPICS } from "../../validation/index.js";
import { ValidationPage } from "../../validation/page/page.js";
import { resultsIn } from "../../validation/page/results.js";
import { pageText } from "../../validation/page/text.js";
import { grainworks } from "../cli/command.js";
import { scratch } from "../run/scratch.js";

const read = (...path: string[]) => readFileSync(join(...path), "utf8");
const claim = (value, quantity = "speed") => near({ quantity, value, reference: 2, tolerance: 0.1, source: "a paper" });

test("the command enters a case with its plot, and a later one beside it", () => {
  const home = scratch();
  expect(grainworks(home, "validate", "soft-hertz", "--page", "my page.md").status).toBe(0);
  expect(grainworks(home, "validate", "rolling", "--full", "--page", "my page.md").status).toBe(0);
  const page = read(home, "my page.md");
  expect(page).toMatch(
    /### soft-hertz\n\n.*\n\n\*\*In its coarse form only.*\n\n!\[.*\]\(my%20page\/soft-hertz-1.svg\)/,
  );
  expect(page).toMatch(/### rolling\n\n.*\n\n\| quantity/);
  expect(page).toMatch(/### hopper\n\n.*\n\n\*\*Not run/);
  expect(read(home, "my page", "soft-hertz-1.svg")).toMatch(/^<svg xmlns.*400 nodes.*Hertz/);
});

test("a miss is shown twice, its text stays text, and a coarse result does not hide it", () => {
  const path = join(scratch(), "page.md");
  const page = new ValidationPage(path);
  page.enter("impact", { full: true, checks: [claim(2.5, "a|<b>"), claim(Number.NaN), claim(2.01)], plots: [] });
  page.enter("impact", { full: false, checks: [claim(2)], plots: [] });
  page.enter("brick", { full: true, checks: [claim(2)], plots: [] });
  const text = read(path);
  expect(text.split("| a\\|\\<b\\> | 2.5 | 2 ± 0.1 | a paper | **MISS** |")).toHaveLength(3);
  expect(text.split("| speed | NaN |")).toHaveLength(3);
  expect(text).toContain("| [Scanned shapes](#scanned-shapes) | 9 | 2 | 4 | 2 |");
});

test("a file that is not ours is never written over", () => {
  const home = scratch();
  writeFileSync(join(home, "notes.md"), "Mine");
  expect(() => new ValidationPage(join(home, "notes.md"))).toThrow(/no validation page/);
  expect([read(home, "notes.md"), existsSync(join(home, "notes"))]).toEqual(["Mine", false]);
  expect(() => new ValidationPage(join(home, "notes.md", "page.md"))).toThrow(/cannot be written/);
  expect(() => new ValidationPage(join(home, "page.html"))).toThrow(/End the name with .md/);
  new ValidationPage(join(home, "page.md"));
  writeFileSync(join(home, "page", "results.json"), '{ "mine": 1 }');
  expect(() => new ValidationPage(join(home, "page.md"))).toThrow(/holds no results/);
});

test("the performance page marks each target and goal that is missed", () => {
  const entries = { one: { about: "One", targets: { cost: most(2, 0.5), gain: least(3) } }, two: { about: "Two" } };
  const measured = { one: { machine: "a laptop", figures: { cost: 1.234, gain: 2 } } };
  const page = performancePage([{ title: "T", entries }], measured);
  expect(page).toContain("| cost | 1.23 | at most 2 | 0.5: **missed** |");
  expect(page).toContain("| gain | 2 | at least 3: **missed** |");
  expect(page).toContain("| `two` | **Two** | not run |");
});

test("the manual's pages are those of the results that are kept", () => {
  expect(read("docs/validation.md")).toBe(
    pageText(TOPICS, resultsIn(read("docs/validation/results.json")), "validation"),
  );
  expect(read("docs/performance.md")).toBe(performancePage(BENCHMARKS, JSON.parse(read("bench/measurements.json"))));
});
