import { vectorAt } from "../../../src/compute/vector.js";
import type { Scene } from "../../../src/index.js";
import type { Check, ValidationCase } from "../../case.js";
import { within } from "../support/claims.js";
import { greatest, last } from "../support/figures.js";
import { follow } from "../support/follow.js";
import { FLOOR } from "../support/scenes.js";

const MATERIALS = {
  glass: { young: 4.8e10, poisson: 0.2, density: 2800 },
  limestone: { young: 2e10, poisson: 0.25, density: 2500 },
  "aluminium alloy": { young: 7e10, poisson: 0.3, density: 2699 },
  "magnesium alloy": { young: 4e10, poisson: 0.35, density: 1800 },
  "aluminium oxide": { young: 3.8e11, poisson: 0.23, density: 4000 },
  "cast iron": { young: 1e11, poisson: 0.25, density: 7000 },
  "second aluminium alloy": { young: 7e10, poisson: 0.33, density: 2700 },
};
type Name = keyof typeof MATERIALS;
/** The greatest overlap [m], the greatest force [N] and the duration [s], by Hertz's theory. */
const ELASTIC: { test: number; name: Name; expected: number[] }[] = [
  { test: 1, name: "glass", expected: [274.11e-6, 10697, 40.34e-6] },
  { test: 1, name: "limestone", expected: [368.3e-6, 7108, 54.2e-6] },
  { test: 2, name: "aluminium alloy", expected: [49.72e-6, 11370, 731.7e-6] },
  { test: 2, name: "magnesium alloy", expected: [52.12e-6, 7233, 767.1e-6] },
];
/** Of tests 3 and 4. */
const [RADIUS, SPEED] = [0.0025, 3.9];
const claim = within(0.01, "Chung and Ooi 2011");

/** A run by `steps` takes the program's longest step. */
function sceneOf(name: Name, surface: object, radius: number, grains: NonNullable<Scene["grains"]>): Scene {
  return {
    materials: { [name.replaceAll(" ", "_")]: { ...MATERIALS[name], ...surface } },
    shapes: { ball: { sphere: { radius } } },
    grains,
    walls: grains.length === 1 ? [{ ...FLOOR, rigid: true }] : [],
    contact: { law: "hertz-mindlin" },
    run: { steps: 200 },
  };
}

async function elasticImpact({ test, name, expected }: (typeof ELASTIC)[number]): Promise<Check[]> {
  const [radius, speed] = test === 1 ? [0.01, 10] : [0.1, 0.2];
  const sides = test === 1 ? [1, -1] : [1];
  const grains = sides.map((side): NonNullable<Scene["grains"]>[number] => ({
    position: [0, 0, side * (radius + 2e-5)],
    velocity: [0, 0, -side * speed],
  }));
  const scene = sceneOf(name, { restitution: 1, friction: test === 1 ? 0.35 : 0 }, radius, grains);
  const samples = await follow(scene, { steps: 1 }, (engine) => {
    const { position, force } = engine.grains();
    return { time: engine.time, overlap: sides.length * (radius - position[2]), force: force[2] };
  });
  const crossings = samples.slice(1).flatMap(({ time, overlap }, index) => {
    const before = samples[index];
    const share = overlap / (overlap - before.overlap);
    return overlap > 0 !== before.overlap > 0 ? [time - share * (time - before.time)] : [];
  });
  return [
    claim(`test ${test}, ${name}: greatest overlap [m]`, greatest(samples.map(({ overlap }) => overlap)), expected[0]),
    claim(`test ${test}, ${name}: greatest force [N]`, greatest(samples.map(({ force }) => force)), expected[1]),
    claim(`test ${test}, ${name}: duration [s]`, crossings[1] - crossings[0], expected[2]),
  ];
}

/** The motion after striking a rigid plane at this angle from its normal. */
async function strike(name: Name, surface: object, angle: number) {
  const velocity = [SPEED * Math.sin(angle), 0, -SPEED * Math.cos(angle)] as const;
  const scene = sceneOf(name, surface, RADIUS, [{ position: [0, 0, RADIUS + 1e-6], velocity }]);
  const { velocity: after, spin } = last(await follow(scene, {}, (engine) => engine.grains()));
  return { velocity: vectorAt(after, 0), spin: spin[1] };
}

async function dampedImpact(name: Name, restitution: number): Promise<Check> {
  const { velocity } = await strike(name, { restitution, friction: 0 }, 0);
  return claim(`test 3, ${name}: restitution`, velocity[2] / SPEED, restitution);
}

/** Steep enough for the sphere to slide throughout. */
async function obliqueImpact(name: Name, degrees: number): Promise<Check[]> {
  const [friction, restitution, angle] = [0.092, 0.98, (degrees * Math.PI) / 180];
  const { velocity, spin } = await strike(name, { restitution, friction }, angle);
  const drag = friction * (1 + restitution) * SPEED * Math.cos(angle);
  return [
    claim(`test 4, ${name}, ${degrees}°: sideways speed [m/s]`, velocity[0], SPEED * Math.sin(angle) - drag),
    claim(`test 4, ${name}, ${degrees}°: spin [rad/s]`, spin, (2.5 * drag) / RADIUS),
  ];
}

export const chungOoi: ValidationCase = {
  name: "chung-ooi",
  about: "Spheres strike each other and a rigid plane, head on and obliquely: the tests 1 to 4 of Chung and Ooi.",
  async run({ full }) {
    const checks: Check[] = [];
    for (const impact of ELASTIC) checks.push(...(await elasticImpact(impact)));
    for (const name of ["aluminium oxide", "cast iron"] as const) {
      for (const asked of full ? [0.2, 0.4, 0.6, 0.8, 1] : [0.2, 0.8]) checks.push(await dampedImpact(name, asked));
    }
    for (const name of ["aluminium oxide", "second aluminium alloy"] as const) {
      for (const degrees of full ? [35, 45, 60, 75, 85] : [45, 75])
        checks.push(...(await obliqueImpact(name, degrees)));
    }
    return checks;
  },
};
