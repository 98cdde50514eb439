// The samples of Liu, Bosco and Suiker (2017), sections 4 and 5.
import type { Scene } from "../../../src/index.js";

type Stage = Exclude<Scene["run"], readonly unknown[]>;
export type Deform = NonNullable<Stage["deform"]>;

export const PAPER = "Liu, Bosco and Suiker (2017)";
export const BOUNDARIES = ["displacement", "periodic", "traction"] as const;
export const LETTERS = { displacement: "D", periodic: "P", traction: "T" } as const;
/** The servo's, as a share of the mean contact force. */
export const TOLERANCE = 1e-3;

/** kₙ of section 4 [N/m]. */
export const STIFFNESS = 1e4;
export const LATTICE = { radius: 1.02e-3, spacing: 2e-3 };
/** The paper states none for its random packings [Pa]. */
export const STARTING_PRESSURE = 1e-3 * STIFFNESS;

const SOFT = {
  dimensions: 2,
  materials: { soft: { density: 2000, friction: 0.4 } },
  shapes: { disc: { disc: { radius: LATTICE.radius } } },
  contact: { law: "linear", stiffness: STIFFNESS, shear_stiffness: STIFFNESS / 5 },
} as const;

export function lattice(across: number, deform: Deform): Scene {
  return { ...SOFT, grains: [{ lattice: { spacing: LATTICE.spacing, counts: [across, across] } }], run: { deform } };
}

/** `count` is that of the periodic packing, before the frame's copies are added. */
export function randomPacking(count: number, seed: number, ...stages: Deform[]): Scene {
  return {
    ...SOFT,
    seed,
    grains: [{ count, size: { uniform: [1.34e-3, 2.68e-3] } }],
    run: [{ prepare: { pressure: STARTING_PRESSURE } }, ...stages.map((deform) => ({ deform }))],
  };
}

export const simpleShear = (strain: number): Deform["gradient"] => [
  [1, strain],
  [0, 1],
];

export const LAYER_BOUNDARY = {
  left: "periodic",
  right: "periodic",
  bottom: "displacement",
  top: { x: "displacement", y: "traction" },
} as const;

/** The paper's footnote 1 allows this. A top row that is free to turn can roll off the layer. */
const GRIPPING_TOP = { ...LAYER_BOUNDARY, top: { ...LAYER_BOUNDARY.top, rotation: "fixed" } } as const;
const LAYER_STRESS = { yy: -1.05e6 };
const LAYER_STIFFNESS = 1e8;

/** `strength` multiplies the strengths of the paper's bonds; with 0 there are none. */
export function layer(count: number, seed: number, strength: number, increments: number): Scene {
  const bonds = {
    bending_stiffness: 20,
    tensile_strength: 300 * strength,
    shear_strength: 60 * strength,
    bending_strength: 0.2 * strength,
  };
  const loading = { boundary: GRIPPING_TOP, stress: LAYER_STRESS };
  return {
    dimensions: 2,
    seed,
    materials: { hard: { density: 1e4, friction: 0.6 } },
    shapes: { disc: { disc: { radius: 1e-3 } } },
    contact: { law: "linear", stiffness: LAYER_STIFFNESS, shear_stiffness: 0.4 * LAYER_STIFFNESS },
    grains: [{ count, size: { uniform: [1.6e-3, 2.4e-3] } }],
    run: [
      { prepare: { pressure: (STARTING_PRESSURE / STIFFNESS) * LAYER_STIFFNESS } },
      { bonds: strength > 0 ? bonds : undefined, deform: { ...loading, increments: 6 } },
      { deform: { ...loading, gradient: simpleShear(0.2), increments } },
    ],
  };
}

/** The rows of a stage, with the one before its first. */
export function ofStage(series: Record<string, number[]>, stage: number): Record<string, number[]> {
  const [first, last] = [series.stage.indexOf(stage), series.stage.lastIndexOf(stage)];
  return Object.fromEntries(Object.entries(series).map(([name, rows]) => [name, rows.slice(first - 1, last + 1)]));
}

export function worstResidual(series: Record<string, number[]>): number {
  return Math.max(...series.residual_inner, ...series.residual_frame, ...series.residual_stress);
}
