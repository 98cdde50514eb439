// The capped process. It logs each input's name before it reads it, so that the last line names one that it died of.
import { mkdirSync, openSync, readFileSync, writeFileSync, writeSync } from "node:fs";
import { dirname, join } from "node:path";
import { createContext, Script } from "node:vm";
import { InputError } from "../../../src/engine/errors.js";
import type { Job, Outcome } from "./capped.js";
import { damaged } from "./damage.js";
import { PARSERS } from "./parsers.js";

const [root] = process.argv.slice(2);
const job: Job = JSON.parse(readFileSync(join(root, "job.json"), "utf8"));
const log = openSync(join(root, "log.jsonl"), "w");

/** Of CPU, for one input. */
const MOST_SECONDS = 4;
/** By the clock, so it is generous. A script's time limit stops even a loop or a regular expression that never ends. */
const HANG_MS = 30_000;
const [script, context] = [new Script("work()"), createContext()];

const cpuSeconds = (): number => (process.cpuUsage().user + process.cpuUsage().system) / 1e6;

function faultOf({ refusal, seconds }: Partial<Outcome>, input: string): string | undefined {
  if (seconds > MOST_SECONDS) return `It took ${seconds} s.`;
  if (refusal === undefined) return undefined;
  const isClear = /^[^\n]{10,}\n {2}.{5,}/.test(refusal) && !/.{700}|undefined|\[object/.test(refusal);
  return isClear && input !== "sound" ? undefined : `It was refused so: ${refusal.slice(0, 600)}`;
}

function tryInput(parser: string, input: string, bytes: string | Uint8Array): void {
  const { file, prepare, read } = PARSERS[parser];
  const folder = join(root, parser);
  const path = join(folder, file);
  if (mkdirSync(dirname(path), { recursive: true })) prepare?.(folder);
  writeFileSync(path, bytes);
  writeSync(log, `\n${JSON.stringify({ parser, input })}\t`);
  const start = cpuSeconds();
  const outcome: Partial<Outcome> = {};
  let crash: string | undefined;
  try {
    context.work = () => read(path, folder);
    script.runInContext(context, { timeout: HANG_MS, displayErrors: false });
  } catch (error) {
    if (error instanceof InputError) outcome.refusal = error.message.replaceAll(`${folder}/`, "");
    else crash = String(error.stack).slice(0, 600);
  }
  outcome.seconds = cpuSeconds() - start;
  const fault = crash ?? faultOf(outcome, input);
  if (fault) writeFileSync(join(root, `${parser}, ${input}`), bytes);
  writeSync(log, JSON.stringify({ ...outcome, fault }));
}

for (const { parser, input, bytes } of job.inputs ?? []) tryInput(parser, input, Buffer.from(bytes, "base64"));

for (const [index, [parser, { samples }]] of Object.entries(job.fuzz ? PARSERS : {}).entries()) {
  const { seed, rounds, floods, only = parser } = job.fuzz;
  if (only !== parser) continue;
  for (const sample of samples) tryInput(parser, "sound", sample);
  let round = 0;
  for (const bytes of damaged(samples, seed + index, rounds, floods))
    tryInput(parser, `seed ${seed}, round ${round++}`, bytes);
}
