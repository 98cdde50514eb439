// What a stage may ask of a periodic cell, as plain data. As in soil mechanics, compression is positive here.
// The axial direction is the last: z, or y in two dimensions. Shear moves x along it.

/** The shape of a shear test. In three dimensions, `biaxial` is plane strain with y held. */
export type ShearMode = "triaxial" | "biaxial" | "simple_shear";

export interface Preparation {
  kind: "prepare";
  /** [Pa] */
  pressure: number;
  /** While the sample is compacted, no coefficient of friction exceeds this. */
  friction: number;
}

/** It ends at the stress [Pa] or at the strain, of which one is given. */
export interface Compression {
  kind: "isotropic" | "oedometer";
  stress?: number;
  strain?: number;
  inertialNumber: number;
}

export interface Shearing {
  kind: ShearMode;
  strain: number;
  /** Otherwise the volume is constant. */
  drained: boolean;
  inertialNumber: number;
}

export interface Cycling {
  kind: "cyclic";
  mode: ShearMode;
  /** The amplitude; or, where that is a stress, the strain at which the sample counts as failed. */
  strain: number;
  /** The amplitude of the shear stress, or of the axial less the lateral stress [Pa]. */
  stress?: number;
  cycles: number;
  drained: boolean;
  inertialNumber: number;
}

export type CellTest = Preparation | Compression | Shearing | Cycling;

/** Below this, the strength of grains hardly depends on the rate (da Cruz et al. 2005). */
export const QUASI_STATIC = 1e-3;
