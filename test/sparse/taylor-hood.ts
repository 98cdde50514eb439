import Delaunator from "delaunator";
import { entryOf, patternOfCliques, type SparseMatrix } from "../../src/sparse/index.js";

/** A flow on the unit square, with unit speed and density. */
export interface Problem {
  /** Vertices along a side. There are about nine times its square of unknowns. */
  side: number;
  viscosity: number;
  /** 0 gives Stokes's symmetric matrix. */
  speed: number;
  /** Walls all round leave the level of the pressure free. Otherwise one side is open. */
  closed?: boolean;
}

/** The local unknowns of a triangle: six of each velocity, and three pressures. */
const NODES = 6;
const WIDTH = 2 * NODES + 3;
/** Dunavant's (1985) rule of degree 4: the repeated barycentric coordinate of each orbit, and its weight. */
const ORBITS = [
  [0.445948490915965, 0.223381589678011],
  [0.091576213509771, 0.109951743655322],
];
const CORNERS = [0, 1, 2];

/** A grid whose inner points are shaken, so that its Delaunay triangles have no order to them. */
function shakenGrid(side: number): Float64Array {
  let state = 1;
  const shake = (index: number): number => {
    state = (state * 48271) % 2147483647;
    return (index + (index === 0 || index === side - 1 ? 0 : 0.6 * (state / 2147483647 - 0.5))) / (side - 1);
  };
  return new Float64Array(2 * side * side).map((_, at) => shake(at % 2 ? Math.floor(at / 2 / side) : (at / 2) % side));
}

function numberUnknowns(points: Float64Array, triangles: Uint32Array, closed: boolean): [number, Int32Array] {
  const vertices = points.length / 2;
  const members = new Int32Array((triangles.length / 3) * WIDTH);
  const firstUnknowns = new Map<number, number>();
  let size = 0;
  for (let triangle = 0; triangle < triangles.length / 3; triangle++) {
    for (let node = 0; node < NODES; node++) {
      const one = triangles[3 * triangle + (node % 3)];
      const other = node < 3 ? one : triangles[3 * triangle + ((node + 1) % 3)];
      const [x, y] = [0, 1].map((axis) => (points[2 * one + axis] + points[2 * other + axis]) / 2);
      const velocities = x === 0 || y === 0 || y === 1 || (closed && x === 1) ? 0 : 2;
      const key = Math.min(one, other) * vertices + Math.max(one, other);
      const first = firstUnknowns.get(key) ?? size;
      if (!firstUnknowns.has(key)) size += velocities + (node < 3 ? 1 : 0);
      firstUnknowns.set(key, first);
      members[triangle * WIDTH + node] = velocities ? first : -1;
      members[triangle * WIDTH + NODES + node] = velocities ? first + 1 : -1;
      if (node < 3) members[triangle * WIDTH + 2 * NODES + node] = first + velocities;
    }
  }
  return [size, members];
}

/** The Jacobian of one triangle, about the flow u = speed (y, x²). */
function elementMatrix(x: number[], y: number[], { viscosity, speed }: Problem, local: Float64Array): void {
  const twiceArea = (x[1] - x[0]) * (y[2] - y[0]) - (x[2] - x[0]) * (y[1] - y[0]);
  const slopes = [
    CORNERS.map((k) => (y[(k + 1) % 3] - y[(k + 2) % 3]) / twiceArea),
    CORNERS.map((k) => (x[(k + 2) % 3] - x[(k + 1) % 3]) / twiceArea),
  ];
  local.fill(0);
  for (const [repeated, share] of ORBITS) {
    for (const corner of CORNERS) {
      const weight = (share * Math.abs(twiceArea)) / 2;
      const l = CORNERS.map((k) => (k === corner ? 1 - 2 * repeated : repeated));
      const shape = [...l.map((own) => own * (2 * own - 1)), ...l.map((own, k) => 4 * own * l[(k + 1) % 3])];
      const gradient = slopes.map((d) => [
        ...l.map((own, k) => (4 * own - 1) * d[k]),
        ...l.map((own, k) => 4 * (own * d[(k + 1) % 3] + l[(k + 1) % 3] * d[k])),
      ]);
      const [atX, atY] = [x, y].map((axis) => axis[0] * l[0] + axis[1] * l[1] + axis[2] * l[2]);
      const shear = [speed, 2 * speed * atX];
      for (let axis = 0; axis < 2; axis++) {
        for (let test = 0; test < NODES; test++) {
          const row = axis * NODES + test;
          for (let trial = 0; trial < NODES; trial++) {
            const friction = gradient[0][test] * gradient[0][trial] + gradient[1][test] * gradient[1][trial];
            const carried = speed * (atY * gradient[0][trial] + atX * atX * gradient[1][trial]);
            local[row * WIDTH + axis * NODES + trial] += weight * (viscosity * friction + shape[test] * carried);
            local[row * WIDTH + (1 - axis) * NODES + trial] += weight * shape[test] * shape[trial] * shear[axis];
          }
          for (const k of CORNERS) {
            local[row * WIDTH + 2 * NODES + k] -= weight * l[k] * gradient[axis][test];
            local[(2 * NODES + k) * WIDTH + row] -= weight * l[k] * gradient[axis][test];
          }
        }
      }
    }
  }
}

/** The Jacobian of the Navier–Stokes equations on Taylor–Hood triangles. */
export function jacobian(problem: Problem): SparseMatrix {
  const points = shakenGrid(problem.side);
  const { triangles } = new Delaunator(points);
  const [size, members] = numberUnknowns(points, triangles, problem.closed ?? false);
  const pattern = patternOfCliques(size, [{ members, width: WIDTH }]);
  const values = new Float64Array(pattern.columns.length);
  const local = new Float64Array(WIDTH * WIDTH);
  for (let triangle = 0; triangle < triangles.length / 3; triangle++) {
    const [x, y] = [0, 1].map((axis) => CORNERS.map((k) => points[2 * triangles[3 * triangle + k] + axis]));
    elementMatrix(x, y, problem, local);
    const unknowns = members.subarray(triangle * WIDTH, (triangle + 1) * WIDTH);
    for (let at = 0; at < local.length; at++) {
      const row = unknowns[Math.floor(at / WIDTH)];
      const column = unknowns[at % WIDTH];
      if (row >= 0 && column >= 0) values[entryOf(pattern, row, column)] += local[at];
    }
  }
  return { pattern, values, symmetric: problem.speed === 0 };
}
