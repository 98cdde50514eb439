import { LinearSolver, multiply, type SparseMatrix, type SparsePattern } from "../../src/sparse/index.js";
import type { Benchmark } from "../benchmark.js";
import { least, most, type Topic } from "../target.js";
import { bedJacobian, channel, jacobianOf } from "./jacobians.js";
import { metisRanks, startMumps } from "./peer.js";

const UNKNOWNS = 150_000;
const ROUNDS = 5;
const LENGTHS = { channel: 2.2, square: 0.41 };

/** [s] */
interface Time {
  cpu: number;
  wall: number;
}

function timed(work: () => unknown): Time {
  const [before, clock] = [process.cpuUsage(), performance.now()];
  work();
  const { user, system } = process.cpuUsage(before);
  return { cpu: (user + system) / 1e6, wall: (performance.now() - clock) / 1000 };
}

/** The least time of each piece of work, which take turns. */
function leastOf(clock: keyof Time, works: (() => unknown)[], rounds = ROUNDS): number[] {
  const times = Array.from({ length: rounds }, () => works.map((work) => timed(work)[clock]));
  return works.map((_, index) => Math.min(...times.map((round) => round[index])));
}

/** Solves for a known solution, and throws unless the residual falls to rounding. */
function checkedSolve(solver: LinearSolver, matrix: SparseMatrix): void {
  const exact = new Float64Array(matrix.pattern.size).map((_, index) => Math.sin(index));
  const { residual } = solver.solve(matrix, multiply(matrix, exact), new Float64Array(exact.length));
  if (!(residual < 1e-12)) throw new Error(`The residual is ${residual}.`);
}

function analyseAfresh(pattern: SparsePattern): void {
  const solver = new LinearSolver();
  solver.analyse(pattern);
  void solver.close();
}

async function besideMumps(name: string, matrix: SparseMatrix): Promise<Record<string, number>> {
  const solver = new LinearSolver();
  const vector = new Float64Array(matrix.pattern.size).fill(1);
  const [analysis] = leastOf("cpu", [() => analyseAfresh(matrix.pattern)], 3);
  let ranks: Int32Array = new Int32Array();
  const metis = timed(() => {
    ranks = metisRanks(matrix.pattern);
  }).cpu;
  const mumps = startMumps(matrix, ranks);
  const [ours, theirs, ourSolve, theirSolve] = leastOf("cpu", [
    () => solver.factor(matrix),
    mumps.factorise,
    () => solver.applyFactors(vector, vector.slice()),
    mumps.solve,
  ]);
  checkedSolve(solver, matrix);
  mumps.end();
  await solver.close();
  return {
    [`${name}, unknowns`]: vector.length,
    [`${name}, ordering and analysis [s]`]: analysis,
    [`${name}, METIS's ordering [s]`]: metis,
    [`${name}, factorisation [s]`]: ours,
    [`${name}, MUMPS's [s]`]: theirs,
    [`${name}, factorisation over MUMPS's`]: ours / theirs,
    [`${name}, one pass through the factors [s]`]: ourSolve,
    [`${name}, MUMPS's pass [s]`]: theirSolve,
  };
}

const factorisation: Benchmark = async () => {
  const figures: Record<string, number> = {};
  for (const [name, length] of Object.entries(LENGTHS)) {
    Object.assign(figures, await besideMumps(name, jacobianOf(channel(length), UNKNOWNS)));
  }
  return figures;
};

const symmetric: Benchmark = async () => {
  const stokes = jacobianOf(channel(LENGTHS.channel, false), UNKNOWNS);
  const solver = new LinearSolver();
  const [half, whole] = leastOf(
    "cpu",
    [true, false].map((symmetric) => () => solver.factor({ ...stokes, symmetric })),
  );
  return { "LDLᵀ [s]": half, "LU of the same matrix [s]": whole, ratio: half / whole };
};

const solverThreads: Benchmark = async () => {
  const matrix = jacobianOf(channel(LENGTHS.channel), UNKNOWNS);
  const solvers = [1, 2].map((threads) => new LinearSolver({ threads }));
  const [rhs, solution] = [1, 0].map((value) => new Float64Array(matrix.pattern.size).fill(value));
  const [one, two] = leastOf(
    "wall",
    solvers.map((solver) => () => solver.factor(matrix)),
  );
  const [onePass, twoPass] = solvers.map(
    (solver) => leastOf("wall", [() => solver.applyFactors(rhs, solution)], 4 * ROUNDS)[0],
  );
  await Promise.all(solvers.map((solver) => solver.close()));
  return {
    "factorisation on one thread [s]": one,
    "on two [s]": two,
    "speed-up": one / two,
    "speed-up of a pass through the factors": onePass / twoPass,
  };
};

/** From the pattern to a checked solution, in fresh memory. */
const millionUnknowns: Benchmark = async () => {
  const [small, large] = [UNKNOWNS, 1_060_000].map((unknowns) => {
    const matrix = jacobianOf(channel(LENGTHS.channel), unknowns);
    const solver = new LinearSolver();
    const { cpu } = timed(() => checkedSolve(solver, matrix));
    const factoring = timed(() => solver.factor(matrix)).cpu;
    return { size: matrix.pattern.size, cpu, factoring, bytes: solver.analyse(matrix.pattern) };
  });
  const exponent = (field: "cpu" | "factoring"): number =>
    Math.log(large[field] / small[field]) / Math.log(large.size / small.size);
  return {
    unknowns: large.size,
    "analysis, factorisation and solve [s]": large.cpu,
    "its exponent of growth": exponent("cpu"),
    "a further factorisation [s]": large.factoring,
    "that one's exponent": exponent("factoring"),
    "the solver's memory [GB]": large.bytes / 1e9,
  };
};

/** What a new mesh costs the solver, in beds of free grains. */
const grainBeds: Benchmark = async () => {
  const figures: Record<string, number> = {};
  const solver = new LinearSolver();
  for (const side of [16, 50]) {
    const matrix = bedJacobian(side);
    const vector = new Float64Array(matrix.pattern.size).fill(1);
    const [analysis] = leastOf("cpu", [() => analyseAfresh(matrix.pattern)], 2);
    const [factoring, pass] = leastOf(
      "cpu",
      [() => solver.factor(matrix), () => solver.applyFactors(vector, vector.slice())],
      3,
    );
    checkedSolve(solver, matrix);
    Object.assign(figures, {
      [`${side ** 2} grains, unknowns`]: vector.length,
      [`${side ** 2} grains, ordering and analysis [s]`]: analysis,
      [`${side ** 2} grains, factorisation [s]`]: factoring,
      [`${side ** 2} grains, one pass through the factors [s]`]: pass,
    });
  }
  await solver.close();
  return figures;
};

export const SPARSE_SOLVER: Topic = {
  title: "The sparse solver",
  entries: {
    factorisation: {
      about: "The flow's own Jacobians on triangles, beside MUMPS",
      run: factorisation,
      targets: Object.fromEntries(
        Object.keys(LENGTHS).map((name) => [`${name}, factorisation over MUMPS's`, most(1.5)]),
      ),
    },
    symmetric: { about: "One Stokes matrix, with and without its symmetry", run: symmetric },
    solverThreads: {
      about: "The channel's Jacobian, on idle cores",
      run: solverThreads,
      targets: { "speed-up": least(1.5) },
    },
    millionUnknowns: {
      about: "From the pattern to a checked solution; growth is measured from 150,000 unknowns",
      run: millionUnknowns,
      targets: { "its exponent of growth": most(1.5), "that one's exponent": most(1.5) },
    },
    grainBeds: { about: "What a new mesh costs the solver, in beds of free grains", run: grainBeds },
  },
  notes: `MUMPS runs on OpenBLAS 0.3.21 with its Zen kernels, ordered by METIS, with neither scaling nor matching. The two take turns, and the
least CPU of five counts. Our time includes scaling. [Our factors](methods/sparse.md) are computed in f64 but stored in f32,
so a solve to rounding takes three or four passes through them.

Three fifths of a factorisation go to dense blocks, a fifth to assembling fronts, and 6% to scaling, which one thread does alone.
Symmetry halves the first, but saves less of the rest.`,
};
