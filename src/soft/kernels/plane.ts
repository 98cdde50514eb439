// Vectors of the plane, as two f64 lanes.
import { Table } from "../../compute/kernels/table";
import { both, lower, plus, sumOfBoth, times, upper } from "../../compute/kernels/twins";

export function vector(x: f64, y: f64): v128 {
  return f64x2.replace_lane(both(x), 1, y);
}

export function at(table: Table<f64>, node: i32): v128 {
  return table.lanes(2 * node);
}

export function put(table: Table<f64>, node: i32, value: v128): void {
  table.setLanes(2 * node, value);
}

export function addTo(table: Table<f64>, node: i32, value: v128): void {
  put(table, node, plus(at(table, node), value));
}

/** The part of a table that begins at this node. */
export function from(table: Table<f64>, node: i32): Table<f64> {
  return changetype<Table<f64>>(changetype<usize>(table) + 2 * <usize>node * sizeof<f64>());
}

export function scaled(a: v128, factor: f64): v128 {
  return times(a, both(factor));
}

/** a + factor b */
export function along(a: v128, factor: f64, b: v128): v128 {
  return plus(a, scaled(b, factor));
}

export function dot(a: v128, b: v128): f64 {
  return sumOfBoth(times(a, b));
}

export function cross(a: v128, b: v128): f64 {
  return lower(a) * upper(b) - upper(a) * lower(b);
}

export function length(a: v128): f64 {
  return Math.sqrt(dot(a, a));
}

export function unit(a: v128): v128 {
  return scaled(a, 1 / length(a));
}

/** Turned anticlockwise by a right angle. */
export function left(a: v128): v128 {
  return vector(-upper(a), lower(a));
}

export function right(a: v128): v128 {
  return vector(upper(a), -lower(a));
}

export function turned(a: v128, cos: f64, sin: f64): v128 {
  return along(scaled(a, cos), sin, left(a));
}
