import { ZERO } from "../../compute/vector.js";
import { InputError } from "../../engine/errors.js";
import { grouped, rounded } from "../../engine/words.js";
import { packedList, unheldList } from "../../formats/record-columns.js";
import type { Batch, Grain, PlacedGrain } from "../../rigid/setup.js";
import type { Region } from "../../shape/region.js";
import { LIMITS } from "../limits.js";
import type { GrainEntry } from "../schema/grains/grains.js";
import { buildRegion, type RegionEntry } from "../schema/regions.js";
import { readInputFile } from "../shape-file.js";
import type { Catalogue } from "./catalogue.js";
import type { Context } from "./context.js";
import { lammpsGrains, lammpsKindOf } from "./grains/lammps.js";
import { GrainMaker } from "./grains/maker.js";
import type { GrainSource } from "./grains/source.js";
import { GrainTable } from "./grains/table.js";
import { hasSoftGrains } from "./soft/scope.js";
import { longestRun } from "./stages.js";

/** The grains of one entry of the scene. */
export type BuiltGrains = { index: number } & ({ placed: PlacedGrain[] } | { batch: Batch });

export const grainsOf = (built: BuiltGrains): Grain[] => ("batch" in built ? built.batch.grains : built.placed);

/** `placeInCell` replaces it. */
const NO_REGION_YET: Region = { box: { min: ZERO, max: ZERO } };

/** Builds one entry, whose ids follow those of the entries before it. */
class EntryBuilder {
  private readonly entry: GrainEntry;
  private readonly maker: GrainMaker;

  constructor(
    private readonly index: number,
    private readonly firstId: number,
    private readonly context: Context,
    private readonly catalogue: Catalogue,
  ) {
    this.entry = context.scene.grains[index];
    this.maker = new GrainMaker(this.entry, index, context, catalogue);
  }

  build(): BuiltGrains {
    const { index, entry } = this;
    if (entry.region || entry.count) return { index, batch: this.batch(entry.region) };
    if (entry.lattice) return { index, placed: this.lattice(entry.lattice) };
    if (entry.from !== undefined) return { index, placed: this.fromFile() };
    if (typeof entry.shape === "object" && entry.shape.length > 1)
      throw new InputError("one grain has one shape.", "Name one, or add a count and a region.", { key: "shape" });
    return { index, placed: this.many(1, (nth) => this.maker.placed(nth, entry.position)) };
  }

  private many<T extends Grain>(count: number, make: (nth: number) => T): T[] {
    const { scene, rankCount = 1 } = this.context;
    const ranks = scene.fluid || hasSoftGrains(scene) ? 1 : rankCount;
    const limit = Math.min(ranks * LIMITS.grains, LIMITS.dividedGrains);
    if (this.firstId + count > limit) {
      const reason = `with these ${grouped(count)} grains, the scene has more than the limit of ${grouped(limit)}${ranks > 1 ? ` on ${ranks} ranks` : ""}.`;
      throw new InputError(
        reason,
        `Use fewer, or larger, grains${this.entry.rate ? ", or a shorter time `over`" : ""}. Under \`mpirun\`, each rank takes ${grouped(LIMITS.grains)} dry rigid grains.`,
      );
    }
    this.maker.begin(this.firstId, count);
    // A file that the grains come from takes more memory than they do.
    return ranks > 1 && this.entry.from === undefined ? unheldList(count, make) : packedList(count, make);
  }

  private batch(region?: RegionEntry): Batch {
    const { maker, context } = this;
    const { count, rate, over = 0, start } = this.entry;
    const end = longestRun(context.scene);
    if (start !== undefined && start >= end)
      throw new InputError(`the run ends at ${end} s, before these grains come.`, "Start them earlier.", {
        key: "start",
      });
    const grains = this.many(count ?? this.countAtRate(rate as number, end), (nth) => maker.grain(nth));
    const batch: Batch = { key: maker.key, grains, region: region ? buildRegion(region) : NO_REGION_YET, over };
    if (typeof maker.orientation === "object") batch.orientation = maker.orientation;
    if (start) batch.start = start;
    if (rate === undefined) return batch;
    // Whole grains never weigh just what was asked for, so the time gives way and the rate is exact.
    return { ...batch, byMass: true, over: grains.reduce((mass, grain) => mass + maker.massOf(grain), 0) / rate };
  }

  private countAtRate(rate: number, end: number): number {
    const { start = 0, over = end - start } = this.entry;
    if (over === Infinity)
      throw new InputError(
        "the run has no set duration, so this inlet would never stop.",
        "Add `over`, or a `count`.",
        { key: "rate" },
      );
    const [mass, each] = [rate * over, this.maker.meanMass()];
    if (mass < each / 2) {
      const reason = `in ${over} s this gives ${mass.toPrecision(3)} kg, and one grain has ${each.toPrecision(3)} kg.`;
      throw new InputError(reason, "Are the units right? A bare rate is in kg/s, and a bare size in metres.", {
        key: "rate",
      });
    }
    // A shape with a fault has no mass.
    const count = Math.round(mass / each) || 1;
    this.context.choices[`${this.maker.key}.count`] = {
      value: count,
      why: `the rate, for ${rounded(over, 6)} s`,
    };
    return count;
  }

  private lattice({
    spacing,
    counts: [nx, ny, nz],
    origin: [x, y, z],
  }: NonNullable<GrainEntry["lattice"]>): PlacedGrain[] {
    const [dx, dy, dz] = typeof spacing === "number" ? [spacing, spacing, spacing] : spacing;
    return this.many(nx * ny * nz, (nth) =>
      this.maker.placed(nth, [
        x + (nth % nx) * dx,
        y + (Math.floor(nth / nx) % ny) * dy,
        z + Math.floor(nth / (nx * ny)) * dz,
      ]),
    );
  }

  private openSource(): GrainSource {
    const { context, catalogue, index, entry } = this;
    const file = context.inputFile(["grains", index, "from"]);
    const bytes = readInputFile(file);
    if (lammpsKindOf(bytes)) return lammpsGrains(bytes, file, index, context, catalogue);
    const key = (["unit", "frame", "types"] as const).find((name) => entry[name] !== undefined);
    if (key)
      throw new InputError(
        "this key is for LAMMPS files, and this one is a table.",
        "Remove it. A table's units stand in its header: x (mm).",
        { key },
      );
    const table = new GrainTable(bytes, file, context.scene.dimensions, catalogue);
    // These faults are the entry's, and not the first row's.
    if (entry.shape === undefined && !table.gives.includes("shape")) catalogue.shapesNamed(undefined);
    if (!table.gives.includes("material")) catalogue.materialNamed(entry.material);
    return table;
  }

  private fromFile(): PlacedGrain[] {
    const { context, maker, index, firstId } = this;
    const source = this.openSource();
    const { count, ids } = source;
    for (const path of source.gives.map((key) => ["grains", index, key]).filter(context.given))
      context.faults.warn(path, "the table gives this for each grain, and is used instead.");
    if (ids && Array.from(ids).some((id, nth) => id !== firstId + nth)) {
      const value = `${firstId} to ${firstId + count - 1}`;
      context.choices[`${maker.key}.ids`] = { value, why: "ids count on from 0, in the order of the table's own" };
    }
    return this.many(count, (nth) => {
      const grain = source.grain(nth, (identity) => maker.placed(nth, this.entry.position, identity));
      if (maker.motion) grain.velocity = grain.spin = ZERO;
      return grain;
    });
  }
}

/** Entries that have a fault are left out. */
export function buildGrains(context: Context, catalogue: Catalogue): BuiltGrains[] {
  let nextId = 0;
  return context.scene.grains.flatMap((_, index) => {
    const built = context.faults.attempt(["grains", index], () =>
      new EntryBuilder(index, nextId, context, catalogue).build(),
    );
    nextId += built ? grainsOf(built).length : 0;
    return built ?? [];
  });
}
