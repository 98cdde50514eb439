import type { FieldMesh } from "../../../src/engine/fields.js";
import { boxRoundPoints } from "../../../src/fem/mesh/mesh.js";
import type { FlowEngine } from "../../../src/flow/engine.js";
import type { Scene } from "../../../src/index.js";
import { atLeast, atMost, type ValidationCase } from "../../case.js";
import { sameRun } from "../fitted/beds.js";
import { DISC_AREA, GRAVITY } from "../fitted/scenes.js";
import { simulateAlone } from "../flow/scenes.js";
import { interrupted, resumedInNewProcess } from "../support/bits.js";
import { within } from "../support/claims.js";
import { greatest, last } from "../support/figures.js";
import { follow } from "../support/follow.js";
import { softBed } from "./scenes.js";

/** By the meshes that are drawn, and not by the search for contacts. */
function trespassers([fluid, { nodes, triangles, owners = new Uint32Array() }]: FieldMesh[]): number {
  const [min, max] = boxRoundPoints(fluid.nodes);
  const isLeftOf = (from: number, to: number, node: number): boolean =>
    (nodes[2 * to] - nodes[2 * from]) * (nodes[2 * node + 1] - nodes[2 * from + 1]) >
    (nodes[2 * to + 1] - nodes[2 * from + 1]) * (nodes[2 * node] - nodes[2 * from]);
  return owners.filter((owner, node) => {
    if (nodes[2 * node] < min[0] || nodes[2 * node] > max[0] || nodes[2 * node + 1] < min[1]) return true;
    for (let at = 0; at < triangles.length; at += 3) {
      const a = triangles[at];
      const b = triangles[at + 1];
      const c = triangles[at + 2];
      if (owners[a] !== owner && isLeftOf(a, b, node) && isLeftOf(b, c, node) && isLeftOf(c, a, node)) return true;
    }
    return false;
  }).length;
}

export const immersedBed: ValidationCase = {
  name: "immersed-bed",
  about:
    "Soft grains settle and pack in a fluid without overlap, with the same bits for any threads and across a resume.",
  async run({ full, folder }) {
    const counts: [number, number] = full ? [5, 4] : [1, 2];
    const count = counts[0] * counts[1];
    // The pores of the large bed take some tens of seconds to drain.
    const run = full
      ? { duration: 60 }
      : [
          { duration: 0.4, step: 0.04 },
          { duration: 6, step: 0.6 },
        ];
    const rows = await follow(softBed(counts, { refine: full ? 1 : 0.4 }, { run }), { steps: 1 }, (engine) => ({
      row: engine.measure(),
      trespassers: trespassers((engine as FlowEngine).fields()),
    }));
    const end = (name: string): number => last(rows).row.get(name) ?? Number.NaN;
    const buoyancy = count * DISC_AREA * 1000 * GRAVITY;

    const briefly = (output: Scene["output"]): Scene =>
      softBed(counts, { refine: full ? 1 : 0.4 }, { run: { duration: 0.16, step: 0.016 }, output });
    const plain = await simulateAlone(briefly({ every: 1 }), folder);
    const paused = await interrupted(briefly({ every: 0.016, frames: "points" }), folder, 0.6);
    return [
      atMost({
        quantity: "nodes within another grain or beyond a wall, at any step",
        value: greatest(rows.map((each) => each.trespassers)),
        reference: 0,
        source: "exact",
      }),
      atLeast({
        quantity: "contacts",
        value: end("contacts"),
        reference: full ? 1.5 * count : count,
        source: "most grains rest on two others",
      }),
      within(0.03, "their buoyancy: the contacts bear the rest")(
        "the fluid's force on the grains [N/m]",
        end("fluid_fy"),
        buoyancy,
      ),
      atLeast({
        quantity: "contacts at the pause",
        value: last(paused.series.contacts),
        reference: 1,
        source: "they must be a part of it",
      }),
      atLeast({
        quantity: "steps after the pause",
        value: plain.summary.steps - paused.summary.steps,
        reference: 2,
        source: "there must be work left",
      }),
      ...sameRun("with frames, resumed in a new process on 2 threads", plain, resumedInNewProcess(paused)),
    ];
  },
};
