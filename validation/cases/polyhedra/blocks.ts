import type { Scene } from "../../../src/index.js";
import { atMost, type Check, near, type ValidationCase } from "../../case.js";
import { greatest, last, slope } from "../support/figures.js";
import { follow } from "../support/follow.js";
import { FLOOR, GRAVITY } from "../support/scenes.js";

const LAWS = ["facet-pressure", "overlap-volume"] as const;
const WOOD = { density: 653, young: 10e6, poisson: 0.3, friction: 0.5, restitution: 0.25 };
/** Slower than this is still [m/s]. */
const STILL = 1e-6;
const EDGE = 0.024177;
const STACKED = 10;

type Law = (typeof LAWS)[number];

function slide(law: Law, degrees: number, duration: number) {
  const tilt = (degrees * Math.PI) / 180;
  const scene: Scene = {
    gravity: [GRAVITY * Math.sin(tilt), 0, -GRAVITY * Math.cos(tilt)],
    materials: { wood: WOOD },
    shapes: { block: { box: { size: [0.04, 0.04, 0.01] } } },
    grains: [{ position: [0, 0, 0.005] }],
    walls: [FLOOR],
    contact: { law },
    run: { duration },
  };
  return follow(scene, { time: duration / 20 }, (engine) => ({
    time: engine.time,
    x: engine.grains().position[0],
    speed: engine.grains().velocity[0],
  }));
}

async function holds(law: Law, duration: number): Promise<Check> {
  const late = (await slide(law, 20, duration)).filter(({ time }) => time >= duration / 2);
  const value = Math.abs(last(late).x - late[0].x) / (last(late).time - late[0].time);
  return atMost({ quantity: `${law}, 20°: creep [m/s]`, value, reference: STILL, source: "Coulomb's law" });
}

async function slips(law: Law, degrees: number, duration: number): Promise<Check> {
  const late = (await slide(law, degrees, duration)).filter(({ time }) => time >= duration / 4);
  const tilt = (degrees * Math.PI) / 180;
  const reference = GRAVITY * (Math.sin(tilt) - WOOD.friction * Math.cos(tilt));
  const value = slope(
    late.map(({ time }) => time),
    late.map(({ speed }) => speed),
  );
  const quantity = `${law}, ${degrees}°: acceleration [m/s²]`;
  return near({ quantity, value, reference, tolerance: 0.01 * reference, source: "Coulomb's law" });
}

export const incline: ValidationCase = {
  name: "incline",
  about:
    "A wooden block with a friction of 0.5 holds on a slope of 20°, and slides on steeper ones, under both mesh laws.",
  async run({ full }) {
    const checks: Check[] = [];
    for (const law of LAWS) {
      checks.push(await holds(law, full ? 1 : 0.4));
      for (const degrees of full ? [27, 30, 35, 45, 60] : [30]) checks.push(await slips(law, degrees, full ? 1 : 0.3));
    }
    return checks;
  },
};

/** Each cube is set off from the axis by up to this share of its edge. */
async function stands(name: string, offset: number, duration: number): Promise<Check[]> {
  const places = Array.from({ length: STACKED }, (_, level): [number, number, number] => [
    offset * EDGE * Math.sin(2 * level),
    offset * EDGE * Math.cos(3 * level),
    (level + 0.5) * EDGE,
  ]);
  const scene: Scene = {
    gravity: [0, 0, -GRAVITY],
    materials: { wood: WOOD },
    shapes: { cube: { cube: { edge: EDGE } } },
    grains: places.map((position) => ({ position })),
    walls: [FLOOR],
    contact: { law: "facet-pressure" },
    run: { duration },
  };
  const { position, velocity } = last(await follow(scene, { time: duration }, (engine) => engine.grains()));
  const drift = greatest(places.map(([x, y], at) => Math.hypot(position[3 * at] - x, position[3 * at + 1] - y)));
  const speed = greatest(Array.from(velocity, Math.abs));
  return [
    atMost({ quantity: `${name}: greatest speed at the end [m/s]`, value: speed, reference: STILL, source: "statics" }),
    atMost({
      quantity: `${name}: greatest drift over the edge`,
      value: drift / EDGE,
      reference: 0.01,
      source: "statics",
    }),
  ];
}

export const stack: ValidationCase = {
  name: "stack",
  about: "Ten cubes stand on one another, exactly in line and out of line.",
  async run({ full }) {
    const aligned = await stands("in line", 0, full ? 2 : 0.7);
    if (!full) return aligned;
    // Released out of line, the column sways elastically for many seconds, so only its drift is judged.
    const [, drift] = await stands("out of line", 0.05, 3);
    return [...aligned, drift];
  },
};
