import { PLACE } from "../../fem/form/field.js";
import { addMultiple } from "../../sparse/vectors.js";
import type { Fluid } from "../fluid.js";
import { MESH_VELOCITY, RATE, VELOCITY } from "../forms.js";
import { MODE, PASSING } from "./forms.js";
import { GRADIENT, POLYMER_STRESS, STEP_VISCOSITY, STIFFNESS } from "./rheology.js";
import { type ElasticSetup, modulusOf } from "./setup.js";
import type { Ground, Transport } from "./transport.js";

/** The solvent and θ together have at least this share of the viscosity, which damps what G does not see. */
const LEAST_VISCOSITY = 0.1;
/**
 * But no more than so many times what the step itself has, or the passes would crawl. Where this binds, in steps below
 * λ/400 with no solvent, the error of the mesh depends on the step.
 */
const MOST_EXCESS = 64;
/** Over 1/λ. Beside a wall the steady equation is nearly singular, so a pass goes only as far as a step with this α. */
const PSEUDO_RATE = 3;
/** No pass changes ψ by more than this: in the fluid, and at a corner inside a body. */
const MOST_CHANGE = { sound: 1, wild: 5 };

/** About the share of a change at a corner inside a body that the fluid beside it sees. */
const IN_BODY = 0.25;

/** Every mode's ψ, and what passes between them and the flow. */
export class Modes {
  /** For each corner and mode, the components of ψ. */
  readonly log: Float64Array;
  /** Laid out alike: what earlier steps give to ∂ψ/∂t = rate × ψ + known. */
  readonly known: Float64Array;
  rate = 0;
  /** Of the relaxation times. */
  share = 1;
  readonly components: number;
  /** Each mode's, over its modulus. */
  private readonly stresses: Float64Array[];

  constructor(
    private readonly setup: ElasticSetup,
    private readonly fluid: Fluid,
    private readonly ground: Ground,
    readonly transport: Transport,
  ) {
    this.components = transport.forms.log.components;
    this.log = new Float64Array(ground.mesh.corners * this.width);
    this.known = this.log.slice();
    this.stresses = setup.modes.map(() => new Float64Array(3 * ground.mesh.corners));
  }

  get count(): number {
    return this.setup.modes.length;
  }

  /** The numbers at each corner. */
  get width(): number {
    return this.count * this.components;
  }

  followMesh(): void {
    this.transport.follow(this.fluid.part(PLACE));
  }

  /** Takes up the flow's velocity, and returns its G. */
  projectGradient(): Float64Array {
    const { fluid, transport } = this;
    transport.part(VELOCITY).set(fluid.velocity);
    transport.part(PASSING).set(fluid.velocity);
    if (fluid.isMoving) addMultiple(transport.part(PASSING), -1, fluid.part(MESH_VELOCITY));
    transport.project("gradient", transport.part(GRADIENT));
    return transport.part(GRADIENT);
  }

  /** One step of Newton's method for a mode, whose change of the unknowns it writes. Returns the greatest, as first found. */
  improve(mode: number, change: Float64Array, factors: "kept" | "mended" | "new"): number {
    const { transport } = this;
    this.select(mode);
    if (factors !== "kept") this.factor(mode, factors === "new");
    transport.excess(mode, change);
    const { indices } = transport.unknowns;
    const isClear = this.fluid.cutting?.cover.isClear;
    let greatest = 0;
    for (let at = 0; at < change.length; at++) {
      const isInBody = isClear?.[Math.floor(indices[at] / this.components)] === 0;
      const size = Math.abs(change[at]) * (isInBody ? IN_BODY : 1);
      if (!(size <= greatest) && this.isSound(indices[at])) greatest = Number.isNaN(size) ? Infinity : size;
    }
    for (let at = 0; at < change.length; at++) change[at] = -change[at];
    this.limit(change);
    this.move(mode, change);
    return greatest;
  }

  /** Shortens the change of each corner that would go too far. */
  limit(change: Float64Array): void {
    const { components } = this;
    const { cutting } = this.fluid;
    const { indices } = this.transport.unknowns;
    for (let first = 0; first < change.length; first += components) {
      let greatest = 0;
      for (let at = first; at < first + components; at++) greatest = Math.max(greatest, Math.abs(change[at]));
      if (greatest <= MOST_CHANGE.sound) continue;
      // A corner in the air over a thin layer of liquid must go far for the little that the layer sees.
      const isInAir = cutting?.air && cutting.cover.isClear[Math.floor(indices[first] / components)] === 0;
      const share = Math.min(MOST_CHANGE[this.isSound(indices[first]) && !isInAir ? "sound" : "wild"] / greatest, 1);
      for (let at = first; at < first + components; at++) change[at] *= share;
    }
  }

  move(mode: number, change: Float64Array): void {
    const { transport, log, components, width } = this;
    const own = transport.part(transport.forms.log);
    this.gather(log, mode, own);
    transport.unknowns.move(own, change, 1);
    for (let at = 0, to = mode * components; at < own.length; to += width) {
      for (let part = 0; part < components; part++) log[to + part] = own[at++];
    }
  }

  /** Sets the tied values from the others. */
  spread(): void {
    const none = new Float64Array(this.transport.unknowns.count);
    for (let mode = 0; mode < this.count; mode++) this.move(mode, none);
  }

  /** Whether the fluid decides this one of a mode's values. */
  isSound(index: number): boolean {
    return this.ground.isSound?.(Math.floor(index / this.components)) ?? true;
  }

  /** Gives the flow τ. */
  writeStress(): void {
    const total = this.fluid.part(POLYMER_STRESS).fill(0);
    if (this.share === 0) return;
    for (const [index, mode] of this.setup.modes.entries()) {
      this.select(index);
      this.transport.project("stress", this.stresses[index]);
      addMultiple(total, modulusOf(mode) / this.share, this.stresses[index]);
    }
  }

  /** Gives the flow θ and A, from the stresses last written: a mode answers a change of ∇u with G c / (α + 1/λ). */
  writeStiffness(): void {
    const { fluid, setup, share, rate } = this;
    const stiffness = fluid.part(STIFFNESS).fill(0);
    let theta = 0;
    for (const [index, { viscosity, relaxationTime }] of setup.modes.entries()) {
      const answer = viscosity / (1 + (rate > 0 || share === 0 ? rate * relaxationTime : PSEUDO_RATE));
      theta += answer;
      if (share > 0) addMultiple(stiffness, answer, this.stresses[index]);
    }
    this.ground.tame?.(stiffness, 3);
    keepTension(stiffness);
    const least = Math.min(LEAST_VISCOSITY * fluid.setup.viscosity, MOST_EXCESS * (setup.solvent + theta));
    fluid.part(STEP_VISCOSITY)[0] = Math.max(theta, least - setup.solvent);
  }

  /** A steady flow's factors are those of a step in time from the present ψ. */
  private factor(mode: number, isWhole: boolean): void {
    const { transport } = this;
    if (this.rate === 0) {
      const { log, known } = transport.forms;
      const rate = PSEUDO_RATE * transport.part(MODE)[0];
      transport.part(RATE)[0] = rate;
      addMultiple(transport.part(known), -rate, transport.part(log));
    }
    transport.factor(mode, isWhole);
    this.select(mode);
  }

  private select(mode: number): void {
    const { transport } = this;
    const { relaxationTime, parameter } = this.setup.modes[mode];
    const relaxationRate = 1 / (this.share * relaxationTime);
    transport.part(MODE).set([relaxationRate, parameter, this.rate + relaxationRate]);
    transport.part(RATE)[0] = this.rate;
    this.gather(this.log, mode, transport.part(transport.forms.log));
    this.gather(this.known, mode, transport.part(transport.forms.known));
  }

  private gather(all: Float64Array, mode: number, own: Float64Array): void {
    const { components, width } = this;
    for (let at = 0, from = mode * components; at < own.length; from += width) {
      for (let part = 0; part < components; part++) own[at++] = all[from + part];
    }
  }
}

/** Takes the negative principal values out of each xx, xy and yy. */
function keepTension(tensors: Float64Array): void {
  for (let at = 0; at < tensors.length; at += 3) {
    const [mean, half] = [(tensors[at] + tensors[at + 2]) / 2, (tensors[at] - tensors[at + 2]) / 2];
    const radius = Math.sqrt(half ** 2 + tensors[at + 1] ** 2);
    if (mean >= radius) continue;
    const kept = Math.max(mean + radius, 0) / 2;
    const share = kept > 0 ? kept / radius : 0;
    tensors[at] = kept + share * half;
    tensors[at + 1] *= share;
    tensors[at + 2] = kept - share * half;
  }
}
