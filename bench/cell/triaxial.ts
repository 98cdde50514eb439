import { writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import type { Scene } from "../../src/index.js";
import { greatest, last, mean } from "../../validation/cases/support/figures.js";
import { type Results, simulate } from "../../validation/simulate.js";
import { type Benchmark, runPeer, YADE } from "../benchmark.js";
import { least, type Topic } from "../target.js";

const SAND = { density: 2650, young: 1e8, poisson: 0.25, friction: 0.5, restitution: 0.5 };
const PRESSURE = 1e5;
const STRAIN = 0.1;
/** The mass that Yade's controller gives the cell, over that of the grains. */
const CELL_MASS = 0.05;
const OWN_FOLDER = join(dirname(createRequire(import.meta.url).resolve("#package")), "bench", "cell");

interface PeerCurves {
  cpu_seconds: number;
  steps: number;
  strain: number[];
  deviator: number[];
  lateral: number[];
  volume_change: number[];
}

function interpolated(places: number[], values: number[], place: number): number {
  const after = places.findIndex((each) => each >= place);
  if (after <= 0) return after < 0 ? last(values) : values[0];
  const share = (place - places[after - 1]) / (places[after] - places[after - 1]);
  return values[after - 1] + share * (values[after] - values[after - 1]);
}

/** Friction is off while a dense sample is compacted, so its spheres and its cell are its whole state. */
function describeForYade(sample: Results, { series, summary }: Results): object {
  const before = sample.series.time.length - 2;
  const firstSide = Number(sample.summary.choices.periodic.value);
  const strains = series.axial_strain;
  return {
    ...SAND,
    pressure: PRESSURE,
    cell_mass: CELL_MASS,
    cell: ["xx", "yy", "zz"].map((axes) => firstSide * sample.series[`gradient_${axes}`][before]),
    spheres: sample.grains.map(({ position, size }) => [...position, size]),
    step: summary.time / summary.steps,
    strains: strains.slice(1),
    rates: strains.slice(1).map((strain, row) => {
      return Math.log((1 - strains[row]) / (1 - strain)) / (series.time[row + 1] - series.time[row]);
    }),
  };
}

/** A drained triaxial test on one sample, beside Yade's periodic controller at our step and our rates of strain. */
const triaxialOf =
  (count: number): Benchmark =>
  async (context) => {
    const preparing: Scene = {
      materials: { sand: SAND },
      shapes: { grain: { sphere: { radius: 0.5e-3 } } },
      grains: [{ count, size: { uniform: [0.7e-3, 1.3e-3] } }],
      run: { prepare: { pressure: PRESSURE } },
    };
    const sample = await simulate(preparing, context.folder, { threads: 1 });
    const testing: Scene = { sample: join(sample.out, "sample.bin"), run: { triaxial: { strain: STRAIN } } };
    const ours = await simulate(testing, context.folder, { threads: 1 });
    writeFileSync(join(context.folder, "test.json"), JSON.stringify(describeForYade(sample, ours)));
    const yade = runPeer({ ...context, peers: OWN_FOLDER }, YADE, "triaxial_yade.py") as unknown as PeerCurves;

    const { axial_strain, stress_xx, stress_yy, stress_zz, volume_change, inertial_number } = ours.series;
    const deviator = stress_zz.map((stress, row) => (stress_xx[row] + stress_yy[row]) / 2 - stress);
    const gaps = (own: number[], theirs: number[]): number[] =>
      axial_strain.slice(1).map((strain, row) => Math.abs(own[row + 1] - interpolated(yade.strain, theirs, strain)));
    return {
      "CPU to prepare the sample [s]": sample.summary.cpu_seconds,
      "CPU of the test [s]": ours.summary.cpu_seconds,
      "Yade's over ours": yade.cpu_seconds / ours.summary.cpu_seconds,
      "Yade's steps over ours": yade.steps / ours.summary.steps,
      "greatest inertial number": greatest(inertial_number),
      "peak q over Yade's": greatest(deviator) / greatest(yade.deviator),
      "mean gap in q, over its peak": mean(gaps(deviator, yade.deviator)) / greatest(deviator),
      "greatest gap in the volume change": greatest(gaps(volume_change, yade.volume_change)),
      "our mean error in the lateral stress": mean(
        stress_xx.map((xx, row) => Math.abs((xx + stress_yy[row]) / 2 / PRESSURE + 1)),
      ),
      "Yade's mean error in it": mean(yade.lateral.map((stress) => Math.abs(stress / PRESSURE - 1))),
    };
  };

export const ELEMENT_TESTS: Topic = {
  title: "A triaxial test",
  entries: {
    triaxial: {
      about: "10,000 dense spheres, drained, to a strain of 10%",
      run: triaxialOf(10_000),
      targets: { "Yade's over ours": least(3) },
    },
  },
  notes:
    "Yade's periodic controller has the same sample, law, step and rates of strain. Its script is in `bench/cell/`.",
};
