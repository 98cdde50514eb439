import { atMost, type Check, type ValidationCase } from "../../case.js";
import { greatest } from "../support/figures.js";
import { finalRow, flowScene, UNIT_BOX } from "./scenes.js";

/** Where u is given on the upright middle line, and v on the level one. */
const HEIGHTS = [0.9531, 0.8516, 0.6172, 0.5, 0.4531, 0.2813, 0.1719, 0.0625];
const PLACES = [0.9531, 0.9063, 0.8047, 0.5, 0.2344, 0.1563, 0.0938, 0.0625];

const PUBLISHED = [
  {
    reynolds: 100,
    source: "Ghia, Ghia and Shin 1982",
    limit: 0.025,
    u: [0.68717, 0.23151, -0.13641, -0.20581, -0.2109, -0.15662, -0.1015, -0.04192],
    v: [-0.08864, -0.16914, -0.24533, 0.05454, 0.17527, 0.16077, 0.12317, 0.09233],
  },
  {
    reynolds: 1000,
    source: "Botella and Peyret 1998",
    limit: 0.003,
    u: [0.47233, 0.33722, 0.05702, -0.06206, -0.1082, -0.28037, -0.38857, -0.20233],
    v: [-0.35532, -0.52644, -0.32021, 0.0258, 0.32536, 0.37692, 0.33304, 0.28071],
  },
];

const PROBES: Record<string, [number, number]> = Object.fromEntries([
  ...HEIGHTS.map((y, index) => [`u${index}`, [0.5, y]]),
  ...PLACES.map((x, index) => [`v${index}`, [x, 0.5]]),
]);

export const cavity: ValidationCase = {
  name: "flow-cavity",
  about: "The cavity with a sliding lid, from rest and on the program's own mesh.",
  async run({ full, folder, plot }) {
    const checks: Check[] = [];
    for (const elements of full ? (["triangles", "quadrilaterals"] as const) : (["triangles"] as const)) {
      for (const { reynolds, source, limit, u, v } of PUBLISHED) {
        const boundaries = { top: { velocity: [1, 0] as [number, number] } };
        const fluid = { density: 1, viscosity: 1 / reynolds, domain: UNIT_BOX, elements, boundaries, probes: PROBES };
        const row = await finalRow(flowScene(fluid), folder);
        const misses = [
          ...u.map((speed, index) => row[`u${index}_vx`] - speed),
          ...v.map((speed, index) => row[`v${index}_vy`] - speed),
        ];
        if (elements === "triangles")
          plot({
            across: "height",
            up: `Re ${reynolds}: u on the middle line`,
            ours: [{ name: elements, across: HEIGHTS, up: u.map((_, index) => row[`u${index}_vx`]) }],
            references: [{ name: source, across: HEIGHTS, up: u }],
          });
        const quantity = `${elements}, Re ${reynolds}: greatest difference over the lid's speed`;
        checks.push(atMost({ quantity, value: greatest(misses.map(Math.abs)), reference: limit, source }));
      }
    }
    return checks;
  },
};
