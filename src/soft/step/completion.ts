// Completes a correction to Newton's. The factors leave out the turning of normals and stresses; with T the moves that
// those forces add while the grips hold, the whole correction δ solves δ = δ₀ + T δ.
import { addMultiple, dot, norm } from "../../sparse/vectors.js";
import type { Contacts } from "../system/contacts.js";
import type { SoftSystem } from "../system/system.js";

/** What is left of the equation, over δ₀. */
const TOLERANCE = 0.03;
const MOST_ITERATIONS = 30;
/** A correction this many times δ₀ comes from a tangent that is all but singular. */
const GREATEST_GAIN = 30;

interface Direction {
  step: Float64Array;
  image: Float64Array;
}

export class Completion {
  applications = 0;
  private readonly first: Float64Array;
  private readonly firstLoads: Float64Array;
  private readonly whole: Float64Array;
  private readonly residual: Float64Array;
  private readonly directions: Direction[] = [];

  constructor(
    private readonly system: SoftSystem,
    private readonly contacts: Contacts,
  ) {
    [this.first, this.firstLoads, this.whole, this.residual] = [0, 0, 0, 0].map(
      () => new Float64Array(system.tables.moves.length),
    );
  }

  /** Adds to the `moves`, the `loads` and the trial forces. Where the tangent is not positive, it adds nothing. */
  complete(): void {
    const { first, firstLoads, whole } = this;
    const { moves, loads } = this.system.tables;
    first.set(moves);
    firstLoads.set(loads);
    this.apply(first);
    const size = norm(first);
    if (norm(moves) > TOLERANCE * size) {
      this.iterate(TOLERANCE * size);
      if (!(dot(whole, first) > 0 && norm(whole) < GREATEST_GAIN * size && norm(this.residual) < size / 2)) {
        moves.set(first);
        loads.set(firstLoads);
        return;
      }
      this.apply(whole);
    }
    this.system.kernels.takeSolution();
    addMultiple(moves, 1, first);
    addMultiple(loads, 1, firstLoads);
  }

  /** Leaves T times these moves in `moves`. */
  private apply(given: Float64Array): void {
    const { system } = this;
    system.tables.moves.set(given);
    system.kernels.loadOmitted(system.world.moves);
    system.forBodies("respondBodies");
    system.kernels.aimAtMoves();
    this.contacts.solve();
    system.kernels.loadSolution();
    system.forBodies("respondBodies");
    this.applications++;
  }

  /** Generalised conjugate residuals, from δ₀. */
  private iterate(tolerance: number): void {
    const { whole, residual, directions } = this;
    const { moves } = this.system.tables;
    whole.set(this.first);
    residual.set(moves);
    for (let count = 0; count < MOST_ITERATIONS && norm(residual) > tolerance; count++) {
      directions[count] ??= { step: new Float64Array(moves.length), image: new Float64Array(moves.length) };
      const { step, image } = directions[count];
      this.apply(residual);
      step.set(residual);
      image.set(residual);
      addMultiple(image, -1, moves);
      for (const earlier of directions.slice(0, count)) {
        const share = dot(image, earlier.image);
        addMultiple(image, -share, earlier.image);
        addMultiple(step, -share, earlier.step);
      }
      const length = norm(image);
      if (!(length > 0)) return;
      for (let at = 0; at < image.length; at++) {
        image[at] /= length;
        step[at] /= length;
      }
      const share = dot(residual, image);
      addMultiple(whole, share, step);
      addMultiple(residual, -share, image);
    }
  }
}
