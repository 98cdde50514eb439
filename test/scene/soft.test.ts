import { expect, test } from "vitest";
import { readCheckpoint, writeCheckpoint } from "../../src/formats/checkpoint.js";
import { deformedArea } from "../../src/soft/body/fraction.js";
import { nodeCount, placedNodes } from "../../src/soft/body/template.js";
import { built, FLAT, FLAT_ROOM, SOLID, total } from "./support.js";

const BLOCK = { dimensions: 2, shapes: { block: { rectangle: { size: [2, 1] } } }, run: { duration: 1 } };
const LEFT = { box: { min: [-2, -1], max: [-1, 1] } };
const block = (soft, more = {}) => ({ ...BLOCK, grains: [{ soft }], ...more });
const made = (material) => block(true, { materials: { m: material } });

test("any entry may be soft, and scaled copies share their nodes", () => {
  const grains = [
    { count: 3, size: { uniform: [0.01, 0.02] }, region: FLAT_ROOM, soft: { nodes: 30 } },
    { position: [1, 1] },
    { lattice: { spacing: 0.1, counts: [2, 1], origin: [2, 2] }, soft: true },
    { from: "start.csv", soft: { nodes: 30 } },
  ];
  const { model, setup, choices } = built({ ...FLAT, grains }, { "start.csv": "x,y\n3,3\n" });
  expect(model.engine).toBe("soft");
  expect([...setup.templateOf]).toEqual([0, 0, 0, -1, 1, 1, 0]);
  expect(setup.templates.map(nodeCount)).toEqual([30, 100]);
  expect(deformedArea(setup.templates[1], placedNodes(setup.templates[1], 2, 1, [5, 5]))).toBeCloseTo(Math.PI, 3);
  expect(choices["materials.default.damping_time"].value).toBe(setup.materials[0].dampingTime);
});

test("soft: false leaves a rigid scene, whose idle keys are pointed out", () => {
  const { model, warnings } = built(block(false, { materials: { m: { damping_time: 1 } } }));
  expect(model.engine).toBe("rigid");
  expect(warnings).toEqual([expect.stringMatching(/damping_time: this acts on soft grains/)]);
});

test("holds, loads and probes are found on a grain that is moved and turned", () => {
  const top = { box: { min: [9, 0.9999], max: [11, 2] } };
  const soft = {
    holds: [{ region: { box: { min: [9, -2], max: [11, -1] } } }],
    loads: [
      { region: top, force: [3, 4] },
      { region: { box: { min: [10.2, -0.5], max: [11, 0.25] } }, pressure: 8 },
    ],
    probes: { tip: [10.5, 1] },
  };
  const { setup } = built({ ...BLOCK, grains: [{ position: [10, 0], angle: "90 deg", soft }] });
  const places = placedNodes(setup.templates[0], setup.grains[0].size, Math.PI / 2, [10, 0]);
  const sums = (forces) => [0, 1].map((axis) => total(forces.filter((_, at) => at % 2 === axis)));
  expect(setup.holds[0].nodes.length).toBeGreaterThan(4);
  for (const node of setup.holds[0].nodes) expect(places[2 * node + 1]).toBeCloseTo(-1, 12);
  expect(sums(setup.loads[0].forces)).toEqual([expect.closeTo(3, 10), expect.closeTo(4, 10)]);
  expect(setup.loads[1].pressures.filter((value, at) => at % 9 === 5 && value > 0).length).toBeGreaterThan(4);
  const [{ nodes, weights }] = setup.probes;
  expect(total(nodes.map((node, k) => weights[k] * places[2 * node]))).toBeCloseTo(10.5, 12);
});

test.each([
  [{ ...SOLID, grains: [{ soft: true }] }, /soft: this is for two dimensions/],
  [block({ stretch: [2, 1] }), /for a soft grain in a fluid/],
  [block(true, { contact: { law: "overlap-area" } }), /contact: this does not go with soft grains/],
  [block(true, { run: { duration: 1, bonds: {} } }), /bonds/],
  [{ ...BLOCK, grains: [{ soft: true, fixed: true }] }, /cannot be fixed or driven/],
  [{ ...FLAT, grains: [{ soft: true, count: 3, region: FLAT_ROOM, over: 1 }] }, /must be there at the start/],
  [{ ...FLAT, grains: [{ soft: { holds: [{}] }, count: 3, region: FLAT_ROOM }] }, /not known yet/],
  [block({ holds: [{ region: { disc: { radius: 0.1 } } }] }), /holds.0.region: no node of the boundary/],
  [block({ holds: [{ region: LEFT }, { along: "x", motion: { slide: [1, 0] } }] }), /already holds a node/],
  [block({ probes: { far: [3, 0] } }), /probes.far: this point is not on the grain/],
  [block({ focus: { centre: [5, 5], radius: 0.1 } }), /focus: this circle is not on the grain/],
  [made({ poisson: 0.5 }), /poisson: a soft grain needs some give/],
  [made({ hardening: 1 }), /only a material that yields/],
  [made({ damping_time: 1, rayleigh: { mass: 1 } }), /one kind of damping/],
  [block(false, { walls: [{ plane: { normal: [0, 1] }, push: { force: 1 } }] }), /can push only in a scene with soft/],
])("refuses scene %#", (scene, message) => {
  expect(() => built(scene)).toThrow(message);
});

test("a clamp takes the corner that it shares with a roller", () => {
  const floor = { box: { min: [-2, -1], max: [2, -0.5] } };
  const alone = built(block({ holds: [{ region: LEFT }] })).setup.holds[0].nodes;
  const [roller, clamp] = built(block({ holds: [{ region: LEFT, along: "x" }, { region: floor }] })).setup.holds;
  expect(roller.nodes).toEqual(alone.filter((node) => !clamp.nodes.includes(node)));
  expect(roller.nodes).toHaveLength(alone.length - 1);
});

test("a run folder stores the nodes as they are", () => {
  const { templates, templateOf } = built(block({ nodes: 20 })).setup;
  expect(readCheckpoint(writeCheckpoint({ templates, templateOf }), "setup")).toEqual({ templates, templateOf });
});
