import type { Scene } from "../../src/index.js";
import { type Benchmark, grainTable, microsecondsEach, peakMemory, runPeer, start, timeSteps } from "../benchmark.js";

export const PITCH = 1.1e-3;
export const LAYER_HEIGHT = 0.72e-3;
const MODULUS = 67108859;

/** The peer's staggered lattice, with its hash for the jitter and the sizes. Rows of x, y, z and size. */
export function lammpsLattice(side = 40, layers = 20): number[][] {
  const next = (value: number): number => (value * value + 1) % MODULUS;
  return Array.from({ length: side * side * layers }, (_, n) => {
    const layer = Math.floor(n / (side * side));
    const first = next(((n + 1) * (n + 1) + 12345 * (n + 1)) % MODULUS);
    const across = (index: number, hash: number): number =>
      ((index % side) + 0.25 + 0.5 * (layer % 2)) * PITCH + 1e-5 * ((2 * hash) / MODULUS - 1);
    const size = 1e-3 * (0.95 + (0.1 * next(next(first))) / MODULUS);
    return [across(n, first), across(Math.floor(n / side), next(first)), 0.525e-3 + LAYER_HEIGHT * layer, size];
  });
}

/**
 * The peer's dashpot, 1.5e8 m* a, is a damping ratio of about 0.1 at the overlaps in this bed, and so a restitution of
 * about 0.7.
 */
export const BED: Omit<Scene, "grains" | "run"> = {
  gravity: [0, 0, -9.81],
  materials: { bead: { density: 2500, young: 5e6, poisson: 0.3, friction: 0.5, restitution: 0.7 } },
  shapes: { bead: { sphere: { radius: 0.5e-3 } } },
  walls: [{ plane: { normal: [0, 0, 1] } }],
  contact: { law: "hertz-mindlin" },
};

export const periodic = (side: number): Scene["periodic"] => ({ x: [0, side], y: [0, side] });

/** 32,000 spheres settle for 4,000 steps, beside LAMMPS. */
export const spheres: Benchmark = async (context) => {
  const grains = [{ from: grainTable(context, "x,y,z,size", lammpsLattice()) }];
  const engine = start({ ...BED, periodic: periodic(40 * PITCH), grains, run: { steps: 4000, step: 1e-5 } });
  const cost = timeSteps(engine, 4000);
  const { size, position } = engine.grains();
  const volume = size.reduce((sum, diameter) => sum + diameter ** 3, 0);
  const height = (2 * size.reduce((sum, diameter, row) => sum + diameter ** 3 * position[3 * row + 2], 0)) / volume;
  const lammps = runPeer(context, ["sh"], "spheres_lammps.sh");
  return {
    "µs per grain-step": microsecondsEach(cost),
    "LAMMPS's": (1e6 * lammps.cpu_seconds) / cost.grainSteps,
    "LAMMPS's over ours": lammps.cpu_seconds / cost.cpu,
    "bed height over LAMMPS's": height / lammps.bed_height,
    "contacts over LAMMPS's": (engine.measure().get("contacts") ?? 0) / lammps.contacts,
  };
};

const SPACING = 0.999e-3;

/** So many million spheres, which each touch six others. */
export const millions = (count: number, steps = 50): Scene => ({
  ...BED,
  periodic: { x: [0, 100 * SPACING], y: [0, 100 * count * SPACING] },
  grains: [{ lattice: { spacing: SPACING, counts: [100, 100 * count, 100], origin: [0, 0, SPACING / 2] } }],
  run: { steps },
  output: { every: 1 },
});

/** A whole run of them, with its checkpoints and output. */
export const million: Benchmark = async (context) => ({ "peak memory [MB]": peakMemory(context, millions(1)) / 1e6 });

/** 20,000 spheres fall into a bed, alone and with 20 of ten times the size, which are half of the mass. */
export const sizeRatio: Benchmark = async () => {
  const [alone, mixed] = [0, 20].map((large) => {
    const region: NonNullable<NonNullable<Scene["grains"]>[number]["region"]> = {
      box: { min: [0, 0, 0], max: [0.05, 0.05, 0.016 + 7e-4 * large] },
    };
    const grains = [...(large > 0 ? [{ size: 0.01, count: large, region }] : []), { count: 20000, region }];
    return microsecondsEach(
      timeSteps(start({ ...BED, periodic: periodic(0.05), grains, run: { steps: 1e4, step: 8e-6 } }), 1e4),
    );
  });
  return { "µs per grain-step, one size": alone, "with a size ratio of 10, over that": mixed / alone };
};
