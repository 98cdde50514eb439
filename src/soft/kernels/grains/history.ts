// Takes the grains' materials through a substep, on all threads.
import { acceptSubstep, beginSubstep } from "../body/exports";
import { Solid } from "../body/state";
import { from } from "../plane";
import { Kind, world } from "../world";

export function beginGrainSubsteps(first: i32, end: i32, isFirst: i32): void {
  for (let index = first; index < end; index++) {
    const body = world.bodies[index];
    if (body.kind !== Kind.Soft) continue;
    beginSubstep(
      changetype<Solid>(body.solid),
      isFirst !== 0,
      world.rate,
      world.ofStart,
      world.ofStartRate,
      world.ofMiddle,
    );
  }
}

export function acceptGrainSubsteps(first: i32, end: i32, _: i32): void {
  for (let index = first; index < end; index++) {
    const body = world.bodies[index];
    if (body.kind === Kind.Soft) acceptSubstep(changetype<Solid>(body.solid), from(world.places, body.firstNode));
  }
}
