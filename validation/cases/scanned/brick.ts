import { conjugate, quaternionAt, rotate } from "../../../src/compute/quaternion.js";
import { distance, dot, norm, type Vec3, vectorAt } from "../../../src/compute/vector.js";
import type { Scene } from "../../../src/index.js";
import { atMost, type Check, near, type ValidationCase } from "../../case.js";
import { greatest, last, slope } from "../support/figures.js";
import { follow } from "../support/follow.js";

/** Of a 3 × 2 × 1 brick, in units of its mass over 12. */
const MOMENTS: Vec3 = [2 * 2 + 1, 3 * 3 + 1, 3 * 3 + 2 * 2];
const AXES = ["long", "middle", "short"];
const MIDDLE = 1;
/** The spin about the other axes, in rad/s beside 1 about the main one. */
const WOBBLE = 0.01;
const EULER = "Euler's equations";

const momentumOf = ([x, y, z]: Vec3): Vec3 => [MOMENTS[0] * x, MOMENTS[1] * y, MOMENTS[2] * z];

/** The complete elliptic integral K of the parameter k², by the arithmetic-geometric mean. */
function ellipticK(parameter: number): number {
  let [a, b] = [1, Math.sqrt(1 - parameter)];
  while (a - b > 1e-14) [a, b] = [(a + b) / 2, Math.sqrt(a * b)];
  return Math.PI / (2 * a);
}

/** Half the period of the spin in the body's frame (Landau and Lifshitz, Mechanics, section 37). */
function flipTime(spin: Vec3): number {
  const twiceEnergy = dot(spin, momentumOf(spin));
  const squared = norm(momentumOf(spin)) ** 2;
  const [a, b, c] = squared > twiceEnergy * MOMENTS[MIDDLE] ? MOMENTS : MOMENTS.toReversed();
  const pace = (c - b) * (squared - twiceEnergy * a);
  return (2 * ellipticK(((b - a) * (twiceEnergy * c - squared)) / pace)) / Math.sqrt(pace / (a * b * c));
}

async function spinAbout(axis: number, turns: number): Promise<Check[]> {
  const spin: [number, number, number] = [WOBBLE, WOBBLE, WOBBLE];
  spin[axis] = 1;
  const scene: Scene = {
    shapes: { brick: { box: { size: [3, 2, 1] } } },
    grains: [{ spin }],
    run: { duration: 2 * Math.PI * turns },
  };
  const samples = await follow(scene, { steps: 50 }, (engine) => {
    const grains = engine.grains();
    const orientation = quaternionAt(grains.orientation, 0);
    const own = rotate(conjugate(orientation), vectorAt(grains.spin, 0));
    const momentum = rotate(orientation, momentumOf(own));
    return { time: engine.time, along: own[axis], energy: dot(own, momentumOf(own)), momentum };
  });
  const [start] = samples;
  const times = samples.map(({ time }) => time);
  const errors = samples.map(({ energy }) => energy / start.energy - 1);
  const strays = samples.map(({ momentum }) => distance(momentum, start.momentum) / norm(start.momentum));
  const flips = times.filter((_, i) => i > 0 && samples[i].along * samples[i - 1].along < 0);

  const name = `${AXES[axis]} axis`;
  const bounded = (quantity: string, value: number, reference: number): Check =>
    atMost({ quantity: `${name}: ${quantity}`, value, reference, source: EULER });
  const checks = [
    bounded("greatest relative error in energy", greatest(errors.map(Math.abs)), 1e-4),
    bounded("its trend over the run", Math.abs(slope(times, errors)) * last(times), 1e-6),
    bounded("greatest relative error in angular momentum", greatest(strays), 1e-10),
  ];
  if (axis !== MIDDLE) return [...checks, bounded("flips", flips.length, 0)];
  const reference = flipTime(spin);
  const value = (last(flips) - flips[0]) / (flips.length - 1);
  const quantity = `${name}: time between flips [s]`;
  return [...checks, near({ quantity, value, reference, tolerance: 0.01 * reference, source: "Jacobi's solution" })];
}

export const brick: ValidationCase = {
  name: "brick",
  about: "A 1 × 2 × 3 brick spins freely for 1,000 turns (10,000 in full), nearly about each of its axes.",
  async run({ full }) {
    const checks: Check[] = [];
    for (const axis of AXES.keys()) checks.push(...(await spinAbout(axis, full ? 10_000 : 1000)));
    return checks;
  },
};
