// A column of discs under its own weight and a growing load: finite elements whose material is a cell of grains.
// From a clone, run it with: node dist/examples/material-point.js
import { materialPoint } from "grainworks";

const ELEMENTS = 3;
/** [m] and [N/m³] */
const LENGTH = 0.5;
const UNIT_WEIGHT = 20e3;
/** The sample's pressure, and the loads on the top of the column [Pa]. */
const PRESSURE = 100e3;
const LOADS = [120e3, 160e3, 200e3];
const TOLERANCE = 1e-3;
const MOST_ITERATIONS = 12;

const sample = await materialPoint({
  dimensions: 2,
  materials: { sand: { young: "200 MPa" } },
  shapes: { disc: { disc: { radius: "0.5 mm" } } },
  grains: [{ count: 150, size: { uniform: ["0.7 mm", "1.3 mm"] } }],
  run: { prepare: { pressure: PRESSURE } },
});

// Linear elements from the fixed base up, each with one point. Node n is the top of element n.
const points = Array.from({ length: ELEMENTS }, () => sample.copy());
const rises = new Array<number>(ELEMENTS).fill(0);

/** One step of Newton's method. Returns the greatest force that was out of balance at a node [Pa]. */
function iterate(load: number): number {
  const responses = points.map((point, element) => {
    const stretch = 1 + (rises[element] - (rises[element - 1] ?? 0)) / LENGTH;
    return point.evaluate([
      [1, 0],
      [0, stretch],
    ]);
  });
  const residuals = responses.map(({ piola }, node) => {
    const isTop = node === ELEMENTS - 1;
    const fromAbove = isTop ? -load : responses[node + 1].piola[1][1];
    return fromAbove - piola[1][1] - UNIT_WEIGHT * LENGTH * (isTop ? 0.5 : 1);
  });
  const worst = Math.max(...residuals.map(Math.abs));
  if (worst < TOLERANCE * load) return worst;

  // In a chain of springs, each stretches by the forces on all nodes above it.
  let rise = 0;
  for (const [element, { tangent }] of responses.entries()) {
    const force = residuals.slice(element).reduce((sum, residual) => sum + residual);
    rise += (force * LENGTH) / tangent[1][1][1][1];
    rises[element] += rise;
  }
  return worst;
}

for (const load of LOADS) {
  let iterations = 1;
  while (iterate(load) >= TOLERANCE * load) {
    if (iterations++ === MOST_ITERATIONS) throw new Error(`No convergence under ${load} Pa.`);
  }
  for (const point of points) point.commit();
  const settlement = -1000 * rises[ELEMENTS - 1];
  console.log(
    `Under ${load / 1000} kPa the top has settled by ${settlement.toFixed(3)} mm (${iterations} iterations).`,
  );
}
await sample.close();
