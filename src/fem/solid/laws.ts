export const SOLID_LAWS = ["neo-hookean", "st-venant-kirchhoff"] as const;
export type SolidLaw = (typeof SOLID_LAWS)[number];
