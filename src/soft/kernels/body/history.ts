// What a grain remembers. Rates of strain come from the scheme's own formula, applied to the strain: a finite rotation
// then has none, and the viscous stress has a potential.
import { addressOf, copyStruct, strideOf, Table } from "../../../compute/kernels/table";
import { both, mulAdd2, sumOfBoth, times } from "../../../compute/kernels/twins";
import { applyTo, deform } from "./deformation";
import { deskOf, Formula, pointPairs, Solid, Tensor2 } from "./state";

/** The law's output for a pair of points. */
@unmanaged
class Remembered extends Tensor2 {
  metricXx: v128;
  metricXy: v128;
  metricYy: v128;
  plasticStrain: v128;
}

/** A history's strains, rates and plastic states are its parts 0, 1 and 2. */
function partOf(solid: Solid, history: Table<Tensor2>, part: i32): Table<f64> {
  return changetype<Table<f64>>(history[part * pointPairs(solid.layout)]);
}

function numbersInPart(solid: Solid): i32 {
  return (pointPairs(solid.layout) * <i32>strideOf<Tensor2>()) / <i32>sizeof<f64>();
}

/** From now on dq/dt = rate q + ofStart qₙ + ofStartRate (dq/dt)ₙ + ofMiddle q at the substep accepted last. */
export function beginSubstep(
  solid: Solid,
  isFirst: bool,
  rate: f64,
  ofStart: f64,
  ofStartRate: f64,
  ofMiddle: f64,
): void {
  solid.moduli.setLanes(0, both(rate));
  const before = isFirst ? solid.start : solid.latest;
  solid.plastic = changetype<Table<Tensor2>>(partOf(solid, before, 2));
  if (!solid.isDamped) return;
  const strains = partOf(solid, solid.start, 0);
  const rates = partOf(solid, solid.start, 1);
  const middles = partOf(solid, before, 0);
  const offsets = changetype<Table<f64>>(solid.offsets);
  for (let at = 0, end = numbersInPart(solid); at < end; at += 2) {
    const fromStart = mulAdd2(both(ofStart), strains.lanes(at), times(both(ofStartRate), rates.lanes(at)));
    offsets.setLanes(at, mulAdd2(both(ofMiddle), middles.lanes(at), fromStart));
  }
}

export function acceptSubstep(solid: Solid, x: Table<f64>): void {
  const desk = deskOf(solid);
  deform(solid, x, desk);
  if (!solid.isDamped && !solid.isPlastic) return;
  const pairs = pointPairs(solid.layout);
  applyTo<Remembered>(solid, Formula.memory, desk.points, pairs, desk.results);
  const results = changetype<Table<Tensor2>>(desk.results);
  const latest = solid.latest;
  for (let pair = 0; pair < pairs; pair++) {
    copyStruct(latest[pair], results[2 * pair]);
    if (solid.isPlastic) copyStruct(latest[2 * pairs + pair], results[2 * pair + 1]);
  }
  const strains = partOf(solid, latest, 0);
  const rates = partOf(solid, latest, 1);
  const offsets = changetype<Table<f64>>(solid.offsets);
  const rate = solid.moduli.lanes(0);
  for (let at = 0, end = numbersInPart(solid); at < end; at += 2) {
    rates.setLanes(at, mulAdd2(rate, strains.lanes(at), offsets.lanes(at)));
  }
}

export function acceptStep(solid: Solid): void {
  const start = solid.start;
  solid.start = solid.latest;
  solid.latest = start;
}

/** Until the next substep begins, the strains keep the rates of the last step. */
export function holdStill(solid: Solid): void {
  beginSubstep(solid, true, 0, 0, 1, 0);
}

function weightedSum(values: Table<f64>, weights: Table<f64>, count: i32): f64 {
  let total = both(0);
  for (let at = 0; at + 1 < count; at += 2) total = mulAdd2(values.lanes(at), weights.lanes(at), total);
  return sumOfBoth(total) + (count & 1 ? values[count - 1] * weights[count - 1] : 0);
}

/** The elastic energy between two steps [J/m]. */
export function strainEnergy(solid: Solid, x: Table<f64>): f64 {
  const layout = solid.layout;
  const desk = deskOf(solid);
  const densities = changetype<Table<f64>>(desk.results);
  holdStill(solid);
  deform(solid, x, desk);
  applyTo<v128>(solid, Formula.energy, desk.points, pointPairs(layout), desk.results);
  let energy = weightedSum(densities, layout.areas, 2 * pointPairs(layout));
  if (solid.isAveraged) {
    applyTo<v128>(solid, Formula.nodalEnergy, desk.nodes, (layout.nodes + 1) >> 1, addressOf(densities));
    energy += weightedSum(densities, layout.nodeAreas, layout.nodes);
  }
  return energy * solid.size * solid.size;
}

/** Between two steps, leaves F in the desk's points and the first Piola–Kirchhoff stress in its results. */
export function surveySolid(solid: Solid, x: Table<f64>): void {
  const desk = deskOf(solid);
  holdStill(solid);
  deform(solid, x, desk);
  applyTo<Tensor2>(solid, Formula.stress, desk.points, pointPairs(solid.layout), desk.results);
}
