import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { Random } from "../../../src/compute/random.js";
import type { Scene } from "../../../src/index.js";
import { atMost, near, type ValidationCase } from "../../case.js";
import { simulate } from "../../simulate.js";
import { exactly } from "../support/claims.js";
import { greatest, last, mean, percentOff, slope } from "../support/figures.js";
import { GRAVITY } from "../support/scenes.js";
import { divide, grid, sheetFile } from "../support/sheets.js";

/** The mean size d [m]. Sizes spread by a fifth either way, so that the bed does not crystallise. */
const SIZE = 0.01;
const LARGEST = 1.2 * SIZE;
/** In units of d. */
const OPENINGS = [6.5, 8, 9.5, 11];
/** The silo's radius and its loose fill's height [m]; how long that settles, each opening flows, and it goes unmeasured [s]. */
const COARSE = { radius: 8.5 * SIZE, height: 32 * SIZE, settling: 0.2, flowing: 0.2, wait: 0.06 };
/** 2.5 times as wide as the widest hole, and filled to about 1.2 times that. Mankoc et al. (2007) also ask for D + 30 d. */
const FULL = { radius: 14 * SIZE, height: 48 * SIZE, settling: 0.3, flowing: 0.4, wait: 0.1 };
const SOURCE = "Beverloo et al. 1961";

/** Loose grains on a face-centred lattice, stirred. Returns the table's path and the number of grains. */
function looseFill(folder: string, radius: number, height: number): [string, number] {
  const random = new Random(0);
  const pitch = 1.001 * LARGEST * Math.SQRT1_2;
  const across = Math.ceil(radius / pitch);
  const rows = ["x,y,z,size,vx,vy"];
  for (let layer = 1; layer * pitch < height; layer++) {
    for (let i = -across; i <= across; i++) {
      for (let j = -across; j <= across; j++) {
        if ((i + j + layer) % 2 !== 0 || pitch * Math.hypot(i, j) > radius - 0.55 * LARGEST) continue;
        const size = random.uniform(2 * SIZE - LARGEST, LARGEST);
        rows.push(
          [i * pitch, j * pitch, layer * pitch, size, random.uniform(-0.3, 0.3), random.uniform(-0.3, 0.3)].join(),
        );
      }
    }
  }
  const file = join(folder, "fill.csv");
  writeFileSync(file, rows.join("\n"));
  return [file, rows.length - 1];
}

/** A flat-bottomed silo whose floor is changed from stage to stage for one with a wider hole. */
function silo(folder: string, from: string, { radius, height, settling, flowing }: typeof FULL): Scene {
  const floors = OPENINGS.map((opening, stage) => {
    const ring = grid([(opening * SIZE) / 2, 1.1 * radius], divide(0, 2 * Math.PI, 64), (reach, angle) => [
      reach * Math.cos(angle),
      reach * Math.sin(angle),
      0,
    ]);
    return { file: sheetFile(folder, `floor${stage}`, ring), stages: [stage] };
  });
  return {
    gravity: [0, 0, -GRAVITY],
    materials: { soft: { young: 2e6 } },
    shapes: { ball: { sphere: { radius: SIZE / 2 } } },
    grains: [{ from }],
    walls: [{ cylinder: { from: [0, 0, 0], to: [0, 0, 1.2 * height], radius } }, ...floors],
    outlets: [{ name: "out", below: -2 * SIZE }],
    // Rates of flow do not need each impact resolved, as the program's own step would.
    run: OPENINGS.map((_, stage) => ({ duration: flowing + (stage === 0 ? settling : 0), step: 2e-4 })),
    output: { every: 0.02 },
  };
}

export const hopper: ValidationCase = {
  name: "hopper",
  about: "Spheres leave a flat-bottomed silo through round holes of 6.5 to 11 sizes, at the rates of Beverloo's law.",
  async run({ full, folder, plot }) {
    const plan = full ? FULL : COARSE;
    const { radius, height, settling, flowing, wait } = plan;
    const [fill, count] = looseFill(folder, radius, height);
    const { series, summary } = await simulate(silo(folder, fill, plan), folder, { threads: 1 });
    const roots = OPENINGS.map((_, stage) => {
      const start = settling + stage * flowing;
      const isSteady = (_: number, row: number): boolean =>
        series.time[row] > start + wait - 1e-6 && series.time[row] < start + flowing + 1e-6;
      return slope(series.time.filter(isSteady), series.out_mass.filter(isSteady)) ** 0.4;
    });
    const gradient = slope(OPENINGS, roots);
    const k = mean(OPENINGS) - mean(roots) / gradient;
    const errors = OPENINGS.map((opening, index) => percentOff(roots[index], gradient * (opening - k)));
    plot({
      across: "opening over size",
      up: "(rate of flow [kg/s])^(2/5)",
      ours: [{ name: "Grainworks", across: OPENINGS, up: roots }],
      references: [
        { name: "Beverloo's law, fitted", across: OPENINGS, up: OPENINGS.map((opening) => gradient * (opening - k)) },
      ],
    });
    return [
      atMost({
        quantity: "W^(2/5), furthest from a line in D [%]",
        value: greatest(errors),
        reference: 3,
        source: SOURCE,
      }),
      near({
        quantity: "k, where the line meets zero at D = k d",
        value: k,
        reference: 1.75,
        tolerance: 1.25,
        source: SOURCE,
      }),
      exactly("grains left and grains counted by the outlet", summary.grains + last(series.out_grains), count),
    ];
  },
};
