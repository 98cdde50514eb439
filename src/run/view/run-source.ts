import { createReadStream, existsSync, readFileSync, realpathSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import { Readable } from "node:stream";
import { InputError } from "../../engine/errors.js";
import { writePolyData } from "../../formats/vtk.js";
import { readCollection, readPieceIndex, readPolyData } from "../../formats/vtk-read.js";
import { readIfPresent } from "../disk.js";
import { steadyResults } from "../drawing/results.js";
import { NAMES, readSummary } from "../folder.js";
import { FRAME_FILE, frameIndex, SCENERY_FILE } from "../frames/names.js";
import { joinedFrame } from "../frames/pieces.js";
import { isLocked } from "../lock.js";
import { readCurves } from "../series.js";
import { isSteadyFlow } from "../summary.js";
import type { Curve, FrameEntry, ViewIndex } from "./protocol.js";
import type { Source } from "./source.js";

const RESULTS: string[] = [NAMES.summary, NAMES.series, NAMES.grains, NAMES.collection, NAMES.report];
const SCENERY = `${NAMES.frames}/${SCENERY_FILE}`;
const POINTS_PER_PLOT = 3000;

function frameName(path: string): RegExpExecArray | null {
  const prefix = `${NAMES.frames}/`;
  return path.startsWith(prefix) ? FRAME_FILE.exec(path.slice(prefix.length)) : null;
}

/** A run folder, which a run may be writing. */
export class RunSource implements Source {
  private readonly folder: string;
  private last?: ViewIndex;

  constructor(folder: string) {
    if (![NAMES.summary, NAMES.simulation].some((name) => existsSync(join(folder, name)))) {
      const remedy = "Name the folder that `grainworks run` wrote, a scene or a shape file.";
      throw new InputError("this folder holds no run.", remedy, { file: folder });
    }
    this.folder = realpathSync(folder);
  }

  index(): ViewIndex {
    const running = existsSync(this.folder) && isLocked(this.folder);
    const stamp = [running, ...[...RESULTS, SCENERY].map((name) => this.stampOf(name))].join();
    if (this.last?.stamp === stamp) return this.last;

    const summary = this.own(NAMES.summary) ? readSummary(this.folder) : undefined;
    const warnings = Array.isArray(summary?.warnings) ? summary.warnings.map(String) : [];
    if (!summary) warnings.push(`${NAMES.summary} is missing or damaged.`);
    const curves = this.curves(warnings);
    const isSteady = summary !== undefined && isSteadyFlow(summary);
    this.last = {
      kind: "run",
      title: basename(this.folder),
      stamp,
      edition: this.stampOf(SCENERY),
      status: running ? "running" : summary?.status,
      error: running ? undefined : summary?.error,
      warnings,
      ...this.frames(),
      curves: isSteady ? [] : curves,
      report: this.own(NAMES.report) !== undefined,
      facts: isSteady ? steadyResults(curves) : [],
      inMetres: true,
    };
    return this.last;
  }

  file(path: string): Readable | undefined {
    const own = RESULTS.includes(path) || frameName(path) ? this.own(path) : undefined;
    return own === undefined ? this.joined(path) : createReadStream(own);
  }

  /** A frame that ranks wrote, as one process would have. */
  private joined(path: string): Readable | undefined {
    const index = frameName(path) ? this.own(frameIndex(path)) : undefined;
    if (index === undefined) return undefined;
    const paths = readPieceIndex(readFileSync(index, "utf8")).map((name) => `${NAMES.frames}/${name}`);
    const files = paths.flatMap((piece) => (frameName(piece) && this.own(piece)) ?? []);
    if (files.length < paths.length) return undefined;
    return Readable.from([writePolyData(joinedFrame(files.map((file) => readPolyData(readFileSync(file)))))]);
  }

  /** The full path of a plain file in the folder. A link is none of the run's files, wherever it leads. */
  private own(name: string): string | undefined {
    const path = join(this.folder, name);
    try {
      return realpathSync(path) === path && statSync(path).isFile() ? path : undefined;
    } catch {
      return undefined;
    }
  }

  private stampOf(name: string): string {
    const stats = statSync(join(this.folder, name), { throwIfNoEntry: false });
    return stats ? `${stats.size}-${stats.mtimeMs}` : "";
  }

  private frames(): Pick<ViewIndex, "frames" | "meshes"> {
    const path = this.own(NAMES.collection);
    const frames: FrameEntry[] = [];
    const meshes = new Set<string>();
    for (const { time, part, file } of readCollection(String((path && readIfPresent(path)) ?? ""))) {
      const { frame, mesh } = frameName(file)?.groups ?? {};
      if (part === 0 && frame && Number.isFinite(time)) frames.push({ number: Number(frame), time });
      if (mesh) meshes.add(mesh);
    }
    return { frames, meshes: [...meshes] };
  }

  private curves(warnings: string[]): Curve[] {
    const path = this.own(NAMES.series);
    try {
      return path ? readCurves(path, POINTS_PER_PLOT) : [];
    } catch {
      warnings.push(`${NAMES.series} cannot be read, so there are no plots.`);
      return [];
    }
  }
}
