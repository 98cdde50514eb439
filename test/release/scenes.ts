// A small scene for each engine, and for each part of one that keeps a state of its own.
const BEADS = {
  materials: { bead: { density: 1500, young: 1e5, poisson: 0.3, friction: 0.3 } },
  shapes: { bead: { disc: { radius: 0.1 } } },
};
const SINKING = { dimensions: 2, gravity: [0, -9.81], ...BEADS, grains: [{ position: [0.25, 0.35] }] };
const OIL = { density: 1000, viscosity: 20, refine: 0.3, domain: { box: { min: [0, 0], max: [0.6, 0.6] } } };
const WET_RUN = { duration: 0.3, step: 0.01 };
const PACKING = {
  dimensions: 2,
  materials: { soft: { density: 2000, friction: 0.4 } },
  shapes: { disc: { disc: { radius: 0.001 } } },
  grains: [{ count: 40, size: { uniform: [0.0014, 0.0026] } }],
  contact: { law: "linear", stiffness: 10000, shear_stiffness: 2000 },
};

export const ENGINE_SCENES: Record<string, object> = {
  rigid: {
    gravity: [0, 0, -9.81],
    materials: { resin: { density: 1200, young: 2e6, friction: 0.4 } },
    shapes: { die: { cube: { edge: 0.016 } }, ball: { sphere: { radius: 0.009 } } },
    grains: [
      {
        shape: ["die", "ball"],
        lattice: { spacing: 0.03, counts: [2, 1, 3], origin: [0, 0, 0.016] },
        orientation: "random",
      },
    ],
    walls: [{ name: "floor", plane: { normal: [0, 0, 1] } }],
    run: { duration: 0.2 },
  },
  cell: { ...PACKING, run: [{ prepare: { pressure: 1000 } }, { biaxial: { strain: 0.05 } }] },
  frame: {
    ...PACKING,
    run: [
      { prepare: { pressure: 10 } },
      {
        deform: {
          gradient: [
            [1, 0.05],
            [0, 1],
          ],
          increments: 20,
        },
      },
    ],
  },
  soft: {
    dimensions: 2,
    gravity: [0, -9.81],
    ...BEADS,
    grains: [
      { position: [0, 0.1], soft: { nodes: 30 } },
      { position: [0.02, 0.3], soft: { nodes: 30 } },
    ],
    walls: [{ name: "floor", plane: { normal: [0, 1] } }],
    run: { duration: 0.3, step: 0.002 },
  },
  flow: { dimensions: 2, fluid: { ...OIL, boundaries: { top: { velocity: [1, 0] } } }, run: WET_RUN },
  fitted: { ...SINKING, fluid: OIL, run: WET_RUN },
  immersed: { ...SINKING, fluid: { ...OIL, coupling: "immersed" }, run: WET_RUN },
  surface: { ...SINKING, fluid: { ...OIL, surface: { level: "0.5 + 0.05 * x" } }, run: WET_RUN },
  phases: {
    ...SINKING,
    grains: [{ position: [0.25, 0.35], push: { force: [20, 0], until: 0.25 } }],
    fluid: { ...OIL, second: { density: 800, tension: 50, contact_angle: 1, start: { above: 0.3 } } },
    run: { duration: 0.3, step: 0.02 },
  },
  "cut-surface": {
    ...SINKING,
    fluid: {
      ...OIL,
      coupling: "cut",
      boundaries: { left: "slip", right: "slip" },
      surface: { level: "0.5 + 0.05 * x" },
    },
    run: WET_RUN,
  },
  cut: {
    ...SINKING,
    fluid: { ...OIL, coupling: "cut", polymer: { viscosity: 20, relaxation_time: 0.1 } },
    run: WET_RUN,
  },
};
