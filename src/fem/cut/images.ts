import type { Vec2 } from "../../shape/outline/outline.js";
import { BoxTree } from "../mesh/box-tree.js";
import { type Solid, shiftedSolid } from "./solids.js";

/** A solid, with the circle that holds it. */
export interface Placed {
  solid: Solid;
  centre: Vec2;
  radius: number;
}

/** A solid or one of its periodic images. */
export interface Image extends Placed {
  /** Its number among the solids. */
  body: number;
  shift: Vec2;
}

/** Finds the solids near a point of a domain that may repeat. */
export class Images {
  readonly all: Image[] = [];
  private readonly tree: BoxTree;

  /** A period is 0 where the domain does not repeat. */
  constructor(solids: readonly Placed[], [min, max]: readonly [Vec2, Vec2], periods: Vec2) {
    for (const [body, { solid, centre, radius }] of solids.entries()) {
      const [alongX, alongY] = periods.map((period, axis) => {
        if (!period) return [0];
        const nearest = Math.round(((min[axis] + max[axis]) / 2 - centre[axis]) / period);
        return [nearest - 1, nearest, nearest + 1].map((count) => count * period);
      });
      for (const dx of alongX) {
        for (const dy of alongY) {
          const moved: Vec2 = [centre[0] + dx, centre[1] + dy];
          this.all.push({ body, shift: [dx, dy], centre: moved, radius, solid: shiftedSolid(solid, dx, dy) });
        }
      }
    }
    this.tree = new BoxTree(
      this.all.flatMap(({ centre: [x, y], radius }) => [x - radius, y - radius, x + radius, y + radius]),
    );
  }

  /** Visits those whose rim is within this range, or which hold the point. */
  near(x: number, y: number, range: number, visit: (image: Image, distance: number) => void): void {
    if (this.all.length === 0) return;
    this.tree.overlapping(x - range, y - range, x + range, y + range, (item) => {
      const image = this.all[item];
      const distance = image.solid.distance(x, y);
      if (distance < range) visit(image, distance);
    });
  }
}
