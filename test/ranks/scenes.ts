// Small scenes in which grains cross between ranks while they touch.
const gravity = [0, 0, -9.81];
const soft = { density: 2500, young: 2e5, friction: 0.5, restitution: 0.4 };
const ball = { sphere: { radius: 0.005 } };
const disc = { disc: { radius: 0.005 } };
const box = (min: number[], max: number[]) => ({ box: { min, max } });
const EVERYTHING = ["porosity", "bulk_density", "coordination", "forces", "fabric", "stress", "flow"];

/** An inlet fills a funnel, whose gate then opens above an outlet. */
const pour = {
  gravity,
  materials: { soft: { ...soft, rolling_friction: 0.1 } },
  shapes: { ball },
  grains: [
    {
      rate: 2,
      over: 0.1,
      size: { normal: { mean: 0.01, deviation: 0.001 }, by: "mass" },
      region: { cylinder: { from: [0, 0, 0.03], to: [0, 0, 0.07], radius: 0.045 } },
      velocity: [0, 0, -0.4],
    },
  ],
  walls: [
    { name: "funnel", cone: { from: [0, 0, 0], to: [0, 0, 0.08], radii: [0.03, 0.065] } },
    { name: "gate", plane: { normal: [0, 0, 1] }, stages: ["fill"] },
  ],
  outlets: [{ name: "out", below: -0.005 }],
  measure: [
    { name: "all", what: [...EVERYTHING, "repose"] },
    { name: "core", what: EVERYTHING, region: box([-0.02, -0.02, 0], [0.02, 0.02, 0.03]) },
    { name: "neck", what: "flow", through: { point: [0, 0, 0.01], normal: [0, 0, -1] } },
  ],
  run: [
    { name: "fill", duration: 0.15 },
    { name: "empty", duration: 0.08 },
  ],
  output: { every: 0.08, dump: true },
};

/** Spheres, stones and cubes, so that every law of three dimensions acts. */
const drum = {
  gravity,
  materials: { soft },
  shapes: { ball, stone: { random: { seed: 1 }, vertices: 30 }, cube: { cube: { edge: 0.008 } } },
  grains: [
    { shape: ["stone", "cube"], size: 0.01, count: 16, region: box([-0.018, 0, -0.024], [0.018, 0.04, 0.01]) },
    {
      shape: "ball",
      size: 0.008,
      count: 50,
      region: { cylinder: { from: [0, 0, 0], to: [0, 0.04, 0], radius: 0.03 } },
    },
  ],
  walls: [
    {
      name: "drum",
      cylinder: { from: [0, 0, 0], to: [0, 0.04, 0], radius: 0.03, caps: true },
      motion: { spin: "150 rpm" },
    },
  ],
  measure: [{ name: "blend", what: "mixing", grains_per_sample: 8 }],
  run: { duration: 0.15 },
  output: { every: 0.05, frames: "surfaces" },
};

const triaxial = {
  materials: { sand: { density: 2650, young: 1e7, friction: 0.5 } },
  shapes: { ball },
  grains: [{ lattice: { spacing: 0.00999, counts: [5, 5, 5] }, size: { uniform: [0.0098, 0.0103] } }],
  periodic: { x: [0, 0.04995], y: [0, 0.04995], z: [0, 0.04995] },
  run: [{ triaxial: { strain: 0.02, inertial_number: 0.1 } }],
  output: { frames: "none" },
};

/** Polygons and discs under Gear's integrator, over a belt that repeats, with a driven blade. */
const polygons = {
  dimensions: 2,
  gravity: [0, -9.81],
  integrator: "gear",
  materials: { soft },
  shapes: { disc, gravel: { random_polygon: { corners: [5, 7] } } },
  grains: [
    { shape: "gravel", size: 0.012, position: [0.005, 0.01], motion: { slide: [0.4, 0] } },
    { shape: ["gravel", "disc"], size: 0.008, count: 30, region: box([0, 0], [0.1, 0.04]), velocity: [0.3, 0] },
  ],
  periodic: { x: [0, 0.1] },
  walls: [{ name: "floor", plane: { normal: [0, 1] } }],
  run: { steps: 600 },
  output: { every: 0.02 },
};

/** A block of bonded, sticky spheres shatters on the floor. */
const bonds = {
  gravity,
  materials: { soft: { ...soft, surface_energy: 0.05 } },
  shapes: { ball },
  grains: [{ lattice: { spacing: 0.0105, counts: [8, 3, 3], origin: [0, 0, 0.006] }, velocity: [0.8, 0, -0.6] }],
  walls: [{ plane: { normal: [0.05, 0, 1] } }],
  run: { steps: 300, bonds: { gap: 0.001, tensile_strength: 0.1, shear_strength: 0.1, bending_strength: 0.001 } },
  output: { every: 0.01 },
};

/** Discs are sheared until the cell is remapped. */
const shear = {
  dimensions: 2,
  materials: { sand: { density: 2650, young: 1e6, friction: 0.3 } },
  shapes: { disc },
  grains: [{ lattice: { spacing: 0.01, counts: [8, 8] }, size: { uniform: [0.0103, 0.0113] } }],
  periodic: { x: [0, 0.08], y: [0, 0.08] },
  run: [{ simple_shear: { strain: 0.6, drained: false, inertial_number: 0.1 } }],
  output: { frames: "none" },
};

/** More grains than a rank keeps in a list. */
const crowd = {
  gravity,
  materials: { soft },
  shapes: { ball },
  grains: [
    { count: 20, size: { uniform: [0.008, 0.012] }, region: box([0, 0, 0.06], [0.3, 0.3, 0.1]) },
    { lattice: { spacing: 0.00999, counts: [30, 30, 5], origin: [0, 0, 0.005] }, size: { uniform: [0.0098, 0.0102] } },
  ],
  walls: [{ name: "floor", plane: { normal: [0, 0, 1] } }],
  run: { steps: 40 },
  output: { every: 1 },
};

export const MAIN_SCENES = { pour, drum, triaxial };
export const OTHER_SCENES = { polygons, bonds, shear, crowd };

/** A row of layers flies further than its own length. In each layer the grains touch. */
export const FLIGHT = {
  materials: { soft: { ...soft, young: 2e3 } },
  shapes: { ball },
  grains: [{ lattice: { spacing: [0.0101, 0.009999, 0.009999], counts: [10, 3, 3] }, velocity: [1, 0, 0] }],
  run: { steps: 60, step: 0.002 },
  output: { every: 1 },
};
