// The formulas of one step. In each substep v = rate (x − anchor) and a = rate (v − drift), with the anchor and the
// drift made from what is already known.
import type { Vec2 } from "../../shape/outline/outline.js";
import { SoftCell } from "../system/cell.js";
import { Contacts } from "../system/contacts.js";
import { Drivers } from "../system/drivers.js";
import type { SoftSystem } from "../system/system.js";
import { Newton, type Verdict } from "./newton.js";

/** Split here, the trapezoidal rule and the backward formula have one rate, and so one matrix (Bank et al. 1985). */
export const SPLIT = 2 - Math.SQRT2;
/** The weight of the first substep's end in the second's anchor. */
const OF_MIDDLE = 1 / (SPLIT * (2 - SPLIT));

export type Formula = "composite" | "trapezoidal" | "euler";

interface Substep {
  rate: number;
  /** As shares of the step. */
  from: number;
  to: number;
  /** anchor = x₀ + ofRate v₀ / rate + ofMiddle (x − x₀), with x the present places; and the drift likewise. */
  ofRate: number;
  ofMiddle: number;
}

function substepsOf(formula: Formula, step: number): Substep[] {
  if (formula === "euler") return [{ rate: 1 / step, from: 0, to: 1, ofRate: 0, ofMiddle: 0 }];
  if (formula === "trapezoidal") return [{ rate: 2 / step, from: 0, to: 1, ofRate: 1, ofMiddle: 0 }];
  const rate = 2 / (SPLIT * step);
  return [
    { rate, from: 0, to: SPLIT, ofRate: 1, ofMiddle: 0 },
    { rate, from: SPLIT, to: 1, ofRate: 0, ofMiddle: OF_MIDDLE },
  ];
}

/** Tries steps, and then accepts them or goes back. */
export class Scheme {
  readonly cell?: SoftCell;
  readonly contacts: Contacts;
  readonly drivers: Drivers;
  readonly newton: Newton;
  /** The length of the last substep, over which `earlier` led to the present places [s]. */
  lastSpan = 0;
  /** The greatest of the substeps that were last tried. */
  haste = 0;
  /** At the start of the step being tried, and the accelerations at the end of its first substep. */
  readonly before: Record<"places" | "velocities" | "accelerations" | "earlier" | "pushes", Float64Array>;
  readonly middleAccelerations: Float64Array;
  private spanBefore = 0;

  constructor(private readonly system: SoftSystem) {
    const member = system.members[system.world.cell];
    this.cell = member && new SoftCell(system, member, (velocityAt) => this.kick(velocityAt));
    this.contacts = new Contacts(system, this.cell);
    this.drivers = new Drivers(system, this.cell);
    this.newton = new Newton(system, this.contacts);
    const blank = (): Float64Array => new Float64Array(system.velocities.length);
    const pushes = new Float64Array(system.tables.pushes.length);
    this.before = { places: blank(), velocities: blank(), accelerations: blank(), earlier: blank(), pushes };
    this.middleAccelerations = blank();
  }

  /** Gives the grains the scene's velocities, and the accelerations of their weights and loads. */
  launch(step: number): void {
    const { system, drivers } = this;
    const { velocities, accelerations } = system;
    const { places, starts, applied, masses } = system.tables;
    starts.set(places);
    drivers.load(0);
    for (const member of system.grains) {
      const { first, end, grain, lever } = member;
      if (!grain || member.mass === 0) continue;
      const [[vx, vy], spin] = [grain.velocity, grain.spin[2]];
      for (let at = first; at < end; at++) accelerations[at] = masses[at] > 0 ? applied[at] / masses[at] : 0;
      if (!member.template) velocities.set([vx, vy, spin * lever], first);
      for (let at = first; member.template && at < end; at += 2) {
        velocities[at] = vx - spin * (places[at + 1] - grain.centre[1]);
        velocities[at + 1] = vy + spin * (places[at] - grain.centre[0]);
      }
    }
    // So short a past that a turn in it is straight.
    this.lastSpan = 1e-4 * step;
    drivers.launch(this.lastSpan);
    system.tables.earlier.set(places.map((place, at) => place - this.lastSpan * velocities[at]));
  }

  /** Comes once before the tries of a step. */
  begin(): void {
    const { system, before } = this;
    for (const name of ["places", "earlier", "pushes"] as const) before[name].set(system.tables[name]);
    before.velocities.set(system.velocities);
    before.accelerations.set(system.accelerations);
    this.spanBefore = this.lastSpan;
    this.contacts.keep();
    this.survey();
    this.contacts.rank();
  }

  /** Puts the rims and their boxes where the nodes are. */
  survey(): void {
    this.system.tables.starts.set(this.system.tables.places);
    this.system.forBodies("surveyBodies");
  }

  try(formula: Formula, time: number, step: number, greatestHaste: number): Verdict {
    const { kernels, velocities, accelerations } = this.system;
    this.haste = 0;
    for (const substep of substepsOf(formula, step)) {
      const span = (substep.to - substep.from) * step;
      if (substep.from > 0) this.middleAccelerations.set(this.system.accelerations);
      this.prepare(substep, span);
      this.drivers.aim(time + substep.to * step, span);
      const verdict = this.newton.solve(greatestHaste);
      this.haste = Math.max(this.haste, this.system.world.haste);
      if (verdict !== "converged") return verdict;
      this.finish(span);
      if (formula !== "trapezoidal") kernels.landNodes(velocities.byteOffset, accelerations.byteOffset);
    }
    return "converged";
  }

  accept(): void {
    const { kernels, softGrains, setup } = this.system;
    // The forces on holds are those left over at the final places.
    for (const { index } of new Set(setup.holds.map(({ grain }) => this.drivers.memberOf(grain))))
      kernels.weighBodies(index, index + 1, 0);
    for (const { body } of softGrains) kernels.acceptStep(body.solid);
    this.cell?.follow(this.lastSpan);
  }

  goBack(): void {
    const { system, before } = this;
    for (const name of ["places", "earlier", "pushes"] as const) system.tables[name].set(before[name]);
    system.velocities.set(before.velocities);
    system.accelerations.set(before.accelerations);
    this.lastSpan = this.spanBefore;
    this.contacts.goBack();
    this.survey();
  }

  private prepare({ rate, from, ofRate, ofMiddle }: Substep, span: number): void {
    const { system, before } = this;
    const { velocities } = system;
    const { places, starts, anchors, drifts } = system.tables;
    const ahead = ofRate / rate;
    const { places: startPlaces, velocities: startVelocities, accelerations: startAccelerations } = before;
    for (let at = 0; at < places.length; at++) {
      const place = startPlaces[at];
      const velocity = startVelocities[at];
      anchors[at] = place + (ahead * velocity + ofMiddle * (places[at] - place));
      drifts[at] = velocity + (ahead * startAccelerations[at] + ofMiddle * (velocities[at] - velocity));
    }
    starts.set(places);
    system.world.set({
      rate,
      span,
      foresight: span / this.lastSpan,
      ofStart: -rate * (1 - ofMiddle),
      ofStartRate: -ofRate,
      ofMiddle: -rate * ofMiddle,
    });
    system.forBodies("beginGrainSubsteps", Number(from === 0));
    system.forBodies("extrapolateBodies");
  }

  private finish(span: number): void {
    const { system } = this;
    const { velocities, accelerations } = system;
    const { places, starts, earlier, anchors, drifts, masses } = system.tables;
    const { rate } = system.world;
    for (let at = 0; at < places.length; at++) {
      const isFree = masses[at] > 0;
      velocities[at] = isFree ? rate * (places[at] - anchors[at]) : (places[at] - starts[at]) / span;
      accelerations[at] = isFree ? rate * (velocities[at] - drifts[at]) : 0;
    }
    earlier.set(starts);
    this.lastSpan = span;
    system.forBodies("acceptGrainSubsteps");
  }

  private kick(velocityAt: (place: Vec2) => Vec2): void {
    const { system } = this;
    for (const member of system.grains.filter(({ mass }) => mass > 0)) {
      const change = velocityAt(system.mean(system.tables.places, member));
      for (let at = member.first; at < (member.template ? member.end : member.first + 2); at++) {
        system.velocities[at] += change[at & 1];
        system.tables.earlier[at] -= this.lastSpan * change[at & 1];
      }
    }
  }
}
