/** A quantity at each node of a mesh. A tensor comes as its components, such as `stress_xy`. */
export interface NodalField {
  /** Such as `velocity` or `pressure`. */
  name: string;
  /** In SI, such as `m/s`; empty for a pure number. */
  unit: string;
  /** One number for each node, or x and y of a vector. NaN where the field does not exist. */
  values: Float64Array;
}

/** Fields that are linear in each triangle. Finer elements are split, and a jump has a node on each side. */
export interface FieldMesh {
  /** In lower-case letters, such as `fluid`: it names the files. */
  name: string;
  /** x, y of each node [m]. */
  nodes: Float64Array;
  /** Three nodes for each. */
  triangles: Uint32Array;
  /** Two nodes for each piece of the elements' edges, where the triangles are not the elements themselves. */
  edges?: Uint32Array;
  /** Of a mesh of deformed grains: each node's grain, by id. A grain's nodes and triangles lie together, in one order. */
  owners?: Uint32Array;
  /** The first is shown first. Arrows and streamlines follow the vector that is shown, or else the first vector. */
  fields: NodalField[];
}

/** An engine in two dimensions that has this too gets its fields into the frames, the viewer and the report. */
export interface FieldSource {
  /** The same meshes and fields throughout a run, though the nodes may change. Later meshes are drawn on top. */
  fields?(): FieldMesh[];
}
