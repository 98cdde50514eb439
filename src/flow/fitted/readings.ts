// Joins what is read off the flow to what is read off the dry engine.
import type { FieldMesh } from "../../engine/fields.js";
import { loadColumns, NO_LOAD } from "../observe/loads.js";
import { MOST_NAMED_BODIES, Observer } from "../observe/observer.js";
import type { Columns, FlowResults } from "../setup.js";
import type { MovingFluid } from "./moving-fluid.js";
import type { Rider } from "./riders.js";

const OF_BODIES = /^(grain\d+_)?fluid_/;
const LOAD_NAMES = loadColumns(NO_LOAD).map(([name]) => `fluid_${name}`);

/** One state of a run. Before the fluid comes, all that is read of it is NaN. */
export class Readings {
  private readonly observer: Observer;

  constructor(
    private readonly moving: MovingFluid,
    private readonly riders: Rider[],
    private readonly isWet: boolean,
  ) {
    this.observer = new Observer(moving.fluid);
  }

  /** The columns are the same whichever grains are present. A wall and a boundary of one name share theirs. */
  measure(dry: Map<string, number>): Map<string, number> {
    const row = new Map(dry);
    const wet = this.observer.measure();
    row.set("fluid_kinetic_energy", this.known(wet.get("kinetic_energy") ?? 0));
    for (const name of LOAD_NAMES) row.set(name, this.known(wet.get(name) ?? 0));
    if (this.riders.length > 1 && this.riders.length <= MOST_NAMED_BODIES) {
      const loads = this.grainColumns(this.riders.map(({ id }) => id));
      for (const [index, { id }] of this.riders.entries()) {
        for (const name of LOAD_NAMES.slice(0, 3)) row.set(`grain${id}_${name}`, loads.get(name)?.[index] ?? 0);
      }
    }
    for (const [name, value] of wet) {
      if (OF_BODIES.test(name) || name === "kinetic_energy" || name === "contacts") continue;
      row.set(name, dry.has(name) ? (dry.get(name) ?? 0) + (this.isWet ? value : 0) : this.known(value));
    }
    for (const [name, value] of this.moving.surface?.columns(this.moving.bodiesAt()) ?? [])
      row.set(name, this.known(value));
    return row;
  }

  /** A grain outside the fluid has no load. */
  grainColumns(ids: ArrayLike<number>): Columns {
    const holes = new Map(this.moving.fits.map(({ rider }, hole) => [rider.id, hole]));
    const ofHoles = [...this.observer.grainColumns()];
    return new Map(
      ofHoles.map(([name, loads]) => [name, Float64Array.from(ids, (id) => loads[holes.get(id) ?? -1] ?? 0)]),
    );
  }

  samples(): ReturnType<FlowResults["samples"]> {
    return this.isWet ? this.observer.samples() : [];
  }

  fields(): FieldMesh[] {
    return this.observer.fields().map((mesh) => ({
      ...mesh,
      nodes: mesh.nodes.slice(),
      fields: mesh.fields.map((field) => ({ ...field, values: field.values.map((value) => this.known(value)) })),
    }));
  }

  private known(value: number): number {
    return this.isWet ? value : Number.NaN;
  }
}
