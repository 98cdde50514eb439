import { expect, test } from "vitest";
import { openLibrary } from "../../src/compute/native.js";
import { InputError } from "../../src/engine/errors.js";
import { LinearSolver } from "../../src/sparse/index.js";
import { MUMPS_LIBRARY } from "../../src/sparse/mumps/instance.js";
import { known, TESTS_MUMPS, worstError } from "./systems.js";
import { jacobian } from "./taylor-hood.js";

test.skipIf(!TESTS_MUMPS)("a missing library is named, with how to get it (needs koffi and MUMPS)", () => {
  const open = () => openLibrary({ ...MUMPS_LIBRARY, files: ["libgrainworks-absent.so"] });
  expect(open).toThrow(InputError);
  expect(open).toThrow(/MUMPS could not be loaded.*\n.*apt-get install libmumps-seq-5\.5/);
});

test.skipIf(!TESTS_MUMPS)("MUMPS goes from Stokes to Navier–Stokes, and restores its bits (needs MUMPS)", async () => {
  const [stokes, slow, faster] = [0, 1, 1.05].map((speed) => jacobian({ side: 20, viscosity: 0.01, speed }));
  const [first, second] = [new LinearSolver({ kind: "mumps" }), new LinearSolver({ kind: "mumps" })];
  const { exact, rhs } = known(faster);
  const [unbroken, resumed] = [rhs.slice(), rhs.slice()];
  first.factor(stokes);
  first.factor(slow);
  second.restore(first.save());
  expect(first.solve(faster, rhs, unbroken, { tolerance: 1e-9 }).factorised).toBe(false);
  second.solve(faster, rhs, resumed, { tolerance: 1e-9 });
  expect(worstError(unbroken, exact)).toBeLessThan(1e-4);
  expect(worstError(resumed, unbroken)).toBe(0);
  await Promise.all([first.close(), second.close()]);
});
