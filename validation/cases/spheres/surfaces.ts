import type { Scene } from "../../../src/index.js";
import type { Check, ValidationCase } from "../../case.js";
import { within } from "../support/claims.js";
import { last, slope } from "../support/figures.js";
import { follow } from "../support/follow.js";
import { ballMass, FLOOR, GRAVITY } from "../support/scenes.js";
import { sheetFile, square } from "../support/sheets.js";

const RADIUS = 0.001;
const STICKY = { young: 1e7, poisson: 0.25, surface_energy: 0.05 };
const BALL = { ball: { sphere: { radius: RADIUS } } };
const jkr = within(0.01, "Johnson, Kendall and Roberts 1971");

type Partner = "sphere" | "plane" | "mesh";
/** How long the sphere settles, how fast the pull then rises, and how long it lasts [s]. */
const [SETTLING, RISE, PULLING] = [0.006, 0.002, 0.018];

/** The sphere settles with no load. Its partner then draws back, at an acceleration that rises gently to give this pull. */
async function pulled(partner: Partner, file: string, pull: number): Promise<{ overlap: number; holds: boolean }> {
  const acceleration = pull / ballMass(2 * RADIUS);
  const z = `-${acceleration} * (t^2 / 2 - ${RISE} * t + ${RISE}^2 * (1 - exp(-t / ${RISE})))`;
  const motion = { formula: { z }, from: SETTLING };
  const grains: NonNullable<Scene["grains"]> = [{ position: [0, 0, 0.9999 * RADIUS] }];
  const scene: Scene = {
    materials: { sticky: STICKY },
    shapes: BALL,
    grains: partner === "sphere" ? [...grains, { position: [0, 0, -RADIUS], motion }] : grains,
    walls: partner === "sphere" ? [] : [{ ...(partner === "plane" ? FLOOR : { file }), motion }],
    run: { duration: SETTLING + PULLING },
  };
  const samples = await follow(scene, { time: SETTLING }, (engine) => ({
    overlap: RADIUS - engine.grains().position[2],
    holds: engine.measure().get("contacts") === 1,
  }));
  return { overlap: samples[1].overlap, holds: last(samples).holds };
}

async function adhesion(partner: Partner, folder: string, halvings: number): Promise<Check[]> {
  const file = sheetFile(folder, "floor", square(20 * RADIUS, 2));
  const radius = partner === "sphere" ? RADIUS / 2 : RADIUS;
  const work = 2 * STICKY.surface_energy;
  const modulus = STICKY.young / (2 * (1 - STICKY.poisson ** 2));
  const contactRadius = Math.cbrt((4.5 * Math.PI * work * radius ** 2) / modulus);
  const pullOff = 1.5 * Math.PI * work * radius;
  // If the true force is outside this bracket, its middle ends up over 1% away.
  let [held, broken] = [0.97 * pullOff, 1.04 * pullOff];
  for (let round = 0; round < halvings; round++) {
    const pull = (held + broken) / 2;
    if ((await pulled(partner, file, pull)).holds) held = pull;
    else broken = pull;
  }
  const { overlap } = await pulled(partner, file, held);
  return [
    jkr(`on a ${partner}: overlap without load [m]`, overlap, contactRadius ** 2 / (3 * radius)),
    jkr(`on a ${partner}: pull-off force [N]`, (held + broken) / 2, pullOff),
  ];
}

export const cohesion: ValidationCase = {
  name: "cohesion",
  about: "A sticky sphere settles on a sphere, a plane and a mesh, and is pulled off them.",
  async run({ full, folder }) {
    const checks: Check[] = [];
    for (const partner of ["sphere", "plane", "mesh"] as const)
      checks.push(...(await adhesion(partner, folder, full ? 8 : 3)));
    return checks;
  },
};

async function rollsOut(law: "hertz-mindlin" | "linear", rolling: number): Promise<Check[]> {
  const speed = 0.05;
  // The torque μr m g R slows a rolling ball, whose inertia about the contact is (7/5) m R².
  const deceleration = (5 / 7) * rolling * GRAVITY;
  const stop = speed / deceleration;
  const scene: Scene = {
    gravity: [0, 0, -GRAVITY],
    materials: { only: { rolling_friction: rolling } },
    shapes: BALL,
    grains: [{ position: [0, 0, RADIUS], velocity: [speed, 0, 0], spin: [0, speed / RADIUS, 0] }],
    walls: [FLOOR],
    contact: { law },
    run: { duration: 1.5 * stop },
  };
  const samples = await follow(scene, { time: stop / 40 }, (engine) => ({ time: engine.time, ...engine.grains() }));
  const moving = samples.filter(({ time }) => time > 0.2 * stop && time < 0.9 * stop);
  const measured = -slope(
    moving.map(({ time }) => time),
    moving.map(({ velocity }) => velocity[0]),
  );
  const claim = within(0.01, "a constant torque on a rolling ball");
  return [
    claim(`${law}, ${rolling}: deceleration [m/s²]`, measured, deceleration),
    claim(`${law}, ${rolling}: where it rests [m]`, last(samples).position[0], (speed * stop) / 2),
  ];
}

export const rolling: ValidationCase = {
  name: "rolling",
  about: "Rolling friction brings a ball to rest on a floor.",
  async run({ full }) {
    const checks: Check[] = [];
    for (const law of ["hertz-mindlin", "linear"] as const) {
      for (const coefficient of full ? [0.01, 0.05, 0.2] : [0.05]) checks.push(...(await rollsOut(law, coefficient)));
    }
    return checks;
  },
};
