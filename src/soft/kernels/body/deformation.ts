import { addressOf, strideOf, Table } from "../../../compute/kernels/table";
import {
  both,
  lesser2,
  lower,
  lowers,
  minor2,
  minus,
  mulAdd2,
  times,
  upper,
  uppers,
} from "../../../compute/kernels/twins";
import { applyLaw } from "./laws";
import { Desk, Formula, laneAddress, Point, pointPairs, Solid, ValueAndRate } from "./state";

/** Runs a formula of the grain's law on `count` records of pairs of points or nodes. */
export function applyTo<Result>(solid: Solid, formula: Formula, input: Table<Point>, count: i32, output: usize): void {
  const end = output + <usize>count * strideOf<Result>();
  const routine = solid.routine + formula;
  const moduli = addressOf(solid.moduli);
  applyLaw(output, end, addressOf(input), addressOf(solid.offsets), addressOf(solid.plastic), moduli, routine);
}

/** Measured from the first node, so that no digits are lost far from the origin. */
function placeNodesAndMiddles(solid: Solid, x: Table<f64>, places: Table<f64>): void {
  const layout = solid.layout;
  const count = layout.nodes;
  const origin = x.lanes(0);
  const scale = both(1 / solid.size);
  for (let node = 0; node < count; node++) places.setLanes(2 * node, times(minus(x.lanes(2 * node), origin), scale));
  const starts = layout.middleStarts;
  const nodes = layout.middleNodes;
  const weights = layout.middleWeights;
  for (let side = 0, term = 0, sides = layout.sides; side < sides; side++) {
    let middle = both(0);
    for (const end = starts[side + 1]; term < end; term++) {
      middle = mulAdd2(both(weights[term]), places.lanes(2 * nodes[term]), middle);
    }
    places.setLanes(2 * (count + side), middle);
  }
}

/** Σ aᵢ bᵢ, with the five b every second vector from this address. */
function weighted(a1: v128, a2: v128, a3: v128, a4: v128, a5: v128, b: usize): v128 {
  const near = mulAdd2(a1, v128.load(b), times(a2, v128.load(b, 32)));
  const far = mulAdd2(a3, v128.load(b, 64), times(a4, v128.load(b, 96)));
  return mulAdd2(a5, v128.load(b, 128), f64x2.add(near, far));
}

/** F at each point. Returns the least determinant. */
function findGradients(solid: Solid, desk: Desk): f64 {
  const layout = solid.layout;
  const cells = layout.places;
  const gradients = layout.gradients;
  const places = desk.places;
  const points = desk.points;
  let least = both(Infinity);
  for (let pair = 0, pairs = layout.cellPairs; pair < pairs; pair++) {
    const at = 12 * pair;
    const a0 = places.lanes(2 * cells[at]);
    const b0 = places.lanes(2 * cells[at + 6]);
    const a1 = minus(places.lanes(2 * cells[at + 1]), a0);
    const a2 = minus(places.lanes(2 * cells[at + 2]), a0);
    const a3 = minus(places.lanes(2 * cells[at + 3]), a0);
    const a4 = minus(places.lanes(2 * cells[at + 4]), a0);
    const a5 = minus(places.lanes(2 * cells[at + 5]), a0);
    const b1 = minus(places.lanes(2 * cells[at + 7]), b0);
    const b2 = minus(places.lanes(2 * cells[at + 8]), b0);
    const b3 = minus(places.lanes(2 * cells[at + 9]), b0);
    const b4 = minus(places.lanes(2 * cells[at + 10]), b0);
    const b5 = minus(places.lanes(2 * cells[at + 11]), b0);
    const x1 = lowers(a1, b1);
    const x2 = lowers(a2, b2);
    const x3 = lowers(a3, b3);
    const x4 = lowers(a4, b4);
    const x5 = lowers(a5, b5);
    const y1 = uppers(a1, b1);
    const y2 = uppers(a2, b2);
    const y3 = uppers(a3, b3);
    const y4 = uppers(a4, b4);
    const y5 = uppers(a5, b5);
    for (let index = 3 * pair; index < 3 * pair + 3; index++) {
      const alongX = addressOf(gradients[5 * index]);
      const alongY = alongX + sizeof<v128>();
      const xx = weighted(x1, x2, x3, x4, x5, alongX);
      const xy = weighted(x1, x2, x3, x4, x5, alongY);
      const yx = weighted(y1, y2, y3, y4, y5, alongX);
      const yy = weighted(y1, y2, y3, y4, y5, alongY);
      const point = points[index];
      point.xx = xx;
      point.xy = xy;
      point.yx = yx;
      point.yy = yy;
      point.tension = both(0);
      least = lesser2(least, minor2(xx, yy, xy, yx));
    }
  }
  return min(lower(least), upper(least));
}

/** Each point takes the tension of the mean dilation round its nearest node: one constraint for two unknowns. */
function shareTensions(solid: Solid, desk: Desk): void {
  const layout = solid.layout;
  const count = 2 * pointPairs(layout);
  const nearest = layout.nearestNodes;
  const areas = layout.areas;
  const sums = desk.forces;
  const dilations = changetype<Table<ValueAndRate>>(desk.results);
  applyTo<ValueAndRate>(solid, Formula.dilation, desk.points, count >> 1, desk.results);
  for (let node = 0, end = layout.nodes; node < end; node++) sums.setLanes(2 * node, both(0));
  for (let point = 0; point < count; point += 2) {
    const pair = dilations[point >> 1];
    const value = times(pair.value, areas.lanes(point));
    const rate = times(pair.rate, areas.lanes(point));
    const one = 2 * nearest[point];
    const other = 2 * nearest[point + 1];
    sums.setLanes(one, f64x2.add(sums.lanes(one), lowers(value, rate)));
    sums.setLanes(other, f64x2.add(sums.lanes(other), uppers(value, rate)));
  }
  for (let node = 0, end = layout.nodes; node < end; node++) {
    const mean = times(sums.lanes(2 * node), both(1 / layout.nodeAreas[node]));
    store<f64>(laneAddress(desk.nodes, node, offsetof<Point>("xx")), lower(mean));
    store<f64>(laneAddress(desk.nodes, node, offsetof<Point>("xy")), upper(mean));
  }
  const tensions = desk.tensions;
  const points = desk.points;
  applyTo<ValueAndRate>(solid, Formula.tension, desk.nodes, (layout.nodes + 1) >> 1, addressOf(tensions));
  for (let point = 0; point < count; point += 2) {
    const one = load<f64>(laneAddress(tensions, nearest[point], 0));
    points[point >> 1].tension = f64x2(one, load<f64>(laneAddress(tensions, nearest[point + 1], 0)));
  }
}

/** Fills the desk's points for these places of the nodes. False if one is turned inside out. */
export function deform(solid: Solid, x: Table<f64>, desk: Desk): bool {
  placeNodesAndMiddles(solid, x, desk.places);
  solid.leastVolume = findGradients(solid, desk);
  if (solid.isAveraged) shareTensions(solid, desk);
  return solid.leastVolume > 0;
}
