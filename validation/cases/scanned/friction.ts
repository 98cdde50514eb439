import { fromAxisAngle, rotate } from "../../../src/compute/quaternion.js";
import { normalize, vectorAt } from "../../../src/compute/vector.js";
import type { Scene } from "../../../src/index.js";
import { atMost, type Check, near, type ValidationCase } from "../../case.js";
import { simulate } from "../../simulate.js";
import { last, slope } from "../support/figures.js";
import { follow } from "../support/follow.js";
import { FLOOR, GRAVITY } from "../support/scenes.js";

const SIDE = 0.02;
const HEIGHT = 0.01;
const FRICTION = 0.5;
const COULOMB = "Coulomb's law";
/** Of the points of a unit square, from its centre. */
const MEAN_RADIUS = (Math.SQRT2 + Math.asinh(1)) / 6;

/** A block lies on the floor, and gravity is tilted. */
function block(tilt: number, duration: number, grain: NonNullable<Scene["grains"]>[number] = {}): Scene {
  return {
    gravity: [GRAVITY * Math.sin(tilt), 0, -GRAVITY * Math.cos(tilt)],
    materials: { stone: { friction: FRICTION } },
    shapes: { block: { box: { size: [SIDE, SIDE, HEIGHT] } } },
    grains: [{ position: [0, 0, HEIGHT / 2], ...grain }],
    walls: [FLOOR],
    run: { duration },
  };
}

function track(scene: Scene) {
  return follow(scene, { steps: 20 }, (engine) => {
    const { position, velocity, spin } = engine.grains();
    return { time: engine.time, x: position[0], speed: velocity[0], spin: vectorAt(spin, 0)[2] };
  });
}

type Sample = Awaited<ReturnType<typeof track>>[number];

function rateOf(samples: Sample[], field: keyof Sample): number {
  return slope(
    samples.map(({ time }) => time),
    samples.map((sample) => sample[field]),
  );
}

const withinOnePercent = (quantity: string, value: number, reference: number): Check =>
  near({ quantity, value, reference, tolerance: 0.01 * reference, source: COULOMB });

async function sticks(tangent: number, duration: number): Promise<Check> {
  const late = (await track(block(Math.atan(tangent), duration))).filter(({ time }) => time > duration / 2);
  const value = Math.abs(last(late).x - late[0].x) / SIDE;
  return atMost({ quantity: `slope ${tangent}: creep over the side`, value, reference: 1e-9, source: COULOMB });
}

async function slides(tangent: number): Promise<Check> {
  const tilt = Math.atan(tangent);
  const late = (await track(block(tilt, 0.3))).filter(({ time }) => time > 0.1);
  const reference = GRAVITY * (Math.sin(tilt) - FRICTION * Math.cos(tilt));
  return withinOnePercent(`slope ${tangent}: acceleration [m/s²]`, rateOf(late, "speed"), reference);
}

async function spinsDown(): Promise<Check[]> {
  const spin = 100;
  const braking = (FRICTION * GRAVITY * MEAN_RADIUS * SIDE) / (SIDE ** 2 / 6);
  const samples = await track(block(0, (2 * spin) / braking, { spin: [0, 0, spin] }));
  const slowing = samples.filter((sample) => sample.spin < 0.8 * spin && sample.spin > 0.1 * spin);
  const left = Math.abs(last(samples).spin) / spin;
  return [
    withinOnePercent("spun block: deceleration [rad/s²]", -rateOf(slowing, "spin"), braking),
    atMost({ quantity: "spun block: share of the spin left", value: left, reference: 1e-6, source: COULOMB }),
  ];
}

async function landsFlat(folder: string): Promise<Check[]> {
  const orientation = fromAxisAngle(normalize([1, 2, 0.5]), 0.4);
  const dropped = block(0, 1, { position: [0, 0, 2 * SIDE], orientation: [...orientation] });
  const [grain] = (await simulate({ ...dropped, run: { until: "rest" } }, folder)).grains;
  const [x, y] = rotate(grain.orientation, [0, 0, 1]);
  const [value, reference, source] = [grain.position[2], HEIGHT / 2, "statics"];
  return [
    atMost({ quantity: "dropped block: tilt at rest [rad]", value: Math.hypot(x, y), reference: 1e-4, source }),
    near({ quantity: "dropped block: height at rest [m]", value, reference, tolerance: 0.002 * reference, source }),
  ];
}

export const friction: ValidationCase = {
  name: "friction",
  about: "A block with a friction of 0.5 sticks or slides on a slope, spins down on a floor, and lands on its face.",
  async run({ full, folder }) {
    const checks: Check[] = [];
    for (const tangent of full ? [0.1, 0.3, 0.45, 0.49] : [0.45]) checks.push(await sticks(tangent, full ? 5 : 0.4));
    for (const tangent of full ? [0.51, 0.55, 1, 3] : [0.55, 1]) checks.push(await slides(tangent));
    return [...checks, ...(await spinsDown()), ...(await landsFlat(folder))];
  },
};
