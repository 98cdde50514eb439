import type { Scene } from "../../../src/index.js";
import { atLeast, atMost, type Check, type ValidationCase } from "../../case.js";
import { simulate } from "../../simulate.js";
import { greatest } from "../support/figures.js";
import { matter, PITCH, poured, SIZE, type State, section } from "./scenes.js";

const CORNERS: [number, number] = [6, 9];

/** Two of the thesis's four ways to make a column. */
function dropped(kind: "square" | "staggered", columns: number, rows: number): Scene["grains"] {
  if (kind === "square")
    return [
      { lattice: { spacing: PITCH, counts: [columns, rows], origin: [0.6 * PITCH, 0.6 * PITCH] }, angle: "random" },
    ];
  const pitch = 1.15 * PITCH;
  const across = Math.floor((columns * PITCH) / pitch);
  return [0, 1].map((odd) => ({
    lattice: {
      spacing: [pitch, 2 * pitch],
      counts: [across, Math.round((columns * rows) / (2 * across))],
      origin: [(0.5 + 0.3 * odd) * pitch, (0.6 + odd) * pitch],
    },
    size: { uniform: [0.8 * SIZE, 1.2 * SIZE] },
    angle: "random",
  }));
}

export const thesisCollapse: ValidationCase = {
  name: "thesis-collapse",
  about: "A column of polygons collapses when its gate vanishes, dry and immersed",
  async run({ full, folder }) {
    const [columns, rows] = full ? [6, 16] : [2, 6];
    const width = (columns + 0.2) * PITCH;
    const tank = { box: { min: [0, 0], max: [7 * width, 0.7 * rows * PITCH], open: ["top" as const] } };
    const gate = { plane: { point: [width, 0], normal: [-1, 0] } };
    const checks: Check[] = [];
    for (const kind of full ? (["square", "staggered"] as const) : (["square"] as const)) {
      const start = { grains: dropped(kind, columns, rows), walls: [tank, gate], run: { until: "rest" as const } };
      const grains = await poured({ ...matter("dry", { corners: CORNERS }), ...start }, folder);
      const runOut = async (state: State): Promise<number> => {
        const scene: Scene = {
          ...matter(state, { corners: CORNERS, refine: full ? 1 : 0.5 }),
          grains,
          walls: [tank, { ...gate, stages: [0] }],
          run: [{ duration: 0.1, ...(state === "immersed" && { step: 0.01 }) }, { duration: full ? 1.5 : 0.5 }],
        };
        const results = await simulate(scene, folder, { threads: 1 });
        return greatest(results.grains.map(({ position, size }) => position[0] + size / 2)) / width - 1;
      };
      const [dry, immersed] = [await runOut("dry"), await runOut("immersed")];
      const quantity = `run-out over the first width, from a ${kind} grid`;
      checks.push(
        atMost({
          quantity: `${quantity}, immersed`,
          value: immersed,
          reference: dry,
          source: `${section("6.2")}: less than dry`,
        }),
        atLeast({
          quantity: `${quantity}, immersed, in grains`,
          value: (immersed * width) / SIZE,
          reference: 1,
          source: `${section("6.2")}: it collapses`,
        }),
      );
    }
    return checks;
  },
};
