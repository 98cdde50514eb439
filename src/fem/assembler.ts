import { Memory, ROOT_ADDRESS } from "../compute/memory.js";
import { Team } from "../compute/threads.js";
import { type Cliques, patternOfCliques, type SparseMatrix, type SparsePattern } from "../sparse/index.js";
import { Batches } from "./batches.js";
import type { Unknowns } from "./constraints.js";
import { type CompiledForm, compileForms, LANE_BYTES } from "./form/compile.js";
import { PLACE } from "./form/field.js";
import { Assembly, type Kernels, Link, Share } from "./generated/kernels.js";
import type { Integral } from "./integral.js";
import type { Space } from "./space.js";

const TASKS = ["addResiduals", "addJacobians"] as const;
type TaskName = (typeof TASKS)[number];
/** The blocks of a colour from which sharing them pays for waking the threads. */
const WORTH_SHARING: Record<TaskName, number> = { addResiduals: 16, addJacobians: 8 };

/** Assembles the residual and the Jacobian of a sum of integrals. No bit depends on the number of threads. */
export class Assembler {
  /** Of every field of the space, to be changed in place. Elements with straight sides must keep them straight. */
  readonly values: Float64Array;
  readonly pattern: SparsePattern;
  private readonly memory = new Memory();
  private readonly team: Team<Kernels, TaskName>;
  private readonly batches: Map<Integral, Batches>;
  private readonly fullResidual: Float64Array;
  private readonly entries: Float64Array;
  private readonly links: number;

  /** `others` are couplings that no integral makes, which the pattern is to have room for. */
  constructor(
    space: Space,
    unknowns: Unknowns,
    integrals: readonly Integral[],
    threads: number,
    others: Cliques[] = [],
  ) {
    const { memory } = this;
    const used = integrals.filter(({ elements }) => elements.length > 0);
    const { module, forms } = compileForms(
      used.map(({ form }) => form),
      space.mesh.kind,
      space.unknown,
    );
    this.team = new Team("fem", memory, TASKS, threads, { forms: module });
    this.batches = new Map(
      used.map((integral) => [
        integral,
        new Batches(memory, space, unknowns, integral, forms.get(integral.form) as CompiledForm),
      ]),
    );
    const cliques = [...this.batches.values()].map((batches) => batches.cliques());
    const { size, rowStarts, columns } = patternOfCliques(unknowns.count, [...cliques, ...others]);
    this.pattern = { size, rowStarts: this.words(rowStarts), columns: this.words(columns) };
    this.values = this.doubles(space.size);
    space.part(this.values, PLACE).set(space.mesh.nodes);
    this.fullResidual = this.doubles(space.solvedSize);
    this.entries = this.doubles(columns.length);

    const mostLanes = Math.max(...[...forms.values()].map(({ element }) => element.slots.length + element.size ** 2));
    const mostLinks = Math.max(...cliques.map(({ width }) => width));
    const perThread = (bytes: number): number =>
      this.words(Array.from({ length: threads }, () => memory.allocate(bytes))).byteOffset;
    this.links = memory.allocate(unknowns.links.unknowns.length * Link.bytes);
    this.writeLinks(unknowns);
    new Assembly(memory, ROOT_ADDRESS).set({
      values: this.values.byteOffset,
      residual: this.fullResidual.byteOffset,
      linkStarts: this.words(unknowns.links.starts).byteOffset,
      links: this.links,
      rowStarts: this.pattern.rowStarts.byteOffset,
      columns: this.pattern.columns.byteOffset,
      entries: this.entries.byteOffset,
      scratches: perThread(mostLanes * LANE_BYTES),
      linkLists: perThread(mostLinks * Link.bytes),
    });
  }

  /**
   * For every value of the unknown fields, of all integrals or of some. Where a value is constrained, this is the
   * reaction. It holds until the next call.
   */
  residual(only?: readonly Integral[]): Float64Array {
    this.fullResidual.fill(0);
    this.run("addResiduals", only);
    return this.fullResidual;
  }

  /** Between the unknowns. It holds until the next call. */
  jacobian(only?: readonly Integral[], share: "all" | "staying" = "all"): SparseMatrix {
    this.entries.fill(0);
    return this.addJacobians(share === "all" ? Share.All : Share.Staying, only);
  }

  /** That of the elements that change, in these rows, which must hold all their unknowns. Other rows are left as they are. */
  changingJacobian(rows: Int32Array, only?: readonly Integral[]): SparseMatrix {
    const { rowStarts } = this.pattern;
    for (const row of rows) this.entries.fill(0, rowStarts[row], rowStarts[row + 1]);
    return this.addJacobians(Share.Changing, only);
  }

  /** For each unknown, 1 if an element that changes has it. */
  changingUnknowns(): Uint8Array {
    const flags = new Uint8Array(this.pattern.size);
    for (const batches of this.batches.values()) batches.flagChanging(flags);
    return flags;
  }

  close(): Promise<void> {
    return this.team.close();
  }

  private addJacobians(share: number, only?: readonly Integral[]): SparseMatrix {
    new Assembly(this.memory, ROOT_ADDRESS).share = share;
    this.run("addJacobians", only);
    return { pattern: this.pattern, values: this.entries };
  }

  private run(task: TaskName, only?: readonly Integral[]): void {
    for (const [integral, batches] of this.batches) {
      if (only && !only.includes(integral)) continue;
      batches.refresh();
      for (const { address, blocks } of batches.colours) this.team.run(task, blocks, WORTH_SHARING[task], address);
    }
  }

  /** Again whenever their weights have changed. */
  writeLinks({ links }: Unknowns): void {
    const { view } = this.memory;
    const { unknown, weight } = Link.offsets;
    for (let at = 0, link = this.links; at < links.unknowns.length; at++, link += Link.bytes) {
      view.setUint32(link + unknown, links.unknowns[at], true);
      view.setFloat64(link + weight, links.weights[at], true);
    }
  }

  private doubles(count: number): Float64Array {
    return this.memory.doubles(this.memory.allocate(count * Float64Array.BYTES_PER_ELEMENT), count);
  }

  private words(source: ArrayLike<number>): Uint32Array {
    const words = this.memory.words(this.memory.allocate(source.length * Uint32Array.BYTES_PER_ELEMENT), source.length);
    words.set(source);
    return words;
  }
}
