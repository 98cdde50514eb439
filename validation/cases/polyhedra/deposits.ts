import type { Vec3 } from "../../../src/compute/vector.js";
import type { Scene } from "../../../src/index.js";
import { TETROMINO_NAMES } from "../../../src/shape/builtin.js";
import { atLeast, type Check, near, type ValidationCase } from "../../case.js";
import { type FinalGrain, simulate } from "../../simulate.js";
import { bedHeight, gridOver, LATHAM, lathamScene, packingFactor, WACHS, wachsScene } from "../support/deposits.js";
import { mean, rootMeanSquare } from "../support/figures.js";

type Shapes = NonNullable<Scene["shapes"]>;

const SEEDS = [1, 2, 3];
/** The paper takes 35 s over the first deposit, and ours is faster. The second bounces too much to be hurried [s]. */
const LATHAM_POUR = 1.5;
const WACHS_POUR = 9.7;
const FEW = { seed: 1, count: 16, over: 0.05 };
const CUBES: Shapes = { cube: { cube: { edge: LATHAM.edge } } };

/** The mean, and the sample's standard deviation. */
function summary(values: number[]): string {
  const spread = rootMeanSquare(values.map((value) => value - mean(values)));
  return `${mean(values).toFixed(1)} ± ${(spread * Math.sqrt(values.length / (values.length - 1))).toFixed(1)}`;
}

async function overSeeds(figure: (seed: number) => Promise<number>): Promise<number[]> {
  const values: number[] = [];
  for (const seed of SEEDS) values.push(await figure(seed));
  return values;
}

/** A porosity or a ranking needs whole beds. The coarse forms only show that a few grains land inside the container. */
async function holds(scene: Scene, folder: string, isInside: (position: Vec3) => boolean): Promise<Check[]> {
  const value = (await simulate(scene, folder)).grains.filter(({ position }) => isInside(position)).length;
  return [atLeast({ quantity: "grains in the container", value, reference: FEW.count, source: "the number poured" })];
}

const isInBox = (position: Vec3): boolean => position.every((place) => place > 0 && place < LATHAM.width);

const porosityOf = (cubes: FinalGrain[], edge: number, floor: number, feet: Vec3[]): number =>
  100 * (1 - (cubes.length * edge ** 3) / (floor * bedHeight(cubes, edge, feet)));

const byHeight = (porosities: number[]): { quantity: string; value: number } => ({
  quantity: `porosity by the bed's height, ${summary(porosities)} [%]`,
  value: mean(porosities),
});

export const latham: ValidationCase = {
  name: "latham",
  about: "Latham's 648 wooden cubes fall into a box.",
  async run({ full, folder }) {
    if (!full) return holds(lathamScene(CUBES, FEW), folder, isInBox);
    const { edge, count, width } = LATHAM;
    const porosities = await overSeeds(async (seed) => {
      const { grains } = await simulate(lathamScene(CUBES, { seed, count, over: LATHAM_POUR }), folder);
      return porosityOf(grains, edge, width * width, gridOver(0, width));
    });
    return [near({ ...byHeight(porosities), reference: 33, tolerance: 3, source: "Latham and Munjiza 2004" })];
  },
};

export const wachs: ValidationCase = {
  name: "wachs",
  about: "Wachs's 250 cubes fall into a cylinder.",
  async run({ full, folder }) {
    const { edge, count, radius } = WACHS;
    const isInside = ([x, y, z]: Vec3): boolean => Math.hypot(x, y) < radius && z >= 0;
    if (!full) return holds(wachsScene(FEW), folder, isInside);
    const feet = gridOver(-radius, radius).filter(isInside);
    const porosities = await overSeeds(async (seed) => {
      const { grains } = await simulate(wachsScene({ seed, count, over: WACHS_POUR }), folder);
      return porosityOf(grains, edge, Math.PI * radius * radius, feet);
    });
    // Within 3 points of the range from 42 to 43.4.
    const source = "Smeets et al. 2015 and Wachs et al. 2012";
    return [near({ ...byHeight(porosities), reference: 42.7, tolerance: 3.7, source })];
  },
};

/** The scene gives every grain the cubes' volume, whatever the size of its shape. */
const TETROMINOES: Shapes = Object.fromEntries(TETROMINO_NAMES.map((kind) => [kind, { tetromino: { kind, edge: 1 } }]));
const FILLINGS: Record<string, Shapes> = {
  spheres: { sphere: { sphere: { radius: 1 } } },
  tetrahedra: { tetrahedron: { tetrahedron: { edge: 1 } } },
  icosahedra: { icosahedron: { icosahedron: { edge: 1 } } },
  "80 faces": { rough: { icosphere: { radius: 1, subdivisions: 1 } } },
  "320 faces": { smooth: { icosphere: { radius: 1, subdivisions: 2 } } },
  cubes: CUBES,
  ...Object.fromEntries(TETROMINO_NAMES.map((kind) => [kind, { [kind]: TETROMINOES[kind] }])),
  mixture: TETROMINOES,
};
/** What the paper's text says of its Fig. 4: the first of each pair packs more densely. */
const RANKING = [
  ...["icosahedra", "square", "I"].flatMap((name) => [
    ["cubes", name],
    [name, "spheres"],
  ]),
  ["square", "I"],
  ["spheres", "tetrahedra"],
  ...["L", "T", "Z"].flatMap((name) => [
    ["spheres", name],
    ["mixture", name],
  ]),
];
/** It finds no difference between these and spheres, and gives no figure: this many points is our reading of that. */
const LIKE_SPHERES = ["80 faces", "320 faces"];
const ALIKE = 1.5;

export const packingFactors: ValidationCase = {
  name: "packing-factors",
  about: "Twelve fillings of Latham's box, with three seeds each, rank as in Fig. 4 of Smeets et al.",
  async run({ full, folder }) {
    if (!full) return holds(lathamScene(Object.assign({}, ...Object.values(FILLINGS)), FEW), folder, isInBox);
    const factors: Record<string, number[]> = {};
    for (const [name, shapes] of Object.entries(FILLINGS)) {
      factors[name] = await overSeeds(async (seed) =>
        packingFactor(
          (await simulate(lathamScene(shapes, { seed, count: LATHAM.count, over: LATHAM_POUR }), folder)).grains,
        ),
      );
    }
    const difference = (one: string, other: string): Omit<Check, "tolerance" | "passed"> => ({
      quantity: `${one} (${summary(factors[one])}) less ${other} (${summary(factors[other])}) [%]`,
      value: mean(factors[one]) - mean(factors[other]),
      reference: 0,
      source: "Smeets et al. 2015, Fig. 4",
    });
    return [
      ...RANKING.map(([denser, looser]) => atLeast(difference(denser, looser))),
      ...LIKE_SPHERES.map((name) => near({ ...difference(name, "spheres"), tolerance: ALIKE })),
    ];
  },
};
