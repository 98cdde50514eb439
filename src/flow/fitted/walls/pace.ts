// What moving walls ask of the fluid's step.

import type { Wall } from "../../../rigid/setup.js";
import type { Vec2 } from "../../../shape/outline/outline.js";
import { scalesOf } from "../../scales.js";
import type { FlowSetup } from "../../setup.js";
import { sweepsOf } from "./stance.js";

/** In one step, a wall's velocity may change by this share of its greatest. That is 20 steps for each swing. */
const CHANGE = Math.PI / 10;
/** No step resolves a jump of velocity, so it is shortened to no less than this share of the grains' bound. */
const LEAST_SHARE = 2 ** -8;
/** How long a stage without a duration is looked at [s]. */
const USUAL_STAGE = 1;
/**
 * A pulse far shorter than the step is faint among its means. It shows as a departure from an even change: by this share
 * of the step's greatest velocity, and at least that of the wall's.
 */
const PULSE = { bend: 0.5, least: 1e-3 };
const LOOKS = { inStep: 16, inPart: 499 };

/** The mean velocities of points of a wall, in equal spells. */
function velocitiesOf(wall: Wall, points: Vec2[], from: number, length: number, looks: number): number[][] {
  return Array.from({ length: looks }, (_, look) => {
    const { own, belt } = sweepsOf(wall, from + ((look + 1) * length) / looks, length / looks);
    return points.flatMap((point) => own(point).map((part, axis) => part + belt(point)[axis]));
  });
}

const greatest = (rows: number[][]): number => Math.max(0, ...rows.map((row) => Math.max(...row.map(Math.abs))));

export class WallPace {
  /** About the greatest that any wall reaches [m/s]. */
  readonly speed: number;
  private readonly speeds: number[];
  /** Where the walls' motion is watched. */
  private readonly points: Vec2[];

  constructor(
    private readonly walls: readonly Wall[],
    private readonly setup: FlowSetup,
  ) {
    const { min, max } = scalesOf(setup);
    const points: Vec2[] = [min, max];
    const length = setup.stages.reduce((sum, { duration = USUAL_STAGE }) => sum + duration, 0);
    this.points = points;
    this.speeds = walls.map((wall) => {
      const spans = (wall.motion?.parts ?? []).map(({ from, until }) => [from, Math.min(until - from, length)]);
      return greatest(spans.flatMap(([from, span]) => velocitiesOf(wall, points, from, span, LOOKS.inPart)));
    });
    this.speed = Math.max(0, ...this.speeds);
  }

  /** The step from this time, halved until it follows the walls. `bound` is the longest that the grains allow. */
  stepFrom(time: number, wanted: number, bound: () => number): number {
    const { refine } = this.setup;
    let step = wanted;
    for (const [index, wall] of this.walls.entries()) {
      while (step * this.frequencyOf(wall, time, step) * 2 * Math.PI > CHANGE / refine) step /= 2;
      const isRough = (): boolean => {
        const rows = velocitiesOf(wall, this.points, time, step, LOOKS.inStep);
        const changes = rows.map((row) => row.map((part, at) => part - rows[0][at]));
        const [ends, own] = [changes[changes.length - 1], greatest(rows)];
        const bends = changes.map((row, look) => row.map((part, at) => part - (look * ends[at]) / (rows.length - 1)));
        if (greatest(bends) > Math.max(PULSE.bend * own, PULSE.least * this.speeds[index])) return true;
        return greatest(changes) > (CHANGE / refine) * Math.max(this.speeds[index], own);
      };
      while (isRough() && step > LEAST_SHARE * bound()) step /= 2;
    }
    return step;
  }

  private frequencyOf({ motion }: Wall, time: number, step: number): number {
    const active = (motion?.parts ?? []).filter(({ from, until }) => from < time + step && until > time);
    const curves = active.flatMap((part) => ("belt" in part ? [] : (part.shift ?? [])));
    return Math.max(0, ...curves.map((curve) => (curve.kind === "wave" && curve.amplitude ? curve.frequency : 0)));
  }
}
