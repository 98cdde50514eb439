// Puts a scene's grains where they start, and refuses a start that cannot work.

import { leastOver } from "../compute/mpi/talk.js";
import { multiply } from "../compute/quaternion.js";
import { InputError } from "../engine/errors.js";
import { percent } from "../engine/words.js";
import { Body, MARGIN } from "./generated/kernels.js";
import type { System } from "./host/system.js";
import { oneHoldsTheOther } from "./insertion/clashes.js";
import type { Inserter } from "./insertion/inserter.js";
import type { Procedure } from "./loading/procedure.js";
import { startingPoints } from "./ranks/balance.js";
import { floorsOf, upward } from "./step/exposure.js";
import { deepestPair, firstBehindPlane, nameOf } from "./watch.js";

/** Places tried for a grain before its region counts as full. */
const TRIES_AT_THE_START = 3000;
/** As a share of the smaller grain's volume. */
const DEEPEST_START = 0.2;

/** Refuses a stage that could only end at a rest that never comes. */
export function checkStages(system: System, procedure?: Procedure): void {
  const { stages, walls, materials, grains, outlets = [] } = system.setup;
  const index = stages.findIndex(
    (stage) => stage.duration === undefined && stage.steps === undefined && !stage.led && !procedure?.leads(stage),
  );
  if (index < 0) return;
  const refuse = (reason: string, remedy: string): never => {
    const key = stages.length > 1 ? `run.${index}.until` : "run.until";
    throw new InputError(`The grains can never come to rest: ${reason}.`, `${remedy}, or give a \`duration\`.`, {
      key,
    });
  };
  const up = upward(system);
  if (!up) throw refuse("there is no gravity to settle them", "Add `gravity`");
  const mayCarry =
    walls.some((wall) => wall.surface ?? wall.line ?? wall.motion ?? wall.stages) ||
    grains.some((grain) => grain.motion);
  if (!mayCarry && outlets.length === 0 && floorsOf(system, up).length === 0) {
    refuse("no wall lies under them", "Add a floor to `walls`");
  }
  if (materials.every((material) => material.restitution === 1) && outlets.length === 0) {
    refuse("with a restitution of 1 they bounce for ever", "Lower `restitution`");
  }
}

/** The narrowest that a cell may be. Only spheres may touch two images of one neighbour, and none its own. */
export function narrowestCell({ stock, shapes, search, world }: System): number {
  const radius = stock.extremes.reduce((most, grain) => Math.max(most, grain.size * shapes[grain.shape].radius), 0);
  return 2 * radius * (world.isLean ? search.spheres.reach + 2 * MARGIN : 2 * (search.spheres.reach + MARGIN));
}

export function checkPeriods(system: System): void {
  const least = narrowestCell(system);
  system.setup.periodic?.forEach((period, axis) => {
    if (!period || period[1] - period[0] > least) return;
    throw new InputError(
      `The period of ${period[1] - period[0]} m is too short for the largest grain.`,
      `Make it longer than ${least.toPrecision(3)} m.`,
      { key: `periodic.${"xyz"[axis]}` },
    );
  });
}

function refuseOverlap(system: System, id: number, what: string): never {
  const key = system.setup.grains.find((grain) => grain.id === system.sceneIdOf(id))?.key;
  throw new InputError(
    `At the start, ${what}.`,
    "Move them apart, or check `size` and the shape's `unit`. A `count` in a `region` places grains without overlap.",
    { key },
  );
}

/** The ids of two grains of which one lies inside the other. */
function nestedPair(system: System): number[] | undefined {
  for (const link of system.links()) {
    const [first, second] = [new Body(system.memory, link.first), new Body(system.memory, link.second)];
    // A sphere meets a mesh from either side, so one that touches it may still be inside.
    const surfacesCross = link.touching && first.kind === second.kind;
    if (!surfacesCross && second.id < system.grains.length && oneHoldsTheOther(system, first, second))
      return [first.id, second.id];
  }
  return undefined;
}

function checkOverlaps(system: System): void {
  const lost = firstBehindPlane(system);
  if (lost) refuseOverlap(system, lost.grain, `${nameOf(system, lost.grain)} is behind ${nameOf(system, lost.wall)}`);
  const census = system.census();
  if (census.deepestOverlap > DEEPEST_START) {
    const share = percent(Math.min(census.deepestOverlap, 1));
    refuseOverlap(
      system,
      census.deepestFirst,
      `${deepestPair(system, census)} overlap by ${share} of a grain's volume`,
    );
  }
  const [first, second] = leastOver(system.ranks, nestedPair(system)) ?? [];
  if (first === undefined) return;
  refuseOverlap(system, second, `${nameOf(system, first)} and ${nameOf(system, second)} lie one inside the other`);
}

function fillAtStart(inserter: Inserter): void {
  const { key, grains, over } = inserter.batch;
  inserter.fill(0, TRIES_AT_THE_START, 0, () => {});
  if (inserter.nextDue > 0) return;
  const remedy = over > 0 ? "" : ", lower `count`, or pour them in with `over: 1 s`";
  throw new InputError(
    `Only ${inserter.placed} of ${grains.length} grains fit in the region without overlap.`,
    `Enlarge the region and keep it clear of walls and other grains${remedy}. Are the sizes in the unit that you meant?`,
    { key: `${key}.${over > 0 ? "region" : "count"}` },
  );
}

export function placeGrains(system: System, inserters: Inserter[]): void {
  const { grains } = system.setup;
  system.division?.balance.foresee(startingPoints(system));
  for (const grain of grains) {
    if (system.division && !system.division.owns(grain.position)) continue;
    const attitude = multiply(grain.orientation, system.shapes[grain.shape].axes);
    system.add(system.draft(system.idOf(grain), grain.position, attitude));
  }
  if (grains.length > 0) {
    system.load();
    checkOverlaps(system);
  }
  for (const inserter of inserters) fillAtStart(inserter);
  system.division?.share();
  if (system.world.linksAreStale) system.relink();
}
