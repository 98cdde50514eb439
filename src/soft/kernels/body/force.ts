import { Table } from "../../../compute/kernels/table";
import { both, lowers, minus, mulAdd2, plus, times, uppers } from "../../../compute/kernels/twins";
import { applyTo, deform } from "./deformation";
import { addPressures } from "./pressure";
import { Desk, deskOf, Formula, pointPairs, Quadrature, Solid, Tensor2, Vector2 } from "./state";

function addAt(forces: Table<f64>, place: i32, force: v128): void {
  forces.setLanes(2 * place, plus(forces.lanes(2 * place), force));
}

function along(alongX: v128, alongY: v128, gradient: Vector2): v128 {
  return mulAdd2(alongX, gradient.x, times(alongY, gradient.y));
}

/** ∫ P ∇N on each cell's six places. The first's force balances the others'. */
function spreadStresses(layout: Quadrature, desk: Desk): void {
  const stresses = changetype<Table<Tensor2>>(desk.results);
  const forces = desk.forces;
  const cells = layout.places;
  const gradients = layout.gradients;
  const areas = layout.areas;
  for (let place = 0, end = layout.nodes + layout.sides; place < end; place++) forces.setLanes(2 * place, both(0));
  for (let pair = 0, pairs = layout.cellPairs; pair < pairs; pair++) {
    const first = 3 * pair;
    for (let index = first; index < first + 3; index++) {
      const stress = stresses[index];
      const area = areas.lanes(2 * index);
      stress.xx = times(stress.xx, area);
      stress.xy = times(stress.xy, area);
      stress.yx = times(stress.yx, area);
      stress.yy = times(stress.yy, area);
    }
    const p = stresses[first];
    const q = stresses[first + 1];
    const r = stresses[first + 2];
    let firstX = both(0);
    let firstY = both(0);
    for (let place = 1; place < 6; place++) {
      const atP = gradients[5 * first + place - 1];
      const atQ = gradients[5 * first + place + 4];
      const atR = gradients[5 * first + place + 9];
      const x = plus(plus(along(p.xx, p.xy, atP), along(q.xx, q.xy, atQ)), along(r.xx, r.xy, atR));
      const y = plus(plus(along(p.yx, p.yy, atP), along(q.yx, q.yy, atQ)), along(r.yx, r.yy, atR));
      addAt(forces, cells[12 * pair + place], lowers(x, y));
      addAt(forces, cells[12 * pair + 6 + place], uppers(x, y));
      firstX = minus(firstX, x);
      firstY = minus(firstY, y);
    }
    addAt(forces, cells[12 * pair], lowers(firstX, firstY));
    addAt(forces, cells[12 * pair + 6], uppers(firstX, firstY));
  }
}

function passToNodes(layout: Quadrature, forces: Table<f64>): void {
  const starts = layout.middleStarts;
  const nodes = layout.middleNodes;
  const weights = layout.middleWeights;
  for (let side = 0, term = 0, count = layout.nodes, sides = layout.sides; side < sides; side++) {
    const force = forces.lanes(2 * (count + side));
    for (const end = starts[side + 1]; term < end; term++)
      addAt(forces, nodes[term], times(both(weights[term]), force));
  }
}

/** Sets `force` to the elastic and viscous resistance of the nodes at `x` [N/m]. False if a point is inside out. */
export function internalForce(solid: Solid, x: Table<f64>, force: Table<f64>): bool {
  const layout = solid.layout;
  const desk = deskOf(solid);
  const isValid = deform(solid, x, desk);
  applyTo<Tensor2>(solid, Formula.stress, desk.points, pointPairs(layout), desk.results);
  spreadStresses(layout, desk);
  addPressures(solid, desk);
  passToNodes(layout, desk.forces);
  const size = both(solid.size);
  for (let node = 0; node < layout.nodes; node++) force.setLanes(2 * node, times(desk.forces.lanes(2 * node), size));
  return isValid;
}
