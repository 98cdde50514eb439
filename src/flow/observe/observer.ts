import type { GrainStates } from "../../engine/engine.js";
import type { FieldMesh } from "../../engine/fields.js";
import type { Vec2 } from "../../shape/outline/outline.js";
import { isOpen } from "../boundary/rim.js";
import { cutLoads } from "../cut/loads.js";
import { cutPicture } from "../cut/picture.js";
import type { Fluid } from "../fluid.js";
import { DROP } from "../forms.js";
import type { Columns, FlowResults } from "../setup.js";
import { fieldMesh } from "./fields.js";
import { type Load, loadColumns, NO_LOAD, rimLoads } from "./loads.js";
import { Points } from "./points.js";
import { addGauges } from "./pores.js";
import { Reader } from "./reader.js";
import { addRheometer } from "./rheometer.js";

/** Up to this many bodies each have their own columns in the series. */
export const MOST_NAMED_BODIES = 8;

/** All that the output reads of the flow. It changes nothing. */
export class Observer implements FlowResults {
  private readonly points: Points;
  private present?: { reader: Reader; loads: Load[] };

  /** `pivots` are what the torques on these boundaries are about. */
  constructor(
    private readonly fluid: Fluid,
    private readonly pivots?: ReadonlyMap<string, Vec2>,
  ) {
    this.points = new Points(fluid);
  }

  /** To be called when the flow changes. */
  forget(): void {
    this.present = undefined;
  }

  measure(): Map<string, number> {
    const { setup, parts, mesh, space, values } = this.fluid;
    const { reader, loads } = this.look();
    const row = new Map([["fluid_kinetic_energy", reader.kineticEnergy]]);
    const add = (prefix: string, name: string, value: number): void => {
      row.set(`${prefix}_${name}`, (row.get(`${prefix}_${name}`) ?? 0) + value);
    };
    const isFew = setup.bodies.length > 1 && setup.bodies.length <= MOST_NAMED_BODIES;
    this.bodyLoads().forEach((load, body) => {
      for (const column of loadColumns(load)) add("fluid", ...column);
      if (isFew)
        for (const column of loadColumns(load).slice(0, 3)) add(`grain${setup.bodies[body].id}_fluid`, ...column);
    });
    addRheometer(row, reader, loads);
    this.points.addProbes(row, reader);
    addGauges(row, reader, this.bodyLoads());
    for (const { axis, period } of mesh.seams) {
      row.set(`pressure_drop_${"xy"[axis]}`, values[space.indexOf(DROP, 0, axis)]);
      const ofBodies = setup.bodies.reduce(
        (sum, { size, velocity }) => sum + (Math.PI / 4) * size ** 2 * (velocity?.[axis] ?? 0),
        0,
      );
      row.set(`flow_rate_${"xy"[axis]}`, (reader.velocityIntegral[axis] + ofBodies) / period);
    }
    parts.forEach(({ name, condition }, index) => {
      if (name === undefined) return;
      if (!isOpen(condition)) for (const column of loadColumns(loads[index])) add(name, ...column);
      if (isOpen(condition) || condition.kind === "velocity") add(name, "flow_rate", loads[index].flowRate);
    });
    return row;
  }

  grains(): GrainStates {
    const { bodies } = this.fluid.setup;
    const still = (): Float64Array => new Float64Array(3 * bodies.length);
    return {
      id: Uint32Array.from(bodies, ({ id }) => id),
      shape: Uint32Array.from(bodies, ({ shape }) => shape),
      material: Uint32Array.from(bodies, ({ material }) => material),
      size: Float64Array.from(bodies, ({ size, shadow }) =>
        shadow ? Math.sqrt(size ** 2 + (4 * shadow) / Math.PI) : size,
      ),
      position: new Float64Array(bodies.flatMap(({ position }) => [...position, 0])),
      orientation: new Float64Array(bodies.flatMap(({ angle }) => [Math.cos(angle / 2), 0, 0, Math.sin(angle / 2)])),
      velocity: still(),
      spin: still(),
      force: still(),
    };
  }

  grainColumns(): Columns {
    const rows = this.bodyLoads().map(loadColumns);
    const columns: Columns = new Map(
      loadColumns(NO_LOAD).map(([name], column) => [`fluid_${name}`, Float64Array.from(rows, (row) => row[column][1])]),
    );
    return columns.set(
      "fluid_pore_pressure",
      Float64Array.from(this.bodyLoads(), ({ pressure }) => pressure),
    );
  }

  samples(): { name: string; columns: Columns }[] {
    return this.points.samples(this.look().reader);
  }

  fields(): FieldMesh[] {
    const { cutting } = this.fluid;
    const whole = fieldMesh(this.look().reader);
    return [cutting ? cutPicture(whole, cutting) : whole];
  }

  private bodyLoads(): Load[] {
    return this.look().loads.slice(this.fluid.mesh.boundaries.length);
  }

  private look(): { reader: Reader; loads: Load[] } {
    if (this.present) return this.present;
    const reader = new Reader(this.fluid);
    const { cutting } = this.fluid;
    this.present = { reader, loads: [...rimLoads(reader, this.pivots), ...(cutting ? cutLoads(reader, cutting) : [])] };
    return this.present;
  }
}
