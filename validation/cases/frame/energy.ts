// The two sides of each identity are summed here, from the grains' places and forces, and not by the procedure.
import { type Mat3, matrixOf, product, scaled, sizeOf, sumOf, transposed } from "../../../src/compute/matrix.js";
import { cross, dot, norm, scale, subtract, type Vec3, vectorAt } from "../../../src/compute/vector.js";
import type { Engine } from "../../../src/engine/engine.js";
import { findOutline, type Outline, ringOf } from "../../../src/rigid/frame/outline.js";
import { loadScene } from "../../../src/scene/load.js";
import { atMost, type Check, type ValidationCase } from "../../case.js";
import { mean } from "../support/figures.js";
import {
  BOUNDARIES,
  type Deform,
  LAYER_BOUNDARY,
  LETTERS,
  PAPER,
  randomPacking,
  STIFFNESS,
  simpleShear,
  TOLERANCE,
} from "./scenes.js";

/** So high that the sample bears a load under T too. */
const PRESSURE = 0.03 * STIFFNESS;
/** The inner grains' and the frame's, each within the tolerance. */
const BOTH_RESIDUALS = 2 * TOLERANCE;

const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);
const dyads = (lefts: Vec3[], rights: Vec3[]): Mat3 =>
  matrixOf((row, column) => sum(lefts.map((left, nth) => left[row] * rights[nth][column])));

function toMilestone(engine: Engine): void {
  const { milestones } = engine;
  while (engine.milestones === milestones) engine.advance({ time: Infinity, steps: Infinity });
}

function stateOf(engine: Engine, ring: number[]) {
  const [row, grains, contacts] = [engine.measure(), engine.grains(), engine.contacts()];
  const tensor = (name: string): Mat3 => matrixOf((i, j) => row.get(`${name}_${"xyz"[i]}${"xyz"[j]}`) ?? 0);
  const forces = Array.from(contacts.first, (_, nth) => vectorAt(contacts.force, nth));
  const branches = Array.from(contacts.first, (_, nth) => vectorAt(contacts.branch, nth));
  return {
    gradient: tensor("gradient").with(8, 1),
    piola: tensor("piola"),
    places: ring.map((id) => vectorAt(grains.position, id)),
    holding: ring.map((id) => scale(vectorAt(grains.force, id), -1)),
    ofContacts: dyads(forces, branches),
    meanForce: mean(forces.map(norm)),
  };
}

function ringIn(engine: Engine): number[] {
  const { size, position } = engine.grains();
  const discs = Array.from(size, (each, id) => ({ x: position[3 * id], y: position[3 * id + 1], radius: each / 2 }));
  return ringOf(findOutline(discs) as Outline);
}

/** The worst of each error over the increments. */
function errorsOf(count: number, deform: Deform): Record<"work" | "forces" | "piola", number> {
  const run = [{ prepare: { pressure: PRESSURE } }, { deform }];
  const engine = loadScene({ ...randomPacking(count, 1), run }).start(1);
  toMilestone(engine);
  const ring = ringIn(engine);
  let before = stateOf(engine, ring);
  const volume = sum(before.places.map((place, nth, all) => cross(place, all[(nth + 1) % all.length])[2] / 2));
  const worst = { work: 0, forces: 0, piola: 0 };
  while (!engine.finished) {
    toMilestone(engine);
    const now = stateOf(engine, ring);
    const shifts = now.places.map((place, nth) => subtract(place, before.places[nth]));
    const ofFrame = sum(shifts.map((shift, nth) => dot(now.holding[nth], shift)));
    const ofPoint = volume * sum(sumOf(now.gradient, before.gradient, -1).map((change, at) => change * now.piola[at]));
    const off = (stress: Mat3): number => sizeOf(sumOf(stress, now.ofContacts, -1)) / sizeOf(now.ofContacts);
    worst.work = Math.max(worst.work, Math.abs(ofFrame - ofPoint) / (now.meanForce * sum(shifts.map(norm))));
    worst.forces = Math.max(worst.forces, off(dyads(now.holding, now.places)));
    worst.piola = Math.max(worst.piola, off(scaled(product(now.piola, transposed(now.gradient)), volume)));
    before = now;
  }
  return worst;
}

export const frameEnergy: ValidationCase = {
  name: "frame-hill-mandel",
  about: "The frame does the work of the mean stress, and its forces give the stress of the contacts.",
  async run({ full }) {
    const [count, increments] = full ? [400, 20] : [60, 4];
    const stress = { yy: -PRESSURE };
    const shear = { gradient: simpleShear(0.02), increments };
    const loadings: [string, Deform][] = [
      ...BOUNDARIES.map((boundary): [string, Deform] => [LETTERS[boundary], { ...shear, boundary }]),
      ["mixed", { ...shear, stress, boundary: LAYER_BOUNDARY }],
    ];
    return loadings.flatMap(([name, deform]) => {
      const { work, forces, piola } = errorsOf(count, deform);
      const check = (quantity: string, value: number, equation: string, reference = TOLERANCE): Check =>
        atMost({ quantity: `${name}: ${quantity}`, value, reference, source: `${PAPER}, ${equation}` });
      return [
        check("misfit of the work, over the mean force times the frame's travel", work, "(24)"),
        check("misfit of the stress from the frame's forces", forces, "(3) to (5)"),
        // A side that is held in one direction and moves in the other adds Σ a ⊗ w to the contacts' stress.
        ...(name === "mixed" ? [] : [check("misfit of P Fᵀ / J", piola, "(31)", BOTH_RESIDUALS)]),
      ];
    });
  },
};
