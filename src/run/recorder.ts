import { existsSync, mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { ALONE, type Ranks } from "../compute/mpi/ranks.js";
import { quaternionAt } from "../compute/quaternion.js";
import { vectorAt } from "../compute/vector.js";
import type { Engine, GrainStates } from "../engine/engine.js";
import { InputError } from "../engine/errors.js";
import type { Columns, FlowResults } from "../flow/setup.js";
import { csvLine } from "../formats/table.js";
import { COLLECTION_HEAD, COLLECTION_TAIL, collectionEntry } from "../formats/vtk.js";
import { grainColumns } from "../scene/grain-columns.js";
import { angleOf } from "../scene/planar.js";
import type { Simulation } from "../scene/simulation.js";
import { GrowingFile, type Mark, replaceFile, syncFile, syncFolder, tryWriting, writePieces } from "./disk.js";
import { dumpGrains } from "./dump-frame.js";
import { dropFrames, NAMES } from "./folder.js";
import { FrameWriter } from "./frames/write.js";
import { byFirst } from "./ranks/first.js";
import { writeInBlocks } from "./ranks/gather.js";

/** How much had been written at a checkpoint. */
export interface RecorderState {
  series: Mark;
  collection: Mark;
  dump?: Mark;
  frames: number;
  /** The step of the last row. */
  lastStep: number;
}

const ROWS_PER_WRITE = 1000;

/** A grain's place, turn, velocity and spin, as grains.csv has them. */
function motionCells(grains: GrainStates, i: number, dimensions: 2 | 3): number[] {
  const [position, velocity, spin] = [grains.position, grains.velocity, grains.spin].map((values) =>
    vectorAt(values, i),
  );
  const orientation = quaternionAt(grains.orientation, i);
  if (dimensions === 3) return [...position, ...orientation, ...velocity, ...spin];
  return [position[0], position[1], angleOf(orientation), velocity[0], velocity[1], spin[2]];
}

/** A point outside the fluid has empty cells. */
function sampleTable(columns: Columns): string {
  const lists = [...columns.values()];
  const rows = Array.from(lists[0], (_, row) => lists.map((values) => (Number.isNaN(values[row]) ? "" : values[row])));
  return [[...columns.keys()], ...rows].map(csvLine).join("");
}

/** Writes series.csv, the frames, the dump and grains.csv. The first rank writes all but the others' pieces of frames. */
export class Recorder {
  private readonly series: GrowingFile;
  private readonly collection: GrowingFile;
  private readonly dump: GrowingFile;
  private readonly writer: FrameWriter;
  private frames = 0;
  private lastStep = -1;
  private unsynced: string[] = [];

  constructor(
    private readonly folder: string,
    private readonly simulation: Simulation,
    private readonly ranks: Ranks = ALONE,
  ) {
    this.series = new GrowingFile(join(folder, NAMES.series));
    this.collection = new GrowingFile(join(folder, NAMES.collection), COLLECTION_TAIL);
    this.dump = new GrowingFile(join(folder, NAMES.dump));
    this.writer = new FrameWriter(simulation, ranks);
  }

  /** Takes up the files as they were at a checkpoint, without writing. Returns warnings. */
  adopt(state: RecorderState): string[] {
    this.frames = state.frames;
    this.lastStep = state.lastStep;
    return byFirst(this.ranks, () => this.adoptFiles(state));
  }

  private adoptFiles(state: RecorderState): string[] {
    const warnings: string[] = [];
    for (const kind of ["series", "collection", "dump"] as const) {
      const { path } = this[kind];
      const mark = state[kind];
      if (!mark || this[kind].adopt(mark)) continue;
      if (existsSync(path)) {
        const remedy = "Restore it, or move it away: the run then starts a new one.";
        throw new InputError("the file has changed since the run wrote it.", remedy, { file: path });
      }
      warnings.push(`${NAMES[kind]} was missing, so it lacks the earlier part of the run.`);
    }
    return warnings;
  }

  /** Drops rows and frames that came after the adopted checkpoint, and writes what the frames share. */
  open(): void {
    byFirst(this.ranks, () => this.openFiles());
  }

  private openFiles(): void {
    this.series.trim();
    if (this.simulation.output.dump) this.dump.trim();
    if (this.simulation.output.frames === "none") return;
    if (this.collection.empty) this.collection.append(COLLECTION_HEAD);
    this.collection.trim();
    dropFrames(this.folder, this.frames);
    mkdirSync(join(this.folder, NAMES.frames), { recursive: true });
    for (const [name, bytes] of this.writer.shared()) this.writeFrameFile(name, [bytes]);
  }

  /** Adds a row and a frame, unless this step has them already. */
  record(engine: Engine): void {
    if (engine.steps === this.lastStep) return;
    const row = engine.measure();
    const { simulation, ranks } = this;
    if (ranks.rank === 0) {
      if (this.series.empty) this.series.append(csvLine(["time", ...row.keys()]));
      this.series.append(csvLine([engine.time, ...row.values()]));
    }
    this.lastStep = engine.steps;
    if (simulation.output.dump) dumpGrains(engine, simulation, ranks, (text) => this.dump.append(text));

    // The guess from which a steady flow is sought would share its time with the answer, and ParaView would mix the two.
    const isGuess = this.simulation.model.engine === "flow" && engine.isTimeless && engine.steps === 0;
    if (this.simulation.output.frames === "none" || isGuess) return;
    const listed = this.writer.frame(engine, this.frames).flatMap(({ name, pieces, listed }) => {
      const path = this.writeFrameFile(name, pieces);
      return listed ? path : [];
    });
    // A frame is listed only when all its pieces are there.
    ranks.rest();
    if (ranks.rank === 0)
      this.collection.append(listed.map((file, part) => collectionEntry(engine.time, part, file)).join(""));
    this.frames++;
  }

  /** Puts all that was recorded safely on the disk, so that a checkpoint can rely on it. */
  save(): RecorderState {
    for (const path of this.unsynced.splice(0)) if (existsSync(path)) syncFile(path);
    syncFolder(join(this.folder, NAMES.frames));
    const { series, collection, frames, lastStep } = this;
    const dump = this.simulation.output.dump ? this.dump.mark() : undefined;
    return { series: series.mark(), collection: collection.mark(), dump, frames, lastStep };
  }

  /** The tables of the present state: grains.csv, and a flow's lines. */
  writeGrains(engine: Engine & Partial<FlowResults>): void {
    const further = engine.grainColumns?.() ?? new Map();
    writeInBlocks(this.ranks, engine.grains("loan"), (blocks) =>
      replaceFile(join(this.folder, NAMES.grains), this.grainRows(blocks, further)),
    );
    for (const { name, columns } of engine.samples?.() ?? []) {
      mkdirSync(join(this.folder, NAMES.lines), { recursive: true });
      replaceFile(join(this.folder, NAMES.lines, `${name}.csv`), sampleTable(columns));
    }
  }

  private *grainRows(blocks: Iterable<GrainStates>, further: Columns): Iterable<string> {
    const lists = [...further.values()];
    const { dimensions, shapes } = this.simulation.scenery;
    let text = csvLine([...grainColumns(dimensions), ...further.keys()]);
    for (const grains of blocks) {
      for (const [i, id] of grains.id.entries()) {
        const own = [id, shapes[grains.shape[i]].name, grains.size[i], ...motionCells(grains, i, dimensions)];
        text += csvLine(lists.length > 0 ? [...own, ...lists.map((values) => values[i])] : own);
        if ((i + 1) % ROWS_PER_WRITE === 0) {
          yield text;
          text = "";
        }
      }
    }
    yield text;
  }

  /** Returns the file's path in the run folder. */
  private writeFrameFile(name: string, pieces: Uint8Array[]): string {
    const path = join(this.folder, NAMES.frames, name);
    try {
      writePieces(path, pieces);
    } catch (error) {
      tryWriting(() => rmSync(path, { force: true }));
      throw error;
    }
    this.unsynced.push(path);
    return `${NAMES.frames}/${name}`;
  }
}
