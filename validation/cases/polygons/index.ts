// Two dimensions under the overlap-area law, with each integrator.
import type { Scene } from "../../../src/index.js";
import { atMost, type Check, near, type ValidationCase } from "../../case.js";
import { simulate } from "../../simulate.js";
import { greatest, last, slope } from "../support/figures.js";
import { follow } from "../support/follow.js";
import { worstRestitution } from "../support/rebounds.js";

const INTEGRATORS = ["central", "gear"] as const;
type Integrator = (typeof INTEGRATORS)[number];
const EDGE = 0.01;
const GRAVITY = 9.81;
const DENSITY = 2650;
const YOUNG = 1e7;
const FLOOR = { name: "floor", plane: { normal: [0, 1] } } as const;
const SQUARE = { rectangle: { size: [EDGE, EDGE] } } as const;

/** Of a front that a piston drives into a row, from the times at which the squares reach half its speed. */
async function soundSpeed(integrator: Integrator, edge: number, count: number): Promise<number> {
  const speed = 1e-3;
  const crossingTime = (count * edge) / Math.sqrt(YOUNG / DENSITY);
  const scene: Scene = {
    dimensions: 2,
    integrator,
    materials: { elastic: { density: DENSITY, young: YOUNG, restitution: 1 } },
    shapes: { square: { rectangle: { size: [edge, edge] } } },
    grains: [
      { position: [-edge, 0], motion: { slide: [speed, 0] } },
      { lattice: { spacing: edge, counts: [count, 1] } },
    ],
    run: { steps: 100_000 },
  };
  const isOver = ({ time }: { time: number }): boolean => time > crossingTime;
  const samples = await follow(scene, { steps: 1, isOver }, (engine) => ({
    time: engine.time,
    velocity: engine.grains().velocity.slice(),
  }));
  const rows = Array.from({ length: count / 2 }, (_, index) => count / 4 + index);
  const arrivals = rows.map((row) => samples.find(({ velocity }) => velocity[3 * row] > speed / 2)?.time ?? Number.NaN);
  return edge * slope(arrivals, rows);
}

export const planarSound: ValidationCase = {
  name: "planar-sound",
  about: "A piston drives a front into a row of squares, large or small.",
  async run({ full }) {
    const reference = Math.sqrt(YOUNG / DENSITY);
    const checks: Check[] = [];
    for (const integrator of INTEGRATORS) {
      for (const edge of full ? [EDGE, EDGE / 20] : [EDGE]) {
        const value = await soundSpeed(integrator, edge, full ? 160 : 80);
        const quantity = `${integrator}, squares of ${1000 * edge} mm: speed of sound [m/s]`;
        checks.push(near({ quantity, value, reference, tolerance: 0.02 * reference, source: "Ng 2015, (2.2)" }));
      }
    }
    return checks;
  },
};

const ASKED = [0.1, 0.3, 0.5, 0.7, 0.9, 1];
const SHAPES = { square: SQUARE, disc: { disc: { radius: EDGE / 2 } } };
const SIZES = { square: (2 * EDGE) / Math.sqrt(Math.PI), disc: EDGE };
const CONTACTS = [
  { name: "round", upper: "disc", lower: "disc", angle: 0, reach: EDGE / 2 },
  { name: "flat", upper: "square", lower: "square", angle: 0, reach: EDGE / 2 },
  { name: "pointed", upper: "square", lower: "square", angle: Math.PI / 4, reach: EDGE / Math.SQRT2 },
] as const;
/** The lower grain's size over the upper one's. A plane stands in for a grain of endless size. */
const PARTNERS = [1, 10, Number.POSITIVE_INFINITY];

/** Of impacts side by side, each of which begins at another point within a step. */
async function worstRebound(
  integrator: Integrator,
  { upper, lower, angle, reach }: (typeof CONTACTS)[number],
  ratio: number,
  repeats: number,
): Promise<number> {
  const speed = 0.2;
  const onPlane = ratio === Number.POSITIVE_INFINITY;
  const asked = ASKED.flatMap((restitution) => Array<number>(repeats).fill(restitution));
  const grains = asked.flatMap((restitution, index): NonNullable<Scene["grains"]> => {
    const material = `e${100 * restitution}`;
    const x = 20 * EDGE * index;
    const y = reach + speed * 1e-4 * (1 + Math.SQRT2 * (index % repeats));
    const falling = { shape: upper, material, angle, position: [x, y], velocity: [0, -speed] } as const;
    if (onPlane) return [falling];
    return [falling, { shape: lower, material, size: ratio * SIZES[lower], position: [x, (-ratio * EDGE) / 2] }];
  });
  const scene: Scene = {
    dimensions: 2,
    integrator,
    contact: { law: "overlap-area" },
    materials: Object.fromEntries(ASKED.map((restitution) => [`e${100 * restitution}`, { restitution }])),
    shapes: { [upper]: SHAPES[upper] },
    grains,
    walls: onPlane ? [{ ...FLOOR, material: "e100" }] : [],
    run: { steps: 100_000 },
  };
  return worstRestitution(scene, { asked, speed, onPlane });
}

export const planarRestitution: ValidationCase = {
  name: "planar-restitution",
  about: "Central impacts on an equal grain, one ten times as large and a plane, asked to give 0.1 to 1.",
  async run({ full }) {
    const checks: Check[] = [];
    for (const integrator of INTEGRATORS) {
      for (const contact of CONTACTS) {
        const errors = [];
        for (const ratio of PARTNERS) errors.push(await worstRebound(integrator, contact, ratio, full ? 16 : 3));
        const quantity = `${integrator}, ${contact.name}: worst error`;
        checks.push(
          atMost({ quantity, value: greatest(errors), reference: 0.01, source: "the restitution asked for" }),
        );
      }
    }
    return checks;
  },
};

const FRICTION = 0.5;

/** Down the slope, in the second half of the run. Gravity is tilted, and the floor is a plane or a line of many sides. */
async function slide(integrator: Integrator, tilt: number, wall: NonNullable<Scene["walls"]>[number]) {
  const duration = 0.2;
  const scene: Scene = {
    dimensions: 2,
    integrator,
    gravity: [GRAVITY * Math.sin(tilt), -GRAVITY * Math.cos(tilt)],
    materials: { stone: { friction: FRICTION } },
    shapes: { block: { rectangle: { size: [2 * EDGE, EDGE] } } },
    grains: [{ position: [0, EDGE / 2] }],
    walls: [wall],
    run: { duration },
  };
  const samples = await follow(scene, { time: duration / 2 }, (engine) => [engine.time, ...engine.grains().velocity]);
  const [[before, earlier], [after, speed]] = [samples[1], last(samples)];
  return { speed, acceleration: (speed - earlier) / (after - before) };
}

export const planarSlope: ValidationCase = {
  name: "planar-slope",
  about: "A block on a slope of 25°, which holds it, and of 30°, which does not. The friction angle is 26.6°.",
  async run({ full }) {
    const half = full ? 1000 : 20;
    const points = Array.from({ length: 2 * half + 1 }, (_, index): [number, number] => [
      (index - half) * 0.3 * EDGE,
      0,
    ]);
    const [gentle, steep] = [(25 * Math.PI) / 180, Math.PI / 6];
    const reference = GRAVITY * (Math.sin(steep) - FRICTION * Math.cos(steep));
    const checks: Check[] = [];
    for (const integrator of INTEGRATORS) {
      for (const [name, wall] of Object.entries({ plane: FLOOR, line: { line: { points } } })) {
        const creep = Math.abs((await slide(integrator, gentle, wall)).speed);
        const { acceleration: value } = await slide(integrator, steep, wall);
        const [label, source] = [`${integrator}, on a ${name}`, "Coulomb's law"];
        checks.push(
          atMost({ quantity: `${label}: creep [m/s]`, value: creep, reference: 1e-6, source }),
          near({ quantity: `${label}: acceleration [m/s²]`, value, reference, tolerance: 0.01 * reference, source }),
        );
      }
    }
    return checks;
  },
};

export const planarBed: ValidationCase = {
  name: "planar-bed",
  about: "Convex and hollow random polygons fall with discs into a box with smooth sides, and come to rest.",
  async run({ full, folder }) {
    const [count, width] = full ? [600, 24 * EDGE] : [21, 5 * EDGE];
    const height = (2.5 * count * EDGE * EDGE) / width;
    const young = full ? YOUNG : YOUNG / 10;
    const checks: Check[] = [];
    for (const integrator of INTEGRATORS) {
      const scene: Scene = {
        dimensions: 2,
        integrator,
        gravity: [0, -GRAVITY],
        contact: { law: "overlap-area" },
        materials: { stone: { density: DENSITY, young, restitution: 0.3 }, smooth: { young, friction: 0 } },
        shapes: {
          convex: { random_polygon: { size: EDGE, variants: 15 } },
          hollow: { random_polygon: { size: EDGE, variants: 15, corners: [8, 14], irregularity: 0.35, convex: false } },
          disc: SHAPES.disc,
        },
        grains: [
          {
            shape: ["convex", "hollow", "disc"],
            material: "stone",
            count,
            region: { box: { min: [0, 0], max: [width, height] } },
          },
        ],
        walls: [
          { ...FLOOR, material: "stone" },
          { material: "smooth", plane: { normal: [1, 0] } },
          { material: "smooth", plane: { point: [width, 0], normal: [-1, 0] } },
        ],
        run: { until: "rest" },
      };
      const { series, summary } = await simulate(scene, folder);
      const reference = count * DENSITY * (Math.PI / 4) * EDGE * EDGE * GRAVITY;
      const [value, source] = [-last(series.floor_fy), "the grains' weight"];
      checks.push(
        near({
          quantity: `${integrator}: load on the floor [N/m]`,
          value,
          reference,
          tolerance: 0.002 * reference,
          source,
        }),
        near({
          quantity: `${integrator}: grains lost`,
          value: summary.lost,
          reference: 0,
          tolerance: 0,
          source: "exact",
        }),
      );
    }
    return checks;
  },
};
