import { fromAxisAngle, rotate } from "../../../src/compute/quaternion.js";
import { distance, norm, normalize, type Vec3, vectorAt } from "../../../src/compute/vector.js";
import type { Scene } from "../../../src/index.js";
import { atMost, type Check, type ValidationCase } from "../../case.js";
import { exactly, within } from "../support/claims.js";
import { greatest, last } from "../support/figures.js";
import { follow } from "../support/follow.js";
import { ballMass, FLOOR, GRAVITY } from "../support/scenes.js";
import { grid, sheetFile, square } from "../support/sheets.js";

const SIZE = 0.01;
const WIDTH = 0.2;
const TILT = fromAxisAngle(normalize([1, 2, 0]), 0.4);
const BALL = { sphere: { radius: SIZE / 2 } };
const BOX = { box: { size: [0.012, 0.01, 0.008] } } as const;
const STONE = { random: { seed: 1, size: SIZE }, vertices: 60 };
type Law = NonNullable<Scene["contact"]>["law"];
interface Trial {
  name: string;
  shape: NonNullable<Scene["shapes"]>[string];
  law: Law;
  tilted?: boolean;
}
const TRIALS: Trial[] = [
  { name: "sphere", shape: BALL, law: "hertz-mindlin" },
  { name: "sphere", shape: BALL, law: "linear" },
  ...(["overlap-volume", "facet-pressure"] as const).flatMap((law) => [
    { name: "flat box", shape: BOX, law },
    { name: "tilted box", shape: BOX, law, tilted: true },
    { name: "stone", shape: STONE, law },
  ]),
];
/** Inside a triangle of both meshes, on an edge of both, just beside it, and on a vertex of the finer. */
const SPOTS = [
  [0.013, -0.067],
  [-0.05, -0.05],
  [0.05, 0.05002],
  [0, 0],
];

/** For a grain thrown at each spot, the greatest force and the velocity of rebound. */
async function throwAt(wall: NonNullable<Scene["walls"]>[number], { shape, law, tilted }: Trial) {
  const scene: Scene = {
    shapes: { grain: shape },
    grains: SPOTS.map(([x, y]) => ({
      position: [x, y, 0.8 * SIZE],
      velocity: [0.02, 0.02, -0.5],
      ...(tilted ? { orientation: [...TILT] } : {}),
    })),
    walls: [wall],
    contact: { law },
    run: { duration: 0.012, step: 1e-5 },
  };
  const samples = await follow(scene, { steps: 2 }, (engine) => engine.grains());
  return SPOTS.map((_, row) => ({
    force: greatest(samples.map(({ force }) => norm(vectorAt(force, row)))),
    velocity: vectorAt(last(samples).velocity, row),
  }));
}

async function againstPlane(trial: Trial, files: string[]): Promise<Check[]> {
  const expected = await throwAt(FLOOR, trial);
  const [forces, rebounds]: number[][] = [[], []];
  for (const file of files) {
    for (const [spot, { force, velocity }] of (await throwAt({ file }, trial)).entries()) {
      forces.push(Math.abs(force / expected[spot].force - 1));
      rebounds.push(distance(velocity, expected[spot].velocity) / norm(expected[spot].velocity));
    }
  }
  const claim = (what: string, errors: number[]): Check =>
    atMost({
      quantity: `${trial.name}, ${trial.law}: ${what} [%]`,
      value: 100 * greatest(errors),
      reference: 0.1,
      source: "a plane",
    });
  return [claim("force", forces), claim("rebound", rebounds)];
}

/** A smooth sphere rests in a groove whose sides rise at this angle, and which is turned about the vertical. */
async function groove(folder: string, degrees: number): Promise<Check[]> {
  const angle = (degrees * Math.PI) / 180;
  const turn = fromAxisAngle([0, 0, 1], 0.3);
  const side = (x: number, y: number): Vec3 => rotate(turn, [x, y, Math.abs(x) * Math.tan(angle)]);
  const scene: Scene = {
    gravity: [0, 0, -GRAVITY],
    materials: { smooth: { friction: 0 } },
    shapes: { ball: BALL },
    grains: [{ position: [0, 0, SIZE / 2 / Math.cos(angle)] }],
    walls: [{ file: sheetFile(folder, "groove", grid([-0.02, 0, 0.02], [-0.02, 0, 0.02], side)) }],
    // In a steep groove the ball's bobbing is slow and lightly damped.
    run: { duration: 0.3 },
  };
  const end = last(
    await follow(scene, {}, (engine) => ({ ...engine.grains(), contacts: engine.measure().get("contacts") })),
  );
  const push = (ballMass(SIZE) * GRAVITY) / (2 * Math.cos(angle));
  const modulus = 1e7 / (2 * (1 - 0.25 ** 2));
  const overlap = (push / ((4 / 3) * modulus * Math.sqrt(SIZE / 2))) ** (2 / 3);
  return [
    exactly(`groove of ${degrees}°: contacts`, end.contacts ?? 0, 2),
    within(0.001, "Hertz 1882")(
      `groove of ${degrees}°: overlap [m]`,
      SIZE / 2 - end.position[2] * Math.cos(angle),
      overlap,
    ),
  ];
}

export const meshWalls: ValidationCase = {
  name: "mesh-walls",
  about: "Floors of 2 and 200 triangles act as a plane does, also on their edges and vertices. A groove touches twice.",
  async run({ full, folder }) {
    const files = [1, 10].map((cells) => sheetFile(folder, `floor${cells}`, square(WIDTH, cells)));
    const checks: Check[] = [];
    for (const trial of TRIALS) checks.push(...(await againstPlane(trial, files)));
    for (const degrees of full ? [5, 15, 30, 45, 70] : [30]) checks.push(...(await groove(folder, degrees)));
    return checks;
  },
};
