// All that the output reads of one state. The unknowns hold at the middles of steps, so they are carried on to its end.
import type { ContactStates, GrainStates } from "../../../engine/engine.js";
import type { FieldMesh } from "../../../engine/fields.js";
import type { Wall } from "../../../rigid/setup.js";
import type { Vec2 } from "../../../shape/outline/outline.js";
import { loadColumns, NO_LOAD } from "../../observe/loads.js";
import { MOST_NAMED_BODIES, type Observer } from "../../observe/observer.js";
import { totalsOf } from "../../observe/totals.js";
import type { Columns, FlowResults } from "../../setup.js";
import { QuadPoint } from "../solid/bilinear.js";
import { forEachShare, sharedMasses } from "../solid/masses.js";
import { placeOfPoint, SURVEY } from "../solid/point-laws.js";
import { type Body, deforms } from "../solid/solids.js";
import type { Stepper } from "../stepper.js";
import { springEnergy } from "../terms/hourglass.js";
import { type Course, contactStates, courseOf, grainStates, rowsOf } from "./grains.js";
import { PAIR } from "./ledger.js";
import { solidPicture } from "./picture.js";

const LOAD_NAMES = ["fx", "fy", "torque"];

export class Readings implements FlowResults {
  readonly courses: Course[];
  private readonly shown: Float64Array;

  /** `carriers` has the wall of each boundary that lies on one. */
  constructor(
    private readonly stepper: Stepper,
    private readonly walls: readonly Wall[],
    private readonly carriers: ReadonlyMap<string, Wall>,
  ) {
    const { history, counters, workshop, background, state } = stepper;
    const { solids } = workshop;
    this.shown = history.states[0].slice();
    history.predict(counters.lag, this.shown);
    this.courses = solids.bodies.map((body) => courseOf(solids, body, state, background.solidPart(this.shown)));
  }

  measure(): Map<string, number> {
    const { ledger, search, workshop, state } = this.stepper;
    const row = new Map([
      ["kinetic_energy", 0],
      ["grains", workshop.solids.bodies.length],
      ["contacts", ledger.pairs.length / PAIR.count],
    ]);
    this.addEnergies(row);
    row.set(
      "deepest_overlap",
      search.find(state.places, workshop.resolution.span).reduce((most, { gap }) => Math.max(most, -gap), 0),
    );
    this.addBodies(row);
    this.addFixtures(row);
    this.addFlow(row);
    return row;
  }

  grains(): GrainStates {
    return grainStates(this.courses, this.stepper.ledger.pairs, this.wrapping);
  }

  contacts(): ContactStates {
    return contactStates(this.courses, this.stepper.ledger.pairs, this.stepper.background.finder.periods);
  }

  grainColumns(): Columns {
    const { fluidLoads } = this.stepper.ledger;
    const loads = LOAD_NAMES.map(
      (name, part) => [`fluid_${name}`, fluidLoads.filter((_, at) => at % 3 === part)] as const,
    );
    return new Map([...loads, ["area", Float64Array.from(this.areas())]]);
  }

  samples(): ReturnType<FlowResults["samples"]> {
    return this.observing((observer) => observer.samples());
  }

  fields(): FieldMesh[] {
    const { workshop, state, background } = this.stepper;
    const moving = { places: state.places, velocities: background.solidPart(this.shown) };
    return [
      ...this.observing((observer) => observer.fields()),
      ...solidPicture(workshop.solids, this.survey(), moving, this.wrapping),
    ];
  }

  private readonly wrapping = ({ index }: Body): Vec2 => {
    const { finder, fluid } = this.stepper.background;
    const [x, y] = finder.periods.map((period, axis) =>
      period ? -period * Math.floor((this.courses[index].centre[axis] - fluid.scales.min[axis]) / period) : 0,
    );
    return [x, y];
  };

  private survey(): Float64Array {
    const { laws, state } = this.stepper;
    laws.pose(state.gradients, 1, 0);
    return laws.run("survey");
  }

  /** Within each rim [m²]. */
  private areas(): number[] {
    const { places } = this.stepper.state;
    const { solids } = this.stepper.workshop;
    const shares = solids.areasAt(places);
    return solids.bodies.map(({ nodes }) => shares.subarray(...nodes).reduce((sum, share) => sum + share));
  }

  /** Leaves the fluid's values as they were. */
  private observing<Result>(read: (observer: Observer) => Result, velocity?: Float64Array): Result {
    const { history, background, workshop } = this.stepper;
    const { fluid } = background;
    const kept = fluid.values.slice();
    const [last, earlier = last] = history.states;
    const rates = fluid.velocity.map((_, at) => (last[at] - earlier[at]) / (history.gaps[0] ?? 1));
    fluid.values.set(velocity ?? this.shown);
    fluid.setInertia(workshop.setup.inertia ? workshop.setup.density : 0, 0, rates);
    try {
      return read(background.observer);
    } finally {
      background.observer.forget();
      fluid.values.set(kept);
    }
  }

  /** Those of the scheme's own state, whose sum cannot grow unless work is done. */
  private addEnergies(row: Map<string, number>): void {
    const { workshop, state, ledger, points, velocity, background } = this.stepper;
    const { solids, setup } = workshop;
    const survey = this.survey();
    const sums = { kinetic: 0, potential: 0, displaced: 0, elastic: 0, least: Infinity, greatest: -Infinity };
    for (const body of solids.bodies) {
      for (let number = 2 * body.nodes[0]; number < 2 * body.nodes[1]; number++) {
        const [mass, half] = [body.density * solids.areas[number >> 1], state.velocities[number] ** 2 / 2];
        sums.kinetic += mass * half;
        sums.potential -= mass * setup.gravity[number & 1] * state.places[number];
        sums.displaced += (mass - ledger.excessMasses[number >> 1]) * half;
      }
      for (let point = 4 * body.quads[0]; point < 4 * body.quads[1] && deforms(body); point++) {
        const at = placeOfPoint(point, SURVEY.count);
        sums.elastic += points.weights[point] * survey[at + 2 * SURVEY.energy];
        sums.least = Math.min(sums.least, survey[at + 2 * SURVEY.volumeRatio]);
        sums.greatest = Math.max(sums.greatest, survey[at + 2 * SURVEY.volumeRatio]);
      }
    }
    const energyOf = (masses: Float64Array): number => {
      let energy = 0;
      forEachShare(solids, masses, (one, other, mass) => {
        energy += (mass * state.velocities[one] * state.velocities[other]) / 2;
      });
      return energy;
    };
    const shared = energyOf(sharedMasses(solids, (density) => density));
    sums.kinetic += shared;
    sums.displaced += shared - energyOf(ledger.sharedMasses);
    sums.elastic += springEnergy(state);
    const squares = this.observing(() => totalsOf(background.fluid).squares, setup.inertia ? velocity : undefined);
    row.set("kinetic_energy", sums.kinetic);
    row.set("fluid_kinetic_energy", (setup.density * squares) / 2 - sums.displaced);
    row.set("potential_energy", sums.potential);
    row.set("elastic_energy", sums.elastic);
    row.set(
      "solid_area",
      this.areas().reduce((sum, area) => sum + area),
    );
    if (solids.bodies.some(deforms)) row.set("least_det_F", sums.least).set("greatest_det_F", sums.greatest);
  }

  private addBodies(row: Map<string, number>): void {
    const { fluidLoads } = this.stepper.ledger;
    for (const [part, name] of LOAD_NAMES.entries())
      row.set(
        `fluid_${name}`,
        fluidLoads.reduce((sum, load, at) => sum + (at % 3 === part ? load : 0), 0),
      );
    if (this.courses.length > MOST_NAMED_BODIES) return;
    for (const { body, centre, velocity, spin } of this.courses) {
      const [x, y] = this.wrapping(body).map((shift, axis) => centre[axis] + shift);
      const columns = Object.entries({ x, y, vx: velocity[0], vy: velocity[1], spin });
      if (this.courses.length > 1)
        columns.push(
          ...LOAD_NAMES.map((name, part): [string, number] => [`fluid_${name}`, fluidLoads[3 * body.index + part]]),
        );
      for (const [name, value] of columns) row.set(`grain${body.id}_${name}`, value);
    }
  }

  private addFixtures(row: Map<string, number>): void {
    const { workshop, state, ledger } = this.stepper;
    const { holds, probes, start } = workshop.fixtures;
    for (const [index, { name }] of holds.entries())
      if (name !== undefined)
        row.set(`${name}_fx`, ledger.holdForces[2 * index]).set(`${name}_fy`, ledger.holdForces[2 * index + 1]);
    const [now, was] = [0, 1].map(() => new QuadPoint(workshop.solids.quads));
    for (const { name, quad, xi, eta } of probes) {
      now.moveTo(state.places, quad, xi, eta);
      was.moveTo(start, quad, xi, eta);
      row.set(`${name}_ux`, now.x - was.x).set(`${name}_uy`, now.y - was.y);
    }
  }

  /** A named wall takes the loads of the bodies on it, and those on its boundaries. */
  private addFlow(row: Map<string, number>): void {
    const flow = this.observing((observer) => observer.measure());
    const add = (name: string, value: number): void => void row.set(name, (row.get(name) ?? 0) + value);
    const pairs = rowsOf(this.stepper.ledger.pairs);
    for (const [index, { name, pivot = [0, 0] }] of this.walls.entries()) {
      if (name === undefined) continue;
      for (const part of LOAD_NAMES) add(`${name}_${part}`, 0);
      for (const pair of pairs.filter((each) => each[PAIR.other] === -1 - index)) {
        const [[x, y], [fx, fy]] = [pair.subarray(PAIR.place), pair.subarray(PAIR.force)];
        for (const [part, load] of [fx, fy, (x - pivot[0]) * fy - (y - pivot[1]) * fx].entries())
          add(`${name}_${LOAD_NAMES[part]}`, -load);
      }
    }
    for (const [boundary, { name, key }] of this.carriers) {
      if (name === undefined && boundary !== key) continue;
      for (const [part] of loadColumns(NO_LOAD)) {
        if (name !== undefined) add(`${name}_${part}`, flow.get(`${boundary}_${part}`) ?? 0);
        flow.delete(`${boundary}_${part}`);
      }
    }
    for (const [name, value] of flow) if (name !== "fluid_kinetic_energy") add(name, value);
  }
}
