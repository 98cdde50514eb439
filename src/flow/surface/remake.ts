// Makes a surface fit for a new mesh.
import { RunError } from "../../engine/errors.js";
import type { Vec2 } from "../../shape/outline/outline.js";
import { between, distance } from "../../shape/outline/plane.js";
import { placeInWords } from "../formulas.js";
import { type Chain, chainLength } from "./geometry/chain.js";
import { areaCutOff, clipChain, isClear, isSpeck, land } from "./geometry/clip.js";
import { hasFold, mergeFolds, placeOfFold } from "./geometry/folds.js";
import { type Outline, outlineOf, Tangle, winding } from "./geometry/outline.js";
import { redistribute, swell } from "./geometry/redistribute.js";
import { type Setting, shadowIn } from "./setting.js";
import { firstChains } from "./start.js";

/** One mending can call for another. */
const MOST_ROUNDS = 6;
/** The share of the volume that mending may move from one place to the rest. */
const MOST_MOVED = 0.02;
/** In local spacings: the longest surface of a drop that may be given up. */
const LONGEST_DROP = 6;
const MOST_RAISINGS = 8;
/** Of the volume. */
const NEAR_ENOUGH = 1e-7;

const volumeIn = (outline: Outline, { setup }: Setting): number => outline.area - shadowIn(outline, setup.bodies);

const foldedAt = (at: Vec2): RunError =>
  new RunError(
    `The free surface folds onto itself or tears near ${placeInWords(at)}, in a way that cannot be merged.`,
    "The run is good until then. To go further, raise `fluid.refine`, or calm the surface with `tension` or viscosity.",
  );

const gone = (): RunError =>
  new RunError(
    "No liquid is left, or too little for the mesh.",
    "The run is good until then. Give a shorter `duration`.",
  );

function trimmed(chains: Chain[], { shores, spacing }: Setting): Chain[] {
  const isKept = (chain: Chain): boolean => !isSpeck(chain, shores, spacing);
  return mergeFolds(chains, spacing)
    .filter(isKept)
    .flatMap((chain) => clipChain(land(chain, shores, spacing), shores))
    .filter(isKept);
}

/** Where two sides have passed through each other, a drop is left within the liquid, or a pocket within the air. */
function isOverlap(chain: Chain, others: Chain[], { shores, spacing, liquid }: Setting): boolean {
  const area = areaCutOff(chain, shores);
  if (others.length === 0 || Math.abs(area) > MOST_MOVED * liquid.area) return false;
  try {
    const rim = outlineOf(others, shores, spacing).layout.loops[0];
    const isAmidLiquid = winding(rim, between(chain.points[0], chain.points[1], 0.5)) > 0;
    return isAmidLiquid === area > 0;
  } catch (error) {
    if (error instanceof Tangle) return false;
    throw error;
  }
}

function withoutOverlaps(chains: Chain[], setting: Setting): Chain[] {
  let kept = chains;
  for (const chain of chains) {
    const others = kept.filter((other) => other !== chain);
    if (isOverlap(chain, others, setting)) kept = others;
  }
  return kept;
}

/** A drop that has run into other liquid along a wall, without the two surfaces crossing, is given up. */
function untangled(chains: Chain[], setting: Setting): Outline {
  const { shores, spacing } = setting;
  try {
    return outlineOf(chains, shores, spacing);
  } catch (error) {
    if (!(error instanceof Tangle)) throw error;
    const reach = LONGEST_DROP * spacing(error.at);
    const [drop] = chains
      .filter((chain) => !chain.isClosed && chainLength(chain) < reach && distance(chain.points[0], error.at) < reach)
      .sort((one, other) => chainLength(one) - chainLength(other));
    if (!drop) throw error;
    return untangled(
      chains.filter((chain) => chain !== drop),
      setting,
    );
  }
}

/** A surface that rises sinks more of the shadows, so it is raised again for those. */
function filled(outline: Outline, volume: number, setting: Setting): Chain[] {
  const { shores, spacing } = setting;
  const room = (at: Vec2): number => Math.min(spacing(at), distance(at, shores.landingOf(at).at));
  let { chains, area } = outline;
  for (let left = MOST_RAISINGS; left > 0; left--) {
    const lack = volume - volumeIn({ ...outline, chains, area }, setting);
    if (left < MOST_RAISINGS && Math.abs(lack) < NEAR_ENOUGH * volume) break;
    chains = swell(chains, lack, room);
    area += lack;
  }
  return chains;
}

/** Merged where it folds, cut where it meets the shores, evenly spaced, and round just this volume. */
export function remake(given: Chain[], volume: number, setting: Setting): Chain[] {
  const { shores, spacing } = setting;
  let chains = given;
  try {
    for (let round = 1; round <= MOST_ROUNDS; round++) {
      const cut = withoutOverlaps(trimmed(chains, setting), setting);
      // The last rounds change as little as they can.
      const even = round < MOST_ROUNDS - 1 ? cut.map((chain) => redistribute(chain, spacing)) : cut;
      const outline = untangled(even, setting);
      const lack = volume - volumeIn(outline, setting);
      if (even.length === 0 && lack < -volume) throw gone();
      if (even.length === 0 && Math.abs(lack) < MOST_MOVED * volume) return even;
      if (!(Math.abs(lack) < MOST_MOVED * Math.max(volume, setting.liquid.area))) break;
      chains = filled(outline, volume, setting);
      if (!hasFold(chains) && chains.every((chain) => isClear(chain, shores, spacing))) return chains;
    }
  } catch (error) {
    throw error instanceof Tangle ? foldedAt(error.at) : error;
  }
  const troubled = chains.find((chain) => !isClear(chain, shores, spacing)) ?? chains[0] ?? given[0];
  throw foldedAt(placeOfFold(chains) ?? troubled.points[troubled.points.length >> 1]);
}

/** The surface that the scene gives, round the grains that are there. */
export function firstSurface(setting: Setting): Chain[] {
  const { surface, shores, liquid, setup } = setting;
  const exact = outlineOf(firstChains(surface, shores), shores, () => shores.tolerance);
  return remake(firstChains(surface, shores, liquid.spacing / setup.refine), volumeIn(exact, setting), setting);
}
