// The memory of kernels/frame, and what a relaxation asks of the system.
import type { Mat3 } from "../../compute/matrix.js";
import { rowOf } from "../../compute/memory.js";
import type { Vec3 } from "../../compute/vector.js";
import { Interaction, Mover, Relaxation, SphereContact, SURVEYED_LINKS } from "../generated/kernels.js";
import { withoutDashpots } from "../host/dashpots.js";
import type { System } from "../host/system.js";
import { planeTensor } from "./frame.js";

/** α and β of Liu, Bosco and Suiker (2017). */
const LOCAL_DAMPING = 0.7;
const MOTION = ["shiftX", "shiftY", "turn", "angle"] as const;

export class Relaxer {
  readonly sheet: Relaxation;
  /** By id. */
  readonly movers: Mover[];
  readonly meanRadius: number;
  /** Those of the materials that grains are made of. */
  private readonly interactions: Interaction[];

  constructor(private readonly system: System) {
    const { memory, world, grains } = system;
    const materials = [...new Set(grains.map(({ material }) => material))];
    this.interactions = materials.flatMap((one) =>
      materials.map((other) => rowOf(Interaction, memory, world.interactions, one * world.materialCount + other)),
    );
    this.sheet = new Relaxation(memory, memory.allocate(Relaxation.bytes)).set({
      movers: memory.allocate(grains.length * Mover.bytes),
      surveyed: memory.allocate(SURVEYED_LINKS * SphereContact.bytes),
      damping: LOCAL_DAMPING,
      ...this.stiffnesses(),
    });
    this.movers = grains.map(({ size }, id) =>
      rowOf(Mover, memory, this.sheet.movers, id).set({ perRadius: 2 / size }),
    );
    this.meanRadius = grains.reduce((sum, { size }) => sum + size / 2, 0) / grains.length;
  }

  /** Σ force ⊗ branch over the contacts [J], as last weighed. */
  get virial(): Mat3 {
    const { virialXX, virialXY, virialYX, virialYY } = this.sheet;
    return planeTensor(virialXX, virialXY, virialYX, virialYY);
  }

  /** Of the contacts and bonds, as last surveyed [N]. */
  get meanForce(): number {
    return this.sheet.forces / Math.max(this.sheet.contacts, 1);
  }

  /** A step so short that the grains' true masses play no part in any law [s]. */
  get step(): number {
    const { system } = this;
    const lightest = system.grains.reduce((least, grain) => Math.min(least, system.massOf(grain)), Infinity);
    return Math.sqrt(lightest / this.sheet.discStiffness) / 64;
  }

  readonly damped = (shift: number, load: number, gain: number): number =>
    this.system.kernels.nextShift(this.sheet.address, shift, load, gain);

  setFrame(ring: number[], [originX, originY]: Vec3): void {
    this.sheet.set({ originX, originY });
    for (const mover of this.movers) mover.isInFrame = 0;
    for (const id of ring) this.movers[id].isInFrame = 1;
  }

  /** Reads the contacts and loads as they are, and scales the masses. */
  survey(): void {
    this.system.kernels.scaleMasses(this.sheet.address);
    this.system.kernels.weighLoads(this.sheet.address, 0);
  }

  /** The frame's movers must have their motion. */
  takeStep([strainXX, strainXY, , strainYX, strainYY]: Mat3): void {
    const { system, sheet } = this;
    sheet.strainXX = strainXX;
    sheet.strainXY = strainXY;
    sheet.strainYX = strainYX;
    sheet.strainYY = strainYY;
    system.kernels.relaxGrains(sheet.address);
    if (system.world.inTrouble) return;
    system.findLoads();
    system.kernels.weighLoads(sheet.address, 1);
  }

  /** The speeds of a relaxation mean nothing, so the dashpots rest during the work, and the grains are still after it. */
  work<Result>(steps: () => Result): Result {
    try {
      return withoutDashpots(this.system, steps);
    } finally {
      this.system.kernels.stillGrains();
    }
  }

  /** Ends the motion, and adds each grain's turn to its angle. */
  finish(angles: Float64Array): void {
    for (const [id, mover] of this.movers.entries()) angles[id] += mover.angle;
    this.system.kernels.finishTurns(this.sheet.address);
    this.restore(new Float64Array(MOTION.length * this.movers.length));
  }

  save(): Float64Array {
    return Float64Array.from(this.movers.flatMap((mover) => MOTION.map((name) => mover[name])));
  }

  restore(numbers: Float64Array): void {
    for (const [id, mover] of this.movers.entries())
      for (const [nth, name] of MOTION.entries()) mover[name] = numbers[MOTION.length * id + nth];
  }

  private stiffnesses(): Pick<Relaxation, "discStiffness" | "shearRatio"> {
    const { world, search, setup } = this.system;
    const most = (value: (interaction: Interaction) => number): number => Math.max(...this.interactions.map(value));
    const shearRatio = most(({ sphereShear, shearRatio }) => Math.max(sphereShear, world.isLean ? 0 : shearRatio));
    const { areOwnPath, roll } = search.spheres;
    const hasDiscs = areOwnPath && setup.shapes.some((shape) => "round" in shape);
    // A polygon's contacts are surveyed, but it must be ready for its first.
    const ofPolygons = world.isLean ? 0 : (world.stiffness || most(({ young }) => young)) / 4;
    const discStiffness = Math.max(hasDiscs ? most(({ sphereStiffness }) => sphereStiffness) : 0, ofPolygons);
    return { discStiffness, shearRatio: roll ? 1.5 * shearRatio : shearRatio };
  }
}
