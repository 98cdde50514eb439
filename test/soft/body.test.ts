import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { lameConstants } from "../../src/fem/solid/laws.js";
import { checkedOutline } from "../../src/shape/outline/outline.js";
import { randomPolygon, rectangle, regularPolygon } from "../../src/shape/outline/polygons.js";
import { boundaryPart } from "../../src/soft/body/boundary.js";
import { integrationPoints } from "../../src/soft/body/cells.js";
import { makeTemplate } from "../../src/soft/body/make-template.js";
import { couplings } from "../../src/soft/body/store.js";
import { nodeCount, type Template, withMiddles } from "../../src/soft/body/template.js";
import type { SoftMaterial } from "../../src/soft/setup.js";
import { largest, loneBody, mapped } from "./lone-body.js";

const FORK = checkedOutline([0, 0, 3, 0, 3, 1, 1, 1, 1, 1.05, 3, 1.05, 3, 2, 0, 2]);
const TEMPLATES = {
  disc: makeTemplate(undefined, 105),
  fork: makeTemplate(FORK, 120),
  beam: makeTemplate(rectangle([35, 2]), 150),
  triangle: makeTemplate(regularPolygon(3, 1), 24),
  focused: makeTemplate(undefined, 200, { centre: [0, -0.5], radius: 0.05, times: 6 }),
};
const MATERIALS: Record<string, Partial<SoftMaterial>> = {
  "neo-Hookean": {},
  "St Venant–Kirchhoff": { law: "st-venant-kirchhoff" },
  compressible: { poisson: 0.2 },
  damped: { dampingTime: 0.02 },
  "damped St Venant–Kirchhoff": { law: "st-venant-kirchhoff", dampingTime: 0.02 },
  Rayleigh: { rayleigh: { mass: 0, stiffness: 0.02 } },
  plastic: { poisson: 0.3, yieldStress: 2e4, hardening: 1e4, dampingTime: 0.001 },
};
const stretched = (x: number, y: number) => [1.2 * x + 0.3 * y + 5, 0.1 * x + 0.8 * y - 2];
const bent = (x: number, y: number) => [x + 0.2 * y + 0.2 * x * y, 0.9 * y + 0.1 * Math.sin(3 * x)];

function expectSound(template: Template, count: number) {
  expect(nodeCount(template)).toBe(count);
  const { areas } = integrationPoints(template);
  expect(Math.min(...areas)).toBeGreaterThan(0);
  expect(areas.reduce((sum, area) => sum + area) / (Math.PI / 4)).toBeCloseTo(1, 1);
  expect(Math.min(...template.massShares)).toBeGreaterThan(0);
  const body = loneBody(template);
  const force = body.force(mapped(body.rest, stretched));
  expect(largest(force.subarray(2 * template.boundaryCount))).toBeLessThan(1e-10 * largest(force));
}

describe("nodes and shape functions", () => {
  test.each(Object.entries(TEMPLATES))("a %s passes the patch test", (_, template) => {
    expectSound(template, nodeCount(template));
  });

  test("any star-shaped outline does", () => {
    const outlines = fc.record({ seed: fc.nat(), corners: fc.integer({ min: 3, max: 60 }) });
    fc.assert(
      fc.property(outlines, fc.integer({ min: 60, max: 130 }), ({ seed, corners }, count) => {
        expectSound(makeTemplate(randomPolygon({ seed, corners, irregularity: 0.35, convex: false }), count), count);
      }),
      { seed: 8, numRuns: 25 },
    );
  });

  test.each([12, 13, 24, 50, 98, 105, 400])("a disc of %i nodes is its own mirror image", (count) => {
    const template = makeTemplate(undefined, count);
    expectSound(template, count);
    const body = loneBody(template);
    const force = body.force(mapped(body.rest, (x, y) => [x * (1 + 0.2 * y), y + 0.1 * Math.cos(5 * x)]));
    const skew = body.rest.reduce((sum, x, at) => (at % 2 ? sum : sum + x ** 3 * force[at + 1]), 0);
    expect(Math.abs(skew)).toBeLessThan(1e-10 * largest(force));
  });

  test("the inner shape functions reproduce a quadratic", () => {
    const { disc } = TEMPLATES;
    const field = (x: number, y: number) => [x * x - 2 * x * y, y * y];
    const exact = mapped(withMiddles(disc, disc.nodes), field);
    const errors = withMiddles(disc, mapped(disc.nodes, field)).map((value, at) => value - exact[at]);
    expect(largest(errors.subarray(2 * (105 + disc.boundaryCount)))).toBeLessThan(1e-13);
  });

  test("nothing is felt across a slit", () => {
    const body = loneBody(TEMPLATES.fork, {}, 2 * Math.sqrt(5.9 / Math.PI));
    const force = body.force(mapped(body.rest, (x, y) => [x, x > 0.6 && y > 0.03 ? y + 0.01 : y]));
    const onLowerProng = force.filter((_, at) => body.rest[at - (at % 2)] > 0.3 && body.rest[at | 1] < 0.03);
    expect(largest(onLowerProng)).toBeLessThan(1e-10 * largest(force));
  });

  test("a disc has its moment of inertia", () => {
    const { nodes, massShares } = TEMPLATES.disc;
    const moment = massShares.reduce((sum, share, n) => sum + share * (nodes[2 * n] ** 2 + nodes[2 * n + 1] ** 2), 0);
    expect(moment * 8).toBeCloseTo(1, 2);
  });
});

describe.each(Object.entries(MATERIALS))("a %s body", (_, material) => {
  const template = makeTemplate(regularPolygon(5, 1), 31);

  test("has the tangent of its force, within its couplings", () => {
    const body = loneBody(template, material, 1.3, 0.4);
    body.begin(0.01);
    body.accept(mapped(body.rest, (x, y) => [x + 0.1 * y, y]));
    body.begin(0.01);
    const places = mapped(body.rest, bent);
    const tangent = body.tangent(places);
    const coupled = couplings(template);
    let [worst, scale, outside] = [0, 0, 0];
    for (let column = 0; column < body.unknowns; column++) {
      const [ahead, behind] = [1e-6, -1e-6].map((step) => body.force(places.with(column, places[column] + step)));
      for (let row = 0; row < body.unknowns; row++) {
        worst = Math.max(worst, Math.abs((ahead[row] - behind[row]) / 2e-6 - tangent(row, column)));
        scale = Math.max(scale, Math.abs(tangent(row, column)));
        if (!coupled[row >> 1].includes(column >> 1)) outside += Math.abs(tangent(row, column));
      }
    }
    expect(worst / scale).toBeLessThan(1e-8);
    expect(outside).toBe(0);
  });

  test("feels a sudden rotation only under Rayleigh's damping", () => {
    const body = loneBody(template, material, 1.3, 0.4);
    body.begin(0.01);
    const force = largest(body.force(mapped(body.rest, (x, y) => [0.6 * x - 0.8 * y + 7, 0.8 * x + 0.6 * y])));
    if (material.rayleigh) expect(force).toBeGreaterThan(1e5);
    else expect(force).toBeLessThan(1e-6);
  });

  test("is a Kelvin–Voigt solid at small strain", () => {
    const body = loneBody(template, material, 1.3, 0.4);
    body.begin(0.01);
    const force = body.force(mapped(body.rest, (x, y) => [x * (1 + 1e-7), y]));
    const virial = (axis: number) => force.reduce((sum, f, at) => (at % 2 === axis ? sum + f * body.rest[at] : sum), 0);
    const { mu, lambda } = lameConstants(1e6, material.poisson ?? 0.49);
    const scale =
      1e-7 * (Math.PI / 4) * 1.3 ** 2 * (1 + (material.dampingTime ?? material.rayleigh?.stiffness ?? 0) / 0.01);
    expect(virial(0) / (scale * (lambda + 2 * mu))).toBeCloseTo(1, 5);
    expect(virial(1) / (scale * lambda)).toBeCloseTo(1, 5);
  });
});

test.each(["neo-hookean", "st-venant-kirchhoff"] as const)("the %s force is the slope of its energy", (law) => {
  const body = loneBody(TEMPLATES.triangle, { law }, 2);
  const places = mapped(body.rest, bent);
  const force = body.force(places);
  for (const at of [0, 7, 45]) {
    const [ahead, behind] = [1e-5, -1e-5].map((step) => body.energy(places.with(at, places[at] + step)));
    expect(Math.abs((ahead - behind) / 2e-5 - force[at])).toBeLessThan(1e-7 * largest(force));
  }
});

test("a pressure follows the boundary, and has its tangent", () => {
  const { disc } = TEMPLATES;
  const pressed = (region) => {
    const pressures = boundaryPart(disc, disc.nodes, region).sweeps.map((sweep) => 1e5 * sweep);
    const body = loneBody(disc, {}, 2, 0, [{ key: "", grain: 0, pressures, factor: { start: 1 } }]);
    body.store.pressures(body.solid).set(pressures);
    return body;
  };
  const top = pressed({ box: { min: [-1, 0, 0], max: [1, 1, 0] } });
  const turned = top.force(mapped(top.rest, (x, y) => [-y, x]));
  expect(turned.reduce((sum, force, at) => (at % 2 ? sum : sum + force), 0) / -2e5).toBeCloseTo(1, 3);

  const body = pressed(undefined);
  const places = mapped(body.rest, bent);
  const tangent = body.tangent(places);
  for (const column of [0, 1, 7, 2 * disc.boundaryCount - 1]) {
    const [ahead, behind] = [1e-6, -1e-6].map((step) => body.force(places.with(column, places[column] + step)));
    expect(largest(ahead.map((force, row) => (force - behind[row]) / 2e-6 - tangent(row, column)))).toBeLessThan(1);
  }
});

test("a plastic body flows at 2/√3 of its yield stress, and hardens with the logarithmic strain", () => {
  const body = loneBody(TEMPLATES.triangle, { poisson: 0.3, yieldStress: 1000, hardening: 500 });
  let places = body.rest;
  for (let step = 1; step <= 200; step++) {
    places = mapped(body.rest, (x, y) => [x * Math.exp(step / 200), y * Math.exp(-step / 200)]);
    body.begin(1);
    body.accept(places);
  }
  body.begin(1);
  const force = body.force(places);
  const difference = force.reduce((sum, f, at) => sum + (at % 2 ? -f : f) * places[at], 0) / (Math.PI / 4);
  const factor = 2 / Math.sqrt(3);
  expect(difference / (factor * (1000 + 500 * factor))).toBeCloseTo(1, 2);
});
