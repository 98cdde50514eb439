// The steady surface of a die without its free grains, which their separations are measured from.
import type { Stage } from "../../engine/engine.js";
import { RunError } from "../../engine/errors.js";
import { rounded } from "../../engine/words.js";
import type { RigidSetup } from "../../rigid/setup.js";
import { longestRelaxation } from "../polymer/setup.js";
import { createRidingEngine } from "../riding/engine.js";
import type { Coupling } from "../riding/moving-fluid.js";
import { scalesOf } from "../scales.js";
import type { FlowOptions, FlowSetup } from "../setup.js";
import type { Undisturbed } from "../surface/free-surface.js";
import { chainsIn } from "../surface/series.js";

/** The search ends after so many crossings of the domain and relaxation times, as it must if the inflow keeps changing. */
const LONGEST = { crossings: 10, relaxations: 20 };

function undisturbedSurface(
  flow: FlowSetup,
  grains: RigidSetup,
  coupling: Coupling,
  { solver }: FlowOptions,
): Undisturbed {
  const { length, speed } = scalesOf(flow);
  const duration = (LONGEST.crossings * length) / speed + LONGEST.relaxations * longestRelaxation(flow.polymer);
  const stages: Stage[] = [{ until: "steady", duration }];
  const engine = createRidingEngine(
    { ...flow, stages, firstStage: 0, probes: [], lines: [], gauges: [] },
    { ...grains, stages, grains: grains.grains.filter(({ motion }) => motion), batches: [], measurements: [] },
    coupling,
    { threads: 1, solver },
  );
  try {
    while (!engine.finished) engine.advance({ steps: Number.POSITIVE_INFINITY, time: Number.POSITIVE_INFINITY });
    const chains = chainsIn(engine.samples()[0].columns);
    if (engine.time < duration) return { chains };
    const warning = `Without its grains the surface is not steady by t = ${rounded(duration)} s. Separations are measured from where it is then.`;
    return { chains, warning };
  } catch (error) {
    if (!(error instanceof RunError)) throw error;
    return {
      chains: [],
      warning: `Separations are unknown, since the scene fails without its grains: ${error.reason}`,
    };
  } finally {
    void engine.close();
  }
}

/** The coupling, which for a die with free grains can also find that surface. */
export function withUndisturbed(
  coupling: Coupling,
  flow: FlowSetup,
  grains: RigidSetup,
  options: FlowOptions,
): Coupling {
  const hasFree = grains.batches.length > 0 || grains.grains.some(({ motion }) => !motion);
  if (!flow.surface?.die || !hasFree) return coupling;
  return { ...coupling, undisturbed: () => undisturbedSurface(flow, grains, coupling, options) };
}
