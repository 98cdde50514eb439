// Lays an integral out for the kernels: pairs of elements, in blocks, in colours.
import { type Memory, rowOf } from "../compute/memory.js";
import type { Cliques } from "../sparse/index.js";
import type { Unknowns } from "./constraints.js";
import { type CompiledForm, LANE_BYTES } from "./form/compile.js";
import { cached } from "./form/term.js";
import { Batch, Block, Colour, Share } from "./generated/kernels.js";
import type { Integral } from "./integral.js";
import { isStraight } from "./mesh/mapping.js";
import { NODES } from "./mesh/mesh.js";
import type { Rule, RulePoint } from "./quadrature.js";
import type { Space } from "./space.js";
import { Tabulator } from "./tabulate.js";

const BATCHES_IN_BLOCK = 32;
const WORD_BYTES = 4;
const SPARE_ROOM = 1.5;

const tabulators = new Map<CompiledForm, Tabulator>();

export class Batches {
  /** The address of each `Colour`, and its number of blocks. Sums run in this order, whatever the threads. */
  readonly colours: { address: number; blocks: number }[] = [];
  private readonly count: number;
  private readonly indices: Uint32Array;
  private readonly batches: number;
  private tables = { address: 0, bytes: 0 };
  /** Of the rules in the tables. */
  private edition = Number.NaN;

  constructor(
    private readonly memory: Memory,
    private readonly space: Space,
    private readonly unknowns: Unknowns,
    private readonly integral: Integral,
    private readonly compiled: CompiledForm,
  ) {
    const { slots, size } = compiled.element;
    this.count = Math.ceil(integral.elements.length / 2);
    const words = 2 * this.count * slots.length;
    this.indices = memory.words(memory.allocate(words * WORD_BYTES), words);
    this.writeIndices();
    this.batches = memory.allocate(this.count * Batch.bytes);
    this.writeBatches();
    for (const firsts of this.colourBlocks()) {
      const blocks = memory.allocate(firsts.length * Block.bytes);
      for (const [index, first] of firsts.entries()) {
        rowOf(Block, memory, blocks, index).set({ first, end: this.endOfBlock(first) });
      }
      const { address } = new Colour(memory, memory.allocate(Colour.bytes)).set({
        blocks,
        batches: this.batches,
        indices: this.indices.byteOffset,
        slots: slots.length,
        size,
        jacobianRoutine: compiled.routines.jacobian,
      });
      this.colours.push({ address, blocks: firsts.length });
    }
  }

  /** Takes up the rules, if they have changed. */
  refresh(): void {
    const edition = this.integral.edition?.() ?? 0;
    if (edition !== this.edition) this.writeTables();
    this.edition = edition;
  }

  /** The unknowns that each element couples. */
  cliques(): Cliques {
    const { starts, unknowns } = this.unknowns.links;
    const { size } = this.compiled.element;
    const entries = this.integral.elements.length;
    let width = 1;
    for (let entry = 0; entry < entries; entry++) {
      let links = 0;
      for (let slot = 0; slot < size; slot++) {
        const index = this.indices[this.placeOf(entry, slot)];
        links += starts[index + 1] - starts[index];
      }
      width = Math.max(width, links);
    }
    const members = new Int32Array(entries * width).fill(-1);
    for (let entry = 0; entry < entries; entry++) {
      for (let slot = 0, place = entry * width; slot < size; slot++) {
        const index = this.indices[this.placeOf(entry, slot)];
        for (let at = starts[index]; at < starts[index + 1]; at++) members[place++] = unknowns[at];
      }
    }
    return { members, width };
  }

  /** Flags the unknowns of the batches that change. */
  flagChanging(flags: Uint8Array): void {
    const { starts, unknowns } = this.unknowns.links;
    const { size, slots } = this.compiled.element;
    for (let batch = 0; batch < this.count; batch++) {
      if (!this.isChanging(batch)) continue;
      for (let place = 2 * batch * slots.length, end = place + 2 * size; place < end; place++)
        for (let at = starts[this.indices[place]]; at < starts[this.indices[place] + 1]; at++) flags[unknowns[at]] = 1;
    }
  }

  private isChanging(batch: number): boolean {
    const { integral } = this;
    const other = Math.min(2 * batch + 1, integral.elements.length - 1);
    return Boolean(integral.isChanging?.(2 * batch) || integral.isChanging?.(other));
  }

  private placeOf(entry: number, slot: number): number {
    return 2 * ((entry >> 1) * this.compiled.element.slots.length + slot) + (entry & 1);
  }

  private endOfBlock(first: number): number {
    return Math.min(first + BATCHES_IN_BLOCK, this.count);
  }

  private writeIndices(): void {
    const { space, indices } = this;
    const { elements } = this.integral;
    const nodes = space.mesh.elements;
    const nodesEach = NODES[space.mesh.kind];
    this.compiled.element.slots.forEach(({ field, node, component }, slot) => {
      const start = space.indexOf(field, 0, component);
      const stride = field.degree === "uniform" ? 0 : field.components;
      const standIn = this.integral.standIns?.get(field);
      for (let lane = 0; lane < 2 * this.count; lane++) {
        const entry = Math.min(lane, elements.length - 1);
        indices[this.placeOf(lane, slot)] = standIn
          ? standIn(entry) + component
          : start + stride * nodes[elements[entry] * nodesEach + node];
      }
    });
  }

  private writeBatches(): void {
    const { memory, integral } = this;
    const { elements } = integral;
    const { mesh } = this.space;
    const { straight, curved } = this.compiled.routines;
    for (let index = 0; index < this.count; index++) {
      const one = 2 * index;
      const other = Math.min(one + 1, elements.length - 1);
      const batch = rowOf(Batch, memory, this.batches, index);
      batch.share = this.isChanging(index) ? Share.Changing : Share.Staying;
      batch.residualRoutine = isStraight(mesh, elements[one]) && isStraight(mesh, elements[other]) ? straight : curved;
    }
  }

  /** A table for each pair of rules. The shorter rule is filled up with points of no weight. */
  private writeTables(): void {
    const { memory, integral, compiled } = this;
    const points: RulePoint[] = [];
    const starts = new Map<Rule, Map<Rule, number>>();
    const spans = new Uint32Array(2 * this.count);
    for (let index = 0; index < this.count; index++) {
      const one = integral.ruleOf(2 * index);
      const other = integral.ruleOf(Math.min(2 * index + 1, integral.elements.length - 1));
      const rows = Math.max(one.length, other.length);
      const withOne = cached(starts, one, () => new Map<Rule, number>());
      spans[2 * index] = cached(withOne, other, () => {
        const fillers = [one[0] ?? other[0], other[0] ?? one[0]].map((point) => ({ ...point, weight: 0 }));
        for (let row = 0; row < rows; row++) points.push(one[row] ?? fillers[0], other[row] ?? fillers[1]);
        return points.length / 2 - rows;
      });
      spans[2 * index + 1] = spans[2 * index] + rows;
      const batch = rowOf(Batch, memory, this.batches, index);
      batch.firstLane = one.length > 0 ? 0 : 1;
      batch.endLane = other.length > 0 && 2 * index + 1 < integral.elements.length ? 2 : 1;
    }
    const rowBytes = compiled.columns.length * LANE_BYTES;
    const bytes = (points.length / 2) * rowBytes;
    if (bytes > this.tables.bytes) {
      const room = integral.edition ? SPARE_ROOM * bytes : bytes;
      this.tables = { address: memory.reserve(this.tables.address, room), bytes: room };
    }
    const { address } = this.tables;
    const tabulator = cached(tabulators, compiled, () => new Tabulator(compiled.columns));
    tabulator.write(points, memory.doubles(address, bytes / Float64Array.BYTES_PER_ELEMENT));
    for (let index = 0; index < this.count; index++) {
      const batch = rowOf(Batch, memory, this.batches, index);
      batch.row = address + spans[2 * index] * rowBytes;
      batch.end = address + spans[2 * index + 1] * rowBytes;
    }
  }

  /** The first batch of each block, by colour. Two blocks of a colour share no value and no unknown. */
  private colourBlocks(): number[][] {
    const colours: number[][] = [];
    const takenBy = new Int32Array(this.space.solvedSize + this.unknowns.count).fill(-1);
    let left = Array.from({ length: Math.ceil(this.count / BATCHES_IN_BLOCK) }, (_, block) => block * BATCHES_IN_BLOCK);
    while (left.length > 0) {
      const colour = colours.length;
      const chosen: number[] = [];
      left = left.filter((first) => {
        if (this.visitPlaces(first, takenBy, colour, false)) return true;
        this.visitPlaces(first, takenBy, colour, true);
        chosen.push(first);
        return false;
      });
      colours.push(chosen);
    }
    return colours;
  }

  /** Takes all that a block writes to for a colour, or else tells whether the colour has any of it already. */
  private visitPlaces(first: number, takenBy: Int32Array, colour: number, isTaking: boolean): boolean {
    const { starts, unknowns } = this.unknowns.links;
    const { solvedSize } = this.space;
    const { size, slots } = this.compiled.element;
    for (let batch = first; batch < this.endOfBlock(first); batch++) {
      for (let place = 2 * batch * slots.length, end = place + 2 * size; place < end; place++) {
        const index = this.indices[place];
        for (let at = starts[index] - 1; at < starts[index + 1]; at++) {
          const target = at < starts[index] ? index : solvedSize + unknowns[at];
          if (isTaking) takenBy[target] = colour;
          else if (takenBy[target] === colour) return true;
        }
      }
    }
    return false;
  }
}
