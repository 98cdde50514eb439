import type { Push } from "../../../flow/riding/pushes.js";
import type { Context } from "../context.js";
import { longestRun } from "../stages.js";
import { firstWetStage } from "./scope.js";

/** Refuses a push that no engine would heed. */
export function checkPushes({ scene, faults }: Context): void {
  for (const [index, { push, fixed, motion }] of scene.grains.entries()) {
    if (!push) continue;
    const refuse = (reason: string, remedy: string): void => faults.add(["grains", index, "push"], reason, remedy);
    if (!scene.fluid || firstWetStage(scene) > 0)
      refuse("this version pushes only grains that are in a fluid from the start.", "Use `motion`, or gravity.");
    else if (scene.fluid.surface) refuse("this version cannot push grains under a free surface.", "Use `motion`.");
    else if (!["fitted", "cut"].includes(scene.fluid.coupling))
      refuse("this coupling cannot push grains.", "Use `coupling: cut` or `fitted`.");
    if (fixed || motion) refuse("no force moves a fixed or driven grain.", "Keep one of the two.");
    for (const { from, force, torque } of [push].flat()) {
      if (from >= longestRun(scene)) refuse("the run ends before this push starts.", "Start it earlier.");
      if (!force.some(Boolean) && !torque) refuse("this has neither a force nor a torque.", "Add force: [x, y].");
    }
  }
}

export const buildPushes = ({ scene }: Context): Push[] =>
  scene.grains.flatMap(({ push = [] }, index) =>
    [push].flat().map(({ force: [x, y], torque, from, until }) => ({
      key: `grains.${index}`,
      load: [x, y, torque] as const,
      start: from,
      ...(until !== undefined && { end: until }),
    })),
  );
