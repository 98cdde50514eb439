import { type Memory, rowOf } from "../../compute/memory.js";
import { lameConstants } from "../../fem/solid/laws.js";
import type { Grain } from "../../rigid/setup.js";
import { Desk, Point, PointTangent, Quadrature, Solid, Tensor2, ValueAndRate } from "../generated/kernels.js";
import type { SoftMaterial, SoftSetup } from "../setup.js";
import { SIDE_NUMBERS } from "./boundary.js";
import { writeLayout } from "./layout.js";
import { dampingOf, firstRoutineOf, MODULI, type Moduli } from "./point-laws.js";
import { cellCount, nodeCount, sideCount, type Template } from "./template.js";

export { couplings } from "./layout.js";

const DOUBLE = Float64Array.BYTES_PER_ELEMENT;
/** Numbers for each pair of points in each part of a history. */
export const HISTORY_NUMBERS = Tensor2.bytes / DOUBLE;
/** The kernels unpack one cell's moduli among the places. */
const FEWEST_PLACES = 24;
/** The points bear this many times the stress that shears them; what dilation costs beyond that acts on the means. */
const SHEAR_MODULI_AT_POINTS = 4;
const YIELD_STRESSES_AT_POINTS = 10;
/** A point that keeps less than this share of its area is crushed. */
const LEAST_VOLUME = 0.02;

function moduliOf(material: SoftMaterial, angle: number): Moduli<number> {
  const { mu, lambda } = lameConstants(material.young, material.poisson);
  const { yieldStress, hardening = 0 } = material;
  const whole = yieldStress === undefined ? lambda : lambda + mu;
  const flowing = yieldStress === undefined ? Infinity : YIELD_STRESSES_AT_POINTS * yieldStress + hardening;
  const atPoints = Math.min(whole, SHEAR_MODULI_AT_POINTS * mu, flowing);
  return {
    rate: 0,
    mu,
    atPoints,
    atNodes: whole - atPoints > 1e-9 * mu ? whole - atPoints : 0,
    time: material.rayleigh?.stiffness || material.dampingTime,
    lambda,
    yieldStress: (yieldStress ?? 0) / mu,
    hardening: hardening / mu,
    cos: Math.cos(angle),
    sin: Math.sin(angle),
  };
}

/** The soft grains' materials, shape functions and histories, in the kernels' memory. */
export class SolidStore {
  private readonly layouts = new Map<Template, Quadrature>();
  private readonly desks: number;
  /** Room for the places of a grain that is surveyed. */
  readonly visitor: number;

  constructor(
    readonly memory: Memory,
    readonly setup: Pick<SoftSetup, "materials" | "templates" | "templateOf"> & Partial<Pick<SoftSetup, "loads">>,
    threads: number,
  ) {
    const most = (count: (template: Template) => number): number =>
      setup.templates.reduce((largest, template) => Math.max(largest, count(template)), 1);
    const places = Math.max(FEWEST_PLACES, most(nodeCount) + most(sideCount));
    const [pointPairs, nodePairs] = [3 * Math.ceil(most(cellCount) / 2), Math.ceil(most(nodeCount) / 2)];
    this.visitor = memory.allocate(2 * DOUBLE * places);
    this.desks = memory.allocate(threads * Desk.bytes);
    for (let thread = 0; thread < threads; thread++) {
      rowOf(Desk, memory, this.desks, thread).set({
        places: memory.allocate(2 * DOUBLE * places),
        forces: memory.allocate(2 * DOUBLE * places),
        points: memory.allocate(Point.bytes * pointPairs),
        nodes: memory.allocate(Point.bytes * nodePairs),
        tensions: memory.allocate(ValueAndRate.bytes * nodePairs),
        results: memory.allocate(PointTangent.bytes * pointPairs),
      });
    }
  }

  /** The main thread's. */
  get desk(): Desk {
    return new Desk(this.memory, this.desks);
  }

  templateOf(id: number): Template {
    return this.setup.templates[this.setup.templateOf[id]];
  }

  /** Returns the address of a `Solid` without strain. `angle` is the grain's when it first appears. */
  add(grain: Pick<Grain, "id" | "size" | "material">, angle: number): number {
    const { memory } = this;
    const template = this.templateOf(grain.id);
    const layout = this.layouts.get(template) ?? writeLayout(memory, template);
    this.layouts.set(template, layout);
    const material = this.setup.materials[grain.material];
    const moduli = moduliOf(material, angle);
    const [isDamped, isPlastic] = [dampingOf(material) !== "none", material.yieldStress !== undefined];
    const partBytes = 3 * layout.cellPairs * Tensor2.bytes;
    const historyBytes = (isPlastic ? 3 : isDamped ? 2 : 0) * partBytes;
    const isPressed = this.setup.loads?.some((load) => load.pressures && load.grain === grain.id);
    const pressedSides = isPressed ? template.boundaryCount : 0;
    const solid = new Solid(memory, memory.allocate(Solid.bytes)).set({
      size: grain.size,
      leastVolume: 1,
      material: grain.material,
      layout: layout.address,
      routine: firstRoutineOf(material),
      moduli: memory.allocate(2 * DOUBLE * MODULI.length),
      isAveraged: Number(moduli.atNodes > 0 || (isPlastic && isDamped)),
      isDamped: Number(isDamped),
      isPlastic: Number(isPlastic),
      start: memory.allocate(historyBytes),
      latest: memory.allocate(historyBytes),
      offsets: memory.allocate(historyBytes > 0 ? partBytes : 0),
      pressedSides,
      pressures: memory.allocate(SIDE_NUMBERS * DOUBLE * pressedSides),
      desks: this.desks,
    });
    solid.plastic = solid.start + 2 * partBytes;
    memory.doubles(solid.moduli, 2 * MODULI.length).set(MODULI.flatMap((name) => [moduli[name], moduli[name]]));
    const states = this.plasticStates(solid.address);
    // The metric's xx, xy and yy, and the strain, each in two lanes.
    for (let at = 0; at < states.length; at += HISTORY_NUMBERS) states.set([1, 1, 0, 0, 1, 1], at);
    return solid.address;
  }

  remove(address: number): void {
    const { moduli, start, latest, offsets, pressures } = new Solid(this.memory, address);
    for (const block of [moduli, start, latest, offsets, pressures, address]) this.memory.free(block);
  }

  /** All that the grain remembers of the last step. The view holds until the next one. */
  history(address: number): Float64Array {
    const solid = new Solid(this.memory, address);
    const parts = solid.isPlastic ? 3 : solid.isDamped ? 2 : 0;
    return this.memory.doubles(
      solid.start,
      parts * 3 * new Quadrature(this.memory, solid.layout).cellPairs * HISTORY_NUMBERS,
    );
  }

  /** The prescribed pressures that the grain's force includes, as a `Load` has them. */
  pressures(address: number): Float64Array {
    const { pressures, pressedSides } = new Solid(this.memory, address);
    return this.memory.doubles(pressures, SIDE_NUMBERS * pressedSides);
  }

  /** Empty for an elastic grain. */
  plasticStates(address: number): Float64Array {
    const history = this.history(address);
    return history.subarray(new Solid(this.memory, address).isPlastic ? (2 * history.length) / 3 : history.length);
  }

  /** As of the last evaluation. */
  isCrushed(address: number): boolean {
    return !(new Solid(this.memory, address).leastVolume >= LEAST_VOLUME);
  }
}
