import { addressOf, Table } from "../../../compute/kernels/table";
import { both, lane, lowers, mulAdd2, plus, times, uppers } from "../../../compute/kernels/twins";
import { applyTo, deform } from "./deformation";
import { addPressureTangent } from "./pressure";
import { Desk, deskOf, Formula, laneAddress, PointTangent, pointPairs, Quadrature, Solid, ValueAndRate } from "./state";

/** Numbers in `supportGradients` for each node. */
const GRADIENTS = 6;

/** One cell's lane of two fields, side by side. */
function pick(one: v128, other: v128, cell: i32): v128 {
  return cell & 1 ? uppers(one, other) : lowers(one, other);
}

/** Adds the two rows of a node's block with another's. */
function addBlock(block: Table<f64>, stride: i32, row: i32, column: i32, forX: v128, forY: v128): void {
  const at = 2 * (row * stride + column);
  block.setLanes(at, plus(block.lanes(at), forX));
  block.setLanes(at + stride, plus(block.lanes(at + stride), forY));
}

/**
 * For each of a cell's points and each component of P, its change with a node's (x, y): two vectors, which the node's
 * gradient along X and along Y multiplies.
 */
function unpackModuli(layout: Quadrature, tangents: Table<PointTangent>, cell: i32, moduli: Table<f64>): void {
  for (let k = 0; k < 3; k++) {
    const pair = 3 * (cell >> 1) + k;
    const a = tangents[pair];
    const area = both(layout.areas[2 * pair + (cell & 1)]);
    const at = 16 * k;
    moduli.setLanes(at, times(area, pick(a.xxByXx, a.xxByYx, cell)));
    moduli.setLanes(at + 2, times(area, pick(a.xxByXy, a.xxByYy, cell)));
    moduli.setLanes(at + 4, times(area, pick(a.xxByXy, a.xyByYx, cell)));
    moduli.setLanes(at + 6, times(area, pick(a.xyByXy, a.xyByYy, cell)));
    moduli.setLanes(at + 8, times(area, pick(a.xxByYx, a.yxByYx, cell)));
    moduli.setLanes(at + 10, times(area, pick(a.xyByYx, a.yxByYy, cell)));
    moduli.setLanes(at + 12, times(area, pick(a.xxByYy, a.yxByYy, cell)));
    moduli.setLanes(at + 14, times(area, pick(a.xyByYy, a.yyByYy, cell)));
  }
}

/** The change of one component of P, at point k, with a node's x and y. */
function change(moduli: Table<f64>, k: i32, component: i32, gradients: Table<f64>): v128 {
  const at = 16 * k + 4 * component;
  return mulAdd2(moduli.lanes(at), both(gradients[2 * k]), times(moduli.lanes(at + 2), both(gradients[2 * k + 1])));
}

function gradientsOf(layout: Quadrature, entry: i32): Table<f64> {
  return changetype<Table<f64>>(addressOf(layout.supportGradients) + <usize>entry * GRADIENTS * sizeof<f64>());
}

function atPoint(alongX: v128, alongY: v128, gradients: Table<f64>, k: i32): v128 {
  return mulAdd2(alongX, both(gradients[2 * k]), times(alongY, both(gradients[2 * k + 1])));
}

function addCell(layout: Quadrature, cell: i32, moduli: Table<f64>, block: Table<f64>, stride: i32): void {
  const nodes = layout.supportNodes;
  const end = layout.supportStarts[cell + 1];
  for (let column = layout.supportStarts[cell]; column < end; column++) {
    const own = gradientsOf(layout, column);
    const xx0 = change(moduli, 0, 0, own);
    const xy0 = change(moduli, 0, 1, own);
    const yx0 = change(moduli, 0, 2, own);
    const yy0 = change(moduli, 0, 3, own);
    const xx1 = change(moduli, 1, 0, own);
    const xy1 = change(moduli, 1, 1, own);
    const yx1 = change(moduli, 1, 2, own);
    const yy1 = change(moduli, 1, 3, own);
    const xx2 = change(moduli, 2, 0, own);
    const xy2 = change(moduli, 2, 1, own);
    const yx2 = change(moduli, 2, 2, own);
    const yy2 = change(moduli, 2, 3, own);
    const node = nodes[column];
    for (let row = column; row < end; row++) {
      const other = gradientsOf(layout, row);
      const forX = plus(plus(atPoint(xx0, xy0, other, 0), atPoint(xx1, xy1, other, 1)), atPoint(xx2, xy2, other, 2));
      const forY = plus(plus(atPoint(yx0, yy0, other, 0), atPoint(yx1, yy1, other, 1)), atPoint(yx2, yy2, other, 2));
      addBlock(block, stride, nodes[row], node, forX, forY);
    }
  }
}

/** The change of the dilation round a node, summed over its area, with the x and y of each node of its patch. */
function findDilationSlopes(layout: Quadrature, tangents: Table<PointTangent>, node: i32, slopes: Table<f64>): void {
  for (let entry = layout.patchStarts[node]; entry < layout.patchStarts[node + 1]; entry++) {
    slopes.setLanes(2 * layout.patchNodes[entry], both(0));
  }
  for (let fan = layout.fanStarts[node]; fan < layout.fanStarts[node + 1]; fan++) {
    const cell = layout.fanPoints[fan] / 3;
    const k = layout.fanPoints[fan] - 3 * cell;
    const pair = 3 * (cell >> 1) + k;
    const a = tangents[pair];
    const area = both(layout.areas[2 * pair + (cell & 1)]);
    const alongX = times(area, pick(a.slopeXx, a.slopeYx, cell));
    const alongY = times(area, pick(a.slopeXy, a.slopeYy, cell));
    for (let entry = layout.supportStarts[cell], end = layout.supportStarts[cell + 1]; entry < end; entry++) {
      const at = 2 * layout.supportNodes[entry];
      slopes.setLanes(at, plus(slopes.lanes(at), atPoint(alongX, alongY, gradientsOf(layout, entry), k)));
    }
  }
}

function addMeanDilations(layout: Quadrature, desk: Desk, block: Table<f64>, stride: i32): void {
  const slopes = desk.forces;
  const nodes = layout.patchNodes;
  for (let node = 0; node < layout.nodes; node++) {
    findDilationSlopes(layout, changetype<Table<PointTangent>>(desk.results), node, slopes);
    const stiffness = load<f64>(laneAddress(desk.tensions, node, offsetof<ValueAndRate>("rate")));
    const first = layout.patchStarts[node];
    for (let row = first, end = layout.patchStarts[node + 1]; row < end; row++) {
      const rowNode = nodes[row];
      const own = times(slopes.lanes(2 * rowNode), both(stiffness / layout.nodeAreas[node]));
      const forX = both(lane(own, 0));
      const forY = both(lane(own, 1));
      for (let column = first; column <= row; column++) {
        const other = slopes.lanes(2 * nodes[column]);
        addBlock(block, stride, rowNode, nodes[column], times(forX, other), times(forY, other));
      }
    }
  }
}

/** Adds ∂force/∂x, which is symmetric, to the lower triangle of a block whose rows are `stride` apart. */
export function addTangent(solid: Solid, x: Table<f64>, block: Table<f64>, stride: i32): void {
  const layout = solid.layout;
  const desk = deskOf(solid);
  deform(solid, x, desk);
  applyTo<PointTangent>(solid, Formula.tangent, desk.points, pointPairs(layout), desk.results);
  // The places have served, and make room for one cell's moduli.
  const moduli = desk.places;
  for (let cell = 0; cell < layout.cells; cell++) {
    unpackModuli(layout, changetype<Table<PointTangent>>(desk.results), cell, moduli);
    addCell(layout, cell, moduli, block, stride);
  }
  addPressureTangent(solid, block, stride);
  if (solid.isAveraged) addMeanDilations(layout, desk, block, stride);
}
