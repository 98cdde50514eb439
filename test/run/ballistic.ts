import type { Engine, EngineOptions, Pause } from "../../src/engine/engine.js";
import { RunError } from "../../src/engine/errors.js";
import { whole } from "../../src/engine/numbers.js";
import type { RigidSetup } from "../../src/rigid/setup.js";

/** Set by a test to make the engine fail. */
export const trouble = { atStep: Number.POSITIVE_INFINITY };

/** Free flight of placed grains, for one stage: the least that the time loop can drive. */
class BallisticEngine implements Engine {
  steps: number;
  readonly step: number;
  readonly choices = { step: { value: 1e-3, why: "fixed" } };
  readonly warnings: string[];
  private readonly total: number;
  private readonly position: Float64Array;
  private readonly velocity: Float64Array;

  constructor(
    private readonly setup: RigidSetup,
    { state }: EngineOptions,
  ) {
    const [stage] = setup.stages;
    this.step = stage.step ?? 1e-3;
    this.total = stage.steps ?? Math.round((stage.duration ?? 1) / this.step);
    this.steps = state?.numbers.steps ?? 0;
    this.warnings = state?.warnings ?? [];
    this.position = state
      ? whole(state.arrays.position)
      : Float64Array.from(setup.grains.flatMap((grain) => grain.position));
    this.velocity = state
      ? whole(state.arrays.velocity)
      : Float64Array.from(setup.grains.flatMap((grain) => grain.velocity));
  }

  get time() {
    return this.steps * this.step;
  }

  get finished() {
    return this.steps >= this.total;
  }

  get progress() {
    return this.steps / this.total;
  }

  advance(pause: Pause) {
    const last = this.steps + pause.steps;
    do {
      for (let i = 0; i < this.position.length; i++) {
        this.velocity[i] += this.setup.gravity[i % 3] * this.step;
        this.position[i] += this.velocity[i] * this.step;
      }
      if (++this.steps === 5) this.warnings.push("Five steps.");
      if (this.steps >= trouble.atStep) throw new RunError(`Unstable at step ${this.steps}.`, "Take shorter steps.");
    } while (!this.finished && this.steps < last && this.time + this.step / 2 < pause.time);
  }

  measure() {
    return new Map([["kinetic_energy", this.velocity.reduce((sum, v) => sum + (v * v) / 2, 0)]]);
  }

  grains() {
    const { grains } = this.setup;
    return {
      id: Uint32Array.from(grains, (grain) => grain.id),
      shape: Uint32Array.from(grains, (grain) => grain.shape),
      material: Uint32Array.from(grains, (grain) => grain.material),
      size: Float64Array.from(grains, (grain) => grain.size),
      position: this.position,
      orientation: Float64Array.from(grains.flatMap((grain) => grain.orientation)),
      velocity: this.velocity,
      spin: Float64Array.from(grains.flatMap((grain) => grain.spin)),
      force: this.position.map((_, i) => i),
    };
  }

  contacts() {
    const [ids, vectors] = [new Int32Array(), new Float64Array()];
    return { first: ids, second: ids, arm: vectors, branch: vectors, normal: vectors, force: vectors };
  }

  walls() {
    return this.setup.walls.map(() => ({ present: true, shift: [0, 0, this.time], orientation: [1, 0, 0, 0] }));
  }

  outcome() {
    return { grains: this.setup.grains.length, lost: 0, porosity: null };
  }

  save() {
    const { steps, position, velocity, choices, warnings } = this;
    return { numbers: { steps }, arrays: { position, velocity }, choices, warnings };
  }

  async close() {}
}

export const createRigidEngine = (setup: RigidSetup, options: EngineOptions) => new BallisticEngine(setup, options);
