import { RunError } from "../../engine/errors.js";
import type { Body } from "../generated/kernels.js";
import type { System } from "../host/system.js";
import type { Grain } from "../setup.js";
import { Inserter } from "./inserter.js";

/** Places tried for a grain that is due, before it waits for the next call. */
const TRIES_IN_A_RUN = 200;
/** How long a grain may wait for a place, in units of the time of a free fall through the scene. */
const LONGEST_BLOCKAGE = 5;

/** All the grains that are yet to come. */
export class Feed {
  readonly inserters: Inserter[];
  /** Plain numbers, as the checkpoint holds them. */
  readonly state = { lastInsertion: 0 };

  constructor(system: System) {
    this.inserters = system.setup.batches.map((batch) => new Inserter(system, batch));
  }

  get isDone(): boolean {
    return this.inserters.every((inserter) => inserter.isDone);
  }

  /** When the last grain is due [s]. */
  get end(): number {
    return Math.max(0, ...this.inserters.map((inserter) => inserter.end));
  }

  /** How many of each batch are in. */
  get placed(): Float64Array {
    return Float64Array.from(this.inserters, ({ placed }) => placed);
  }

  set placed(counts: Float64Array) {
    for (const [index, inserter] of this.inserters.entries()) inserter.placed = counts[index];
  }

  /** The grains that are yet to come. */
  *waiting(): Generator<Grain> {
    for (const inserter of this.inserters) yield* inserter.waiting();
  }

  /** Adds the grains that are due. Throws a RunError when a region has stayed full. */
  insert(time: number, steps: number, fallTime: number, welcome: (body: Body) => void): void {
    const { state } = this;
    for (const inserter of this.inserters) {
      inserter.fill(time, TRIES_IN_A_RUN, steps, (body) => {
        state.lastInsertion = time;
        welcome(body);
      });
    }
    for (const { batch, nextDue, placed } of this.inserters) {
      if (time - Math.max(state.lastInsertion, nextDue) <= (LONGEST_BLOCKAGE * fallTime || batch.over)) continue;
      throw new RunError(
        `${batch.key}: only ${placed} of ${batch.grains.length} grains fit, since the region no longer empties.`,
        "Put the region higher, enlarge it or the container, or ask for fewer grains.",
      );
    }
  }

  /** A warning for each batch that is behind at this time. */
  shortfalls(time: number): string[] {
    return this.inserters
      .filter((inserter) => !inserter.isDone && (inserter.nextDue < time || !inserter.batch.byMass))
      .map(
        ({ batch, placed }) =>
          `${batch.key}: only ${placed} of ${batch.grains.length} grains were in when the run ended.`,
      );
  }
}
