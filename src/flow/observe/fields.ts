import type { FieldMesh, NodalField } from "../../engine/fields.js";
import { REFERENCE } from "../../fem/mesh/mapping.js";
import { elementCount, type Mesh, NODES, nodeCount } from "../../fem/mesh/mesh.js";
import { inArea } from "../../fem/quadrature.js";
import { shapesAt } from "../../fem/sampler.js";
import { polymerQuantities, type Reader } from "./reader.js";

/** Among an element's nodes: the triangles that it is drawn as, and the halves of its sides. */
const PIECES = {
  triangles: {
    triangles: [
      [0, 3, 5],
      [3, 1, 4],
      [5, 4, 2],
      [3, 4, 5],
    ],
    edges: [
      [0, 3],
      [3, 1],
      [1, 4],
      [4, 2],
      [2, 5],
      [5, 0],
    ],
  },
  quadrilaterals: {
    triangles: [
      [0, 4, 8],
      [4, 1, 8],
      [1, 5, 8],
      [5, 2, 8],
      [2, 6, 8],
      [6, 3, 8],
      [3, 7, 8],
      [7, 0, 8],
    ],
    edges: [
      [0, 4],
      [4, 1],
      [1, 5],
      [5, 2],
      [2, 6],
      [6, 3],
      [3, 7],
      [7, 0],
    ],
  },
};

function split(mesh: Mesh, pieces: number[][]): Uint32Array {
  const locals = pieces.flat();
  const nodes = new Uint32Array(elementCount(mesh) * locals.length);
  for (let at = 0, first = 0; at < nodes.length; first += NODES[mesh.kind]) {
    for (const local of locals) nodes[at++] = mesh.elements[first + local];
  }
  return nodes;
}

/** Between the polymer's principal stresses, which is what birefringence shows. */
function principalDifference([xx, xy, yy]: NodalField[]): NodalField {
  const values = xx.values.map((along, node) => Math.hypot(along - yy.values[node], 2 * xy.values[node]));
  return { name: "polymer_stress", unit: "Pa", values };
}

/** The vorticity jumps between elements, so a node takes the mean of those round it. */
export function fieldMesh(reader: Reader): FieldMesh {
  const { mesh, space, velocity } = reader.fluid;
  const points = REFERENCE[mesh.kind].map(([xi, eta]) => shapesAt(mesh.kind, inArea(xi, eta, 0)));
  const [pressure, vorticity, shares] = [0, 1, 2].map(() => new Float64Array(nodeCount(mesh)));
  const quantities = polymerQuantities(reader.fluid.setup);
  const added = quantities.map(({ name, unit }) => ({ name, unit, values: new Float64Array(nodeCount(mesh)) }));
  for (let element = 0; element < elementCount(mesh); element++) {
    if (reader.fluid.cutting?.cover.isSliver(element)) continue;
    for (let local = 0; local < points.length; local++) {
      const node = space.nodeOf(element, local);
      reader.moveTo(element, points[local]);
      if (shares[node]++ === 0) pressure[node] = reader.solvedPressure() + reader.restingPressure();
      vorticity[node] += (reader.vorticity() - vorticity[node]) / shares[node];
      for (let field = 0; field < added.length; field++) {
        const { values } = added[field];
        values[node] += (quantities[field].read(reader) - values[node]) / shares[node];
      }
    }
  }
  return {
    name: "fluid",
    nodes: mesh.nodes,
    triangles: split(mesh, PIECES[mesh.kind].triangles),
    edges: split(mesh, PIECES[mesh.kind].edges),
    fields: [
      ...(reader.phases ? added.slice(0, 1) : []),
      { name: "velocity", unit: "m/s", values: velocity.slice() },
      ...(reader.fluid.polymer ? [principalDifference(added)] : reader.phases ? [] : added),
      { name: "pressure", unit: "Pa", values: pressure },
      { name: "vorticity", unit: "1/s", values: vorticity },
      ...(reader.fluid.polymer ? added : reader.phases ? added.slice(1) : []),
    ],
  };
}
