// Joins what is read off the flow to what is read off the dry engine.

import type { FieldMesh } from "../../engine/fields.js";
import type { Vec2 } from "../../shape/outline/outline.js";
import { placed, stanceOf } from "../fitted/walls/stance.js";
import type { Vessel } from "../fitted/walls/vessel.js";
import { loadColumns, NO_LOAD } from "../observe/loads.js";
import { MOST_NAMED_BODIES, Observer } from "../observe/observer.js";
import { type Columns, type FlowResults, SURFACE } from "../setup.js";
import { surfaceLine } from "../surface/series.js";
import { bodyOf } from "./holes.js";
import type { MovingFluid } from "./moving-fluid.js";
import { addPaths } from "./paths.js";
import type { Ride, Rider } from "./riders.js";

const OF_BODIES = /^(grain\d+_)?fluid_/;
const LOAD_NAMES = loadColumns(NO_LOAD).map(([name]) => `fluid_${name}`);

/** One state of a run. Before the fluid comes, all that is read of it is NaN. */
export class Readings {
  private readonly observer: Observer;

  constructor(
    private readonly moving: MovingFluid,
    private readonly riders: Rider[],
    private readonly isWet: boolean,
    private readonly vessel: Vessel,
  ) {
    const pivots = [...vessel.boundaries].map(([boundary, wall]): [string, Vec2] => {
      const [x, y] = wall.pivot ?? [0, 0];
      return [boundary, placed(stanceOf(wall, vessel.now.time), [x, y])];
    });
    this.observer = new Observer(moving.fluid, new Map(pivots));
  }

  /** The columns are the same whichever grains and walls are present. */
  measure(dry: Map<string, number>, rides: () => Ride[]): Map<string, number> {
    const row = new Map(dry);
    const wet = this.observer.measure();
    row.set("wet_grains", this.moving.fits.length);
    row.set("fluid_kinetic_energy", this.known(wet.get("fluid_kinetic_energy") ?? 0));
    for (const name of LOAD_NAMES) row.set(name, this.known(wet.get(name) ?? 0));
    if (this.riders.length > 1 && this.riders.length <= MOST_NAMED_BODIES) {
      const loads = this.grainColumns(this.riders.map(({ id }) => id));
      for (const [index, { id }] of this.riders.entries()) {
        for (const name of LOAD_NAMES.slice(0, 3)) row.set(`grain${id}_${name}`, loads.get(name)?.[index] ?? 0);
      }
    }
    if (this.riders.length <= MOST_NAMED_BODIES) addPaths(row, this.riders, rides(), this.moving.fluid.setup.domain);
    this.moveToWalls(wet, row);
    for (const [name, value] of wet) {
      if (OF_BODIES.test(name)) continue;
      row.set(name, dry.has(name) ? (dry.get(name) ?? 0) + (this.isWet ? value : 0) : this.known(value));
    }
    for (const [name, value] of this.moving.surface?.columns(this.moving.bodiesAt()) ?? [])
      row.set(name, this.known(value));
    const named = this.riders.length <= MOST_NAMED_BODIES ? this.riders.map(({ id }) => id) : [];
    for (const [name, values] of this.separations(named))
      for (const [index, id] of named.entries()) row.set(`grain${id}_${name}`, values[index]);
    for (const [name, value] of this.moving.ownColumns?.(rides()) ?? []) row.set(name, value);
    return row;
  }

  /** A grain outside the fluid has no load. */
  grainColumns(ids: ArrayLike<number>): Columns {
    return new Map([...this.byIds(this.observer.grainColumns(), ids, 0), ...this.separations(ids)]);
  }

  samples(): ReturnType<FlowResults["samples"]> {
    if (!this.isWet) return [];
    const { surface } = this.moving;
    const lines = this.observer.samples();
    const added = Object.entries({ [SURFACE]: surface?.chains, undisturbed: surface?.undisturbedChains }).flatMap(
      ([name, chains]) =>
        chains?.length && !lines.some((line) => line.name.toLowerCase() === name)
          ? { name, columns: surfaceLine(chains) }
          : [],
    );
    return [...lines, ...added];
  }

  fields(): FieldMesh[] {
    return this.observer.fields().map((mesh) => ({
      ...mesh,
      nodes: mesh.nodes.slice(),
      // Every frame has the mesh, so before the fluid comes it has only its nodes.
      ...(!this.isWet && { triangles: new Uint32Array(), edges: new Uint32Array() }),
      fields: mesh.fields.map((field) => ({ ...field, values: field.values.map((value) => this.known(value)) })),
    }));
  }

  /** From a row for each hole to one for each of these grains. */
  private byIds(columns: Columns, ids: ArrayLike<number>, absent: number): Columns {
    const holes = new Map(this.moving.fits.map(({ rider }, hole) => [rider.id, hole]));
    return new Map(
      [...columns].map(([name, rows]) => [name, Float64Array.from(ids, (id) => rows[holes.get(id) ?? -1] ?? absent)]),
    );
  }

  private separations(ids: ArrayLike<number>): Columns {
    const { surface, fits } = this.moving;
    const columns = this.riders.length > 0 && surface?.separations?.(fits.map((fit) => bodyOf({ ...fit, scale: 1 })));
    return columns ? this.byIds(columns, ids, Number.NaN) : new Map();
  }

  /** A named wall takes the loads on its boundaries, beside those of the grains. */
  private moveToWalls(wet: Map<string, number>, row: Map<string, number>): void {
    for (const [boundary, wall] of this.vessel.boundaries) {
      if (wall.name === undefined && boundary !== wall.key) continue;
      for (const [part] of loadColumns(NO_LOAD)) {
        const load = this.isWet ? (wet.get(`${boundary}_${part}`) ?? 0) : 0;
        wet.delete(`${boundary}_${part}`);
        if (wall.name !== undefined) row.set(`${wall.name}_${part}`, (row.get(`${wall.name}_${part}`) ?? 0) + load);
      }
    }
  }

  private known(value: number): number {
    return this.isWet ? value : Number.NaN;
  }
}
