// Lays the two fluids' terms and constraints on a cut mesh.
import type { Constraints } from "../../fem/constraints.js";
import { NONE, WHOLE } from "../../fem/cut/rules.js";
import type { Field } from "../../fem/form/field.js";
import type { Integral } from "../../fem/integral.js";
import { edgeCount, nodeCount } from "../../fem/mesh/mesh.js";
import type { Space } from "../../fem/space.js";
import type { RimPart } from "../boundary/rim.js";
import type { Cutting } from "../cut/cutting.js";
import type { Rheology } from "../forms.js";
import type { FlowSetup } from "../setup.js";
import { inGrains, OWN_WETTING, onRims, onWalls, PHASE, POTENTIAL } from "./forms.js";
import { angleOn, type PhaseSetup, wettingOf } from "./setup.js";

export class PhaseEquations {
  /** σ cos θ for each contact angle of the scene. */
  readonly wettings: Field;
  /** Those in which c and µ go on through a grain. */
  readonly covered: number[];
  private readonly angles: number[];

  constructor(
    private readonly setup: FlowSetup,
    private readonly phases: PhaseSetup,
    private readonly cutting: Cutting,
  ) {
    this.angles = [...new Set([phases.contactAngle, ...Object.values(phases.contactAngles)])];
    this.wettings = { name: "wettings", degree: "uniform", components: this.angles.length };
    const { rules, meetings } = cutting.cover;
    const met = new Set(meetings.map(({ element }) => element));
    this.covered = [...rules.keys()].filter((element) => met.has(element) || rules[element] === NONE);
  }

  get table(): number[] {
    return this.angles.map((angle) => wettingOf(this.phases, angle));
  }

  /** All but the one over the fluid, which is part of the flow's. */
  integrals(space: Space, rheology: Rheology, parts: RimPart[]): Integral[] {
    const { cover, rims } = this.cutting;
    const indexFor = (key: string): number =>
      space.indexOf(this.wettings) + this.angles.indexOf(angleOn(this.phases, key));
    const ofBodies = this.setup.bodies.map(({ key }) => indexFor(key));
    const sticking = rims.integral(space, rheology);
    const ownWetting = (entry: number): number => ofBodies[cover.meetings[entry].body];
    const wetted = parts.filter(({ key, edges }) => edgeCount(edges) > 0 && angleOn(this.phases, key) !== Math.PI / 2);
    return [
      { form: inGrains(), elements: this.covered, ruleOf: () => WHOLE },
      { ...sticking, form: onRims(), standIns: new Map([...(sticking.standIns ?? []), [OWN_WETTING, ownWetting]]) },
      ...wetted.map(({ key, edges }) => ({
        ...cover.along(onWalls(), [edges]),
        standIns: new Map([[OWN_WETTING, () => indexFor(key)]]),
      })),
    ];
  }

  /** After the cutting's own ties. No node of c or µ is dropped. */
  tie(constraints: Constraints, space: Space): void {
    const { mesh } = space;
    for (const field of [PHASE, POTENTIAL]) {
      for (let node = 0; node < nodeCount(mesh); node++) constraints.release(space.indexOf(field, node));
      for (const { pairs } of mesh.seams) {
        for (let at = 0; at < pairs.length; at += 2)
          constraints.tie(space.indexOf(field, pairs[at + 1]), [[space.indexOf(field, pairs[at]), 1]]);
      }
    }
  }
}
