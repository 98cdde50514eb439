/** What rounding may do to a length, as a share of the shape's radius, and to the sine of an angle. */
export const ROUNDING = 1e-12;
export const STRAIGHT = 1e-9;
