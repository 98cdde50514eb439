export const PRESSURE = 1e5;

export const DISCS = {
  dimensions: 2,
  materials: { sand: { young: "100 MPa" } },
  shapes: { disc: { disc: { radius: "0.5 mm" } } },
  grains: [{ count: 120, size: { uniform: ["0.7 mm", "1.3 mm"] } }],
  run: { prepare: { pressure: PRESSURE } },
};
