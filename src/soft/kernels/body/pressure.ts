// A pressure that follows the boundary. Each side runs through three places: its start, its middle and its end.
import { Table } from "../../../compute/kernels/table";
import { both, lower, mulAdd2, upper } from "../../../compute/kernels/twins";
import { Desk, Quadrature, Solid } from "./state";

function placeOf(solid: Solid, side: i32, k: i32): i32 {
  return k === 0 ? side : k === 1 ? solid.layout.nodes + side : (side + 1) % solid.pressedSides;
}

/** Adds ∫ p N n ds, with the outward normal, to the resistance of the places. */
export function addPressures(solid: Solid, desk: Desk): void {
  const forces = desk.forces;
  for (let side = 0; side < solid.pressedSides; side++) {
    for (let i = 0; i < 3; i++) {
      let along = both(0);
      for (let j = 0; j < 3; j++) {
        along = mulAdd2(
          both(solid.pressures[9 * side + 3 * i + j]),
          desk.places.lanes(2 * placeOf(solid, side, j)),
          along,
        );
      }
      const at = 2 * placeOf(solid, side, i);
      forces[at] += upper(along);
      forces[at + 1] -= lower(along);
    }
  }
}

/** A node is a sum of one term, and a middle of several. */
function termCount(layout: Quadrature, place: i32): i32 {
  const side = place - layout.nodes;
  return side < 0 ? 1 : layout.middleStarts[side + 1] - layout.middleStarts[side];
}

function nodeOf(layout: Quadrature, place: i32, term: i32): i32 {
  return place < layout.nodes ? place : layout.middleNodes[layout.middleStarts[place - layout.nodes] + term];
}

function weightOf(layout: Quadrature, place: i32, term: i32): f64 {
  return place < layout.nodes ? 1 : layout.middleWeights[layout.middleStarts[place - layout.nodes] + term];
}

/** Adds the block [[0, value], [−value, 0]] between two places. */
function addTwist(layout: Quadrature, one: i32, other: i32, value: f64, block: Table<f64>, stride: i32): void {
  for (let a = 0; a < termCount(layout, one); a++) {
    for (let b = 0; b < termCount(layout, other); b++) {
      const row = nodeOf(layout, one, a);
      const column = nodeOf(layout, other, b);
      if (row <= column) continue;
      const share = value * weightOf(layout, one, a) * weightOf(layout, other, b);
      block[2 * (row * stride + column) + 1] += share;
      block[2 * (row * stride + column) + stride] -= share;
    }
  }
}

/** The symmetric part, which is all of it but where a pressed part of the boundary ends freely. */
export function addPressureTangent(solid: Solid, block: Table<f64>, stride: i32): void {
  for (let side = 0; side < solid.pressedSides; side++) {
    for (let i = 0; i < 3; i++) {
      for (let j = 0; j < 3; j++) {
        const value = (solid.pressures[9 * side + 3 * i + j] - solid.pressures[9 * side + 3 * j + i]) / 2;
        addTwist(solid.layout, placeOf(solid, side, i), placeOf(solid, side, j), value, block, stride);
      }
    }
  }
}
