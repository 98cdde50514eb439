// The first example of Mollon (2016): a rubber disc falls on a floor.
import type { Scene } from "../../../src/index.js";
import { atLeast, atMost, type Check, type ValidationCase } from "../../case.js";
import { simulate } from "../../simulate.js";
import { within } from "../support/claims.js";
import { greatest, last } from "../support/figures.js";
import { GRAVITY } from "../support/scenes.js";
import { FLOOR, followSoft } from "./inspect.js";

const RUBBER = { density: 1000, young: 1e6, poisson: 0.49, friction: 0 };
const MASS = RUBBER.density * Math.PI;
const HEIGHT = 1.5;
const GAP = 1e-12;
/** Fig. 8 shows the time from here on [s]. */
const SETTLED = 2;

const dropped = (
  material: NonNullable<Scene["materials"]>[string],
  rest: Pick<Scene, "run" | "output" | "solver">,
): Scene => ({
  dimensions: 2,
  gravity: [0, -GRAVITY],
  materials: { rubber: material },
  shapes: { disc: { disc: { radius: 1 } } },
  grains: [{ position: [0, HEIGHT], soft: { nodes: 105 } }],
  walls: [FLOOR],
  ...rest,
});

async function fallAndRest(folder: string, duration: number): Promise<Check[]> {
  const { series } = await simulate(
    dropped({ ...RUBBER, damping_time: 0.02 }, { run: { duration }, output: { every: 0.02 } }),
    folder,
  );
  const heights = series.potential_energy.map((energy) => energy / (MASS * GRAVITY));
  const landing = series.contacts.findIndex((count) => count > 0);
  const time = series.time[landing - 1];
  return [
    within(1e-9, "free fall")(
      "acceleration before it lands, m/s²",
      (2 * (HEIGHT - heights[landing - 1])) / time ** 2,
      GRAVITY,
    ),
    atLeast({
      quantity: "rows in the air after it has landed",
      value: series.contacts.slice(landing).filter((count) => count === 0).length,
      reference: 1,
      source: "it must bounce",
    }),
    within(0.01, "its weight")("force on the floor at the end, N/m", -last(series.floor_fy), MASS * GRAVITY),
    atMost({
      quantity: "kinetic energy at the end, over its greatest",
      value: last(series.kinetic_energy) / greatest(series.kinetic_energy),
      reference: 1e-6,
      source: "at rest",
    }),
  ];
}

/** The greatest height, speed and acceleration of the lowest node, with the settings of Table I. */
async function lowestNode(scheme: "composite" | "trapezoidal", step: number): Promise<number[]> {
  const material = { ...RUBBER, law: "st-venant-kirchhoff", rayleigh: { mass: 0.01, stiffness: 0.1 } } as const;
  const scene = dropped(material, { solver: { scheme, gap: GAP, penalty: 1e8 }, run: { duration: 3, step } });
  const looks = await followSoft(scene, { steps: 1 }, ({ system, time }) => {
    const { places } = system.grains[0];
    const heights = Array.from({ length: places.length / 2 }, (_, node) => places[2 * node + 1]);
    const at = 2 * heights.indexOf(Math.min(...heights)) + 1;
    return time < SETTLED ? [0, 0, 0] : [system.tables.places[at], system.velocities[at], system.accelerations[at]];
  });
  return [0, 1, 2].map((column) => greatest(looks.map((look) => Math.abs(look[column]))));
}

async function quietness(step: number): Promise<Check[]> {
  const [height, speed, acceleration] = await lowestNode("composite", step);
  const [, chatter] = await lowestNode("trapezoidal", step / 2);
  const source = "Mollon 2016, Fig. 8";
  return [
    atMost({ quantity: `composite, ${step} s: gap at the lowest node, m`, value: height, reference: GAP, source }),
    atMost({ quantity: `composite, ${step} s: its speed, m/s`, value: speed, reference: 2e-10, source }),
    atMost({ quantity: `composite, ${step} s: its acceleration, m/s²`, value: acceleration, reference: 3e-7, source }),
    atLeast({
      quantity: `trapezoidal, ${step / 2} s: its speed, m/s`,
      value: chatter,
      reference: 1e-3,
      source: `${source}: it chatters`,
    }),
  ];
}

/** Two discs without damping meet askew. The energies, over that at the start. */
async function collision(friction: number, step?: number): Promise<Check[]> {
  const scene: Scene = {
    dimensions: 2,
    materials: { rubber: { ...RUBBER, poisson: 0.3, friction, damping_time: 0 } },
    shapes: { disc: { disc: { radius: 0.01 } } },
    grains: [
      { position: [-0.0105, 0.003], velocity: [1, 0], soft: { nodes: 50 } },
      { position: [0.01, -0.003], soft: { nodes: 50 } },
    ],
    run: { duration: 0.006, step },
  };
  const energies = await followSoft(scene, { steps: 5 }, (engine) => {
    const row = engine.measure();
    return (row.get("kinetic_energy") ?? Number.NaN) + (row.get("elastic_energy") ?? Number.NaN);
  });
  const name = `friction ${friction}, ${step ? `steps of ${step} s` : "the program's steps"}`;
  const rises = energies.slice(1).map((energy, nth) => energy - Math.min(...energies.slice(0, nth + 1)));
  return [
    atMost({
      quantity: `${name}: greatest rise of the energy`,
      value: greatest(rises) / energies[0],
      reference: 1e-3,
      source: "none can be made",
    }),
    ...(friction === 0
      ? [within(0.03, "it is conserved")(`${name}: energy at the end`, last(energies) / energies[0], 1)]
      : []),
  ];
}

export const softImpact: ValidationCase = {
  name: "soft-impact",
  about: "Elastic discs that collide gain no energy, and without friction lose little.",
  async run() {
    return [
      ...(await collision(0)),
      ...(await collision(0.3)),
      ...(await collision(0.3, 2e-5)),
      ...(await collision(1, 2e-4)),
    ];
  },
};

export const softDisc: ValidationCase = {
  name: "soft-disc",
  about:
    "A rubber disc falls at g, bounces and rests; the composite scheme is quiet where the trapezoidal rule chatters.",
  async run({ full, folder }) {
    return [
      ...(await fallAndRest(folder, full ? 8 : 5)),
      ...(await quietness(0.02)),
      ...(full ? await quietness(0.01) : []),
    ];
  },
};
