import type { Scene } from "../../../src/index.js";
import { atLeast, atMost, type Check, type ValidationCase } from "../../case.js";
import { simulate } from "../../simulate.js";
import { within } from "../support/claims.js";
import { greatest } from "../support/figures.js";
import { GRAVITY } from "../support/scenes.js";
import { FLOOR, followSoft } from "./inspect.js";

const FRICTION = 0.5;
const [LENGTH, HEIGHT] = [0.04, 0.01];
const RUBBER = { density: 1000, young: 1e6, poisson: 0.3, friction: FRICTION };
const ADHESION = 1e3;
const DURATION = 0.3;
const SHAPES: Scene["shapes"] = {
  block: { rectangle: { size: [LENGTH, HEIGHT] } },
  bed: { rectangle: { size: [4 * LENGTH, HEIGHT] } },
};

/** Gravity is tilted, in place of the floor. A soft bed is held by its underside. */
function slope(angle: number, isBedSoft: boolean): Scene {
  const underside = { box: { min: [-1, -1] as const, max: [1, -0.99 * HEIGHT] as const } };
  const bed = {
    shape: "bed",
    position: [LENGTH, -HEIGHT / 2] as const,
    soft: { nodes: 90, holds: [{ region: underside }] },
  };
  return {
    dimensions: 2,
    gravity: [GRAVITY * Math.sin(angle), -GRAVITY * Math.cos(angle)],
    materials: { rubber: RUBBER },
    shapes: SHAPES,
    grains: [{ shape: "block", position: [0, HEIGHT / 2], soft: { nodes: 40 } }, ...(isBedSoft ? [bed] : [])],
    walls: isBedSoft ? [] : [FLOOR],
    run: { duration: DURATION, step: 2e-3 },
  };
}

async function onSlope(isBedSoft: boolean): Promise<Check[]> {
  const [below, above] = [-1, 1].map((degrees) => Math.atan(FRICTION) + (degrees * Math.PI) / 180);
  const motion = (angle: number): Promise<number[][]> =>
    followSoft(slope(angle, isBedSoft), { time: DURATION / 2 }, (engine) => [
      engine.grains().position[0],
      engine.grains().velocity[0],
    ]);
  const [[, stuck, stillStuck], [, sliding, stillSliding]] = [await motion(below), await motion(above)];
  const on = isBedSoft ? "on a soft bed" : "on a wall";
  return [
    atMost({
      quantity: `${on}, 1° below the friction angle: creep in the second half, m`,
      value: Math.abs(stillStuck[0] - stuck[0]),
      reference: 1e-9,
      source: "it must stick",
    }),
    within(0.02, "Coulomb")(
      `${on}, 1° above it: acceleration, m/s²`,
      (stillSliding[1] - sliding[1]) / (DURATION / 2),
      GRAVITY * (Math.sin(above) - FRICTION * Math.cos(above)),
    ),
  ];
}

/** How far a block drops from a ceiling whose adhesion is this share of its weight per length. */
async function dropFromCeiling(share: number, folder: string): Promise<number> {
  const { grains } = await simulate(
    {
      dimensions: 2,
      gravity: [0, -GRAVITY],
      materials: { rubber: { ...RUBBER, adhesion: share * RUBBER.density * HEIGHT * GRAVITY } },
      shapes: SHAPES,
      grains: [{ shape: "block", position: [0, -HEIGHT / 2], soft: { nodes: 120 } }],
      walls: [{ plane: { point: [0, 0], normal: [0, -1] } }],
      run: { duration: 0.1, step: 1e-3 },
    },
    folder,
  );
  return -HEIGHT / 2 - grains[0].position[1];
}

/** The greatest force with which a block, lifted slowly by its top, pulls on the floor. It is too stiff to peel. */
async function pullOff(folder: string): Promise<Check> {
  const top = { box: { min: [-1, 0.99 * HEIGHT] as const, max: [1, 1] as const } };
  const { series } = await simulate(
    {
      dimensions: 2,
      materials: { rubber: { ...RUBBER, young: 1e8, adhesion: ADHESION } },
      shapes: SHAPES,
      grains: [
        {
          shape: "block",
          position: [0, HEIGHT / 2],
          soft: { nodes: 40, holds: [{ region: top, motion: { slide: [0, 1e-6] } }] },
        },
      ],
      walls: [FLOOR],
      run: { duration: 1, step: 0.005 },
      output: { every: 0.005 },
    },
    folder,
  );
  return within(0.02, "adhesion × length")(
    "force that pulls a block off, N/m",
    greatest(series.floor_fy),
    ADHESION * LENGTH,
  );
}

export const softFriction: ValidationCase = {
  name: "soft-friction",
  about:
    "A soft block sticks below its friction angle and slides above it, and hangs by adhesion only if that suffices.",
  async run({ folder }) {
    return [
      ...(await onSlope(false)),
      ...(await onSlope(true)),
      await pullOff(folder),
      atMost({
        quantity: "adhesion of 1.03 times the weight: drop, m",
        value: await dropFromCeiling(1.03, folder),
        reference: 1e-5,
        source: "it must hang",
      }),
      atLeast({
        quantity: "adhesion of 0.97 times the weight: drop, m",
        value: await dropFromCeiling(0.97, folder),
        reference: HEIGHT,
        source: "it must fall",
      }),
    ];
  },
};
