// The phase and its potential on one mesh, from step to step. Unlike the velocity they stay with the nodes as a grain moves.
import { History } from "../../fem/history.js";
import type { Goal } from "../../fem/newton.js";
import type { Vec2 } from "../../shape/outline/outline.js";
import type { Fluid } from "../fluid.js";
import { PRESSURE, RATE } from "../forms.js";
import { shapeAreas } from "./amount.js";
import type { PhaseEquations } from "./equations.js";
import { COARSE, FORETOLD, NUMBER, NUMBERS, PHASE, PHASE_PAST, POTENTIAL, VELOCITY_PAST } from "./forms.js";
import type { Distance } from "./pools.js";
import { type PhaseSetup, USUAL_SPACING, wellDepth } from "./setup.js";
import { SplitSolver } from "./split-solver.js";

/** The error of c that a step may make at any node, at the usual spacing. */
const TOLERANCE = 0.01;
/** No c may change by more in a step: the interface then goes about its thickness. */
const MOST_CHANGE = 0.7;
/** Of the wells' depth, in the order in which they are tried. With 1 the step's energy is convex. */
const RESTRAINTS = [0, 0.1, 1];
/** A fluid with less than this share of the other's density is a gas. */
const GAS = 0.05;
/** Newton's method weighs c as if the interface held this share of the nodes. */
const SHARE_OF_NODES = 0.25;
/** The factors are split while a sweep leaves less than this of an error, if grains move or there are so many unknowns. */
const SPLIT = { gain: 0.4, unknowns: 40_000 };
/** Of the ripples that are looked at for that, times the thickness. */
const WAVENUMBERS = [0.5, 0.25, 0.12, 0.06];

const UNMENDED_WARNING =
  "The amounts of the two fluids could not be kept: see second_amount. Has the interface vanished?";
const RESTRAINED_WARNING =
  "The interface changed too fast for some steps, and was held back in them. Compare with a shorter step, or a greater fluid.refine.";

export class Phases {
  /** The second fluid's `amount` is that of the start [m²]; `mended` sums what steps and new meshes lost or gained of it. */
  readonly state = { amount: 0, mended: 0, restrained: 0, unmended: 0 };
  readonly history = new History();
  /** Views of the values. */
  readonly phase: Float64Array;
  readonly potential: Float64Array;
  /** The second fluid's weight beyond the first's [N/m³], across the directions that repeat. */
  readonly weight: Vec2;
  readonly datum: Vec2;
  private areas?: { edition: number; ofNodes: Float64Array };

  constructor(
    readonly setup: PhaseSetup,
    private readonly fluid: Fluid,
    readonly equations: PhaseEquations,
  ) {
    const { density, viscosity, gravity, periodic, inertia } = fluid.setup;
    const { min, max } = fluid.scales;
    const [x, y] = gravity.map((part) => part * (setup.density - density));
    this.phase = fluid.part(PHASE);
    this.potential = fluid.part(POTENTIAL);
    this.weight = [periodic?.[0] ? 0 : x, periodic?.[1] ? 0 : y];
    this.datum = [(min[0] + max[0]) / 2, (min[1] + max[1]) / 2];
    const numbers = fluid.part(NUMBERS);
    numbers[NUMBER.depth] = wellDepth(setup);
    numbers[NUMBER.stiffness] = wellDepth(setup) * setup.thickness ** 2;
    numbers[NUMBER.mobility] = setup.mobility;
    numbers[NUMBER.bulkMobility] = setup.bulkMobility;
    numbers[NUMBER.hasGas] = Number(Math.min(density / setup.density, setup.density / density) < GAS);
    numbers[NUMBER.moreDensity] = inertia ? setup.density - density : 0;
    numbers[NUMBER.moreViscosity] = setup.viscosity - viscosity;
    numbers.set(this.weight, NUMBER.weight);
    numbers.set([x - this.weight[0], y - this.weight[1]], NUMBER.drive);
    numbers.set(this.datum, NUMBER.datum);
    fluid.part(equations.wettings).set(equations.table);
    const { solver, unknowns } = fluid.system;
    const firstAt = (index: number): number => unknowns.indices.findLastIndex((own) => own < index) + 1;
    const [first, end] = [fluid.space.indexOf(PHASE), fluid.space.indexOf(POTENTIAL, this.phase.length)].map(firstAt);
    if (solver instanceof SplitSolver)
      solver.splitting = () => (numbers[NUMBER.isSplit] ? { first, end, isFlowSymmetric: !inertia } : undefined);
  }

  /** ∫ (1 − c) / 2 dA */
  get amount(): number {
    const { phase } = this;
    return this.nodeAreas().reduce((sum, area, node) => sum + (area * (1 - phase[node])) / 2, 0);
  }

  get warnings(): string[] {
    const { restrained, unmended } = this.state;
    return [...(restrained ? [RESTRAINED_WARNING] : []), ...(unmended ? [UNMENDED_WARNING] : [])];
  }

  get fluidArea(): number {
    return this.nodeAreas().reduce((sum, area) => sum + area, 0);
  }

  /** Gives c the profile of a flat interface at rest. */
  start(distance: Distance): void {
    const { phase, fluid } = this;
    const { nodes } = fluid.mesh;
    for (let node = 0; node < phase.length; node++) {
      const place: Vec2 = [nodes[2 * node], nodes[2 * node + 1]];
      phase[node] = Math.tanh(distance(...place) / (Math.SQRT2 * this.setup.thickness));
      this.potential[node] = -this.headAt(place) / 2;
    }
    fluid.system.unknowns.spread(fluid.values);
    this.foretell();
    this.state.amount = this.amount;
  }

  /** With a first guess. `velocities` is the flow's past. */
  pose(step: number, velocities: History): void {
    const { fluid, history } = this;
    history.rate(step, fluid.part(PHASE_PAST));
    velocities.rate(step, fluid.part(VELOCITY_PAST));
    history.predict(step, this.phase);
    fluid.system.unknowns.spread(fluid.values);
    this.foretell();
    this.weighUnknowns();
    const isDear = fluid.setup.bodies.length > 0 || fluid.system.unknowns.count > SPLIT.unknowns;
    fluid.part(NUMBERS)[NUMBER.isSplit] = Number(isDear && this.gainOfSweep() < SPLIT.gain);
  }

  /** Returns whether it converged. A step that is too long for that is taken again with the interface held back. */
  solve(goal: Goal): boolean {
    const { fluid } = this;
    const guess = fluid.values.slice();
    const isSplit = fluid.part(NUMBERS)[NUMBER.isSplit] === 1;
    for (const [attempt, restraint] of (isSplit ? [0, ...RESTRAINTS] : RESTRAINTS).entries()) {
      if (attempt > 0) {
        fluid.values.set(guess);
        fluid.part(NUMBERS)[NUMBER.isSplit] = 0;
      }
      if (restraint > 0) this.restrain(restraint);
      const hasConverged = fluid.newton.solve(goal);
      fluid.part(NUMBERS)[NUMBER.restraint] = 0;
      if (!hasConverged) continue;
      if (restraint > 0) {
        this.state.restrained++;
        fluid.newton.state.isDue = 1;
      }
      this.mendAmount();
      return true;
    }
    return false;
  }

  /** Of the step just solved, over what is allowed. */
  errorOf(step: number): number {
    const { phase, history, setup, fluid } = this;
    const foretold = new Float64Array(phase.length);
    history.predict(step, foretold);
    const allowed = TOLERANCE * Math.min(setup.spacing / (USUAL_SPACING * setup.thickness), 1) ** 3;
    return ((history.errorShare(step) ?? 0) * greatestChange(fluid, phase, foretold)) / allowed;
  }

  longestStep(): number {
    const { states, gaps } = this.history;
    if (gaps.length === 0) return this.setup.length / this.fluid.scales.speed;
    return (MOST_CHANGE * gaps[0]) / greatestChange(this.fluid, states[0], states[1]);
  }

  /** The second fluid's further weight, times the height above the datum [Pa]. */
  headAt([x, y]: Vec2): number {
    return -this.weight[0] * (x - this.datum[0]) - this.weight[1] * (y - this.datum[1]);
  }

  /** ∫ φ dA over the fluid, for each node's shape function. */
  private nodeAreas(): Float64Array {
    const { fluid } = this;
    const edition = fluid.isMoving && fluid.setup.bodies.length > 0 ? (fluid.cutting?.cover.edition ?? 0) : 0;
    if (this.areas?.edition !== edition) this.areas = { edition, ofNodes: shapeAreas(fluid) };
    return this.areas.ofNodes;
  }

  private foretell(): void {
    const { phase, fluid } = this;
    const coarse = fluid.part(COARSE);
    fluid.part(FORETOLD).set(phase);
    for (let corner = 0; corner < coarse.length; corner++) coarse[corner] = Math.min(Math.max(phase[corner], -1), 1);
    for (const { start, end, middle } of fluid.cutting?.cover.tree.hanging ?? [])
      coarse[middle] = (coarse[start] + coarse[end]) / 2;
  }

  /** A change of c counts as the speed that would move the interface so far within the step. */
  private weighUnknowns(): void {
    const { fluid, phase, setup } = this;
    const { indices } = fluid.system.unknowns;
    const first = fluid.space.indexOf(PHASE);
    const weight = (setup.thickness * fluid.part(RATE)[0]) ** 2 / (SHARE_OF_NODES * phase.length);
    for (let unknown = 0; unknown < indices.length; unknown++) {
      const node = indices[unknown] - first;
      if (node >= 0 && node < phase.length) fluid.newton.weights[unknown] = fluid.isSound(node) ? weight : 0;
    }
  }

  /** How far tension would flatten a ripple within the step, over its height: the most for any wavenumber k. */
  private gainOfSweep(): number {
    const { tension, thickness, mobility, viscosity, density } = this.setup;
    const first = this.fluid.setup;
    const [rate] = this.fluid.part(RATE);
    const gains = WAVENUMBERS.map((share) => {
      const k = share / thickness;
      const inertial = first.inertia ? (rate * (first.density + density)) / k ** 2 : 0;
      const flattening = (tension * k) / (2 * (first.viscosity + viscosity) + inertial);
      return flattening / (rate + (mobility * tension * k ** 3) / 2);
    });
    return Math.max(...gains);
  }

  /** Starts again from the last step's c. */
  private restrain(share: number): void {
    const { fluid } = this;
    fluid.part(PRESSURE).fill(0);
    this.phase.set(this.history.states[0]);
    fluid.system.unknowns.spread(fluid.values);
    this.foretell();
    fluid.part(NUMBERS)[NUMBER.restraint] = share * wellDepth(this.setup);
  }

  /** The equations keep the amount, but a new mesh, a moving rim and an unfinished iteration do not. This shifts the interface. */
  private mendAmount(): void {
    const { phase, fluid, state } = this;
    const areas = this.nodeAreas();
    // A second turn takes up what the ties of hanging nodes undo.
    for (let turn = 0; turn < 2; turn++) {
      const shape = phase.map((c) => Math.max(1 - c * c, 0));
      const room = areas.reduce((sum, area, node) => sum + (area * shape[node]) / 2, 0);
      const excess = this.amount - state.amount;
      if (Math.abs(excess) > room / 4) {
        state.unmended++;
        return;
      }
      if (turn === 0) state.mended += excess;
      if (room > 0) for (let node = 0; node < phase.length; node++) phase[node] += (excess / room) * shape[node];
      fluid.system.unknowns.spread(fluid.values);
    }
  }
}

/** At the nodes of whole cells. */
function greatestChange({ cutting }: Fluid, one: Float64Array, other: Float64Array): number {
  const isClear = cutting?.cover.isClear;
  let greatest = 0;
  for (let node = 0; node < one.length; node++)
    if (!isClear || isClear[node]) greatest = Math.max(greatest, Math.abs(one[node] - other[node]));
  return greatest;
}
