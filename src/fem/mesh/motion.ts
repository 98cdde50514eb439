// Moves the inside of a mesh along with its rim.
import { entryOf, type LinearSolver, patternOfCliques } from "../../sparse/index.js";
import { isStraight, jacobianIn, REFERENCE } from "./mapping.js";
import { CORNERS, elementCount, type Mesh, NODES } from "./mesh.js";

/** An element may be stretched one way this many times as much as the other, and its area may change as much. */
const MOST_STRETCH = 2.5;
/** What a curved element must keep of its Jacobian at each corner. */
const LEAST_JACOBIAN = 0.25;
const PINNED = -1;

/** Three corners each. A quadrilateral has one at each of its own. */
function trianglesOf({ kind, elements }: Mesh): Uint32Array {
  const locals = kind === "triangles" ? [0, 1, 2] : [0, 1, 2, 1, 2, 3, 2, 3, 0, 3, 0, 1];
  const triangles = new Uint32Array((elements.length / NODES[kind]) * locals.length);
  for (let at = 0, first = 0; at < triangles.length; first += NODES[kind]) {
    for (const local of locals) triangles[at++] = elements[first + local];
  }
  return triangles;
}

/** The number of each corner's unknown. Images across a seam share theirs, and the rim has none. */
function numberCorners({ corners, boundaries, holes, seams }: Mesh): { unknownOf: Int32Array; count: number } {
  const originals = new Int32Array(corners).map((_, corner) => corner);
  for (const { pairs } of seams) {
    for (let at = 0; at < pairs.length; at += 2) if (pairs[at] < corners) originals[pairs[at + 1]] = pairs[at];
  }
  const unknownOf = new Int32Array(corners);
  for (const { nodes } of [...boundaries, ...holes])
    for (const node of nodes) if (node < corners) unknownOf[node] = PINNED;
  let count = 0;
  for (let corner = 0; corner < corners; corner++) {
    if (originals[corner] === corner && unknownOf[corner] !== PINNED) unknownOf[corner] = count++;
  }
  return { unknownOf: unknownOf.map((_, corner) => unknownOf[originals[originals[corner]]]), count };
}

/** The shifts obey Laplace's equation with a stiffness of 1 / area, so that small elements move nearly rigidly. */
export class MeshMotion {
  /** The nodes' places when the mesh was made. */
  readonly rest: Float64Array;
  private readonly triangles: Uint32Array;
  private readonly unknownOf: Int32Array;
  private readonly count: number;
  /** How the rim's corners pull on the unknowns. */
  private readonly pulls = { unknowns: [] as number[], corners: [] as number[], weights: [] as number[] };
  private readonly curved: { element: number; jacobians: number[] }[] = [];

  /** The solver is this motion's until another is made with it. */
  constructor(
    private readonly mesh: Mesh,
    private readonly solver: LinearSolver,
  ) {
    this.rest = mesh.nodes.slice();
    this.triangles = trianglesOf(mesh);
    ({ unknownOf: this.unknownOf, count: this.count } = numberCorners(mesh));
    for (let element = 0; element < elementCount(mesh); element++) {
      if (!isStraight(mesh, element)) this.curved.push({ element, jacobians: this.cornerJacobians(mesh, element) });
    }
    if (mesh.boundaries.length + mesh.holes.length > 0) this.factor();
  }

  /** The places of all nodes, from x, y of the shift of each. Only those of the rim's corners are read. */
  placesFor(shifts: Float64Array): Float64Array {
    const { mesh, unknownOf, pulls, rest } = this;
    const [pull, solution] = [new Float64Array(this.count), new Float64Array(this.count)];
    const moved = shifts.slice();
    for (let axis = 0; axis < 2 && pulls.weights.length > 0; axis++) {
      pull.fill(0);
      for (let at = 0; at < pulls.weights.length; at++) {
        pull[pulls.unknowns[at]] -= pulls.weights[at] * shifts[2 * pulls.corners[at] + axis];
      }
      this.solver.applyFactors(pull, solution);
      for (let corner = 0; corner < mesh.corners; corner++) {
        if (unknownOf[corner] !== PINNED) moved[2 * corner + axis] = solution[unknownOf[corner]];
      }
    }
    this.shiftMiddles(moved);
    for (let at = 0; at < moved.length; at++) moved[at] += rest[at];
    return moved;
  }

  /** Whether the mesh would still be good with its nodes at these places. */
  isSound(places: Float64Array): boolean {
    for (let first = 0; first < this.triangles.length; first += 3) if (!this.keepsShape(first, places)) return false;
    const moved = { ...this.mesh, nodes: places };
    return this.curved.every(({ element, jacobians }) =>
      this.cornerJacobians(moved, element).every((now, corner) => now > LEAST_JACOBIAN * jacobians[corner]),
    );
  }

  private cornerJacobians(mesh: Mesh, element: number): number[] {
    return REFERENCE[mesh.kind].slice(0, CORNERS[mesh.kind]).map(([xi, eta]) => jacobianIn(mesh, element, xi, eta));
  }

  /** Judges the deformation gradient F from the triangle at rest. */
  private keepsShape(first: number, places: Float64Array): boolean {
    const { rest, triangles } = this;
    const a = 2 * triangles[first];
    const b = 2 * triangles[first + 1];
    const c = 2 * triangles[first + 2];
    const area = (rest[b] - rest[a]) * (rest[c + 1] - rest[a + 1]) - (rest[b + 1] - rest[a + 1]) * (rest[c] - rest[a]);
    const slope = (axis: number, across: number): number =>
      ((places[b + axis] - places[a + axis]) * (rest[c + across] - rest[a + across]) -
        (places[c + axis] - places[a + axis]) * (rest[b + across] - rest[a + across])) /
      area;
    const xx = slope(0, 1);
    const xy = -slope(0, 0);
    const yx = slope(1, 1);
    const yy = -slope(1, 0);
    const swelling = xx * yy - xy * yx;
    const isEven = xx * xx + xy * xy + yx * yx + yy * yy < (MOST_STRETCH + 1 / MOST_STRETCH) * swelling;
    return isEven && swelling < MOST_STRETCH && swelling * MOST_STRETCH > 1;
  }

  /** Each side keeps its bulge, so a straight one stays straight. */
  private shiftMiddles(shifts: Float64Array): void {
    const { kind, elements } = this.mesh;
    const corners = CORNERS[kind];
    const between = (middle: number, one: number, other: number): void => {
      shifts[2 * middle] = (shifts[2 * one] + shifts[2 * other]) / 2;
      shifts[2 * middle + 1] = (shifts[2 * one + 1] + shifts[2 * other + 1]) / 2;
    };
    for (let first = 0; first < elements.length; first += NODES[kind]) {
      const middles = first + corners;
      for (let side = 0; side < corners; side++) {
        between(elements[middles + side], elements[first + side], elements[first + ((side + 1) % corners)]);
      }
      if (kind === "quadrilaterals") between(elements[middles + corners], elements[middles], elements[middles + 2]);
    }
  }

  private factor(): void {
    const { triangles, unknownOf, rest, pulls } = this;
    const members = Int32Array.from(triangles, (corner) => unknownOf[corner]);
    const pattern = patternOfCliques(this.count, [{ members, width: 3 }]);
    const values = new Float64Array(pattern.columns.length);
    // The side that faces each corner.
    const [xs, ys] = [new Float64Array(3), new Float64Array(3)];
    for (let first = 0; first < triangles.length; first += 3) {
      for (let corner = 0; corner < 3; corner++) {
        const from = 2 * triangles[first + ((corner + 1) % 3)];
        const to = 2 * triangles[first + ((corner + 2) % 3)];
        xs[corner] = rest[to] - rest[from];
        ys[corner] = rest[to + 1] - rest[from + 1];
      }
      const area = xs[0] * ys[1] - ys[0] * xs[1];
      for (let row = 0; row < 3; row++) {
        const unknown = members[first + row];
        for (let column = 0; column < 3 && unknown !== PINNED; column++) {
          const weight = (xs[row] * xs[column] + ys[row] * ys[column]) / (area * area);
          if (members[first + column] !== PINNED) {
            values[entryOf(pattern, unknown, members[first + column])] += weight;
          } else {
            pulls.unknowns.push(unknown);
            pulls.corners.push(triangles[first + column]);
            pulls.weights.push(weight);
          }
        }
      }
    }
    this.solver.factor({ pattern, values, symmetric: true });
  }
}
