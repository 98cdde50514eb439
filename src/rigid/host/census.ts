import { Census, CensusSum, StressSum, StressSums, TALLY_WORDS, WallSum } from "../generated/kernels.js";
import type { System } from "./system.js";

const WORD = BigInt64Array.BYTES_PER_ELEMENT;

/** The memory of kernels/census.ts, and the joining of the ranks' counts. */
export class CensusTaker {
  private readonly sheet: Census;
  /** Another rank's. */
  private readonly guest: Census;
  /** The tallies of the census and of the stress, and then the stress's whole numbers. */
  private readonly words: BigInt64Array;
  private readonly stressTallies: number;

  constructor(private readonly system: System) {
    const { memory, world } = system;
    const own = (CensusSum.Count + WallSum.Count * world.wallCount) * TALLY_WORDS;
    const count = own + StressSum.Count * (TALLY_WORDS + 1);
    const tallies = memory.allocate(count * WORD);
    this.words = new BigInt64Array(memory.view.buffer, tallies, count);
    this.stressTallies = tallies + own * WORD;
    this.sheet = new Census(memory, memory.allocate(Census.bytes)).set({ tallies });
    this.guest = new Census(memory, memory.allocate(Census.bytes));
  }

  /** From now on, each census sums the stress too. */
  includeStress(scale: number): StressSums {
    const { memory } = this.system;
    const stress = new StressSums(memory, memory.allocate(StressSums.bytes)).set({
      scale,
      tallies: this.stressTallies,
      wholes: this.stressTallies + StressSum.Count * TALLY_WORDS * WORD,
      sums: memory.allocate(StressSum.Count * Float64Array.BYTES_PER_ELEMENT),
    });
    this.sheet.stress = stress.address;
    return stress;
  }

  take(): Census {
    const { kernels, ranks } = this.system;
    kernels.beginCensus(this.sheet.address);
    if (ranks.size > 1) this.joinRanks();
    kernels.finishCensus(this.sheet.address);
    return this.sheet;
  }

  private joinRanks(): void {
    const { memory, kernels, ranks } = this.system;
    const length = Census.bytes / Float64Array.BYTES_PER_ELEMENT;
    ranks.reduce(this.words, "sum");
    const sheets = ranks.gather(memory.doubles(this.sheet.address, length));
    for (let rank = 0; rank < ranks.size; rank++) {
      if (rank === ranks.rank) continue;
      memory.doubles(this.guest.address, length).set(sheets.subarray(rank * length, (rank + 1) * length));
      kernels.joinCensus(this.sheet.address, this.guest.address);
    }
  }
}
