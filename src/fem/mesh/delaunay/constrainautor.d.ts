import type Delaunator from "delaunator";

/** The package's own types are its source, which does not compile as a module here. tsconfig.json points to these. */
export default class Constrainautor {
  constructor(triangulation: Delaunator<Float64Array>);
  constrainOne(start: number, end: number): number;
}
