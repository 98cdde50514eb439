// The order in which a grain's nodes are eliminated: the interior in a narrow band, and then the boundary.
import type { Memory } from "../../compute/memory.js";
import { couplings } from "../body/store.js";
import { nodeCount, type Template } from "../body/template.js";
import { Ordering } from "../generated/kernels.js";

export interface Envelope {
  /** Of an `Ordering`. */
  address: number;
  /** The count of the factor's 2 × 2 blocks. */
  blocks: number;
}

/** The interior's nodes, along the axis on which they are most spread out. */
function sweptInterior(template: Template): number[] {
  const { nodes, boundaryCount } = template;
  const interior = Array.from({ length: nodeCount(template) - boundaryCount }, (_, nth) => boundaryCount + nth);
  let [spread, skew] = [0, 0];
  for (let at = 0; at < nodes.length; at += 2) {
    spread += nodes[at] ** 2 - nodes[at + 1] ** 2;
    skew += 2 * nodes[at] * nodes[at + 1];
  }
  const angle = Math.atan2(skew, spread) / 2;
  const along = (node: number): number => nodes[2 * node] * Math.cos(angle) + nodes[2 * node + 1] * Math.sin(angle);
  return interior.sort((one, other) => along(one) - along(other));
}

export function writeOrdering(memory: Memory, template: Template): Envelope {
  const interior = sweptInterior(template);
  const order = [...interior, ...Array(template.boundaryCount).keys()];
  const rowOfNode = new Int32Array(order.length);
  for (const [row, node] of order.entries()) rowOfNode[node] = row;
  const coupled = couplings(template);
  // The boundary's square fills in whole.
  const firsts = order.map((node) =>
    coupled[node].reduce((first, other) => Math.min(first, rowOfNode[other]), interior.length),
  );
  const starts = [0];
  for (const [row, first] of firsts.entries()) starts.push(starts[row] + row + 1 - first);
  const stored = (values: number[]): number => {
    const address = memory.allocate(values.length * Uint32Array.BYTES_PER_ELEMENT);
    memory.words(address, values.length).set(values);
    return address;
  };
  const ordering = new Ordering(memory, memory.allocate(Ordering.bytes));
  ordering.set({ nodes: stored(order), firsts: stored(firsts), starts: stored(starts) });
  return { address: ordering.address, blocks: starts[order.length] };
}
