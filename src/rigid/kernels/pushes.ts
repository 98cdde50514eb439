// What a fluid does to planar grains between two of its own steps.
import { Table } from "../../compute/kernels/table";
import { world } from "./state/world";

/** An acceleration beside gravity and the contacts' [m/s², rad/s²]. */
@unmanaged
export class Push {
  x: f64;
  y: f64;
  turn: f64;
}

/** Kicks each free grain by its push for this long [s]. The table is by id. */
export function pushGrains(pushes: Table<Push>, duration: f64): void {
  for (let index = 0; index < world.grainCount; index++) {
    const body = world.grain(index);
    if (body.inverseMass === 0) continue;
    const push = pushes[body.id];
    body.vx += duration * push.x;
    body.vy += duration * push.y;
    body.spinZ += duration * push.turn;
    if (!world.isLean) body.lz += (duration * push.turn) / body.inverseInertiaZ;
  }
}
