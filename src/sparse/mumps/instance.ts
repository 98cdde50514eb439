import { FORTRAN_WORLD } from "../../compute/mpi/open-mpi.js";
import type { Ranks } from "../../compute/mpi/ranks.js";
import { type FieldType, type LibraryRequest, openLibrary } from "../../compute/native.js";
import { InputError } from "../../engine/errors.js";
import { giveOrder, mumpsCrew, orders } from "./crew.js";

const VERSION = "5.5";
const REMEDY =
  `Install the sequential MUMPS ${VERSION} (on Debian 12, \`apt-get install libmumps-seq-${VERSION} libopenblas0\`), ` +
  "or name its folder in LD_LIBRARY_PATH. Or leave out `--solver mumps`.";

export const MUMPS_LIBRARY: LibraryRequest = {
  title: "MUMPS",
  files: [`libdmumps_seq-${VERSION}.so`, "libdmumps_seq.so"],
  remedy: REMEDY,
  // More threads of the BLAS may change the last bits.
  environment: { OPENBLAS_NUM_THREADS: "1" },
};

export const PARALLEL_MUMPS_LIBRARY: LibraryRequest = {
  ...MUMPS_LIBRARY,
  title: "The parallel MUMPS, which solves fluids and soft grains under `mpirun`,",
  files: [`libdmumps-${VERSION}.so`, "libdmumps.so"],
  remedy:
    `Install MUMPS ${VERSION} for Open MPI (on Debian 12, \`apt-get install libmumps-${VERSION} libopenblas0\`), ` +
    "or name its folder in LD_LIBRARY_PATH. Or run without `mpirun`.",
};

const POINTER = "void *";
/** The C interface's struct in this version. Runs of fields that are not used here go by one name. */
const FIELDS = {
  sym: "int",
  par: "int",
  job: "int",
  communicator: "int",
  icntl: ["int", 60],
  keep: ["int", 500],
  cntl: ["double", 15],
  dkeep: ["double", 230],
  keep8: ["int64_t", 150],
  n: "int",
  otherSizes: ["int", 3],
  nnz: "int64_t",
  irn: POINTER,
  jcn: POINTER,
  a: POINTER,
  distributedSize: "int",
  distributedLongSize: "int64_t",
  distributedEntries: [POINTER, 3],
  elementCount: "int",
  elementsAndBlocks: [POINTER, 5],
  permIn: POINTER,
  orderingsAndScales: [POINTER, 4],
  scaleOwners: ["int", 2],
  rhs: POINTER,
  otherRightHandSides: [POINTER, 8],
  sizesAndGrid: ["int", 14],
  info: ["int", 80],
  infog: ["int", 80],
  rinfo: ["double", 40],
  rinfog: ["double", 40],
  deficiency: "int",
  nullPivotsAndMapping: [POINTER, 2],
  schurSize: "int",
  schur: [POINTER, 2],
  instanceNumber: "int",
  userWorkspace: POINTER,
  version: ["char", 32],
} satisfies Record<string, FieldType>;
/** Room for the fields that follow, in this version or another. */
const TAIL_BYTES = 65536;

export const Job = { start: -1, end: -2, analyse: 1, factorise: 2, solve: 3 } as const;
/** Indices of ICNTL, counted from 1 as in the manual. */
export const Control = {
  errorStream: 1,
  diagnosticStream: 2,
  summaryStream: 3,
  verbosity: 4,
  matching: 6,
  ordering: 7,
  scaling: 8,
  pairing: 12,
  spareMemory: 14,
} as const;

const WHOLE_WORLD = -987654;
const GENERAL_SYMMETRIC = 2;
const PIVOT_THRESHOLD = 1;
const ESTIMATED_MEGABYTES = 17;
const SMALLEST_PIVOT = 19;

function bind() {
  const request = mumpsCrew() ? PARALLEL_MUMPS_LIBRARY : MUMPS_LIBRARY;
  const library = openLibrary(request);
  const call = library.functionOf("dmumps_c", "void", [POINTER]);
  return { library, layout: library.layoutOf(FIELDS), call, remedy: request.remedy };
}

let bound: ReturnType<typeof bind> | undefined;
let instancesMade = 0;

/** Loads MUMPS, or throws an InputError that says how to get it. */
export function requireMumps(): ReturnType<typeof bind> {
  bound ??= bind();
  return bound;
}

/** One instance of MUMPS, which prints nothing. */
export class MumpsInstance {
  private readonly number = instancesMade++;
  private readonly mumps = requireMumps();
  private readonly offsets = this.mumps.layout.offsets;
  private readonly bytes = new Uint8Array(this.mumps.layout.bytes + TAIL_BYTES);
  private readonly view = new DataView(this.bytes.buffer);
  /** Keeps alive what the struct points to. */
  private readonly arrays = new Map<string, ArrayBufferView>();

  constructor(readonly symmetric: boolean) {
    const { offsets, view } = this;
    view.setInt32(offsets.sym, symmetric ? GENERAL_SYMMETRIC : 0, true);
    view.setInt32(offsets.par, 1, true);
    view.setInt32(offsets.communicator, mumpsCrew() ? FORTRAN_WORLD : WHOLE_WORLD, true);
    this.run(Job.start);
    if (!new TextDecoder().decode(this.bytes.subarray(offsets.version)).startsWith(`${VERSION}.`)) {
      throw new InputError(`The MUMPS that was found is not of version ${VERSION}.`, this.mumps.remedy);
    }
    for (const output of [Control.errorStream, Control.diagnosticStream, Control.summaryStream, Control.verbosity]) {
      this.control(output, 0);
    }
  }

  /** After an analysis. */
  get estimatedBytes(): number {
    return 1e6 * this.view.getInt32(this.offsets.infog + 4 * (ESTIMATED_MEGABYTES - 1), true);
  }

  /** After a factorisation. */
  get smallestPivot(): number {
    return this.view.getFloat64(this.offsets.rinfog + 8 * (SMALLEST_PIVOT - 1), true);
  }

  control(index: number, value: number): void {
    this.view.setInt32(this.offsets.icntl + 4 * (index - 1), value, true);
  }

  setPivotThreshold(threshold: number): void {
    this.view.setFloat64(this.offsets.cntl + 8 * (PIVOT_THRESHOLD - 1), threshold, true);
  }

  /** The entries' rows and columns count from 1. */
  setMatrix(size: number, rows: Int32Array, columns: Int32Array, values: Float64Array): void {
    this.view.setInt32(this.offsets.n, size, true);
    this.view.setBigInt64(this.offsets.nnz, BigInt(values.length), true);
    this.point("irn", rows);
    this.point("jcn", columns);
    this.point("a", values);
  }

  point(field: "irn" | "jcn" | "a" | "permIn" | "rhs", array: ArrayBufferView): void {
    this.arrays.set(field, array);
    this.view.setBigUint64(this.offsets[field], this.mumps.library.addressOf(array), true);
  }

  /** Returns INFOG(1), which is negative after a failure. */
  run(job: number): number {
    giveOrder({ instance: this.number, job, symmetric: this.symmetric });
    this.view.setInt32(this.offsets.job, job, true);
    this.mumps.call(this.bytes);
    return this.view.getInt32(this.offsets.infog, true);
  }
}

/** For the ranks beyond the first: makes every call that it makes, until it dismisses them. It alone holds the input. */
export function serveMumps(ranks: Ranks): void {
  const instances = new Map<number, MumpsInstance>();
  for (const { instance, job, symmetric } of orders(ranks)) {
    if (job === Job.start) instances.set(instance, new MumpsInstance(symmetric));
    else instances.get(instance)?.run(job);
    if (job === Job.end) instances.delete(instance);
  }
}
