// MUMPS by itself, at its best: ordered by METIS, with a low pivot threshold and neither matching nor scaling.
import { openLibrary } from "../../src/compute/native.js";
import type { SparseMatrix, SparsePattern } from "../../src/sparse/index.js";
import { forEachEntry } from "../../src/sparse/mumps/factors.js";
import { Control, Job, MumpsInstance } from "../../src/sparse/mumps/instance.js";

/** Each unknown's rank, counted from 1. */
export function metisRanks(pattern: SparsePattern): Int32Array {
  const { size } = pattern;
  const metis = openLibrary({ title: "METIS", files: ["libmetis.so.5"], remedy: "apt-get install libmetis5" });
  const starts = new Int32Array(size + 1);
  const neighbours = new Int32Array(pattern.rowStarts[size] - size);
  let end = 0;
  forEachEntry(pattern, false, (_given, _at, row, column) => {
    if (row !== column) neighbours[end++] = column;
    starts[row + 1] = end;
  });
  const [order, ranks] = [new Int32Array(size), new Int32Array(size)];
  metis.functionOf("METIS_NodeND", "int", Array(7).fill("void *"))(
    Int32Array.of(size),
    starts,
    neighbours,
    null,
    null,
    order,
    ranks,
  );
  return ranks.map((rank) => rank + 1);
}

export interface Peer {
  factorise(): void;
  solve(): void;
  end(): void;
}

/** Fresh pages are slow, so the C library is told to keep what MUMPS frees. */
function keepFreedMemory(): void {
  const libc = openLibrary({ title: "The GNU C library", files: ["libc.so.6"], remedy: "Run this on Linux." });
  const mallopt = libc.functionOf("mallopt", "int", ["int", "int"]);
  const [trimThreshold, mostMappings] = [-1, -4];
  mallopt(trimThreshold, 2 ** 31 - 1);
  mallopt(mostMappings, 0);
}

/** Analyses the matrix. */
export function startMumps({ pattern, values, symmetric = false }: SparseMatrix, ranks: Int32Array): Peer {
  const count = symmetric ? (values.length + pattern.size) / 2 : values.length;
  const [rows, columns, entries] = [new Int32Array(count), new Int32Array(count), new Float64Array(count)];
  forEachEntry(pattern, symmetric, (given, at, row, column) => {
    rows[given] = row + 1;
    columns[given] = column + 1;
    entries[given] = values[at];
  });
  keepFreedMemory();
  const instance = new MumpsInstance(symmetric);
  const vector = new Float64Array(pattern.size);
  const run = (job: number): void => {
    const status = instance.run(job);
    if (status < 0) throw new Error(`MUMPS failed with ${status}.`);
  };
  instance.setMatrix(pattern.size, rows, columns, entries);
  instance.point("permIn", ranks);
  instance.point("rhs", vector);
  instance.control(Control.ordering, 1);
  instance.control(Control.matching, 0);
  instance.control(Control.scaling, 0);
  instance.setPivotThreshold(1e-8);
  run(Job.analyse);
  return {
    factorise: () => run(Job.factorise),
    solve: () => {
      vector.fill(1);
      run(Job.solve);
    },
    end: () => run(Job.end),
  };
}
