// The phase at a point of an element, for the output.
import { type Cursor, Sampler } from "../../fem/sampler.js";
import type { Vec2 } from "../../shape/outline/outline.js";
import type { Fluid } from "../fluid.js";
import { PHASE, POTENTIAL } from "./forms.js";
import type { Phases } from "./phases.js";
import { angleOn, wellDepth, wettingOf } from "./setup.js";

export class PhaseReader {
  private readonly c: Sampler;
  private readonly mu: Sampler;

  constructor(
    private readonly fluid: Fluid,
    private readonly phases: Phases,
    private readonly cursor: Cursor,
  ) {
    this.c = new Sampler(fluid.space, fluid.values, PHASE);
    this.mu = new Sampler(fluid.space, fluid.values, POTENTIAL);
  }

  phase(): number {
    return this.cursor.value(this.c);
  }

  /** Without gravity's part [Pa]. */
  potential(): number {
    return this.cursor.value(this.mu) + this.head() / 2;
  }

  viscosity(): number {
    return this.mixed(this.fluid.setup.viscosity, this.phases.setup.viscosity);
  }

  density(): number {
    return this.mixed(this.fluid.setup.density, this.phases.setup.density);
  }

  /** This and the next three are of a unit of volume [Pa]. */
  gradientEnergy(): number {
    const { cursor, c, phases } = this;
    return (
      (wellDepth(phases.setup) * phases.setup.thickness ** 2 * (cursor.alongX(c) ** 2 + cursor.alongY(c) ** 2)) / 2
    );
  }

  freeEnergy(): number {
    return (wellDepth(this.phases.setup) * (this.phase() ** 2 - 1) ** 2) / 4 + this.gradientEnergy();
  }

  /** Beyond that of the first fluid in its place. The solved pressure exceeds the true one by this. */
  gravitationalEnergy(): number {
    return ((1 - this.phase()) / 2) * this.head();
  }

  /** Of a unit of the area of the wall or grain that has this key [N/m]. It is 0 in the first fluid. */
  wallEnergy(key: string): number {
    const c = this.phase();
    return (this.wetting(key) * (3 * c - c ** 3 - 2)) / 4;
  }

  /** The pull of the interface on a piece of that wall or grain. The normal is as long as the piece. */
  capillaryForce(key: string, [x, y]: Vec2): Vec2 {
    const { cursor, c } = this;
    const energy = this.freeEnergy();
    const slope = 0.75 * this.wetting(key) * (1 - this.phase() ** 2) * Math.hypot(x, y);
    return [-energy * x - slope * cursor.alongX(c), -energy * y - slope * cursor.alongY(c)];
  }

  /** All that the two fluids add to the traction of the solved stress. */
  addedForce(key: string, normal: Vec2): Vec2 {
    const [x, y] = this.capillaryForce(key, normal);
    const weight = this.gravitationalEnergy();
    return [x - weight * normal[0], y - weight * normal[1]];
  }

  private wetting(key: string): number {
    return wettingOf(this.phases.setup, angleOn(this.phases.setup, key));
  }

  private head(): number {
    const { cursor } = this;
    return this.phases.headAt([cursor.value(cursor.x), cursor.value(cursor.y)]);
  }

  private mixed(first: number, second: number): number {
    return first + (second - first) * Math.min(Math.max((1 - this.phase()) / 2, 0), 1);
  }
}
