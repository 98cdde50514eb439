import { add, distance, norm, normalize, type Vec3, vectorAt } from "../../../src/compute/vector.js";
import type { Scene } from "../../../src/index.js";
import { atLeast, atMost, type Check, type ValidationCase } from "../../case.js";
import { simulate } from "../../simulate.js";
import { exactly, within } from "../support/claims.js";
import { greatest, last, slope } from "../support/figures.js";
import { follow } from "../support/follow.js";
import { ballMass, DENSITY, FLOOR, GRAVITY } from "../support/scenes.js";
import { sheetFile, square } from "../support/sheets.js";

const SIZE = 0.01;
const BALL = { ball: { sphere: { radius: SIZE / 2 } } };
const BLOCK = { block: { box: { size: [2 * SIZE, 2 * SIZE, SIZE] } } } satisfies Scene["shapes"];
const RESTING = { gravity: [0, 0, -GRAVITY], grains: [{ position: [0, 0, SIZE / 2] }] } satisfies Partial<Scene>;
const mechanics = within(0.01, "rigid-body mechanics");
type Wall = NonNullable<Scene["walls"]>[number];

/** A ball keeps its angular momentum about the contact, and so ends at 2/7 of the belt's speed. */
async function belt(kind: string, floor: Wall): Promise<Check[]> {
  const speed = 0.2;
  const speeds = async (shapes: Scene["shapes"]): Promise<number[]> => {
    const walls = [{ ...floor, motion: { belt: [speed, 0, 0], from: 0.05 } } as const];
    return follow(
      { ...RESTING, shapes, walls, run: { duration: 0.15 } },
      { time: 0.01 },
      (engine) => engine.grains().velocity[0],
    );
  };
  const [ball, block] = [await speeds(BALL), await speeds(BLOCK)];
  return [
    mechanics(`${kind} belt: a ball's speed [m/s]`, last(ball), (2 / 7) * speed),
    mechanics(`${kind} belt: a block's speed after 30 ms [m/s]`, block[8], 0.5 * GRAVITY * 0.03),
    mechanics(`${kind} belt: a block's last speed [m/s]`, last(block), speed),
  ];
}

/** The floor starts from its lowest point, at rest. A ball leaves it where it falls at g. */
async function vibration(peak: number): Promise<Check> {
  const rate = 2 * Math.PI * 5;
  const amplitude = (peak * GRAVITY) / rate ** 2;
  const motion = { formula: { z: `${amplitude} * (1 - cos(${rate} * t))` }, from: 0.02 };
  const scene: Scene = {
    ...RESTING,
    materials: { hard: { young: 1e9 } },
    shapes: BALL,
    walls: [{ ...FLOOR, motion }],
    run: { duration: 0.2 },
  };
  const samples = await follow(scene, { time: 5e-4 }, (engine) => ({
    height: engine.grains().position[2] - SIZE / 2,
    isFree: engine.time > 0.02 && engine.measure().get("contacts") === 0,
  }));
  if (peak < 1)
    return exactly(`floor at ${peak} g: looks at a ball in flight`, samples.filter(({ isFree }) => isFree).length, 0);
  const apex = amplitude * (1 + 1 / peak) + ((amplitude * rate) ** 2 * (1 - peak ** -2)) / (2 * GRAVITY);
  return mechanics(`floor at ${peak} g: height of the throw [m]`, greatest(samples.map(({ height }) => height)), apex);
}

async function reaction(kind: string, floor: Wall, folder: string): Promise<Check[]> {
  const scene: Scene = {
    gravity: RESTING.gravity,
    shapes: { ...BALL, ...BLOCK },
    grains: [
      { shape: "ball", position: [0.03, 0.01, SIZE / 2] },
      { shape: "block", position: [-0.02, 0.04, SIZE / 2] },
    ],
    walls: [{ ...floor, name: "floor", pivot: [0.01, -0.01, 0] }],
    run: { duration: 0.1 },
  };
  const { series } = await simulate(scene, folder, { threads: 1 });
  const [ball, block] = [ballMass(SIZE) * GRAVITY, 4 * SIZE ** 3 * DENSITY * GRAVITY];
  const statics = within(0.001, "statics");
  return [
    statics(`${kind} floor: force [N]`, last(series.floor_fz), -ball - block),
    statics(`${kind} floor: torque about x [N m]`, last(series.floor_tx), -0.02 * ball - 0.05 * block),
    statics(`${kind} floor: torque about y [N m]`, last(series.floor_ty), 0.02 * ball - 0.03 * block),
  ];
}

async function inlet(folder: string, over: number): Promise<Check[]> {
  const rate = 1;
  const region = { cylinder: { from: [0, 0, 0.05], to: [0, 0, 0.1], radius: 0.04 } } as const;
  const scene: Scene = {
    gravity: RESTING.gravity,
    shapes: BALL,
    grains: [{ rate, start: 0.05, over, region, size: { uniform: [0.6 * SIZE, 1.2 * SIZE] }, velocity: [0, 0, -1] }],
    outlets: [{ name: "out", below: 0 }],
    run: { duration: over + 0.2 },
    output: { every: 0.01 },
  };
  const { series, summary } = await simulate(scene, folder, { threads: 1 });
  const isSteady = (_: number, row: number): boolean => series.time[row] > 0.15 && series.time[row] < over + 0.05;
  const asked = within(0.01, "the rate asked for");
  return [
    asked(
      "inlet: rate at the outlet [kg/s]",
      slope(series.time.filter(isSteady), series.out_mass.filter(isSteady)),
      rate,
    ),
    exactly("inlet: grains left", summary.grains, 0),
  ];
}

export const machinery: ValidationCase = {
  name: "machinery",
  about: "Belts, a vibrating floor, the loads on a wall and an inlet, against closed forms.",
  async run({ full, folder }) {
    const mesh = { file: sheetFile(folder, "floor", square(0.2, 10)) };
    const checks: Check[] = [];
    for (const [kind, floor] of [
      ["plane", FLOOR],
      ["mesh", mesh],
    ] as const) {
      checks.push(...(await belt(kind, floor)), ...(await reaction(kind, floor, folder)));
    }
    for (const peak of full ? [0.5, 0.95, 1.2, 2] : [0.95, 2]) checks.push(await vibration(peak));
    return [...checks, ...(await inlet(folder, full ? 5 : 1))];
  },
};

const PERIOD = 0.08;
const SPAN = [-0.01, PERIOD - 0.01] as const;
const ALL_ROUND = { x: SPAN, y: SPAN, z: SPAN };
const OCTAHEDRON = { solid: { octahedron: { edge: SIZE } } };

/** The velocities after two grains meet at this point, head on along this direction. */
async function meeting(shapes: Scene["shapes"], point: Vec3, way: Vec3): Promise<Float64Array> {
  const grains = [1, -1].map((side): NonNullable<Scene["grains"]>[number] => {
    const along = (axis: number): number => (side * way[axis]) / norm(way);
    const place = (axis: number): number =>
      SPAN[0] + ((point[axis] + 0.8123 * SIZE * along(axis) - SPAN[0] + PERIOD) % PERIOD);
    return {
      position: [place(0), place(1), place(2)],
      velocity: [-along(0), -along(1), -along(2)],
      orientation: "random",
    };
  });
  const scene: Scene = { shapes, grains, periodic: ALL_ROUND, run: { duration: 0.008, step: 1e-5 } };
  return last(await follow(scene, {}, (engine) => engine.grains().velocity));
}

async function acrossBoundaries(name: string, shapes: Scene["shapes"]): Promise<Check[]> {
  const ways: Vec3[] = [
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
    [0, 1, -1],
    [1, -1, 1],
  ];
  const [errors, changes]: number[][] = [[], []];
  for (const way of ways) {
    const inside = vectorAt(await meeting(shapes, [0.02, 0.02, 0.02], way), 0);
    const across = vectorAt(await meeting(shapes, [SPAN[0], SPAN[0], SPAN[0]], way), 0);
    errors.push(distance(inside, across));
    changes.push(norm(add(across, normalize(way))));
  }
  return [
    atLeast({
      quantity: `${name}: least change of velocity [m/s]`,
      value: Math.min(...changes),
      reference: 0.3,
      source: "they must meet",
    }),
    atMost({
      quantity: `${name}: across a boundary, off by [m/s]`,
      value: greatest(errors),
      reference: 1e-6,
      source: "the same impact inside",
    }),
  ];
}

async function momentum(duration: number): Promise<Check> {
  const region = { box: { min: [SPAN[0], SPAN[0], SPAN[0]], max: [SPAN[1], SPAN[1], SPAN[1]] } } as const;
  const scene: Scene = {
    materials: { only: { young: 1e6, restitution: 0.9 } },
    shapes: { ...BALL, ...OCTAHEDRON },
    grains: [
      { shape: ["ball", "solid"], count: 30, region, velocity: [0.5, 0.2, -0.1] },
      { shape: "ball", count: 30, region, velocity: [-0.3, 0.4, 0.5] },
    ],
    periodic: ALL_ROUND,
    run: { duration },
  };
  const [start, end] = await follow(scene, {}, (engine) => {
    const { size, velocity } = engine.grains();
    const along = (axis: number): number =>
      size.reduce((sum, own, row) => sum + ballMass(own) * velocity[3 * row + axis], 0);
    return [along(0), along(1), along(2)] as const;
  });
  return atMost({
    quantity: "change of momentum, as a share",
    value: distance(start, end) / norm(start),
    reference: 1e-10,
    source: "conservation",
  });
}

/** A grain slides, and then rolls or stops, across the end of a floor that just spans the period. */
async function overTheSeam(name: string, shapes: Scene["shapes"], file: string): Promise<Check> {
  const span = [-PERIOD / 2, PERIOD / 2] as const;
  const velocities = (wall: Wall): Promise<Vec3[]> => {
    const grains: NonNullable<Scene["grains"]> = [{ position: [0.02, 0.015, SIZE / 2], velocity: [0.7, 0.6, 0] }];
    const scene: Scene = {
      ...RESTING,
      shapes,
      grains,
      walls: [wall],
      periodic: { x: span, y: span },
      run: { duration: 0.15, step: 2e-5 },
    };
    return follow(scene, { time: 0.002 }, (engine) => vectorAt(engine.grains().velocity, 0));
  };
  const [onPlane, onMesh] = [await velocities(FLOOR), await velocities({ file })];
  const value = greatest(onMesh.map((velocity, row) => distance(velocity, onPlane[row])));
  return atMost({
    quantity: `${name} over a mesh floor's ends: off by [m/s]`,
    value,
    reference: 1e-3,
    source: "a plane",
  });
}

export const periodic: ValidationCase = {
  name: "periodic",
  about: "Grains meet across periodic boundaries as they do inside, keep their momentum, and feel no seam in a floor.",
  async run({ full, folder }) {
    const file = sheetFile(folder, "floor", square(PERIOD, 3));
    return [
      ...(await acrossBoundaries("spheres", BALL)),
      ...(await acrossBoundaries("octahedra", OCTAHEDRON)),
      await momentum(full ? 2 : 0.1),
      await overTheSeam("a ball", BALL, file),
      await overTheSeam("a block", BLOCK, file),
    ];
  },
};
