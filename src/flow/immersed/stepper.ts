// One step of the midpoint rule for fluid and bodies together. The unknowns are the velocities of the step's middle.
import { History } from "../../fem/history.js";
import type { RigidSetup } from "../../rigid/setup.js";
import { trySolving } from "../trouble.js";
import { Background, type Workshop } from "./background.js";
import { Contacts } from "./contact/contacts.js";
import { TouchSearch } from "./contact/search.js";
import { Equations } from "./equations.js";
import { isEven, linesFor, zonesFor } from "./grid/zones.js";
import { emptyLedger, type Ledger, ledgerOf } from "./observe/ledger.js";
import { type GaussPoints, gaussPointsOf } from "./solid/bilinear.js";
import { PointLaws } from "./solid/point-laws.js";
import { deforms } from "./solid/solids.js";
import { invertedPoint, type SolidState } from "./solid/state.js";
import { refuseOverlaps, stirUnderBodies } from "./start.js";
import type { Stride } from "./terms/term.js";

/** θ exceeds ½ by this much, which damps what the step cannot follow; by less in steps below `quickest`, which keeps the order. */
const LATENESS = 0.05;
/** The start need not fit the boundaries, so the first steps are Euler's (Rannacher 1984). */
const EULER_STEPS = 2;
/** What Newton's method may leave: of its first correction; and at most and at least, of the greatest speed; and in a stiff body, of the expected stress. */
const LEFT = { share: 0.01, most: 1e-4, least: 1e-9, stresses: 10 };
/** Factors serve until the bodies have gone this share of a span, or the step has changed by this factor. Beyond the last share, no pattern is worth trying. */
const STALE = { travel: 0.1, step: 1.4, pattern: 0.3 };
/** Over the least spacing of the solids. */
const SKIN = 0.12;
/** Contacts start so much stiffer than the expected stress. They stiffen when a closing gap has only this share of the skin. */
const CONTACT = { start: 50, stiffening: 4, leastGap: 0.35 };
/** Touches are sought within so many times the last travel, and this share of a span more. */
const REACH = { times: 3, spare: 0.25 };
/** The power of the steps' ratio by which the usual step follows each. */
const FOLLOWING = 0.05;
const MOST_TRIES = 12;

/** Why a step cannot be kept. */
export type Fault = { kind: "diverged" } | { kind: "overlap"; body: number } | { kind: "inverted"; point: number };

export interface Trial {
  stride: Stride;
  after: SolidState;
  /** The distance of the velocities from their prediction, over the greatest speed. */
  surprise: number;
}

export class Stepper {
  /** `lag` is how long ago the last velocities held. `travelled` and `span` are since and at the last factorisation. */
  readonly counters = {
    age: 0,
    ageOfMesh: 0,
    lag: 0,
    travelled: 0,
    span: 0,
    greatestSpeed: 0,
    stiffness: 0,
    usualStep: 0,
  };
  /** Of the unknown fields, at the middles of the last steps. */
  readonly history = new History();
  readonly laws: PointLaws;
  readonly points: GaussPoints;
  readonly search: TouchSearch;
  readonly contacts: Contacts;
  equations: Equations;
  /** The fluid's, at the end of the last step. Between steps, the fluid itself has the values of its middle. */
  velocity: Float64Array;
  ledger: Ledger;

  constructor(
    readonly workshop: Workshop,
    grains: RigidSetup,
    public state: SolidState,
    public zones: Float64Array,
  ) {
    const { solids, own, resolution, fixtures, setup } = workshop;
    this.points = gaussPointsOf(solids);
    this.laws = new PointLaws(own.method, solids.bodies, this.points.weights.length, resolution.stress);
    const skin = SKIN * solids.bodies.reduce((least, { spacing }) => Math.min(least, spacing), Infinity);
    this.contacts = new Contacts(solids, grains, skin, resolution.scales.speed);
    this.equations = this.equationsOn(new Background(workshop, zones, linesFor(setup, own, resolution, zones)));
    const { fluid, finder } = this.background;
    this.search = new TouchSearch(solids, grains.walls, finder.periods, fixtures, skin);
    refuseOverlaps(workshop, grains.walls, this.search, state.places);
    this.counters.stiffness = solids.bodies
      .filter(deforms)
      .reduce((least, { mu }) => Math.min(least, mu), CONTACT.start * resolution.stress);
    stirUnderBodies(workshop, this.background, state);
    fluid.polymer?.start();
    this.velocity = fluid.velocity.slice();
    this.history.restart(fluid.values.subarray(0, fluid.space.solvedSize));
    this.ledger = emptyLedger(workshop);
  }

  get background(): Background {
    return this.equations.background;
  }

  /** Of the solids' numbers in the last step. */
  get drift(): Float64Array {
    return this.background.solidPart(this.history.states[0]);
  }

  /** Of the bodies' nodes [m/s]. */
  greatestDrift(numbers = this.drift): number {
    let greatest = 0;
    for (let at = 0; at < this.workshop.solids.rest.length; at += 2)
      greatest = Math.max(greatest, numbers[at] ** 2 + numbers[at + 1] ** 2);
    return Math.sqrt(greatest);
  }

  /** Solves a step, and changes nothing that a later try depends on, but for the mesh and the contacts' stiffness. */
  attempt(time: number, step: number): Trial | Fault {
    const { counters, contacts } = this;
    this.followBodies(step);
    const { fluid } = this.background;
    const before = fluid.values.slice();
    const spare = contacts.skin + REACH.spare * this.workshop.resolution.span;
    let reach = spare + REACH.times * step * this.greatestDrift();
    let fault: Fault = { kind: "diverged" };
    for (let turn = 0; turn < MOST_TRIES; turn++) {
      const trial = this.solve(time, step, reach);
      if (!trial) break;
      const travel = step * this.greatestDrift(this.background.solidPart(fluid.values));
      const closing = contacts.list.map((contact) => ({ contact, gap: contacts.gapAfter(contact, fluid.values) }));
      const tight = closing.filter(
        ({ contact, gap }) => gap < Math.min(CONTACT.leastGap * contacts.skin, contact.gap - 1e-3 * contacts.skin),
      );
      const crossed = tight.find(({ gap }) => gap < 0);
      if (tight.length > 0) counters.stiffness *= CONTACT.stiffening;
      const isBlind =
        contacts.skin + 2 * travel > reach &&
        this.search.find(this.state.places, contacts.skin + 2 * travel).length > contacts.list.length;
      if (!crossed && !isBlind) {
        const point = invertedPoint(this.workshop.solids, this.state, trial.after);
        const intruder = contacts.intruderAmong(this.search.find(trial.after.places, reach));
        if (point !== undefined) fault = { kind: "inverted", point };
        else if (intruder) fault = { kind: "overlap", body: intruder.body.index };
        else return trial;
        break;
      }
      if (crossed) fault = { kind: "overlap", body: crossed.contact.body.index };
      reach = Math.max(reach, spare + REACH.times * travel);
      fluid.newton.state.isDue = 1;
    }
    fluid.values.set(before);
    return fault;
  }

  accept({ stride, after }: Trial): void {
    const { counters, history, velocity, workshop } = this;
    const { fluid } = this.background;
    const { step, theta } = stride;
    const gap = counters.lag + theta * step;
    this.ledger = ledgerOf(workshop, this.equations, this.contacts, stride);
    this.state = after;
    for (let at = 0; at < velocity.length; at++) velocity[at] += (fluid.velocity[at] - velocity[at]) / theta;
    const solved = fluid.values.subarray(0, fluid.space.solvedSize);
    if (counters.age++ === 0) {
      history.restart(solved);
      fluid.polymer?.restart();
    } else {
      history.push(solved, gap);
      // A straight line predicts better than a parabola, while the bodies cross cells.
      history.states.length = 2;
      history.gaps.length = 1;
      fluid.polymer?.accept(gap);
    }
    counters.ageOfMesh++;
    counters.usualStep *= (step / counters.usualStep) ** FOLLOWING;
    counters.lag = (1 - theta) * step;
    counters.travelled += step * this.greatestDrift();
    counters.greatestSpeed = Math.max(counters.greatestSpeed, fluid.greatestSpeed());
  }

  /** Of the fluid's velocity in the last step, as a root mean square [m/s²]. */
  rateOfChange(): number {
    const { states, gaps } = this.history;
    return gaps.length > 0 ? this.background.fluid.distanceFrom(states[1]) / gaps[0] : Infinity;
  }

  /** After a trial that is not kept. */
  retreat(): void {
    this.background.fluid.values.set(this.history.states[0]);
  }

  /** What errors are measured by. A flow that dies away is followed to a tenth of what it was. */
  speedScale(): number {
    const { fluid } = this.background;
    return Math.max(fluid.greatestSpeed(), 0.1 * this.counters.greatestSpeed, 0.3 * fluid.scales.speed);
  }

  private solve(time: number, step: number, reach: number): Trial | undefined {
    const { counters, history, state, workshop, contacts, drift } = this;
    const { fluid, base, system } = this.background;
    const { setup, resolution } = workshop;

    const theta = counters.age < EULER_STEPS ? 1 : 0.5 + LATENESS * Math.min(step / resolution.quickest, 1);
    const middle = state.places.map((place, number) => place + (step / 2) * drift[number]);
    const stride = { time, step, theta, state, base, drift, middle };
    const [span, gap] = [theta * step, counters.lag + theta * step];

    this.retreat();
    const speed = this.speedScale();
    history.predict(gap, fluid.values.subarray(0, fluid.space.solvedSize));
    fluid.drive(time + span);
    fluid.setInertia(
      setup.inertia ? setup.density : 0,
      1 / span,
      this.velocity.map((velocity) => -velocity / span),
    );
    fluid.polymer?.pose(gap);
    this.equations.pose(stride, Math.max(counters.greatestSpeed, resolution.scales.speed), counters.usualStep);
    contacts.stiffness = counters.stiffness;
    contacts.pose(stride, this.search.find(state.places, reach));
    system.foresight = undefined;
    system.unknowns.spread(fluid.values);
    const predicted = fluid.values.slice(0, fluid.space.solvedSize);
    if (this.ledger.pairs.length > 0) this.calmGuess();

    const straining = workshop.solids.bodies
      .filter(deforms)
      .reduce(
        (least, { size, mu }) => Math.min(least, (LEFT.stresses * resolution.stress * size) / (mu * step)),
        Infinity,
      );
    if (counters.travelled > STALE.pattern * resolution.span) system.matrix.pattern = undefined;
    const { factorisations } = system.solver.counts;
    const hasConverged = trySolving(fluid, {
      tolerance: (first) =>
        Math.max(Math.min(LEFT.share * first, LEFT.most * speed, straining), LEFT.least * Math.max(speed, first)),
      isStale:
        counters.travelled > STALE.travel * resolution.span ||
        Math.max(span / counters.span, counters.span / span) > STALE.step,
      mostFactorisations: 10,
    });
    if (system.solver.counts.factorisations > factorisations) Object.assign(counters, { travelled: 0, span });
    if (!hasConverged) return undefined;
    const { weights } = fluid.newton;
    const squares = system.unknowns.indices.reduce(
      (sum, index, unknown) => sum + weights[unknown] * (fluid.values[index] - predicted[index]) ** 2,
      0,
    );
    return { stride, after: this.equations.stateAfter(stride), surprise: Math.sqrt(squares) / this.speedScale() };
  }

  /** Contacts make the bodies ring from step to step, which a prediction trebles. The mean of two steps is a better start. */
  private calmGuess(): void {
    const { fluid, base, system } = this.background;
    const [last, earlier = last] = this.history.states;
    for (const index of system.unknowns.indices)
      if (index >= base) fluid.values[index] = (last[index] + earlier[index]) / 2;
    system.unknowns.spread(fluid.values);
  }

  /** Grades the mesh anew once a body is about to leave its fine cells. */
  private followBodies(step: number): void {
    const { workshop, history, counters } = this;
    const { solids, setup, own, resolution } = workshop;
    if (isEven(setup, own)) return;
    const shifts = this.drift.map((velocity) => step * velocity);
    const zones = zonesFor(solids, this.state.places, shifts, resolution.span, this.zones);
    if (zones === this.zones) return;
    this.zones = zones;
    const old = this.background;
    const lines = linesFor(setup, own, resolution, zones);
    if (lines && String(lines) === String(old.finder.lines)) return;
    const background = new Background(workshop, zones, lines);
    const { fluid } = background;
    const corners = fluid.mesh.nodes.subarray(0, 2 * fluid.mesh.corners);
    history.states = background.carry(old, history.states);
    [this.velocity] = old.read(fluid.mesh.nodes, [this.velocity], "quadratic", 2);
    fluid.polymer?.inherit(old.fluid.polymer, (past, width) => old.read(corners, [past], "linear", width)[0]);
    this.equations = this.equationsOn(background);
    this.retreat();
    counters.ageOfMesh = 0;
  }

  private equationsOn(background: Background): Equations {
    return new Equations(this.workshop, background, this.laws, this.points, this.contacts);
  }
}
