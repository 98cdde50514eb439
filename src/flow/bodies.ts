import { type Outline, placedOutline } from "../shape/outline/outline.js";
import type { FixedBody } from "./setup.js";

/** Turns an outline about its centroid to the body's angle, and puts it in the body's place. */
export const withOutline = (body: FixedBody, outline: Outline, scale = 1): FixedBody => ({
  ...body,
  outline: placedOutline(outline, body.position, body.angle, scale),
});
