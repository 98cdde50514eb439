import { NODES } from "../../fem/mesh/mesh.js";
import { CELL_RULE } from "../../fem/quadrature.js";
import { Cursor, Sampler, type Shapes, shapesAt } from "../../fem/sampler.js";
import type { Vec2 } from "../../shape/outline/outline.js";
import { placeOf } from "../boundary/rim.js";
import type { Fluid } from "../fluid.js";
import { DROP, PRESSURE, VELOCITY } from "../forms.js";
import { commonPressure } from "../formulas.js";
import { PhaseReader } from "../phases/reading.js";
import { thinned } from "../polymer/models/carreau.js";
import { POLYMER_STRESS } from "../polymer/rheology.js";
import type { FlowSetup } from "../setup.js";
import { totalsOf } from "./totals.js";

/** Reads one state of the flow at points of its elements. */
export class Reader {
  readonly cursor: Cursor;
  /** [J/m] */
  readonly kineticEnergy: number;
  /** ∫ u dA */
  readonly velocityIntegral: Vec2;
  /** With two fluids. */
  readonly phases?: PhaseReader;
  private readonly u: Sampler;
  private readonly v: Sampler;
  private readonly p: Sampler;
  private readonly polymer: Sampler[];
  /** For each region, what is added to the pressure so that a closed one's mean is the hydrostatic. */
  private readonly levels: number[];
  /** The hydrostatic pressure is `slope` · (x − `top`), and 0 at the highest corner of the box round the domain, or at the top of a surface. */
  readonly slope: number[];
  private readonly top: number[];

  constructor(readonly fluid: Fluid) {
    const { space, values, mesh, setup, scales, regions } = fluid;
    this.cursor = new Cursor(space, values, shapesAt(mesh.kind, CELL_RULE[mesh.kind][0]));
    this.u = new Sampler(space, values, VELOCITY, 0);
    this.v = new Sampler(space, values, VELOCITY, 1);
    this.p = new Sampler(space, values, PRESSURE);
    this.polymer = fluid.polymer ? [0, 1, 2].map((part) => new Sampler(space, values, POLYMER_STRESS, part)) : [];
    this.phases = fluid.phases && new PhaseReader(fluid, fluid.phases, this.cursor);
    this.slope = setup.gravity.map((g, axis) => (setup.periodic?.[axis] ? 0 : setup.density * g));
    this.top = this.slope.map((slope, axis) => (scales.liquid?.datum ?? (slope < 0 ? scales.max : scales.min))[axis]);

    const { velocity, squares, meanPressures } = totalsOf(fluid);
    this.velocityIntegral = velocity;
    this.kineticEnergy = (setup.density * squares) / 2;
    this.levels = meanPressures.map((mean, region) => (regions.isOpen[region] ? commonPressure(setup) : -mean));
    if (fluid.phases?.weight.some(Boolean)) this.levels.fill(-this.pressureAtTop());
  }

  moveTo(element: number, shapes: Shapes): void {
    this.cursor.moveTo(element, shapes);
  }

  place(): Vec2 {
    const { cursor } = this;
    return [cursor.value(cursor.x), cursor.value(cursor.y)];
  }

  velocity(): Vec2 {
    return [this.cursor.value(this.u), this.cursor.value(this.v)];
  }

  /** The part that the equations hold. */
  solvedPressure(): number {
    return this.cursor.value(this.p) - (this.phases?.gravitationalEnergy() ?? 0);
  }

  /** The rest: the hydrostatic part and the level. */
  restingPressure(): number {
    return this.hydrostaticPressure() + this.levels[this.regionOf(this.cursor.element)];
  }

  hydrostaticPressure(): number {
    const { cursor, slope, top } = this;
    return slope[0] * (cursor.value(cursor.x) - top[0]) + slope[1] * (cursor.value(cursor.y) - top[1]);
  }

  /** What the pressure gains if the point is moved by whole periods to lie nearest to this place. */
  dropFrom(place: Vec2): number {
    const { mesh, space, values } = this.fluid;
    let drop = 0;
    for (const { axis, period } of mesh.seams) {
      drop += Math.round((this.place()[axis] - place[axis]) / period) * values[space.indexOf(DROP, 0, axis)];
    }
    return drop;
  }

  vorticity(): number {
    return this.cursor.alongX(this.v) - this.cursor.alongY(this.u);
  }

  /** Without that of a polymer which has a memory. */
  viscosity(): number {
    const { cursor, u, v } = this;
    const { viscosity, polymer } = this.fluid.setup;
    if (this.phases) return this.phases.viscosity();
    if (polymer?.model !== "carreau") return polymer?.solvent ?? viscosity;
    const squaredRate = (cursor.alongX(u) - cursor.alongY(v)) ** 2 + (cursor.alongY(u) + cursor.alongX(v)) ** 2;
    return polymer.solvent + thinned(polymer.modes[0], squaredRate);
  }

  /** xx, xy or yy, by its number; 0 in a fluid that has no memory. */
  polymerStress(part: number): number {
    return this.polymer.length > 0 ? this.cursor.value(this.polymer[part]) : 0;
  }

  /** xx, xy and yy of all but the pressure. */
  extraStress(): [number, number, number] {
    const { cursor, u, v } = this;
    const viscosity = this.viscosity();
    const shear = cursor.alongY(u) + cursor.alongX(v);
    return [
      this.polymerStress(0) + 2 * viscosity * cursor.alongX(u),
      this.polymerStress(1) + viscosity * shear,
      this.polymerStress(2) + 2 * viscosity * cursor.alongY(v),
    ];
  }

  /** The traction of that stress. */
  friction([nx, ny]: Vec2): Vec2 {
    const [xx, xy, yy] = this.extraStress();
    return [xx * nx + xy * ny, xy * nx + yy * ny];
  }

  /** Two fluids of unlike weight have no one hydrostatic pressure, so theirs is 0 at the highest corner. */
  private pressureAtTop(): number {
    const { mesh, phases } = this.fluid;
    const pressures = this.fluid.part(PRESSURE);
    const hydrostaticAt = (corner: number): number =>
      this.slope.reduce((sum, slope, axis) => sum + slope * (mesh.nodes[2 * corner + axis] - this.top[axis]), 0);
    let best = 0;
    for (let corner = 0; corner < mesh.corners; corner++)
      if (this.fluid.isSound(corner) && hydrostaticAt(corner) < hydrostaticAt(best)) best = corner;
    const head = phases ? ((1 - phases.phase[best]) / 2) * phases.headAt(placeOf(mesh, best)) : 0;
    return pressures[best] - head + hydrostaticAt(best);
  }

  private regionOf(element: number): number {
    const { mesh, regions } = this.fluid;
    return regions.ofNode[mesh.elements[element * NODES[mesh.kind]]];
  }
}

/** What a polymer or a second fluid adds to the frames, the probes and the lines. */
export function polymerQuantities({
  polymer,
  phases,
}: FlowSetup): { name: string; unit: string; read(reader: Reader): number }[] {
  if (phases) {
    return [
      { name: "phase", unit: "", read: (reader) => reader.phases?.phase() ?? 0 },
      { name: "chemical_potential", unit: "Pa", read: (reader) => reader.phases?.potential() ?? 0 },
    ];
  }
  if (!polymer) return [];
  if (polymer.model === "carreau") return [{ name: "viscosity", unit: "Pa s", read: (reader) => reader.viscosity() }];
  return ["xx", "xy", "yy"].map((name, part) => ({
    name: `polymer_stress_${name}`,
    unit: "Pa",
    read: (reader) => reader.polymerStress(part),
  }));
}
