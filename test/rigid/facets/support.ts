import { fromAxisAngle, multiply, rotate } from "../../../src/compute/quaternion.js";
import { add, scale } from "../../../src/compute/vector.js";
import { LEAST_BIAS } from "../../../src/rigid/generated/kernels.js";
import { forceOn, setPose, torqueOn } from "../../../src/rigid/host/bodies.js";
import { solidOf } from "../../../src/shape/mass.js";
import { grain, setupOf, systemOf } from "../support.js";
import { AXES } from "../twin.js";

const UNIT_LAW = { law: "facet-pressure", stiffness: 1 };
/** Of the overlap, for the first of two bodies of one material. */
export const SHARE = 0.5 + LEAST_BIAS;

/** Returns a function that puts the first grain in a pose, and reads its loads there. */
export function probe(grains, rest = {}) {
  const system = systemOf(setupOf(grains, { contact: UNIT_LAW, ...rest }));
  return ({ position = grains[0].position, orientation = grains[0].orientation } = {}) => {
    const body = system.body(0);
    setPose(body, position, multiply(orientation, system.shapes[0].axes));
    system.kernels.orient(body.address);
    body.odometer += 100 * body.size;
    system.world.linksAreStale = 1;
    system.load();
    const { elastic, contacts } = system.census();
    return { energy: elastic, contacts, force: forceOn(system.body(0)), torque: torqueOn(system.body(0)) };
  };
}

/** Minus the gradient of the energy, by central differences. */
export function descentOf(at, { position, orientation, size }) {
  const h = 1e-7;
  const descent = (pose) => (at(pose(-h)).energy - at(pose(h)).energy) / (2 * h);
  return {
    force: AXES.map((axis) => descent((by) => ({ position: add(position, scale(axis, by * size)) })) / size),
    torque: AXES.map((axis) => descent((by) => ({ orientation: multiply(fromAxisAngle(axis, by), orientation) }))),
  };
}

/** The first comes in from a random side, and goes on by up to `deepest` of the smaller size once it touches. */
export function touchingPair(random, solids, unit, deepest) {
  const [first, second] = [unit, unit * 3 ** random.uniform(-1, 1)].map((size) =>
    grain(solids[random.index(solids.length)], { size, orientation: random.orientation() }),
  );
  const side = rotate(random.orientation(), AXES[0]);
  const stride = deepest * Math.min(first.size, second.size);
  const start = 1.5 * (first.size + second.size);
  const at = probe([{ ...first, position: scale(side, start) }, second]);
  for (let apart = start; apart > 0; apart -= stride / 2) {
    if (at({ position: scale(side, apart) }).contacts === 0) continue;
    return [{ ...first, position: scale(side, apart - random.uniform(0.1, 0.5) * stride) }, second];
  }
  return touchingPair(random, solids, unit, deepest);
}

/** A block whose top, at z = 0 but for `lift`, is a grid of n × n squares of two triangles each. */
export function gridSlab(half, n, lift = () => 0) {
  const row = n + 1;
  const positions = [];
  for (const isTop of [true, false]) {
    for (let at = 0; at < row * row; at++) {
      const [x, y] = [at % row, Math.floor(at / row)].map((index) => half * ((2 * index) / n - 1));
      positions.push(x, y, isTop ? lift(x, y) : -half);
    }
  }
  const top = Array.from({ length: n * n }, (_, cell) => cell + Math.floor(cell / n)).flatMap((at) => [
    [at, at + 1, at + row + 1],
    [at, at + row + 1, at + row],
  ]);
  const edges = top.flatMap((corners) => corners.map((from, at) => [from, corners[(at + 1) % 3]]));
  const known = new Set(edges.map(String));
  const under = (vertex) => vertex + row * row;
  const skirt = edges
    .filter(([from, to]) => !known.has(String([to, from])))
    .flatMap(([from, to]) => [to, from, under(from), to, under(from), under(to)]);
  const triangles = [...top.flat(), ...top.flat().toReversed().map(under), ...skirt];
  const solid = solidOf({ positions: Float64Array.from(positions), triangles: Uint32Array.from(triangles) });
  return grain(solid, { position: solid.mass.centroid });
}
