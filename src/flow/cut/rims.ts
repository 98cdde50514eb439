// The terms that make the fluid stick to the rims.
import type { Cover, Meeting } from "../../fem/cut/cover.js";
import { NONE } from "../../fem/cut/rules.js";
import type { Field } from "../../fem/form/field.js";
import type { Integral } from "../../fem/integral.js";
import { type Curve, distanceTo, lengthOf, norm } from "../../fem/mesh/geometry/curve.js";
import type { Anchor, Patch } from "../../fem/patches.js";
import type { Rule } from "../../fem/quadrature.js";
import type { Space } from "../../fem/space.js";
import type { Vec2 } from "../../shape/outline/outline.js";
import { type Rheology, VELOCITY } from "../forms.js";
import type { FixedBody, FlowSetup } from "../setup.js";
import { multiplierCondition, OWN_MOTION, OWN_RIM, OWN_TRACTIONS, RIM, weakCondition } from "./forms.js";
import { addGhostPenalty, liftedPenalty, PENALISED } from "./penalty.js";
import { chordsOf, segmentCount } from "./segments.js";

/** κ over the viscosity at rest. The symmetric form needs more than 1, and twice that where two rims share a cell. */
const KAPPA = 3;
/** The ghost penalty of a cell that is wholly covered, over the viscosity. */
const GHOST = 0.5;
/** The weight of the plain penalty, over the rim's length in a cell by the fluid's area; and at most, over the cell's width. */
const SHARPNESS = { usual: 24, most: 1e6 };
/** The slip that a multiplier allows, over traction × length / viscosity. It settles those that two rims in a cell leave open. */
const COMPLIANCE = 1e-6;

/** A cell with a body that may cross it; with multipliers, once for each segment that may. */
interface Entry {
  meeting: Meeting;
  segment: number;
  rule: Rule;
}

export class Rims {
  /** The fields that the flow gains. */
  readonly unknown: Field[];
  readonly given: Field[];
  private readonly entries: Entry[][];
  private readonly numbers: Field;
  readonly tractions?: Field;
  /** For each body, the number of its first multiplier; and at the end the number of all. */
  private readonly firstEnds = [0];

  /** `motions` has three numbers for each body. */
  constructor(
    private readonly setup: FlowSetup,
    private readonly cover: Cover,
    private readonly motions: Field,
    margins: readonly number[],
  ) {
    const isWeak = setup.cut?.method === "weak";
    this.entries = isWeak
      ? cover.meetings.map((meeting) => [{ meeting, segment: 0, rule: NONE }])
      : this.segmentEntries(margins);
    const count = this.entries.reduce((sum, own) => sum + own.length, 0);
    this.numbers = { name: "rims", degree: "uniform", components: count * OWN_RIM.components };
    if (!isWeak)
      this.tractions = { name: "tractions", degree: "uniform", components: 2 * (this.firstEnds.at(-1) ?? 0) };
    this.unknown = this.tractions ? [...OWN_TRACTIONS, this.tractions, OWN_MOTION] : [OWN_MOTION];
    this.given = [OWN_RIM, this.numbers];
  }

  /** The unknown fields that only stand for others. */
  get standIns(): Field[] {
    return this.unknown.filter((field) => field !== this.tractions);
  }

  integral(space: Space, rheology: Rheology): Integral {
    const { cover, tractions, firstEnds } = this;
    const entries = this.entries.flat();
    const elements = entries.map(({ meeting }) => meeting.element);
    const axes = cover.mesh.seams.map(({ axis }) => axis);
    const standIns = new Map<Field, (entry: number) => number>([
      [OWN_MOTION, (entry) => space.indexOf(this.motions) + 3 * entries[entry].meeting.body],
      [OWN_RIM, (entry) => space.indexOf(this.numbers) + OWN_RIM.components * entry],
    ]);
    for (const [end, field] of OWN_TRACTIONS.entries()) {
      standIns.set(field, (entry) => {
        const { meeting, segment } = entries[entry];
        const number = firstEnds[meeting.body] + ((segment + end) % this.segmentsOf(meeting.body));
        return space.indexOf(tractions as Field) + 2 * number;
      });
    }
    return {
      form: tractions ? multiplierCondition(axes) : weakCondition(rheology, axes),
      elements,
      ruleOf: (entry) => entries[entry].rule,
      ...cover.changesOf(elements),
      standIns,
    };
  }

  /** After each cut. Returns the penalties. */
  takeUp(space: Space, values: Float64Array, bodies: readonly FixedBody[]): Patch[] {
    const numbers = space.part(values, this.numbers);
    const chords = this.tractions && bodies.map((body, at) => chordsOf(body, this.segmentsOf(at)));
    const patches: Patch[] = [];
    let first = 0;
    for (const [at, meeting] of this.cover.meetings.entries()) {
      const { position } = bodies[meeting.body];
      const centre: Vec2 = [position[0] + meeting.shift[0], position[1] + meeting.shift[1]];
      if (chords) shareOut(meeting, this.entries[at], chords[meeting.body]);
      else this.entries[at][0].rule = meeting.rim.length > 0 ? meeting.rim : NONE;
      if (!chords && meeting.rim.length > 0) patches.push(this.penaltyOf(meeting, centre, space));
      for (const { segment } of this.entries[at]) {
        const own = numbers.subarray(first, first + OWN_RIM.components).fill(0);
        first += OWN_RIM.components;
        if (meeting.rim.length === 0) continue;
        this.writeNumbers(own, meeting, centre);
        if (chords) own.set(shareAlong(chords[meeting.body][segment], position), RIM.share);
      }
    }
    for (const { element } of this.cover.airMeetings) {
      const share = this.cover.shares[element];
      if (share > 0 && share < 1) patches.push(this.ghostOf(element, space));
    }
    return patches;
  }

  /** Of the multipliers. */
  anchors(space: Space, bodies: readonly FixedBody[]): Anchor[] {
    const { tractions, firstEnds, setup } = this;
    if (!tractions) return [];
    return bodies.flatMap((body, at) => {
      const stiffness = (-COMPLIANCE * ((Math.PI * body.size) / this.segmentsOf(at)) ** 2) / setup.viscosity;
      const first = space.indexOf(tractions) + 2 * firstEnds[at];
      return Array.from({ length: 2 * this.segmentsOf(at) }, (_, part) => ({
        index: first + part,
        stiffness,
        rest: 0,
      }));
    });
  }

  private segmentsOf(body: number): number {
    return this.firstEnds[body + 1] - this.firstEnds[body];
  }

  private segmentEntries(margins: readonly number[]): Entry[][] {
    const { cover, firstEnds } = this;
    const { bodies } = this.setup;
    const widths = bodies.map(() => 0);
    for (const { body, element } of cover.meetings) widths[body] = Math.max(widths[body], cover.quadOf(element).width);
    const chords = bodies.map((body, at) => chordsOf(body, segmentCount(body, widths[at] || body.size)));
    for (const [at, own] of chords.entries()) firstEnds.push(firstEnds[at] + own.length);
    return cover.meetings.map((meeting) => {
      const { x, y, reach } = cover.quadOf(meeting.element);
      const [dx, dy] = meeting.shift;
      return chords[meeting.body]
        .filter((chord) => distanceTo(chord, x - dx, y - dy) < reach + margins[meeting.body] + widths[meeting.body])
        .map((chord) => ({ meeting, segment: chord.part, rule: NONE }));
    });
  }

  private writeNumbers(own: Float64Array, { element, rim }: Meeting, centre: Vec2): void {
    const { mesh, shares } = this.cover;
    const quad = this.cover.quadOf(element);
    const length = rim.reduce((sum, { normalX, normalY }) => sum + norm(normalX, normalY), 0);
    own.set(centre, RIM.centre);
    for (const { axis, period, pairs } of mesh.seams) {
      const high = mesh.nodes[2 * pairs[1] + axis];
      own[RIM.isHigh + axis] = Number(centre[axis] > high - period / 2);
    }
    const area = 4 * shares[element] * quad.areaRatio(0, 0);
    own[RIM.sharpness] = Math.min((SHARPNESS.usual * length) / area, SHARPNESS.most / quad.width);
    own[RIM.viscosity] = this.setup.viscosity;
  }

  /** A cell that a free surface cuts has the ghost penalty alone. */
  private ghostOf(element: number, space: Space): Patch {
    const size = PENALISED - 3;
    const indices = new Int32Array(size).map((_, at) =>
      space.indexOf(VELOCITY, space.nodeOf(element, at >> 1), at & 1),
    );
    const matrix = new Float64Array(size * size);
    addGhostPenalty(matrix, GHOST * (1 - this.cover.shares[element]) * this.setup.viscosity, size);
    return { indices, matrix };
  }

  private penaltyOf({ element, body, rim }: Meeting, centre: Vec2, space: Space): Patch {
    const { cover } = this;
    const indices = new Int32Array(PENALISED);
    const [velocities, motion] = [space.indexOf(VELOCITY), space.indexOf(this.motions) + 3 * body];
    for (let at = 0; at < PENALISED - 3; at++) indices[at] = velocities + 2 * space.nodeOf(element, at >> 1) + (at & 1);
    indices.set([motion, motion + 1, motion + 2], PENALISED - 3);
    const kappa = KAPPA * this.setup.viscosity;
    const matrix = liftedPenalty(cover.quadOf(element), cover.rules[element], rim, centre, kappa);
    addGhostPenalty(matrix, GHOST * (1 - cover.shares[element]) * this.setup.viscosity);
    return { indices, matrix };
  }
}

/** Gives each point of a rim to the nearest segment. */
function shareOut({ rim, shift }: Meeting, entries: Entry[], chords: Curve[]): void {
  const nearest = rim.map(({ x, y }) => {
    const distances = entries.map(({ segment }) => distanceTo(chords[segment], x - shift[0], y - shift[1]));
    return distances.indexOf(Math.min(...distances));
  });
  for (const [at, entry] of entries.entries()) entry.rule = rim.filter((_, point) => nearest[point] === at);
}

function shareAlong(chord: Curve, centre: Vec2): number[] {
  const { from, to } = chord;
  const [a, b] = [0, 1].map((axis) => (to[axis] - from[axis]) / lengthOf(chord) ** 2);
  return [a, b, a * (centre[0] - from[0]) + b * (centre[1] - from[1])];
}
