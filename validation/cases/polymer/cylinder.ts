// Choi's section 2.5: an Oldroyd-B fluid creeps past a cylinder in a channel.
import type { Scene } from "../../../src/index.js";
import { atMost, type Check, near, type ValidationCase } from "../../case.js";
import type { Results } from "../../simulate.js";
import { type FluidEntry, fixedDisc, flowScene, simulateAlone } from "../flow/scenes.js";
import { plotOfChecks } from "../support/claims.js";
import { greatest, last } from "../support/figures.js";

const SOURCE = "Choi 2011, Table 2.4, last column";
/** For Wi = 0, 0.1, …, 0.7. */
const DRAGS = [132.358, 130.363, 126.626, 123.193, 120.596, 118.836, 117.792, 117.34];
const PROBES = 90;
/** Just outside the rim, where both meshes have fluid. */
const PROBE_RADIUS = 1.001;

type Units = [radius: number, speed: number, viscosity: number];

function cylinder(
  weissenberg: number,
  fluid: Partial<FluidEntry>,
  [radius, speed, viscosity]: Units = [1, 1, 1],
): Scene {
  const probes = Array.from({ length: PROBES + 1 }, (_, probe) => {
    const [angle, reach] = [(Math.PI * probe) / PROBES, PROBE_RADIUS * radius];
    return [`rim${probe}`, [-reach * Math.cos(angle), reach * Math.sin(angle)]];
  });
  return flowScene(
    {
      viscosity: 0.59 * viscosity,
      polymer: { model: "oldroyd-b", viscosity: 0.41 * viscosity, relaxation_time: (weissenberg * radius) / speed },
      inertia: false,
      domain: { box: { min: [-15 * radius, -2 * radius], max: [15 * radius, 2 * radius] } },
      flow_rate: 4 * radius * speed,
      probes: Object.fromEntries(probes),
      ...fluid,
    },
    { ...fixedDisc(radius, 0, 0), periodic: { x: [-15 * radius, 15 * radius] } },
  );
}

const dragOf = ({ series }: Results): number => last(series.fluid_fx);
const alongRim = ({ series }: Results): number[] =>
  Array.from({ length: PROBES + 1 }, (_, probe) => last(series[`rim${probe}_polymer_stress_xx`]));

/** As shares of the greatest stress. A smooth curve's fourth differences are next to nothing, and a zigzag's are 16 times its height. */
function rimChecks(name: string, cut: Results, fitted: Results, percent: number): Check[] {
  const [one, other] = [alongRim(cut), alongRim(fitted)];
  const share = (values: number[]): number => (100 * greatest(values.map(Math.abs))) / greatest(other);
  const zigzag = one
    .slice(4)
    .map((value, at) => (value - 4 * one[at + 3] + 6 * one[at + 2] - 4 * one[at + 1] + one[at]) / 16);
  const apart = one.map((value, at) => value - other[at]);
  return [
    atMost({
      quantity: `${name}: zigzag of the stress xx along the rim, cut [%]`,
      value: share(zigzag),
      reference: percent / 6,
      source: "smoothness",
    }),
    atMost({
      quantity: `${name}: that stress, cut less fitted [%]`,
      value: share(apart),
      reference: percent,
      source: "the other coupling",
    }),
  ];
}

export const polymerCylinder: ValidationCase = {
  name: "polymer-cylinder",
  about:
    "The drag of a cylinder in an Oldroyd-B fluid and the stress along it, with both couplings and in other units.",
  async run({ full, folder, plot }) {
    const [refine, percent] = full ? [1, 0.05] : [0.25, 0.3];
    const checks: Check[] = [];
    const addDrag = (quantity: string, value: number, reference: number): void => {
      checks.push(near({ quantity, value, reference, tolerance: (percent / 100) * reference, source: SOURCE }));
    };
    const cases = full ? [...DRAGS.keys()] : [3];
    for (const tenths of cases) {
      const name = `Wi = ${tenths / 10}`;
      const cut = await simulateAlone(cylinder(tenths / 10, { coupling: "cut", refine }), folder);
      addDrag(`${name}: drag, cut`, dragOf(cut), DRAGS[tenths]);
      if (tenths % 3 > 0 || tenths === 0) continue;
      const fitted = await simulateAlone(cylinder(tenths / 10, { refine }), folder);
      addDrag(`${name}: drag, fitted`, dragOf(fitted), DRAGS[tenths]);
      checks.push(...rimChecks(name, cut, fitted, full ? 3 : 30));
    }
    const ofCut = checks.filter(({ quantity }) => quantity.endsWith("drag, cut"));
    plot(
      plotOfChecks(
        "Wi",
        "drag over η U, cut",
        cases.map((tenths) => tenths / 10),
        ofCut,
      ),
    );
    const small = await simulateAlone(cylinder(0.3, { coupling: "cut", refine }, [3e-5, 2e-3, 700]), folder);
    addDrag("Wi = 0.3: drag, cut, at a radius of 30 µm", dragOf(small) / (2e-3 * 700), DRAGS[3]);
    return checks;
  },
};
