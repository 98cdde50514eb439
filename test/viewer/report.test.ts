import * as fs from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { block, runScript } from "../../bench/synthetic.js";
import { RunError } from "../../src/index.js";
import { reportPage } from "../../src/run/report/page.js";
import { readCurves } from "../../src/run/series.js";
import { scratch, summaryOf } from "../run/scratch.js";
import { find, orange, readPng, skyBlue } from "./pixels.js";
import { DICE, dice, flowRun, HOSTILE } from "./runs.js";

const reportOf = (folder) => fs.readFileSync(join(folder, "report.html"), "utf8");
const pictureIn = (page) => readPng(Buffer.from(/base64,([^"]+)/.exec(page)[1], "base64"));

test("the report has a picture to scale, plots with their gaps, and users' text as text", async () => {
  const folder = scratch();
  await runScript(folder, DICE, dice);
  const page = reportOf(folder);
  expect(page).not.toMatch(/<img|<script|https?:/);
  expect(page).toContain("<li>=&#60;img src=x");
  expect(page).toContain("materials.default.young");
  const [, bar] = />1 m<\/text><rect y="18" width="([\d.]+)"/.exec(page);
  const image = pictureIn(page);
  expect(find(image, orange).count / (Math.PI * (0.8 * 2 * bar) ** 2)).toBeCloseTo(1, 1);
  expect(find(image, skyBlue).right).toBeLessThan(find(image, orange).left);
  const curves = [...page.matchAll(/class="curve" d="([^"]*)"/g)].map(([, path]) => path.replace(/[^ML]/g, ""));
  expect(curves).toEqual(["MLLLL", "MLLLL", "MLML"]);
});

test("a flow is drawn in the report", async () => {
  const folder = scratch();
  await flowRun(folder);
  expect(reportOf(folder)).toMatch(/velocity \(m\/s\).*The lines are streamlines.*<image .*pressure \(Pa\)/s);
  const teal = find(pictureIn(reportOf(folder)), (r, g, b) => g > r + 60 && b > r + 40);
  expect(teal.count).toBeGreaterThan(200_000);
});

test("a run that fails with numbers that are none still has a report", async () => {
  const folder = scratch();
  function ready() {
    throw new RunError("It <blew> up.", "Take shorter steps.");
  }
  const grains = () => ({ ...dice.grains(0), position: Float64Array.of(Number.NaN, 1e308, -Infinity, 0, 0, 1) });
  await expect(runScript(folder, DICE, { ...dice, grains, ready })).rejects.toThrow("blew");
  expect(reportOf(folder)).toMatch(/>failed<.*It &#60;blew&#62; up/s);
  expect(find(pictureIn(reportOf(folder)), orange).count).toBeGreaterThan(1000);
});

test("a grain that was thrown far away does not shrink the picture", async () => {
  const [folder, grains] = [scratch(), block(27, 2)];
  grains.position[0] = 1e12;
  await runScript(folder, DICE, { steps: 1, grains: () => grains });
  expect(find(pictureIn(reportOf(folder)), orange).count).toBeGreaterThan(10_000);
});

test("a report that cannot be written costs the run nothing", async () => {
  const folder = scratch();
  fs.mkdirSync(join(folder, "report.html/taken"), { recursive: true });
  const warnings = [];
  await runScript(folder, DICE, dice, { onWarning: (warning) => warnings.push(warning) });
  expect(summaryOf(folder).status).toBe("finished");
  expect(warnings.at(-1)).toMatch(/report.html could not be written/);
});

test("the report stays under 5 MB, whatever the run holds", async () => {
  const folder = scratch();
  const grains = block(20_000, 2);
  const summary = await runScript(folder, { ...DICE, output: { frames: "none" } }, { steps: 1, grains: () => grains });
  const { width, height } = pictureIn(reportOf(folder));
  const long = HOSTILE.repeat(300);
  const many = Array.from({ length: 300 }, (_, i) => `${i}${long}`);
  const choices = Object.fromEntries(many.map((key) => [key, { value: long, why: long }]));
  const times = Array.from({ length: 1200 }, (_, i) => i);
  const page = reportPage({
    title: long,
    summary: { ...summary, error: long, warnings: many, choices },
    dimensions: 3,
    // As large as a picture of pure noise.
    picture: "A".repeat(4.04 * width * Math.max(height, 820)),
    curves: many.map((name) => ({ name, times, values: times.map(Math.sin) })),
    scene: "<é".repeat(1e6),
  });
  expect(Buffer.byteLength(page)).toBeLessThan(5e6);
  expect(page).toContain("more in summary.json");
});

test("a long series keeps its peaks, and a half-written row is passed over", () => {
  const path = join(scratch(), "series.csv");
  const rows = Array.from({ length: 100_000 }, (_, i) => `${i},${i === 31_415 ? 9 : i === 77 ? -9 : Math.sin(i)}\n`);
  fs.writeFileSync(path, `time,"'=a,\nb"\n${rows.join("")}100000,12`);
  const [{ name, times, values }] = readCurves(path, 300);
  expect([name, times.at(-1), times[values.indexOf(9)], times[values.indexOf(-9)]]).toEqual([
    "=a,\nb",
    99_999,
    31_415,
    77,
  ]);
  expect(times.length).toBeLessThanOrEqual(300);
});

test("semicolons in a wall's name do not split the series' columns", () => {
  const path = join(scratch(), "series.csv");
  fs.writeFileSync(path, "time,a;b;c;d_fx,a;b;c;d_fy\n0,1,2\n");
  expect(readCurves(path, 9).map(({ name, values }) => [name, ...values])).toEqual([
    ["a;b;c;d_fx", 1],
    ["a;b;c;d_fy", 2],
  ]);
});
