import { Random } from "../../../src/compute/random.js";
import type { Scene } from "../../../src/index.js";
import type { SoftEngine } from "../../../src/soft/engine.js";
import { Grip, Kind } from "../../../src/soft/generated/kernels.js";
import { norm } from "../../../src/sparse/vectors.js";
import { atLeast, atMost, type ValidationCase } from "../../case.js";
import { greatest, last } from "../support/figures.js";
import { FLOOR, followSoft } from "./inspect.js";

const RUBBER = { density: 1000, young: 3e4, poisson: 0.45, friction: 0.3 };
const SHAPES: Scene["shapes"] = { disc: { disc: { radius: 0.01 } }, stone: { random_polygon: { variants: 3 } } };

const KINDS = [
  ...["Soft", "Polygon", "Disc", "Plane"].map((master) => `Soft on ${master}`),
  "Polygon on Soft",
  "Disc on Soft",
  "stuck",
  "sliding",
  "across the seam",
];

/** Grains of every kind tumble on a floor, and across a periodic seam. */
export function jumble(steps: number): Scene {
  const region = { box: { min: [0, 0] as const, max: [0.065, 0.15] as const } };
  return {
    dimensions: 2,
    gravity: [2, -9.81],
    periodic: { x: [0, 0.065] },
    materials: { rubber: RUBBER },
    shapes: SHAPES,
    grains: [
      { shape: ["disc", "stone"], count: 8, size: 0.018, region, soft: { nodes: 30 } },
      { shape: ["disc", "stone"], count: 6, size: 0.016, region },
    ],
    walls: [FLOOR],
    run: { steps, step: 1e-3 },
  };
}

/** Against central differences along a random move of all the handles. Returns the error and what was touching. */
function tangentError({ system, stepper }: SoftEngine, random: Random): { error: number; kinds: string[] } {
  const { kernels, tables, world, members } = system;
  const { contacts } = stepper.scheme;
  const touching = [...contacts].filter(({ push }) => push > 0);
  const start = tables.places.slice();
  const direction = tables.moves.map(() => random.uniform(-1, 1));
  contacts.keep();
  for (const contact of contacts) if (contact.push === 0) contact.grip = Grip.Open;
  // So soft a penalty that the turning of normals counts as much as it does.
  for (const contact of touching) {
    contact.give = members[contact.master].rim.spacing / contact.push;
    contact.pushMultiplier = contact.push + contact.gap / contact.give;
    contact.rubMultiplier = contact.rub + contact.slip / contact.give;
  }
  const live = [...contacts].map(({ isLive }) => isLive);
  tables.moves.set(direction);
  tables.loads.fill(0);
  for (let index = 0; index < world.contactCount; index++)
    if (live[index]) kernels.addContactChange(index, world.moves, world.loads);
  const tangent = tables.loads.slice();

  const pushesAt = (distance: number): Float64Array => {
    tables.places.set(start);
    for (const { body, first } of members)
      for (let at = 0; at < 2 * body.handleCount; at++)
        tables.places[first + at] += distance * direction[2 * body.firstHandle + at];
    system.forBodies("surveyBodies");
    system.linearise();
    tables.moves.fill(0);
    kernels.followMoves(world.loads);
    for (const contact of touching) contact.set({ push: contact.trialPush, rub: contact.trialRub });
    kernels.sumPushes();
    return tables.pushes.slice();
  };
  const distance = 1e-9;
  const [ahead, behind] = [pushesAt(distance), pushesAt(-distance)];
  const error = norm(tangent.map((value, at) => value - (ahead[at] - behind[at]) / (2 * distance))) / norm(tangent);
  pushesAt(0);
  contacts.goBack();
  const nameOf = (index: number): string => Object.keys(Kind)[members[index].kind];
  const kinds = touching.flatMap(({ slave, master, grip, imageA }) => [
    `${nameOf(slave)} on ${nameOf(master)}`,
    grip === Grip.Stuck ? "stuck" : "sliding",
    ...(imageA === 0 ? [] : ["across the seam"]),
  ]);
  return { error: touching.length > 0 ? error : 0, kinds };
}

/** Two discs are pressed together askew, in steps so long that the first guess is poor. */
const squeeze = (friction: number): Scene => ({
  dimensions: 2,
  materials: { rubber: { ...RUBBER, friction, damping_time: 0 } },
  shapes: SHAPES,
  grains: [
    { shape: "disc", position: [0, 0.01], soft: { nodes: 40 } },
    { shape: "disc", position: [0.003, 0.03], angle: 0.3, soft: { nodes: 40 } },
  ],
  walls: [FLOOR, { plane: { point: [0, 0.04], normal: [0, -1] }, motion: { formula: { y: "-8 * t^2" } } }],
  solver: { factors: "fresh" },
  run: { steps: 7, step: 3e-3 },
});

/** The least p in e′ = eᵖ, for the corrections e of the last substep over the nodes' spacing, down to rounding. */
async function orderOf(scene: Scene): Promise<{ order: number; contacts: number }> {
  const looks = await followSoft(scene, { steps: 1 }, ({ stepper, system }) => {
    stepper.scheme.newton.strictness = 1e-12;
    const { spacing } = system.grains[0].rim;
    return {
      corrections: stepper.scheme.newton.corrections.map((correction) => correction / spacing),
      contacts: system.world.unknownCount,
    };
  });
  const { corrections, contacts } = last(looks);
  const logarithms = corrections.filter((correction) => correction > 1e-13).map(Math.log);
  const orders = logarithms.slice(1).map((next, nth) => next / logarithms[nth]);
  return { order: orders.length > 1 ? Math.min(...orders) : Number.NaN, contacts };
}

export const softNewton: ValidationCase = {
  name: "soft-newton",
  about: "The contacts' tangent agrees with finite differences, and Newton's method converges quadratically with it.",
  async run({ full }) {
    const random = new Random(1);
    const looks = await followSoft(jumble(full ? 600 : 260), { steps: 20 }, (engine) => tangentError(engine, random));
    const kinds = new Set(looks.flatMap((look) => look.kinds));
    const checks = [
      atMost({
        quantity: "tangent against central differences",
        value: greatest(looks.map(({ error }) => error)),
        reference: 1e-5,
        source: "their own error",
      }),
      atLeast({
        quantity: "kinds of a soft grain's contact, and of grip, among them",
        value: KINDS.filter((kind) => kinds.has(kind)).length,
        reference: KINDS.length,
        source: "all of them",
      }),
    ];
    for (const friction of [0, 0.5]) {
      const { order, contacts } = await orderOf(squeeze(friction));
      checks.push(
        atLeast({
          quantity: `friction ${friction}: contact forces solved for`,
          value: contacts,
          reference: 5,
          source: "contacts must be active",
        }),
        atLeast({
          quantity: `friction ${friction}: order of convergence`,
          value: order,
          reference: 1.7,
          source: "2 for Newton's method",
        }),
      );
    }
    return checks;
  },
};
