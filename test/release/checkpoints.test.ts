import { createHash } from "node:crypto";
import { cpSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { CHECKPOINT_FORMAT } from "../../src/formats/checkpoint.js";
import { run } from "../../src/index.js";
import { grainworks } from "../cli/command.js";
import { BALL } from "../formats/text-samples.js";
import { resultFiles, scratch } from "../run/scratch.js";

/** A finished run, whose checkpoint before the last is at its start. */
async function finishedRun() {
  const out = scratch();
  const scene = { ...BALL, grains: [{ velocity: [1, 0, 0] }], run: { steps: 20 }, output: { frames: "none" } };
  await run(scene, { out, threads: 1 });
  const [latest, previous] = ["latest", "previous"].map((name) => join(out, `checkpoint/${name}.bin`));
  return {
    out,
    latest,
    previous,
    results: resultFiles(out),
    resume: () => grainworks(out, "resume", ".", "--threads=1"),
  };
}

test("a newer checkpoint is refused, and the one before is offered", async () => {
  const { out, latest, results, resume } = await finishedRun();
  const body = readFileSync(latest).subarray(0, -32);
  body.writeUInt32LE(CHECKPOINT_FORMAT + 1, 16);
  writeFileSync(latest, Buffer.concat([body, createHash("sha256").update(body).digest()]));
  expect(resume()).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/latest.bin: a newer Grainworks wrote.*\n.*move this file away.*checkpoint before/),
  });
  renameSync(latest, join(out, "newer.bin"));
  expect(resume()).toMatchObject({ status: 0, stderr: expect.stringContaining("went on from the one before") });
  expect(resultFiles(out)).toEqual(results);
});

test("a file that is no checkpoint counts as a damaged one", async () => {
  const { out, latest, previous, results, resume } = await finishedRun();
  cpSync(join(out, "checkpoint/simulation.bin"), latest);
  expect(resume()).toMatchObject({ status: 0, stderr: expect.stringContaining("newest checkpoint was damaged") });
  expect(resultFiles(out)).toEqual(results);
  for (const file of [latest, previous]) writeFileSync(file, readFileSync(file).subarray(0, 100));
  expect(resume()).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/latest.bin: the checkpoint is damaged, and no earlier one is intact/),
  });
});
