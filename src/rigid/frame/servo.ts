// The servo of Liu, Bosco and Suiker (2017), sections 3.2 and 5.2. It corrects the frame at every step of the
// relaxation, with gains from each grain's contacts. Each direction, and the rotation, is controlled on its own.
import type { Mover } from "../generated/kernels.js";
import { type Boundary, OPPOSITE_SIDES, SIDES } from "./deformation.js";
import type { Frame } from "./frame.js";

const PARTS = ["x", "y", "rotation"] as const;
const ROTATION = 2;
/** The share of its speed that a grain keeps in a step without contact, where local damping would not slow it. */
const COASTING = 0.9;

/** The next step's motion, from the last one's, a load and a gain. */
export type Damped = (shift: number, load: number, gain: number) => number;

/** Grains of the ring that share one fluctuation: one under traction, a periodic pair, or corners. */
class Freedom {
  gain = 0;
  /** What its contacts and its traction leave unbalanced: (32), (34), (35) or (48). */
  residual = 0;
  /** Whether it touches nothing. */
  isLoose = false;
  /** The sum of its area vectors, or 0 unless it is under traction. */
  areaX = 0;
  areaY = 0;

  constructor(readonly members: number[]) {}
}

/** Places in the ring, joined where opposite sides are periodic. Those that a side holds are left out. */
function groupsOf(frame: Frame, boundary: Boundary, part: (typeof PARTS)[number]): number[][] {
  const { outline, ring } = frame;
  const groups = new Map(ring.map((id, nth) => [id, [nth]]));
  const groupOf = (id: number): number[] => groups.get(id) ?? [];
  const periodic = OPPOSITE_SIDES.filter(([low]) => boundary[low][part] === "periodic");
  for (const [low, high] of periodic) {
    for (const [nth, id] of outline[low].entries()) {
      const joined = [...new Set([...groupOf(id), ...groupOf(outline[high][nth])])];
      for (const member of joined) groups.set(ring[member], joined);
    }
  }
  const holding = SIDES.filter((side) => ["displacement", "fixed"].includes(boundary[side][part]));
  const held = new Set(holding.flatMap((side) => outline[side].map(groupOf)));
  // The corners of a periodic frame follow F.
  if (periodic.length === OPPOSITE_SIDES.length && part !== "rotation") held.add(groupOf(ring[0]));
  return [...new Set(groups.values())].filter((group) => !held.has(group));
}

/** The freedoms of the frame along one direction, or in rotation. */
class Control {
  readonly freedoms: Freedom[];
  /** Each freedom's motion in the last step. */
  readonly shifts: Float64Array;
  /** For x and y, whether a side that faces that way is under traction. That column of (15) is then enforced. */
  private readonly enforces: boolean[];
  /** The inverse of Σ gain A ⊗ A among the enforced columns. */
  private xx = 0;
  private xy = 0;
  private yy = 0;

  constructor(
    private readonly frame: Frame,
    boundary: Boundary,
    private readonly part: number,
    private readonly movers: Mover[],
  ) {
    const { outline, ring, areas } = frame;
    this.freedoms = groupsOf(frame, boundary, PARTS[part]).map((members) => new Freedom(members));
    this.shifts = new Float64Array(this.freedoms.length);
    const pulled = SIDES.filter((side) => boundary[side][PARTS[part]] === "traction");
    this.enforces = OPPOSITE_SIDES.map((sides) => sides.some((side) => pulled.includes(side)));
    const underTraction = new Set(pulled.flatMap((side) => outline[side]));
    for (const freedom of this.freedoms) {
      for (const nth of freedom.members.filter((member) => underTraction.has(ring[member]))) {
        freedom.areaX += areas[3 * nth];
        freedom.areaY += areas[3 * nth + 1];
      }
    }
  }

  takeGains(): void {
    let [xx, xy, yy] = [0, 0, 0];
    for (const freedom of this.freedoms) {
      let mass = 0;
      for (const nth of freedom.members)
        mass += this.part === ROTATION ? 1 / this.movers[nth].turnGain : this.movers[nth].mass;
      freedom.gain = 1 / mass;
      xx += (freedom.areaX * freedom.areaX) / mass;
      xy += (freedom.areaX * freedom.areaY) / mass;
      yy += (freedom.areaY * freedom.areaY) / mass;
    }
    const [alongX, alongY] = this.enforces;
    const determinant = xx * yy - xy * xy;
    // A frame of a few grains may have fewer freedoms than (15) has conditions.
    if (alongX && alongY && determinant > 1e-9 * xx * yy)
      [this.xx, this.xy, this.yy] = [yy / determinant, -xy / determinant, xx / determinant];
    else if (alongY && yy > 0 && !(alongX && xx > yy)) [this.xx, this.xy, this.yy] = [0, 0, 1 / yy];
    else [this.xx, this.xy, this.yy] = [alongX && xx > 0 ? 1 / xx : 0, 0, 0];
  }

  /** Finds the residuals, and returns the sum of their squares, with a moment taken over the radius [N²]. */
  balance(): number {
    const { freedoms, movers, enforces } = this;
    for (const freedom of freedoms) {
      freedom.residual = 0;
      for (const nth of freedom.members) freedom.residual += this.loadOn(nth);
      freedom.isLoose = freedom.residual === 0;
    }
    if (enforces[0] || enforces[1]) this.addTractions();
    let squares = 0;
    for (const { residual, members } of freedoms) {
      const force = this.part === ROTATION ? residual * movers[members[0]].perRadius : residual;
      squares += force * force;
    }
    return squares;
  }

  /** Adds the correction (33) or (36) to the changes of the fluctuations. */
  correct(changes: Float64Array, damped: Damped): void {
    const { freedoms, shifts } = this;
    let [alongX, alongY] = [0, 0];
    for (let index = 0; index < freedoms.length; index++) {
      const { residual, gain, areaX, areaY, isLoose } = freedoms[index];
      shifts[index] = damped(isLoose ? COASTING * shifts[index] : shifts[index], residual, gain);
      alongX += shifts[index] * areaX;
      alongY += shifts[index] * areaY;
    }
    // What would change the mean deformation is taken out at once, so the second residual of (35) stays 0.
    const [backX, backY] = [this.xx * alongX + this.xy * alongY, this.xy * alongX + this.yy * alongY];
    for (let index = 0; index < freedoms.length; index++) {
      const { gain, areaX, areaY, members } = freedoms[index];
      shifts[index] -= gain * (backX * areaX + backY * areaY);
      for (const nth of members) changes[3 * nth + this.part] += shifts[index];
    }
  }

  private loadOn(nth: number): number {
    const mover = this.movers[nth];
    return this.part === ROTATION ? mover.torque : this.part === 0 ? mover.fx : mover.fy;
  }

  /** This direction's row of (23), at one column. */
  private measuredStress(column: number): number {
    const { places, volume } = this.frame;
    let sum = 0;
    for (let nth = 0; nth < this.movers.length; nth++) sum -= this.loadOn(nth) * places[3 * nth + column];
    return sum / volume;
  }

  /** P · A. An enforced column of P is what balances the loads best; the other is measured, as in (43). */
  private addTractions(): void {
    const measuredX = this.enforces[0] ? 0 : this.measuredStress(0);
    const measuredY = this.enforces[1] ? 0 : this.measuredStress(1);
    let [alongX, alongY] = [0, 0];
    for (const freedom of this.freedoms) {
      freedom.residual += measuredX * freedom.areaX + measuredY * freedom.areaY;
      alongX += freedom.gain * freedom.residual * freedom.areaX;
      alongY += freedom.gain * freedom.residual * freedom.areaY;
    }
    const [stressX, stressY] = [-this.xx * alongX - this.xy * alongY, -this.xy * alongX - this.yy * alongY];
    for (const freedom of this.freedoms) freedom.residual += stressX * freedom.areaX + stressY * freedom.areaY;
  }
}

export class Servo {
  private readonly controls: Control[];
  /** Whether a side leaves each grain of the ring free to turn. */
  readonly turnsFreely: boolean[];

  /** `movers` are those of the ring, in its order. */
  constructor(frame: Frame, boundary: Boundary, movers: Mover[]) {
    this.controls = PARTS.map((_, part) => new Control(frame, boundary, part, movers));
    const free = new Set(SIDES.flatMap((side) => (boundary[side].rotation === "free" ? frame.outline[side] : [])));
    this.turnsFreely = frame.ring.map((id) => free.has(id));
  }

  /** The last step's motion of each freedom, which is state. */
  get shifts(): Float64Array[] {
    return this.controls.map(({ shifts }) => shifts);
  }

  takeGains(): void {
    for (const control of this.controls) control.takeGains();
  }

  /** Finds the residuals from the loads, and returns their root mean square over the frame's free grains [N]. */
  balance(): number {
    let [squares, count] = [0, 1];
    for (const control of this.controls) {
      squares += control.balance();
      count = Math.max(count, control.freedoms.length);
    }
    return Math.sqrt(squares / count);
  }

  /** While the frame `isHeld`, only free rotations go on. */
  correct(changes: Float64Array, damped: Damped, isHeld: boolean): void {
    if (!isHeld) {
      for (const control of this.controls) control.correct(changes, damped);
      return;
    }
    const turning = this.controls[ROTATION];
    for (const freedom of turning.freedoms) if (!this.turnsFreely[freedom.members[0]]) freedom.residual = 0;
    turning.correct(changes, damped);
  }
}
