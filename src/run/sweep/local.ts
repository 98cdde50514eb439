// Runs a sweep on this machine's cores. Each run is a process, so that its memory and its faults are its own.
import { spawn } from "node:child_process";
import { closeSync, openSync } from "node:fs";
import { resolve } from "node:path";
import { logFile } from "./folder.js";
import { noteFault, ownCommand } from "./member.js";
import type { Member, SweepPlan } from "./plan.js";
import { type Standing, standingOf } from "./results.js";

export interface LocalOptions {
  /** For all the runs together. */
  threads: number;
  signal?: AbortSignal;
  onEnd(member: Member, standing: Standing): void;
}

/** Resolves to the way in which the process ended, in words. */
function runProcess(folder: string, member: Member, threads: number, signal?: AbortSignal): Promise<string> {
  const [program, main] = ownCommand();
  const words = [main, "resume", resolve(folder), "--only", String(member.number), "--threads", String(threads)];
  const log = openSync(logFile(folder, member), "a");
  const child = spawn(program, words, { stdio: ["ignore", log, log] });
  closeSync(log);
  const stop = (): boolean => child.kill("SIGTERM");
  signal?.addEventListener("abort", stop);
  return new Promise<string>((done) => {
    child.on("error", (error) => done(`could not start (${error.message})`));
    child.on("exit", (status, killer) => done(killer ? `was ended by ${killer}` : `ended with status ${status}`));
  }).finally(() => signal?.removeEventListener("abort", stop));
}

export async function runLocally(
  folder: string,
  plan: SweepPlan,
  members: Member[],
  { threads, signal, onEnd }: LocalOptions,
): Promise<void> {
  const queue = members.toReversed();
  const lanes = Math.min(threads, members.length);
  async function work(): Promise<void> {
    for (let member = queue.pop(); member && !signal?.aborted; member = queue.pop()) {
      const ending = await runProcess(folder, member, Math.floor(threads / lanes), signal);
      const { status } = standingOf(folder, plan, member);
      if (!signal?.aborted && (status === "interrupted" || status === "waiting"))
        noteFault(
          folder,
          member,
          `Its process ${ending}.\n  See its log. If memory ran out, resume with fewer --threads.`,
        );
      onEnd(member, standingOf(folder, plan, member));
    }
  }
  await Promise.all(Array.from({ length: lanes }, work));
}
