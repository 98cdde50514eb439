import { lameConstants, SOLID_LAWS, type SolidLaw } from "../../../src/fem/solid/laws.js";
import type { Scene } from "../../../src/index.js";
import { outlineProperties } from "../../../src/shape/outline/outline.js";
import { atMost, type Check, type ValidationCase } from "../../case.js";
import { simulate } from "../../simulate.js";
import { within } from "../support/claims.js";
import { greatest, last } from "../support/figures.js";

type Point = [number, number];
type Material = NonNullable<Scene["materials"]>[string];
type Soft = NonNullable<Scene["grains"]>[number]["soft"];

/** One grain, which lies where its corners say. */
function loneGrain(points: Point[], material: Material, soft: Soft, run: Scene["run"]): Scene {
  const { centroid } = outlineProperties({ points: Float64Array.from(points.flat()) });
  return {
    dimensions: 2,
    materials: { solid: material },
    shapes: { body: { polygon: { points } } },
    grains: [{ position: [...centroid], soft }],
    run,
  };
}

const NOTCHED: Point[] = [
  [0, 0],
  [2, 0.2],
  [2.2, 1.5],
  [1.2, 0.8],
  [0.9, 1.9],
  [-0.2, 1.3],
];
const PROBES = { a: [0.3, 0.3], b: [1.7, 0.7], c: [0.6, 1.3], d: [1.2, 0.8] } satisfies Record<string, Point>;
const YOUNG = 1e6;

/** The stretch in every direction of the plane under a pressure, by bisection. */
function stretchUnder(pressure: number, law: SolidLaw, poisson: number): number {
  const { mu, lambda } = lameConstants(YOUNG, poisson);
  const stress = (s: number): number =>
    law === "neo-hookean" ? mu * (s - 1 / s) + (lambda / 2) * (s ** 3 - 1 / s) : (mu + lambda) * s * (s * s - 1);
  let [low, high] = [0.6, 1];
  for (let halving = 0; halving < 60; halving++) {
    const middle = (low + high) / 2;
    if (stress(middle) < -pressure * middle) low = middle;
    else high = middle;
  }
  return low;
}

export const softPatch: ValidationCase = {
  name: "soft-patch",
  about: "A concave soft grain strains evenly under an even load, and not at all as it is turned.",
  async run({ full, folder }) {
    const checks: Check[] = [];
    for (const law of SOLID_LAWS) {
      for (const poisson of full ? [0.25, 0.49] : [law === "neo-hookean" ? 0.49 : 0.25]) {
        const pressure = 0.1 * YOUNG;
        const material = { young: YOUNG, density: 1000, poisson, law, damping_time: 0.03 };
        const soft = { nodes: full ? 200 : 50, loads: [{ pressure, factor: "min(t, 1)" }], probes: PROBES };
        const { series } = await simulate(loneGrain(NOTCHED, material, soft, { duration: 10, step: 0.25 }), folder);
        const strain = stretchUnder(pressure, law, poisson) - 1;
        const moved = Object.entries(PROBES).map(([name, [x, y]]) => [
          x,
          y,
          x + last(series[`${name}_ux`]),
          y + last(series[`${name}_uy`]),
        ]);
        const errors = moved.flatMap((one, index) =>
          moved.slice(index + 1).map((other) => {
            const [before, after] = [0, 2].map((at) => Math.hypot(one[at] - other[at], one[at + 1] - other[at + 1]));
            return Math.abs((after / before - 1) / strain - 1);
          }),
        );
        const quantity = `${law}, ν = ${poisson}: error of the strain between any two probes`;
        checks.push(atMost({ quantity, value: greatest(errors), reference: 1e-8, source: "the even solution" }));
      }
    }
    const soft = { nodes: 50, holds: [{ motion: { spin: "90 deg/s" } }] };
    const weightless = { young: YOUNG, density: 1e-6, poisson: 0.49, damping_time: 0.5 };
    const { series } = await simulate(loneGrain(NOTCHED, weightless, soft, { duration: 2, step: 0.1 }), folder);
    const value = greatest(series.elastic_energy.map(Math.abs)) / YOUNG;
    return [
      ...checks,
      atMost({ quantity: "strain energy in half a turn, over E [m²]", value, reference: 1e-13, source: "rounding" }),
    ];
  },
};

/** Of Turek and Hron (2006). It is clamped to a cylinder. */
const CYLINDER = { centre: [0.2, 0.2] as Point, radius: 0.05 };
const ROOT_ANGLE = Math.asin(0.01 / CYLINDER.radius);
const FLAG: Point[] = [
  [0.6, 0.19],
  [0.6, 0.21],
  ...Array.from({ length: 17 }, (_, k): Point => {
    const angle = ROOT_ANGLE * (1 - k / 8);
    return [0.2 + CYLINDER.radius * Math.cos(angle), 0.2 + CYLINDER.radius * Math.sin(angle)];
  }),
];

export const softFlag: ValidationCase = {
  name: "soft-flag",
  about: "Turek and Hron's flag sags under its weight, and a beam of rubber does not lock.",
  async run({ full, folder }) {
    const nodes = full ? 1000 : 400;
    const tipOf = async (material: Material, gravity: number): Promise<number[]> => {
      const soft = { nodes, holds: [{ region: { disc: CYLINDER } }], probes: { tip: [0.6, 0.2] as Point } };
      const scene = loneGrain(FLAG, { density: 1000, damping_time: 0.25, ...material }, soft, {
        duration: 4,
        step: 0.1,
      });
      const { series } = await simulate({ ...scene, gravity: [0, -gravity] }, folder);
      return [series.tip_ux, series.tip_uy].map((values) => 1e3 * last(values));
    };
    const checks: Check[] = [];
    const published = within(0.01, "Turek and Hron (2006)");
    for (const [name, young, x, y] of [
      ["CSM1", 1.4e6, -7.187, -66.1],
      ...(full ? [["CSM2", 5.6e6, -0.469, -16.97]] : []),
    ] as [string, number, number, number][]) {
      const tip = await tipOf({ young, poisson: 0.4, law: "st-venant-kirchhoff" }, 2);
      checks.push(
        published(`${name}: the tip's shift along x [mm]`, tip[0], x),
        published(`${name}: along y [mm]`, tip[1], y),
      );
    }
    for (const poisson of full ? [0.49, 0.499] : [0.49]) {
      const [young, gravity] = [1.4e6, 0.02];
      const sag = (1.5 * 1000 * gravity * 0.35 ** 4 * (1 - poisson ** 2)) / (young * 0.02 ** 2);
      const [, y] = await tipOf({ young, poisson }, gravity);
      checks.push(within(0.03, "a slender beam in plane strain")(`ν = ${poisson}: a slight sag [mm]`, y, -1e3 * sag));
    }
    return checks;
  },
};

const strip = (min: Point, max: Point) => ({ box: { min, max } });

/** Half of a flat punch of width 2 sinks into a block until that flows. An element that locks finds no limit. */
function punchScene(nodes: number, shearStrength: number): Scene {
  const soft = {
    nodes,
    focus: { centre: [1, 3] as Point, radius: 0.2, refine: 5 },
    holds: [
      { region: strip([-1, -1], [0, 4]), along: "x" as const },
      { region: strip([4, -1], [5, 4]), along: "x" as const },
      { region: strip([-1, -1], [5, 0]) },
      { name: "punch", region: strip([-1, 3], [1, 4]), along: "y" as const, motion: { slide: [0, -1e-4] as Point } },
    ],
  };
  const material = {
    young: 1e4 * shearStrength,
    poisson: 0.3,
    yield_stress: Math.sqrt(3) * shearStrength,
    damping_time: 0,
  };
  return loneGrain(
    [
      [0, 0],
      [4, 0],
      [4, 3],
      [0, 3],
    ],
    material,
    soft,
    { duration: 60, step: 1 },
  );
}

export const softYield: ValidationCase = {
  name: "soft-yield",
  about: "A plastic block bears von Mises' force when squeezed to half its height, and Prandtl's under a punch.",
  async run({ full, folder }) {
    const [yieldStress, hardening] = [1e6, 2e6];
    const soft = {
      nodes: full ? 120 : 30,
      holds: [
        { region: strip([-1, -1], [0, 2]), along: "x" as const },
        { region: strip([-1, -1], [2, 0]), along: "y" as const },
        { name: "punch", region: strip([-1, 1], [2, 2]), along: "y" as const, motion: { slide: [0, -0.005] as Point } },
      ],
    };
    const material = { young: 1e9, poisson: 0.3, yield_stress: yieldStress, hardening, damping_time: 0 };
    const square: Point[] = [
      [0, 0],
      [1, 0],
      [1, 1],
      [0, 1],
    ];
    const { series } = await simulate(loneGrain(square, material, soft, { duration: 100, step: 1 }), folder);
    const factor = 2 / Math.sqrt(3);
    const punched = await simulate(punchScene(full ? 1000 : 300, 1e6), folder);
    const force = 2 * factor * (yieldStress + hardening * factor * Math.LN2);
    return [
      within(0.01, "rigid-plastic flow in plane strain")("squeezed: the force [N/m]", last(series.punch_fy), force),
      within(0.05, "Prandtl's (2 + π) k")(
        "punched: the mean pressure [MPa]",
        last(punched.series.punch_fy) / 1e6,
        2 + Math.PI,
      ),
    ];
  },
};
