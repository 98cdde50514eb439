import type { Solid } from "../../fem/cut/solids.js";

/** What a free surface asks of the mesh that it cuts. */
export interface Airspace {
  air: Solid;
  /** How far the surface may stray while the mesh lasts [m]. */
  margin: number;
  /** What a whole cell resists a change of its velocity with, by viscosity and by inertia [Pa s]. */
  stiffness: number;
  /** Of the widest cells and of the narrowest, after `refine` [m]. */
  spacing: number;
  finest: number;
  /** The least within `reach` of a point. */
  spacingAt(x: number, y: number, reach: number): number;
}
