/** The columns of grains.csv that make up each vector of a grain, by the scene's dimensions. */
export const VECTOR_COLUMNS = {
  3: {
    position: ["x", "y", "z"],
    orientation: ["qw", "qx", "qy", "qz"],
    velocity: ["vx", "vy", "vz"],
    spin: ["wx", "wy", "wz"],
  },
  2: { position: ["x", "y"], angle: ["angle"], velocity: ["vx", "vy"], spin: ["spin"] },
} as const;

/** The header of grains.csv. */
export const grainColumns = (dimensions: 2 | 3): string[] => [
  "id",
  "shape",
  "size",
  ...Object.values(VECTOR_COLUMNS[dimensions]).flat(),
];

/** What a fluid adds to grains.csv. No grain is started from these. */
export const RESULT_COLUMNS =
  /^(fluid_((pressure_|friction_)?(fx|fy|torque)|pore_pressure)|surface_gap|separation|area)$/;
