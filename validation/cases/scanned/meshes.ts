import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { Random } from "../../../src/compute/random.js";
import { writeHarmonics } from "../../../src/formats/harmonics.js";
import type { Scene } from "../../../src/index.js";
import { randomGrain } from "../../../src/shape/harmonics/random-grain.js";
import { scaledHarmonics } from "../../../src/shape/harmonics/series.js";
import { atMost, type Check, type ValidationCase } from "../../case.js";
import { greatest, last, percentOff, rootMeanSquare } from "../support/figures.js";
import { type Energies, follow, groupEnergies, kinetic } from "../support/follow.js";

const SIZE = 0.02;
const DURATION = 0.03;
const FENG = "Feng, section 5.1";
const MESHES = [{}, { vertices: 1000 }, { vertices: 100 }, { vertices: 100, simplify: false }];
const YOUNG = 1e6;
const IMPACTS = {
  elastic: { young: YOUNG, friction: 0, restitution: 1 },
  friction: { young: YOUNG, friction: 0.5, restitution: 1 },
  damping: { young: YOUNG, friction: 0.5, restitution: 0.1 },
};
const LAWS = [
  { name: "default law", contact: {} },
  { name: "exponent 1", contact: { exponent: 1 } },
];

/** Each kind of impact in the same orientations, all too far apart to meet. */
function pairs(count: number): NonNullable<Scene["grains"]> {
  return Object.keys(IMPACTS).flatMap((material, kind) => {
    const random = new Random(1);
    return Array.from({ length: 2 * count }, (_, index): NonNullable<Scene["grains"]>[number] => {
      const side = index % 2 === 0 ? -1 : 1;
      return {
        material,
        position: [0.55 * side * SIZE, kind * count + Math.floor(index / 2), 0.55 * side * SIZE],
        velocity: [-side, 0, -side],
        orientation: [...random.orientation()],
      };
    });
  });
}

/** By time, and then by pair. */
type History = Energies[][];

/** The root mean square distance between the energies of two runs, in per cent of the first's at the start. */
function distanceOf(fine: History, other: History): number {
  const others = other.flat();
  const gaps = fine
    .flat()
    .flatMap(({ translational, rotational }, index) => [
      translational - others[index].translational,
      rotational - others[index].rotational,
    ]);
  return (100 * rootMeanSquare(gaps)) / kinetic(fine[0][0]);
}

const below = (quantity: string, value: number, reference: number): Check =>
  atMost({ quantity: `${quantity} [%]`, value, reference, source: FENG });

function ranking(name: string, [fine, ...others]: History[]): Check[] {
  const [thousand, hundred, direct] = others.map((history) => distanceOf(fine, history));
  return [
    below(`${name}: distance at 1,000 vertices, against that at 100`, thousand, hundred),
    below(`${name}: distance at 100, against that of direct meshing`, hundred, direct),
  ];
}

async function checksOf({ name, contact }: (typeof LAWS)[number], file: string, count: number): Promise<Check[]> {
  const run = { duration: DURATION, step: DURATION / 300 };
  const histories: History[] = [];
  for (const mesh of MESHES) {
    const shapes = { stone: { file, ...mesh } };
    const scene: Scene = { materials: IMPACTS, shapes, grains: pairs(count), contact, run };
    histories.push(await follow(scene, { time: DURATION / 100 }, (engine, setup) => groupEnergies(engine, setup, 2)));
  }
  const ofKind = (kind: number): History[] =>
    histories.map((history) => history.map((all) => all.slice(kind * count, (kind + 1) * count)));
  const errors = ofKind(0).flatMap((history) =>
    last(history).map((pair) => percentOff(kinetic(pair), kinetic(history[0][0]))),
  );
  return [
    below(`${name}, elastic: worst energy error`, greatest(errors), 0.5),
    ...Object.keys(IMPACTS).flatMap((impact, kind) => ranking(`${name}, ${impact}`, ofKind(kind))),
  ];
}

export const meshes: ValidationCase = {
  name: "meshes",
  about: "Feng's three impacts of soft grains: how far coarse meshes' energies stray from those at 10,000 vertices.",
  async run({ full, folder }) {
    const file = join(folder, "stone.dat");
    writeFileSync(file, writeHarmonics(scaledHarmonics(randomGrain({ seed: 2, roughness: 1 }), SIZE)));
    const checks: Check[] = [];
    for (const law of full ? LAWS : LAWS.slice(0, 1)) checks.push(...(await checksOf(law, file, full ? 4 : 1)));
    return checks;
  },
};
