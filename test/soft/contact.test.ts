import fc from "fast-check";
import { expect, test } from "vitest";
import { loadScene } from "../../src/scene/load.js";
import { deepestIntrusion, FLOOR, followSoft } from "../../validation/cases/soft/inspect.js";
import { jumble } from "../../validation/cases/soft/newton.js";

const rubber = { density: 1000, young: 1e6, poisson: 0.45, friction: 0.5 };
const steel = { density: 7800, young: 1e11, poisson: 0.3, friction: 0.5 };
const shapes = { disc: { disc: { radius: 0.01 } }, square: { rectangle: { size: [0.02, 0.02] } } };
const soft = { nodes: 30 };

const scene = (material, grains, rest) => ({
  dimensions: 2,
  gravity: [0, -9.81],
  materials: { material },
  shapes,
  grains,
  walls: [FLOOR],
  ...rest,
});

const atEnd = async (given, look) => (await followSoft(given, {}, look)).at(-1);

test("kept factors and a fresh global factorisation find the same motion", async () => {
  const places = (engine) => engine.system.tables.places.slice();
  const strict = (factors) =>
    followSoft({ ...jumble(70), solver: { factors } }, { steps: 200 }, (engine) => {
      engine.stepper.scheme.newton.strictness = 1e-3;
      return { places: places(engine), contacts: engine.contacts().first.length };
    });
  const [[start, kept], [, fresh]] = [await strict("kept"), await strict("fresh")];
  const apart = (one, other) => Math.max(...one.places.map((value, at) => Math.abs(value - other.places[at])));
  expect(kept.contacts).toBeGreaterThan(0);
  expect(apart(kept, fresh)).toBeLessThan(1e-3 * apart(kept, start));
});

test("grains of any size, stiffness and friction stay out of each other, and rest on their box", async () => {
  const cases = fc.record({
    seed: fc.nat(1000),
    size: fc.constantFrom(1e-4, 1e-2, 3),
    stiffness: fc.constantFrom(1e5, 1e8),
    friction: fc.constantFrom(0.2, 1),
  });
  await fc.assert(
    fc.asyncProperty(cases, async ({ seed, size, stiffness, friction }) => {
      const box = { min: [0, 0], max: [2.8 * size, 8 * size] };
      const material = { density: 1000, young: stiffness * 1000 * 9.81 * size, friction };
      const fall = Math.sqrt(size / 9.81);
      const given = scene(material, [{ count: 5, size, region: { box }, soft }], {
        seed,
        shapes: { stone: { random_polygon: { variants: 2 } } },
        walls: [{ name: "box", box: { ...box, open: ["top"] } }],
        run: { duration: 15 * fall, step: fall / 20 },
      });
      const looks = await followSoft(given, { steps: 10 }, (engine) => ({
        intrusion: deepestIntrusion(engine),
        force: engine.measure().get("box_fy"),
      }));
      expect(Math.max(...looks.map(({ intrusion }) => intrusion))).toBeLessThan(0.02);
      expect(-looks.at(-1).force / (5 * 1000 * 9.81 * (Math.PI / 4) * size ** 2)).toBeCloseTo(1, 2);
    }),
    { seed: 1, numRuns: 4 },
  );
});

test("a fast grain does not pass through a line, however long the given step", async () => {
  const given = scene({ ...rubber, young: 1e8 }, [{ shape: "disc", position: [0, 0.5], velocity: [1, -30], soft }], {
    walls: [
      {
        line: {
          points: [
            [-1, 0],
            [1, 0],
          ],
        },
      },
    ],
    run: { duration: 0.06, step: 0.02 },
  });
  const { height, warnings } = await atEnd(given, (engine) => ({
    height: engine.grains().position[1],
    warnings: engine.warnings,
  }));
  expect(height).toBeGreaterThan(0.009);
  expect(warnings.join()).toMatch(/do not bounce/);
});

test("a stiff grain gains no energy from impacts that are shorter than the step", async () => {
  const given = scene({ ...steel, damping_time: 0 }, [{ shape: "disc", position: [0, 0.02], soft }], {
    run: { duration: 0.2, step: 1e-3 },
  });
  const energies = await followSoft(given, { steps: 1 }, (engine) => {
    const row = engine.measure();
    return row.get("kinetic_energy") + row.get("potential_energy");
  });
  expect(Math.max(...energies)).toBeLessThan(energies[0] * (1 + 1e-6));
});

test("flush squares stand in a stack, corner on corner", async () => {
  const lattice = { spacing: 0.02, counts: [2, 3], origin: [0.01, 0.01] };
  const given = scene(rubber, [{ shape: "square", lattice, soft }], { run: { duration: 0.2, step: 2e-3 } });
  const { force, top } = await atEnd(given, (engine) => ({
    force: engine.measure().get("floor_fy"),
    top: engine.grains().position.at(-2),
  }));
  expect(-force / (6 * 0.4 * 9.81)).toBeCloseTo(1, 2);
  expect(top).toBeCloseTo(0.05, 3);
});

test("the upper arm of a C comes to rest on the lower", async () => {
  const points = [
    [0, 0],
    [6, 0],
    [6, 1],
    [1, 1],
    [1, 2],
    [6, 2],
    [6, 3],
    [0, 3],
  ].map((point) => point.map((value) => value / 100));
  const given = scene({ ...rubber, young: 2e4 }, [{ position: [0, 0.015], soft: { nodes: 90 } }], {
    shapes: { hook: { polygon: { points } } },
    run: { duration: 0.6, step: 5e-3 },
  });
  const contacts = await atEnd(given, ({ stepper }) =>
    [...stepper.scheme.contacts]
      .filter(({ slave, master, push }) => slave === master && push > 0)
      .map(({ gap }) => gap),
  );
  expect(contacts.length).toBeGreaterThan(0);
  expect(Math.max(...contacts.map(Math.abs))).toBeLessThan(1e-5);
});

test("stiff grains of some micrometres are found to be at rest", async () => {
  const given = scene(steel, [{ shape: "square", size: 2e-5, position: [0, 2e-5], soft }], {
    run: { until: "rest", steps: 1000 },
  });
  expect(await atEnd(given, ({ steps }) => steps)).toBeLessThan(1000);
});

test("grains that start in each other are refused", () => {
  const grains = [0, 0.018].map((x) => ({ shape: "disc", position: [x, 0.02], soft }));
  expect(() => loadScene(scene(rubber, grains, { run: { steps: 1 } })).start(1)).toThrow(
    /grain \d and grain \d overlap by/,
  );
});

test("a slight overlap at the start is named, gives no kick, and does not grow under load", async () => {
  const grains = [0.01, 0.0295].map((y) => ({ shape: "disc", position: [0, y], soft }));
  const [first, end] = await followSoft(
    scene(rubber, grains, { run: { duration: 0.05, step: 1e-3 } }),
    {},
    (engine) => ({ warnings: [...engine.warnings], top: engine.grains().position[4] }),
  );
  expect(first.warnings.join()).toMatch(/overlap by 0.00050 m/);
  expect(end.top).toBeLessThan(first.top);
  expect(end.top).toBeGreaterThan(first.top - 1e-4);
});

const lid = { plane: { point: [0, 0.021], normal: [0, -1] }, motion: { slide: [0, -0.02] } };

test("a flattened grain stops the run with its id, the place and the step", async () => {
  const given = scene(rubber, [{ shape: "disc", position: [0, 0.01], soft }], {
    walls: [FLOOR, lid],
    run: { duration: 1, step: 0.01 },
  });
  await expect(atEnd(given, () => 0)).rejects.toThrow(/Grain 0 is crushed at \(.*\) m in step [78]\d/);
});

test("a rigid grain that a wall leaves no room for is named", async () => {
  const grains = [
    { shape: "disc", position: [0, 0.01] },
    { shape: "disc", position: [0.05, 0.01], soft },
  ];
  const given = scene(rubber, grains, { walls: [FLOOR, lid], run: { duration: 1, step: 0.01 } });
  await expect(atEnd(given, () => 0)).rejects.toThrow(/No balance of forces.*between grain 0 and the wall/);
});
