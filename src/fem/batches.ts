// Lays an integral out for the kernels: pairs of elements, in blocks, in colours.
import { type Memory, rowOf } from "../compute/memory.js";
import type { Cliques } from "../sparse/index.js";
import { evaluatorAt } from "./basis.js";
import type { Unknowns } from "./constraints.js";
import { type CompiledForm, LANE_BYTES } from "./form/compile.js";
import { cached } from "./form/term.js";
import { Batch, Block, Colour } from "./generated/kernels.js";
import type { Integral } from "./integral.js";
import { isStraight } from "./mesh/mapping.js";
import { NODES } from "./mesh/mesh.js";
import type { Rule } from "./quadrature.js";
import type { Space } from "./space.js";

const BATCHES_IN_BLOCK = 32;
const WORD_BYTES = 4;

export class Batches {
  /** The address of each `Colour`, and its number of blocks. Sums run in this order, whatever the threads. */
  readonly colours: { address: number; blocks: number }[] = [];
  private readonly count: number;
  private readonly indices: Uint32Array;
  private readonly tables = new Map<Rule, Map<Rule, { row: number; end: number }>>();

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
    const batches = this.writeBatches();
    for (const firsts of this.colourBlocks()) {
      const blocks = memory.allocate(firsts.length * Block.bytes);
      for (const [index, first] of firsts.entries()) {
        rowOf(Block, memory, blocks, index).set({ first, end: this.endOfBlock(first) });
      }
      const { address } = new Colour(memory, memory.allocate(Colour.bytes)).set({
        blocks,
        batches,
        indices: this.indices.byteOffset,
        slots: slots.length,
        size,
        jacobianRoutine: compiled.routines.jacobian,
      });
      this.colours.push({ address, blocks: firsts.length });
    }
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
      for (let entry = 0; entry < 2 * this.count; entry++) {
        const element = elements[Math.min(entry, elements.length - 1)];
        indices[this.placeOf(entry, slot)] = start + stride * nodes[element * nodesEach + node];
      }
    });
  }

  private writeBatches(): number {
    const { memory, integral } = this;
    const { elements } = integral;
    const { mesh } = this.space;
    const { straight, curved } = this.compiled.routines;
    const batches = memory.allocate(this.count * Batch.bytes);
    for (let index = 0; index < this.count; index++) {
      const one = 2 * index;
      const other = Math.min(one + 1, elements.length - 1);
      const table = this.tableOf(integral.ruleOf(one), integral.ruleOf(other));
      const batch = rowOf(Batch, memory, batches, index);
      batch.lanes = other - one + 1;
      batch.residualRoutine = isStraight(mesh, elements[one]) && isStraight(mesh, elements[other]) ? straight : curved;
      batch.row = table.row;
      batch.end = table.end;
    }
    return batches;
  }

  /** The shorter rule is filled up with points of no weight. */
  private tableOf(one: Rule, other: Rule): { row: number; end: number } {
    const withOne = cached(this.tables, one, () => new Map());
    return cached(withOne, other, () => {
      const { columns } = this.compiled;
      const points = Math.max(one.length, other.length);
      const row = this.memory.allocate(points * columns.length * LANE_BYTES);
      const table = this.memory.doubles(row, 2 * points * columns.length);
      for (const [lane, rule] of [one, other].entries()) {
        for (let point = 0; point < points; point++) {
          const evaluate = evaluatorAt(rule[point] ?? { ...rule[0], weight: 0 });
          for (let column = 0; column < columns.length; column++) {
            table[2 * (point * columns.length + column) + lane] = evaluate(columns[column]);
          }
        }
      }
      return { row, end: row + table.byteLength };
    });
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
