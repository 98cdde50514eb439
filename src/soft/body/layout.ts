// Writes a template's tables as the kernels read them.
import type { Memory } from "../../compute/memory.js";
import { Quadrature } from "../generated/kernels.js";
import { integrationPoints } from "./cells.js";
import { cellCount, forNodesOf, joined, nodeCount, sideCount, startsOf, type Template } from "./template.js";

const ascending = (nodes: Iterable<number>): number[] => [...new Set(nodes)].sort((a, b) => a - b);

/** The index by which the kernels know point k of a cell. */
export const laneOfPoint = (cell: number, k: number): number => 2 * (3 * (cell >> 1) + k) + (cell & 1);

/** For each cell, the nodes that it depends on. */
function supportsOf(template: Template): number[][] {
  return Array.from({ length: cellCount(template) }, (_, cell) => {
    const nodes: number[] = [];
    for (let i = 0; i < 6; i++) forNodesOf(template, template.cells[6 * cell + i], (node) => nodes.push(node));
    return ascending(nodes);
  });
}

/** For each node, 3 × cell + k of the points nearest to it. */
export function fansOf(template: Template): number[][] {
  const fans = Array.from({ length: nodeCount(template) }, (): number[] => []);
  for (let cell = 0; cell < cellCount(template); cell++) {
    for (let k = 0; k < 3; k++) fans[template.cells[6 * cell + k]].push(3 * cell + k);
  }
  return fans;
}

const patchesOf = (fans: number[][], supports: number[][]): number[][] =>
  fans.map((fan) => ascending(joined(fan.map((point) => supports[Math.floor(point / 3)]))));

/** For each node, those with which it may have a block in the tangent, itself among them. */
export function couplings(template: Template, isAveraged = true): number[][] {
  const supports = supportsOf(template);
  const coupled = Array.from({ length: nodeCount(template) }, () => new Set<number>());
  for (const group of isAveraged ? patchesOf(fansOf(template), supports) : supports) {
    for (const node of group) for (const other of group) coupled[node].add(other);
  }
  return coupled.map(ascending);
}

function supportGradients(template: Template, supports: number[][], gradients: Float64Array): Float64Array {
  const starts = startsOf(supports);
  const sums = new Float64Array(6 * starts[supports.length]);
  for (const [cell, support] of supports.entries()) {
    for (let i = 0; i < 6; i++) {
      forNodesOf(template, template.cells[6 * cell + i], (node, weight) => {
        const at = 6 * (starts[cell] + support.indexOf(node));
        for (let k = 0; k < 3; k++) {
          sums[at + 2 * k] += weight * gradients[12 * (3 * cell + k) + 2 * i];
          sums[at + 2 * k + 1] += weight * gradients[12 * (3 * cell + k) + 2 * i + 1];
        }
      });
    }
  }
  return sums;
}

export function writeLayout(memory: Memory, template: Template): Quadrature {
  const doubles = (values: Float64Array): number => {
    const address = memory.allocate(values.byteLength);
    memory.doubles(address, values.length).set(values);
    return address;
  };
  const words = (values: ArrayLike<number>): number => {
    const address = memory.allocate(Int32Array.BYTES_PER_ELEMENT * values.length);
    memory.words(address, values.length).set(values);
    return address;
  };
  const [cells, cellPairs] = [cellCount(template), Math.ceil(cellCount(template) / 2)];
  const points = integrationPoints(template);
  const [places, nearestNodes] = [new Int32Array(12 * cellPairs), new Int32Array(6 * cellPairs)];
  const [areas, gradients] = [new Float64Array(6 * cellPairs), new Float64Array(60 * cellPairs)];
  const nodeAreas = new Float64Array(nodeCount(template));
  for (let slot = 0; slot < 2 * cellPairs; slot++) {
    const cell = Math.min(slot, cells - 1);
    places.set(template.cells.subarray(6 * cell, 6 * cell + 6), 6 * slot);
    for (let k = 0; k < 3; k++) {
      const lane = laneOfPoint(slot, k);
      nearestNodes[lane] = template.cells[6 * cell + k];
      areas[lane] = slot === cell ? points.areas[3 * cell + k] : 0;
      nodeAreas[nearestNodes[lane]] += areas[lane];
      for (let number = 0; number < 10; number++) {
        gradients[20 * (lane >> 1) + 2 * number + (lane & 1)] = points.gradients[12 * (3 * cell + k) + 2 + number];
      }
    }
  }
  const [supports, fans] = [supportsOf(template), fansOf(template)];
  const patches = patchesOf(fans, supports);
  return new Quadrature(memory, memory.allocate(Quadrature.bytes)).set({
    nodes: nodeCount(template),
    sides: sideCount(template),
    cells,
    cellPairs,
    middleStarts: words(template.middles.starts),
    middleNodes: words(template.middles.nodes),
    middleWeights: doubles(template.middles.weights),
    places: words(places),
    gradients: doubles(gradients),
    areas: doubles(areas),
    nearestNodes: words(nearestNodes),
    nodeAreas: doubles(nodeAreas),
    supportStarts: words(startsOf(supports)),
    supportNodes: words(joined(supports)),
    supportGradients: doubles(supportGradients(template, supports, points.gradients)),
    fanStarts: words(startsOf(fans)),
    fanPoints: words(joined(fans)),
    patchStarts: words(startsOf(patches)),
    patchNodes: words(joined(patches)),
  });
}
