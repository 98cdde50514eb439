export const CUT_METHODS = ["weak", "multipliers", "fictitious-domain"] as const;
export const CUT_MESHES = ["refined", "deformed", "uniform"] as const;

/** How grains cut the mesh. */
export interface CutSetup {
  /** How the fluid is made to stick to them. The fictitious domain has multipliers too, and fluid inside the grains. */
  method: (typeof CUT_METHODS)[number];
  mesh: (typeof CUT_MESHES)[number];
  /** Of the temporary ALE scheme in time. */
  order: 1 | 2;
}
