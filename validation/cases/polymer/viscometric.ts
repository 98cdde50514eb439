import { atMost, type CaseContext, type Check, near, type ValidationCase } from "../../case.js";
import { finalRow, flowScene, lineRows, simulateAlone } from "../flow/scenes.js";
import { greatest, last, percentOff } from "../support/figures.js";
import {
  type Channel,
  channelFlowRate,
  channelStartUp,
  giesekusStartUp,
  oldroydStartUp,
  STEADY_SHEAR,
  type Stress,
} from "./closed-forms.js";
import { gap, type PolymerEntry, sheared } from "./scenes.js";

const CLOSED_FORM = "closed form";
const PARTS = ["xx", "xy", "yy"];
const STEADY = { until: "steady" } as const;
const UNIT_MODE = { viscosity: 1, relaxation_time: 1 };

const errorAtMost = (quantity: string, value: number, percent: number, source = CLOSED_FORM): Check =>
  atMost({ quantity: `${quantity} [%]`, value, reference: percent, source });

/** Over the greatest of the exact values, in per cent. */
const worstOff = (found: number[], exact: number[]): number =>
  (100 * greatest(found.map((value, at) => Math.abs(value - exact[at])))) / greatest(exact.map(Math.abs));

const stressIn = (series: Record<string, number[]>, row: number): number[] =>
  PARTS.map((part) => series[`middle_polymer_stress_${part}`][row]);

/** Each is sheared at 2/s, with the stress at each time. */
const START_UPS: [name: string, solvent: number, PolymerEntry, (time: number) => Stress][] = [
  ["Oldroyd-B", 0.5, UNIT_MODE, (time) => oldroydStartUp(2, time)],
  ["UCM", 0, { model: "ucm", ...UNIT_MODE }, (time) => oldroydStartUp(2, time)],
  ["Giesekus", 0.1, { model: "giesekus", mobility: 0.3, ...UNIT_MODE }, (time) => giesekusStartUp(2, 0.3, time)],
  [
    "two modes",
    0,
    { modes: [UNIT_MODE, { viscosity: 0.3, relaxation_time: 0.1 }] },
    (time) => oldroydStartUp(2, time).map((slow, part) => slow + 3 * oldroydStartUp(0.2, 10 * time)[part]) as Stress,
  ],
];

async function startUps({ folder, plot }: CaseContext): Promise<Check[]> {
  const checks: Check[] = [];
  for (const [name, viscosity, polymer, exactAt] of START_UPS) {
    const { series } = await simulateAlone(gap({ viscosity, polymer, ...sheared(2) }, { duration: 4 }), folder);
    const exact = series.time.map(exactAt);
    const found = series.time.flatMap((_, row) => stressIn(series, row));
    const [xx, xy, yy] = last(exact);
    if (name === "Giesekus")
      plot({
        across: "time",
        up: "shear stress of the polymer",
        ours: [{ name, across: series.time, up: series.middle_polymer_stress_xy }],
        references: [{ name: CLOSED_FORM, across: series.time, up: exact.map(([, shear]) => shear) }],
      });
    checks.push(
      errorAtMost(`${name}, start-up: greatest error of the stress`, worstOff(found, exact.flat()), 0.2),
      errorAtMost(
        `${name}: error of the viscosity`,
        percentOff(last(series.suspension_viscosity), viscosity + xy / 2),
        0.1,
      ),
      errorAtMost(`${name}: error of N1`, percentOff(last(series.suspension_n1), xx - yy), 0.1),
    );
  }
  return checks;
}

async function steadyShears(folder: string): Promise<Check[]> {
  const checks: Check[] = [];
  const numbers = { ptt: { epsilon: 0.25 }, "exponential-ptt": { epsilon: 0.1 }, "fene-p": { extensibility: 20 } };
  for (const model of ["ptt", "exponential-ptt", "fene-p"] as const) {
    const polymer = { model, ...UNIT_MODE, ...numbers[model] };
    const { series } = await simulateAlone(gap({ viscosity: 0, polymer, ...sheared(5) }, STEADY), folder);
    const exact = STEADY_SHEAR[model](5, Object.values(numbers[model])[0]);
    checks.push(
      errorAtMost(
        `${model}, Wi 5: error of the stress`,
        worstOff(stressIn(series, series.time.length - 1), exact),
        1e-3,
      ),
    );
  }
  return checks;
}

/** Shear that starts from the steady stress of a slower one, against Oldroyd-B's linear equations. */
async function orderInTime(folder: string): Promise<Check[]> {
  const polymer: PolymerEntry = { model: "ucm", ...UNIT_MODE, stress: { xx: 2, xy: 1 } };
  const left = Math.exp(-1);
  const exact = [8 - 6 * left - 4 * left, 2 - left, 0];
  const errors: number[] = [];
  for (const step of [0.04, 0.02]) {
    const { series } = await simulateAlone(gap({ polymer, ...sheared(2) }, { duration: 1, step }), folder);
    errors.push(worstOff(stressIn(series, series.time.length - 1), exact));
  }
  const value = Math.log2(errors[0] / errors[1]);
  return [
    near({ quantity: "from a given stress: order in time", value, reference: 2, tolerance: 0.2, source: CLOSED_FORM }),
  ];
}

/** The shear stress of Oldroyd-B is Newtonian, and N1 = 2 λ η γ̇², with γ̇ = 2 B / r². */
async function couette(folder: string, refine: number): Promise<Check[]> {
  const domain = { annulus: { inner_radius: 1, outer_radius: 2 } };
  const polymer = { viscosity: 0.9, relaxation_time: 0.3 };
  const scene = flowScene({
    viscosity: 0.1,
    polymer,
    inertia: false,
    domain,
    boundaries: { inner: { spin: 1 } },
    refine,
  });
  const row = await finalRow(scene, folder);
  const meanSquaredRate = (2 * (4 / 3)) ** 2 / 4;
  return [
    errorAtMost("circular Couette flow: error of the viscosity", percentOff(row.suspension_viscosity, 1), 0.5),
    errorAtMost(
      "circular Couette flow: error of N1",
      percentOff(row.suspension_n1, 2 * 0.3 * 0.9 * meanSquaredRate),
      1,
    ),
  ];
}

export const polymerShear: ValidationCase = {
  name: "polymer-shear",
  about: "Every model in planar shear, at its start and when steady, and circular Couette flow.",
  run: async ({ folder, full, plot }) => [
    ...(await startUps({ folder, full, plot })),
    ...(await steadyShears(folder)),
    ...(await orderInTime(folder)),
    ...(await couette(folder, full ? 1 : 0.5)),
  ],
};

async function watersKing(
  name: string,
  channel: Channel,
  spacing: number,
  percent: number,
  { folder, plot }: CaseContext,
): Promise<Check> {
  const { density, solvent, viscosity, relaxationTime, gradient } = channel;
  const polymer = { viscosity, relaxation_time: relaxationTime };
  const fluid = { inertia: true, density, viscosity: solvent, polymer, spacing, pressure_drop: 3 * spacing * gradient };
  const { series } = await simulateAlone(gap(fluid, { duration: 4 }, { every: 0.1 }), folder);
  const exact = series.time.map((time) => channelStartUp(channel, time));
  const value = worstOff(series.middle_vx, exact);
  plot({
    across: "time",
    up: "speed on the centre line",
    ours: [{ name, across: series.time, up: series.middle_vx }],
    references: [{ name: "Waters and King 1970", across: series.time, up: exact }],
  });
  return errorAtMost(`${name}, start-up: greatest error of the speed`, value, percent, "Waters and King 1970");
}

async function steadyChannels(spacing: number, percent: number, folder: string): Promise<Check[]> {
  const gradient = 4;
  const fluids: [string, number, PolymerEntry, (rate: number) => number][] = [
    ["PTT, no solvent", 0, { model: "ptt", epsilon: 0.25, ...UNIT_MODE }, (rate) => STEADY_SHEAR.ptt(rate, 0.25)[1]],
    [
      "FENE-P",
      0.2,
      { model: "fene-p", extensibility: 10, ...UNIT_MODE },
      (rate) => 0.2 * rate + STEADY_SHEAR["fene-p"](rate, 10)[1],
    ],
    [
      "Carreau",
      0.01,
      { model: "carreau", power_index: 0.4, ...UNIT_MODE },
      (rate) => rate * (0.01 + (1 + rate * rate) ** -0.3),
    ],
  ];
  const checks: Check[] = [];
  for (const [name, viscosity, polymer, stressAt] of fluids) {
    const flowRate = channelFlowRate(0.5, gradient, stressAt);
    const row = await finalRow(gap({ viscosity, polymer, spacing, flow_rate: flowRate }, STEADY), folder);
    checks.push(
      errorAtMost(
        `${name}: error of the pressure drop`,
        percentOff(row.pressure_drop_x, 3 * spacing * gradient),
        percent,
      ),
    );
  }
  return checks;
}

/** A channel with ends, in which the flow and its stress are the same all the way. */
async function developed(spacing: number, percent: number, folder: string): Promise<Check[]> {
  const places = { inlet: 0, outlet: 1.5 };
  const lines = Object.fromEntries(
    Object.entries(places).map(([name, x]) => [name, { from: [x, 0], to: [x, 1], points: 9 } as const]),
  );
  const scene = flowScene({
    viscosity: 0.2,
    polymer: { viscosity: 0.8, relaxation_time: 0.3 },
    inertia: false,
    spacing,
    domain: { box: { min: [0, 0], max: [1.5, 1] } },
    boundaries: { left: { velocity: ["6 * y * (1 - y)", 0] }, right: "outflow" },
    lines,
  });
  const results = await simulateAlone(scene, folder);
  return Object.keys(places).map((name) => {
    const rows = lineRows(results, name);
    const exact = rows.map(({ y }) => 2 * 0.3 * 0.8 * (6 - 12 * y) ** 2);
    const value = worstOff(
      rows.map((row) => row.polymer_stress_xx),
      exact,
    );
    return errorAtMost(`developed flow: error of the stress xx at the ${name}`, value, percent);
  });
}

export const polymerChannel: ValidationCase = {
  name: "polymer-channel",
  about: "Channel flow of a polymer: its start, its steady pressure drop, and the stress that comes in at an inlet.",
  async run(context) {
    const { folder, full } = context;
    const oldroyd = { height: 1, density: 1, solvent: 0.1, viscosity: 0.9, relaxationTime: 1, gradient: 1 };
    const spacing = full ? 1 / 48 : 1 / 12;
    return [
      await watersKing("Oldroyd-B", oldroyd, spacing, full ? 0.2 : 2, context),
      await watersKing("UCM", { ...oldroyd, solvent: 0, viscosity: 1 }, spacing, full ? 2 : 8, context),
      ...(await steadyChannels(spacing, full ? 0.05 : 0.5, folder)),
      ...(await developed(spacing, full ? 0.5 : 5, folder)),
    ];
  },
};
