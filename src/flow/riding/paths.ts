import type { Domain } from "../../fem/mesh/mesh.js";
import type { Ride, Rider } from "./riders.js";

const UNKNOWN = [Number.NaN, Number.NaN, Number.NaN];

/** Where each grain is and how it moves; in an annulus also along the radius. NaN for one that is not present. */
export function addPaths(row: Map<string, number>, riders: Rider[], rides: Ride[], domain: Domain): void {
  for (const rider of riders) {
    const ride = rides.find((each) => each.rider === rider);
    const [[x, y], [vx, vy, spin]] = [ride?.pose ?? UNKNOWN, ride?.velocity ?? UNKNOWN];
    const columns: Record<string, number> = { x, y, vx, vy, spin };
    if (domain.kind === "annulus") {
      const [dx, dy] = [x - domain.centre[0], y - domain.centre[1]];
      columns.r = Math.sqrt(dx * dx + dy * dy);
      columns.vr = (dx * vx + dy * vy) / columns.r;
    }
    for (const [name, value] of Object.entries(columns)) row.set(`grain${rider.id}_${name}`, value);
  }
}
