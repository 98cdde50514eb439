import type { Scene } from "../../../src/index.js";
import { atLeast, atMost, near, type ValidationCase } from "../../case.js";
import { simulate } from "../../simulate.js";
import { exactly } from "../support/claims.js";
import { greatest, last } from "../support/figures.js";
import { matter, PITCH, SIZE, type State, section } from "./scenes.js";

const ACROSS = 0.0064;

export const thesisSettling: ValidationCase = {
  name: "thesis-settling",
  about: "252 polygons settle in a closed box, dry and immersed",
  async run({ full, folder }) {
    const counts = full ? [21, 12] : [3, 3];
    const max = full ? [0.1356, 0.09] : [0.0204, 0.027];
    const settle = (state: State) => {
      const scene: Scene = {
        ...matter(state, { refine: full ? 1 : 0.5 }),
        grains: [{ lattice: { spacing: [ACROSS, PITCH], counts, origin: [0.0038, 0.008] }, angle: "random" }],
        walls: [{ name: "tank", box: { min: [0, 0], max } }],
        run: { until: "rest", duration: 20 },
        output: { every: 0.02 },
      };
      return simulate(scene, folder, { threads: 1 });
    };
    const [dry, wet] = [await settle("dry"), await settle("immersed")];
    const solid = (counts[0] * counts[1] * Math.PI * SIZE ** 2) / 4;
    const weight = 9.81 * (5000 * solid + 1000 * max[0] * max[1]);
    const fastest = Math.sqrt((2 * greatest(wet.series.kinetic_energy)) / (6000 * solid));
    return [
      exactly("grains lost", wet.summary.lost, 0),
      near({
        quantity: "load on the box at rest over the weight of all in it",
        value: -last(wet.series.tank_fy) / weight,
        reference: 1,
        tolerance: 0.01,
        source: "statics",
      }),
      atLeast({
        quantity: "time to rest, immersed [s]",
        value: wet.summary.time,
        reference: dry.summary.time,
        source: "longer than dry",
      }),
      atMost({
        quantity: "Reynolds number on the greatest root mean square speed",
        value: 1000 * fastest * SIZE,
        reference: 4.2,
        source: section("6.3"),
      }),
    ];
  },
};
