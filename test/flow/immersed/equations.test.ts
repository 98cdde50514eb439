import { expect, test } from "vitest";
import { loadScene } from "../../../src/scene/load.js";
import { multiply } from "../../../src/sparse/index.js";

/** A soft disc on the floor, against a rigid square and across a seam, with a held bar above. */
const crowded = (immersed, law, periodic) => ({
  dimensions: 2,
  gravity: [0.1, -1],
  ...(periodic && { periodic: { x: [0, 1] } }),
  materials: { gel: { density: 1500, young: 900, poisson: 0.3, law, damping_time: 0.01 } },
  shapes: { disc: { disc: { radius: 0.2 } }, square: { rectangle: { size: [0.3, 0.3] } } },
  grains: [
    { shape: "disc", position: [periodic ? 0.1 : 0.25, 0.204], spin: 1, soft: { stretch: [0.99, 1.01] } },
    { shape: "square", position: [periodic ? 0.455 : 0.605, 0.2], velocity: [-0.1, 0] },
    { shape: "square", position: [0.5, 0.7], soft: { holds: [{ region: { box: { min: [0, 0.85], max: [1, 1] } } }] } },
  ],
  fluid: {
    viscosity: 20,
    domain: { box: { min: [0, 0], max: [1, 1] } },
    ...(periodic && { flow_rate: 0.05 }),
    immersed: { ...immersed, cells: [8, 8] },
  },
  run: { steps: 3, step: 0.05 },
});

test.each([
  [{}, "neo-hookean", false],
  [{ element: "q1q1" }, "st-venant-kirchhoff", true],
  [{ element: "nurbs" }, "neo-hookean", true],
  [{ method: "ispm", element: "q2q1" }, "neo-hookean", true],
  [{ method: "ispm", element: "q1q1" }, "st-venant-kirchhoff", false],
])("the tangent of %j and %s is the slope of the residual", async (immersed, law, periodic) => {
  const engine = loadScene(crowded(immersed, law, periodic)).start(1);
  engine.advance({ steps: 2, time: Infinity });
  expect(engine.measure().get("contacts")).toBeGreaterThan(0);
  const { stepper } = engine;
  expect(stepper.attempt(engine.time, 0.05).after).toBeDefined();
  const { system } = stepper.background;
  const direction = new Float64Array(system.unknowns.count).map((_, at) => Math.sin(at * at));
  const matrix = system.jacobian();
  const slope = multiply(matrix, direction);
  const sizes = multiply({ ...matrix, values: matrix.values.map(Math.abs) }, direction.map(Math.abs));
  const nudge = 1e-6;
  system.move(direction, nudge);
  const ahead = system.imbalance().slice();
  system.move(direction, -2 * nudge);
  const behind = system.imbalance();
  const errors = slope.map((own, row) => Math.abs((ahead[row] - behind[row]) / (2 * nudge) - own) / sizes[row]);
  expect(Math.max(...errors)).toBeLessThan(1e-5);
  await engine.close();
});

test("a correction foresees the contacts that it will close", async () => {
  const engine = loadScene({ ...crowded({}, "neo-hookean", false), gravity: [0, -1] }).start(1);
  engine.advance({ steps: 2, time: Infinity });
  const { stepper } = engine;
  stepper.attempt(engine.time, 0.05);
  const { system, base } = stepper.background;
  const { nodes } = stepper.workshop.solids.bodies[0];
  const isLifted = (index) => index >= base + 2 * nodes[0] && index < base + 2 * nodes[1] && (index - base) % 2 === 1;
  const lift = Float64Array.from(system.unknowns.indices, (index) => (isLifted(index) ? 0.2 : 0));
  system.move(lift, 1);
  system.factor();
  const miss = () => {
    const excess = new Float64Array(lift.length);
    system.excess(excess);
    return Math.max(...lift.map((own, at) => (own ? Math.abs(excess[at] - own) : 0)));
  };
  const foreseen = miss();
  system.foresight = undefined;
  expect(foreseen).toBeLessThan(0.05 * miss());
  await engine.close();
});

test("the potential energy is the weight times the height", async () => {
  const scene = crowded({}, "neo-hookean", false);
  const engine = loadScene({ ...scene, gravity: [0, -2], grains: scene.grains.slice(1) }).start(1);
  expect(engine.measure().get("grains")).toBe(2);
  expect(engine.measure().get("potential_energy")).toBeCloseTo(1500 * 0.3 ** 2 * 2 * (0.2 + 0.7), 6);
  await engine.close();
});

test("a step is refused if a node ends within a body that it was clear of", async () => {
  const engine = loadScene(crowded({}, "neo-hookean", false)).start(1);
  const { stepper } = engine;
  const { places } = stepper.attempt(0, 0.05).after;
  const intruderAt = (where) => stepper.contacts.intruderAmong(stepper.search.find(where, 0.1));
  expect(intruderAt(places)).toBeUndefined();
  const [first, end] = stepper.workshop.solids.bodies[0].nodes;
  const shifted = places.map((place, at) => (at >= 2 * first && at < 2 * end && at % 2 === 0 ? place + 0.03 : place));
  expect(intruderAt(shifted)?.gap).toBeLessThan(0);
  await engine.close();
});
