// Grid deformation: the nodes of a mesh of quadrilaterals crowd where a weight is high, and its topology stays.
// Each side is a spring of that weight, which is Winslow's (1981) variable diffusion.
import { firstInverted } from "./mapping.js";
import { type Mesh, NODES } from "./mesh.js";
import { placeCentres } from "./second-order.js";

const WIDTH = NODES.quadrilaterals;
/** The weights are read anew in each round. */
const ROUNDS = 12;
const SWEEPS = 12;
const OVERRELAXATION = 1.5;

/** For each corner, the corners at the other ends of its sides. Those on the rim have none, and stay. */
function neighboursOf({ corners, elements, boundaries, seams }: Mesh): number[][] {
  const neighbours = Array.from({ length: corners }, (): number[] => []);
  for (let first = 0; first < elements.length; first += WIDTH)
    for (let side = 0; side < 4; side++) neighbours[elements[first + side]].push(elements[first + ((side + 1) % 4)]);
  for (const { nodes } of [...boundaries, ...seams.flatMap(({ low, high }) => [low, high])])
    for (const node of nodes) if (node < corners) neighbours[node] = [];
  return neighbours;
}

function relax(mesh: Mesh, weightAt: (x: number, y: number) => number): Float64Array {
  const rest = mesh.nodes;
  const nodes = rest.slice(0, 2 * mesh.corners);
  const neighbours = neighboursOf(mesh);
  const weights = new Float64Array(mesh.corners);
  for (let round = 0; round < ROUNDS; round++) {
    for (let node = 0; node < weights.length; node++) {
      const weight = weightAt(nodes[2 * node], nodes[2 * node + 1]);
      weights[node] = round === 0 ? weight : (weights[node] + weight) / 2;
    }
    for (let sweep = 0; sweep < SWEEPS; sweep++) {
      for (let at = 0; at < nodes.length; at++) {
        const node = at >> 1;
        let [pull, stiffness] = [0, 0];
        for (const other of neighbours[node]) {
          const to = 2 * other + (at & 1);
          const spring = (weights[node] + weights[other]) / 2;
          // With even weights the mesh is at rest as it came, however it is graded.
          pull += spring * (nodes[to] - nodes[at]) - weights[node] * (rest[to] - rest[at]);
          stiffness += spring;
        }
        if (stiffness > 0) nodes[at] += (OVERRELAXATION * pull) / stiffness;
      }
    }
  }
  return nodes;
}

/** It goes less far where an element would fold. */
export function deformGrid(mesh: Mesh, weightAt: (x: number, y: number) => number): Mesh {
  const { nodes: rest, elements } = mesh;
  const target = relax(mesh, weightAt);
  for (let share = 1; share > 1 / 16; share /= 2) {
    const nodes = rest.map((place, at) => (at < target.length ? place + share * (target[at] - place) : place));
    for (let first = 0; first < elements.length; first += WIDTH) {
      for (let side = 0; side < 4; side++) {
        for (const axis of [0, 1]) {
          const [from, to, middle] = [side, (side + 1) % 4, 4 + side].map(
            (local) => 2 * elements[first + local] + axis,
          );
          nodes[middle] = (nodes[from] + nodes[to]) / 2 + (rest[middle] - (rest[from] + rest[to]) / 2);
        }
      }
    }
    placeCentres(nodes, elements);
    if (firstInverted({ ...mesh, nodes }) < 0) return { ...mesh, nodes };
  }
  return mesh;
}
