// Choi's (5.24). The slip w along a rim is lifted to the quadratic rate of strain E that has ∫ K : E dA = ∮ K : w n ds
// over the cell's fluid, and ∫ E : E dA is penalised. That bounds the traction however the cell is cut.
import { writeQuadraticShapes } from "../../fem/cut/carry.js";
import type { Quad } from "../../fem/cut/quad.js";
import { type RimPoint, WHOLE } from "../../fem/cut/rules.js";
import { REFERENCE } from "../../fem/mesh/mapping.js";
import type { Rule } from "../../fem/quadrature.js";
import type { Vec2 } from "../../shape/outline/outline.js";

const SHAPES = 9;
/** Both components at each node, and then the body's velocity and spin. */
export const PENALISED = 2 * SHAPES + 3;
/** The functions that a component of the slip is made of: the shapes, 1, and the two components of the arm. */
const [UNIT, ARM_X, ARM_Y, PARTS] = [SHAPES, SHAPES + 1, SHAPES + 2, SHAPES + 3];
/** The whole cell counts this much beside its fluid, which bounds the penalty of the thinnest sliver. */
const GHOST_SHARE = 1e-6;

const shapes = new Float64Array(PARTS);
const mass = new Float64Array(SHAPES * SHAPES);
/** ∮ φ f n ds for each part f, along x and along y. A row has all φ. */
const moments = [0, 1].map(() => new Float64Array(PARTS * SHAPES));
/** For each penalised value, the three components of its E, in a basis that is orthonormal over the fluid. */
const strains = new Float64Array(PENALISED * 3 * SHAPES);

function addMass(quad: Quad, rule: Rule, share: number): void {
  for (const { xi, eta, weight } of rule) {
    const area = share * weight * quad.areaRatio(xi, eta);
    writeQuadraticShapes(xi, eta, shapes);
    for (let i = 0; i < SHAPES; i++) for (let j = 0; j <= i; j++) mass[i * SHAPES + j] += area * shapes[i] * shapes[j];
  }
}

/** Cholesky's lower factor, in place. */
function factorMass(): void {
  for (let i = 0; i < SHAPES; i++) {
    for (let j = 0; j <= i; j++) {
      let rest = mass[i * SHAPES + j];
      for (let k = 0; k < j; k++) rest -= mass[i * SHAPES + k] * mass[j * SHAPES + k];
      mass[i * SHAPES + j] = i === j ? Math.sqrt(rest) : rest / mass[j * SHAPES + j];
    }
  }
}

function writeMoments(rim: readonly RimPoint[], centre: Vec2): void {
  const [alongX, alongY] = moments.map((each) => each.fill(0));
  for (const { xi, eta, x, y, normalX, normalY } of rim) {
    writeQuadraticShapes(xi, eta, shapes);
    shapes[UNIT] = 1;
    shapes[ARM_X] = x - centre[0];
    shapes[ARM_Y] = y - centre[1];
    for (let part = 0, at = 0; part < PARTS; part++) {
      for (let i = 0; i < SHAPES; i++, at++) {
        alongX[at] += shapes[part] * shapes[i] * normalX;
        alongY[at] += shapes[part] * shapes[i] * normalY;
      }
    }
  }
  for (const table of moments) {
    for (let row = 0; row < table.length; row += SHAPES) {
      for (let i = 0; i < SHAPES; i++) {
        for (let k = 0; k < i; k++) table[row + i] -= mass[i * SHAPES + k] * table[row + k];
        table[row + i] /= mass[i * SHAPES + i];
      }
    }
  }
}

/** Adds to a value's E what a slip of `sign` × a part along an axis gives. The shear is scaled to count twice. */
function addStrain(value: number, axis: number, part: number, sign: number): void {
  for (let i = 0, first = value * 3 * SHAPES; i < SHAPES; i++) {
    strains[first + axis * SHAPES + i] += sign * moments[axis][part * SHAPES + i];
    strains[first + 2 * SHAPES + i] += sign * Math.SQRT1_2 * moments[1 - axis][part * SHAPES + i];
  }
}

/** 2κ ∫ E(v) : E(u) dA, between the penalised values. */
export function liftedPenalty(
  quad: Quad,
  fluid: Rule,
  rim: readonly RimPoint[],
  centre: Vec2,
  kappa: number,
): Float64Array {
  mass.fill(0);
  addMass(quad, fluid, 1);
  addMass(quad, WHOLE, GHOST_SHARE);
  factorMass();
  writeMoments(rim, centre);
  strains.fill(0);
  for (const axis of [0, 1]) {
    for (let node = 0; node < SHAPES; node++) addStrain(2 * node + axis, axis, node, 1);
    addStrain(2 * SHAPES + axis, axis, UNIT, -1);
  }
  addStrain(PENALISED - 1, 0, ARM_Y, 1);
  addStrain(PENALISED - 1, 1, ARM_X, -1);
  const matrix = new Float64Array(PENALISED * PENALISED);
  for (let i = 0; i < PENALISED; i++) {
    for (let j = 0; j <= i; j++) {
      let sum = 0;
      for (let k = 0; k < 3 * SHAPES; k++) sum += strains[i * 3 * SHAPES + k] * strains[j * 3 * SHAPES + k];
      matrix[i * PENALISED + j] = 2 * kappa * sum;
      matrix[j * PENALISED + i] = 2 * kappa * sum;
    }
  }
  return matrix;
}

/** A node's share in the coefficients of ξ and ξ² along one axis, by its place on that axis. */
const linearShare = (place: number): number => place / 2;
const squareShare = (place: number): number => (place === 0 ? -1 : 1 / 2);
/** Between the nodes: the sum of the squared coefficients of ξ²η, ξη² and ξ²η². */
const BEYOND_PARABOLAS = REFERENCE.quadrilaterals.map((one) =>
  REFERENCE.quadrilaterals.map((other) =>
    [
      [squareShare, linearShare],
      [linearShare, squareShare],
      [squareShare, squareShare],
    ].reduce((sum, [ofXi, ofEta]) => sum + ofXi(one[0]) * ofEta(one[1]) * ofXi(other[0]) * ofEta(other[1]), 0),
  ),
);

/** A ghost penalty within the cell, on what the velocity has beyond a polynomial of degree 2. It keeps the order. */
export function addGhostPenalty(matrix: Float64Array, viscosity: number, size = PENALISED): void {
  for (let i = 0; i < SHAPES; i++) {
    for (let j = 0; j < SHAPES; j++)
      for (const axis of [0, 1]) matrix[(2 * i + axis) * size + 2 * j + axis] += viscosity * BEYOND_PARABOLAS[i][j];
  }
}
