import { existsSync, mkdirSync, readdirSync, readFileSync, rmdirSync, rmSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import * as z from "zod";
import { InputError } from "../engine/errors.js";
import { type ByteSource, piecesOf } from "../formats/checkpoint.js";
import { decodeText } from "../formats/text.js";
import { SAMPLE_FILE } from "../scene/sample.js";
import { replaceFile, TEMPORARY_SUFFIX, tryWriting } from "./disk.js";
import { FRAME_FILE } from "./frames/names.js";
import type { Summary } from "./summary.js";

/** Every name in a run folder, but those of the frames, the lines and the copied inputs. */
export const NAMES = {
  summary: "summary.json",
  series: "series.csv",
  grains: "grains.csv",
  dump: "grains.dump",
  collection: "frames.pvd",
  report: "report.html",
  sample: SAMPLE_FILE,
  frames: "frames",
  lines: "lines",
  inputs: "inputs",
  checkpoint: "checkpoint",
  simulation: "checkpoint/simulation.bin",
  latest: "checkpoint/latest.bin",
  previous: "checkpoint/previous.bin",
} as const;

const listFolder = (path: string): string[] => (existsSync(path) ? readdirSync(path) : []);

const figure = z.number().nullish();
/** What readers of a summary rely on. */
const readableSummary = z.object({
  program: z.literal("grainworks"),
  status: z.string(),
  error: z.string().optional(),
  ...Object.fromEntries(
    ["porosity", "time", "steps", "grains", "lost", "removed", "cpu_seconds"].map((name) => [name, figure]),
  ),
  tests: z.array(z.object({ stage: figure }).catchall(z.union([figure, z.string(), z.boolean()]))).optional(),
  warnings: z.array(z.string()).optional(),
  inputs: z.array(z.string()).optional(),
});

/** Undefined unless a run wrote it, and it is whole. */
export function readSummary(folder: string): Summary | undefined {
  try {
    const summary = JSON.parse(decodeText(readFileSync(join(folder, NAMES.summary))));
    return readableSummary.safeParse(summary).success ? summary : undefined;
  } catch {
    return undefined;
  }
}

export function writeSummary(folder: string, summary: Summary): void {
  replaceFile(join(folder, NAMES.summary), `${JSON.stringify(summary, null, 2)}\n`);
}

export const hasCheckpoint = (folder: string): boolean =>
  [NAMES.latest, NAMES.previous].some((name) => existsSync(join(folder, name)));

/** Refuses a folder in which a new run would destroy results or, even by force, files that no run wrote. */
export function checkFolderIsFree(folder: string, force: boolean): void {
  const summary = readSummary(folder);
  if (!summary && !existsSync(join(folder, NAMES.simulation))) {
    const taken = Object.values(NAMES).find((name) => existsSync(join(folder, name)));
    if (!taken) return;
    throw new InputError(
      `no run wrote the ${taken} in this folder, and a run needs that name.`,
      "Choose another --out.",
      {
        file: folder,
      },
    );
  }
  const diedAtOnce = summary?.steps === 0 && !hasCheckpoint(folder);
  if (force || diedAtOnce) return;
  const replace = "Choose another --out, or add --force to replace it.";
  const [state, remedy] =
    summary?.status === "finished"
      ? ["a finished", replace]
      : ["an unfinished", `${replace} To go on with it: ${resumeCommand(folder)}`];
  throw new InputError(`this folder holds ${state} run.`, remedy, { file: folder });
}

/** Removes the frames from this number on. */
export function dropFrames(folder: string, first: number): void {
  for (const name of listFolder(join(folder, NAMES.frames))) {
    if (Number(FRAME_FILE.exec(name)?.groups?.frame) >= first) rmSync(join(folder, NAMES.frames, name));
  }
}

const PIECES_FOLDER = /^pieces-(\d+)$/;

/** The file in which a rank keeps its piece of one checkpoint. */
export const pieceFile = (folder: string, serial: number, rank: number): string =>
  join(folder, NAMES.checkpoint, `pieces-${serial}`, `${rank}.bin`);

/** The numbers of the checkpoints that have pieces in the folder. */
export const pieceSerials = (folder: string): number[] =>
  listFolder(join(folder, NAMES.checkpoint)).flatMap((name) => PIECES_FOLDER.exec(name)?.slice(1).map(Number) ?? []);

export function dropPieces(folder: string, kept: (number | undefined)[] = []): void {
  for (const serial of pieceSerials(folder))
    if (!kept.includes(serial)) rmSync(dirname(pieceFile(folder, serial, 0)), { recursive: true, force: true });
}

const isLineTable = (path: string): boolean =>
  path.endsWith(".csv") && statSync(path).isFile() && readFileSync(path, "latin1").startsWith("distance,x,y,vx,vy,");

/** Removes what a run wrote, and nothing else. The summary stays to mark the folder, until the next replaces it. */
export function clearFolder(folder: string): void {
  const summary = readSummary(folder);
  const inputs = Array.isArray(summary?.inputs) ? summary.inputs : [];
  const files = [
    ...[NAMES.previous, NAMES.latest, NAMES.series, NAMES.grains, NAMES.dump, NAMES.collection, NAMES.report],
    NAMES.sample,
    ...listFolder(join(folder, NAMES.frames)).flatMap((name) =>
      FRAME_FILE.test(name) ? join(NAMES.frames, name) : [],
    ),
    ...listFolder(join(folder, NAMES.lines))
      .map((name) => join(NAMES.lines, name))
      .filter((path) => isLineTable(join(folder, path))),
    ...inputs.map((path) => join(NAMES.inputs, basename(String(path)))),
  ];
  // On a full disk this fails, and the removal below makes room.
  if (summary)
    tryWriting(() => writeSummary(folder, { ...summary, status: "failed", error: "A new run is replacing this one." }));
  for (const name of files) {
    rmSync(join(folder, name), { force: true });
    rmSync(join(folder, name + TEMPORARY_SUFFIX), { force: true });
  }
  dropPieces(folder);
  for (const path of [NAMES.frames, NAMES.lines].map((name) => join(folder, name))) {
    if (existsSync(path)) tryWriting(() => rmdirSync(path));
  }
}

/** Writes the copies of the inputs, which are keyed by their paths in the run folder. */
export function copyInputs(folder: string, inputs: Map<string, ByteSource>): void {
  mkdirSync(join(folder, NAMES.inputs), { recursive: true });
  for (const [path, bytes] of inputs) replaceFile(join(folder, path), piecesOf(bytes, 0, bytes.length));
}

/** The text as one word of a shell's command, whatever it holds. */
export const shellWord = (text: string): string =>
  /^[\w./:@+-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;

/** For the user to paste into a shell. */
export const resumeCommand = (folder: string): string => `grainworks resume ${shellWord(folder)}`;
