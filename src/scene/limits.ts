/** Input beyond these is refused at once. */
export const LIMITS = {
  sceneBytes: 1e6,
  /** Lists and maps inside one another. */
  nesting: 32,
  /** In a scene, once its aliases are written out. */
  values: 200_000,
  /** For each rank among which they are divided. */
  grains: 1_000_000,
  /** However many ranks there are: the kernels keep an id in 28 bits. */
  dividedGrains: 250_000_000,
  /** Asked for in a shape. */
  vertices: 100_000,
  /** Random polygons from one entry. */
  variants: 10_000,
  /** Among the grains of one material in a LAMMPS file. */
  densities: 32,
} as const;
