import type { Scene } from "../../../src/index.js";
import { atMost, type Check, type ValidationCase } from "../../case.js";
import { fromShare, history, sinkingDisc, waver } from "../fitted/scenes.js";
import { type FluidEntry, finalRow, simulateAlone } from "../flow/scenes.js";
import { within } from "../support/claims.js";
import { last } from "../support/figures.js";
import { confinedCylinder, sheared } from "./scenes.js";

const DRAG = { value: 132.358, source: "Choi 2011, Table 2.4" };

export const variants: ValidationCase = {
  name: "cut-variants",
  about:
    "Every way to cut the mesh gives the drag on a cylinder in a channel, and that of the fitted mesh on a square.",
  async run({ full, folder }) {
    const ways: [string, Partial<FluidEntry>, number?][] = [
      ["weak", {}],
      ["weak, across the seam", {}, 14.7],
      ["multipliers", { cut: { method: "multipliers" } }],
      ["uniform mesh of 0.2", { spacing: 0.2 }],
      ["deformed mesh of 0.2", { spacing: 0.2, cut: { mesh: "deformed" } }],
    ];
    const dragWith = async (fluid: Partial<FluidEntry>, x?: number): Promise<number> =>
      (await finalRow(confinedCylinder(fluid, x), folder)).fluid_fx;
    const checks: Check[] = [];
    for (const [name, fluid, x] of ways)
      checks.push(within(5e-4, DRAG.source)(`${name}: drag`, await dragWith(fluid, x), DRAG.value));
    // Its velocity has a kink at the rim, so it converges at order 1.
    const cut = { method: "fictitious-domain" } as const;
    const [coarse, fine] = [await dragWith({ cut }), await dragWith({ cut, refine: 2 })];
    checks.push(
      within(5e-3, DRAG.source)("fictitious domain: drag, extrapolated at order 1", 2 * fine - coarse, DRAG.value),
    );
    // Its sides lie along those of the cells.
    const square = (fluid: Partial<FluidEntry>): Scene => ({
      ...confinedCylinder(fluid),
      shapes: {
        disc: {
          polygon: {
            points: [
              [-0.5, -0.5],
              [0.5, -0.5],
              [0.5, 0.5],
              [-0.5, 0.5],
            ],
          },
        },
      },
    });
    const [own, fitted] = [
      await finalRow(square({}), folder),
      await finalRow(square({ coupling: "fitted", refine: full ? 2 : 1 }), folder),
    ];
    return [...checks, within(5e-3, "the fitted coupling")("square: drag", own.fluid_fx, fitted.fluid_fx)];
  },
};

export const cutSinking: ValidationCase = {
  name: "cut-sinking",
  about: "A disc sinks between walls through the mesh, and another spins freely in wide shear.",
  async run({ full, folder }) {
    const checks: Check[] = [];
    for (const [name, inertia, speed, source] of [
      ["creeping", false, 0.03649, "Faxén 1946"] as const,
      ["with inertia", true, 0.03389, "FreeFem++, in the disc's frame"] as const,
    ].slice(0, full ? undefined : 1)) {
      const series = await history(
        sinkingDisc(1200, { inertia, coupling: "cut", refine: full ? 1 : 0.6 }, full ? 2 : 0.6),
      );
      checks.push(
        within(5e-3, source)(`${name}: terminal speed [m/s]`, -last(series.vy), speed),
        atMost({
          quantity: `${name}: wavering of the speed towards the end`,
          value: waver(fromShare(series, "vy", 0.6)),
          reference: 2e-3,
          source: "Ng 2015 has 0.0056",
        }),
      );
    }
    const wide = sheared({ at: [[0.013, 0.007]], height: 10, length: 20, run: { steps: 3, step: 0.1 } });
    const [{ spin }] = (await simulateAlone(wide, folder)).grains;
    return [...checks, within(1e-3, "half the shear rate")("spin in shear, 50 diameters wide", spin[2], -0.5)];
  },
};
