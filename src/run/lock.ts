import { createHash } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { InputError } from "../engine/errors.js";
import { isSystemError, tryWriting } from "./disk.js";

/** Host, the folder's inode (a copy of a folder is not locked), process id, and when that process started. */
const LOCK_NAME = /^\.lock-([0-9a-f]+)-(\d+)-(\d+)-(\d+)$/;
const HEARTBEAT_MS = 10_000;
/** A process on another machine is taken for dead after this long a silence. */
const SILENCE_MS = 120_000;
const UNKNOWN_START = "0";

const thisHost = (): string => createHash("sha256").update(hostname()).digest("hex").slice(0, 8);

/** Tells a process from a later one with the same id, where the system says. Undefined once it has ended. */
function startOf(pid: number): string | undefined {
  try {
    process.kill(pid, 0);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ESRCH") return undefined;
  }
  try {
    const stat = readFileSync(`/proc/${pid}/stat`, "latin1");
    const [state, ...fields] = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
    const startField = 18;
    return state === "Z" ? undefined : fields[startField];
  } catch {
    return UNKNOWN_START;
  }
}

const inodeOf = (folder: string): string => String(statSync(folder, { bigint: true }).ino);

/** Whether this file of the folder is the claim of a process that still runs. */
function isLive(folder: string, name: string): boolean {
  const [, host, inode, pid, start] = LOCK_NAME.exec(name) ?? [];
  if (host === undefined || inode !== inodeOf(folder)) return false;
  const touched = statSync(join(folder, name), { throwIfNoEntry: false })?.mtimeMs ?? 0;
  return host === thisHost() ? startOf(Number(pid)) === start : Date.now() - touched < SILENCE_MS;
}

export const isLocked = (folder: string): boolean => readdirSync(folder).some((name) => isLive(folder, name));

function busy(folder: string, name: string): InputError {
  const [, host, , pid] = LOCK_NAME.exec(name) ?? [];
  return new InputError(
    `process ${pid}${host === thisHost() ? "" : " on another machine"} is writing to this folder.`,
    `Wait for it or stop it, or choose another folder. If it has ended, delete ${join(folder, name)}.`,
    { file: folder },
  );
}

/**
 * Claims a folder, and returns the function that frees it. Each claimant first leaves its own empty file and then
 * looks for others, so two can never both succeed, and a killed process's claim needs no taking over.
 */
export function lockFolder(folder: string): () => void {
  const own = `.lock-${thisHost()}-${inodeOf(folder)}-${process.pid}-${startOf(process.pid)}`;
  const path = join(folder, own);
  try {
    writeFileSync(path, "", { flag: "wx" });
  } catch (error) {
    throw (error as NodeJS.ErrnoException).code === "EEXIST" ? busy(folder, own) : error;
  }
  for (const name of readdirSync(folder)) {
    if (!LOCK_NAME.test(name) || name === own) continue;
    if (isLive(folder, name)) {
      rmSync(path);
      throw busy(folder, name);
    }
    rmSync(join(folder, name), { force: true });
  }
  const touch = (): void => tryWriting(() => utimesSync(path, new Date(), new Date()));
  const heartbeat = setInterval(touch, HEARTBEAT_MS).unref();
  return () => {
    clearInterval(heartbeat);
    tryWriting(() => rmSync(path, { force: true }));
  };
}

/** Holds the folder while the work lasts. A fault of the disk that reaches here came before any step. */
export async function inFolder<Result>(folder: string, work: () => Promise<Result>): Promise<Result> {
  let unlock: (() => void) | undefined;
  try {
    mkdirSync(folder, { recursive: true });
    unlock = lockFolder(folder);
    return await work();
  } catch (error) {
    if (!isSystemError(error)) throw error;
    throw new InputError(
      `cannot use this as a run folder (${error.message}).`,
      "Name a folder that you can write to.",
      {
        file: folder,
      },
    );
  } finally {
    unlock?.();
  }
}
