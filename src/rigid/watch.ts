// Judges a run from its census: has it gone unstable, are its overlaps large, has it come to rest?
import { countOver, leastOver } from "../compute/mpi/talk.js";
import { Total } from "../compute/total.js";
import { dot, norm, subtract } from "../compute/vector.js";
import { RunError } from "../engine/errors.js";
import { percent } from "../engine/words.js";
import { regionBounds } from "../shape/region.js";
import { type Body, type Census, HOPELESS_OVERLAP, Kind } from "./generated/kernels.js";
import { positionOf, velocityOf } from "./host/bodies.js";
import type { System } from "./host/system.js";
import { normalOf } from "./insertion/clashes.js";
import { floorsOf, lowestOf, lowestPointOf, upward } from "./step/exposure.js";

/** As a share of the smaller grain's volume. */
const LARGE_OVERLAP = 0.05;
/** A run is unstable when it holds this many times the energy that it was given. */
const ENERGY_GAIN = 2;
/** At rest, speeds are below these shares of √(g d), and net forces below this share of the weight. */
const RESTING_MEAN_SPEED = 2e-4;
const RESTING_GREATEST_SPEED = 1e-2;
const RESTING_IMBALANCE = 2e-3;
/** How long they must stay so, in units of √(d / g). */
const RESTING_TIME = 2;

/** "grain 12", or "the wall floor". */
export function nameOf(system: System, id: number): string {
  if (id < system.grains.length) return `grain ${system.grains[id].id}`;
  const { wall } = system.pieces[id - system.grains.length];
  return `the wall ${wall.name ?? wall.key}`;
}

export function deepestPair(system: System, census: Census): string {
  return `${nameOf(system, census.deepestFirst)} and ${nameOf(system, census.deepestSecond)}`;
}

/** The ids of this rank's grains whose centroids are behind a plane, each with that plane's. */
function grainsBehindPlanes(system: System): number[][] {
  const planes = system.presentPieces().flatMap(({ body }) => (body.kind === Kind.Plane ? [body] : []));
  const faces = planes.map((plane) => ({ id: plane.id, point: positionOf(plane), normal: normalOf(plane) }));
  const behind = [];
  for (const body of system.bodies()) {
    const face = faces.find(({ point, normal }) => dot(subtract(positionOf(body), point), normal) < 0);
    if (face && body.inverseMass > 0) behind.push([body.id, face.id]);
  }
  return behind;
}

export function firstBehindPlane(system: System): { grain: number; wall: number } | undefined {
  const found = leastOver(system.ranks, grainsBehindPlanes(system)[0]);
  return found && { grain: found[0], wall: found[1] };
}

export const lostGrains = (system: System): number =>
  countOver(system.ranks, grainsBehindPlanes(system).length) + fallenGrains(system);

/** How many grains have fallen below every wall, with no plane to catch them and no period to bring them back. */
export function fallenGrains(system: System): number {
  const up = upward(system);
  const extended = system.presentPieces().filter(({ body }) => body.kind !== Kind.Plane);
  const fallRepeats = system.setup.periodic?.some((period, axis) => period && system.setup.gravity[axis] !== 0);
  if (!up || fallRepeats || extended.length === 0 || floorsOf(system, up).length > 0) return 0;
  const bottom = Math.min(...extended.map((piece) => lowestPointOf(piece, up)));
  // An outlet may yet take those that have not passed it.
  const outletBottoms = (system.setup.outlets ?? []).map(({ region }) =>
    "behind" in region ? Number.NEGATIVE_INFINITY : lowestOf(regionBounds(region), up),
  );
  const limit = Math.min(bottom, ...outletBottoms);
  let fallen = 0;
  for (const body of system.bodies())
    fallen += Number(body.inverseMass > 0 && dot(positionOf(body), up) + body.radius < limit);
  return countOver(system.ranks, fallen);
}

export class Watch {
  /** Plain numbers, as the checkpoint holds them. */
  readonly state = {
    /** Kinetic and elastic energy that grains brought with them [J]. */
    energyGiven: 0,
    /** The sum of each grain's potential energy where it appeared [J]. */
    potentialGiven: 0,
    /** The time of the last census at which the grains were not at rest. */
    lastStirred: 0,
    warnedOfOverlap: 0,
  };
  private readonly gravity: number;
  private readonly meanSize: number;

  constructor(private readonly system: System) {
    this.gravity = norm(system.setup.gravity);
    this.meanSize = system.stock.meanSize;
  }

  /** Every rank welcomes each grain that is inserted. */
  welcome(body: Body): void {
    const [kinetic, potential] = this.energiesOf(body);
    this.state.energyGiven += kinetic;
    this.state.potentialGiven += potential;
  }

  /** For the grains that are there at the start. */
  welcomeAll(): void {
    const totals = [new Total(), new Total()];
    for (const body of this.system.bodies())
      for (const [k, energy] of this.energiesOf(body).entries()) totals[k].add(energy);
    [this.state.energyGiven, this.state.potentialGiven] = totals.map((total) => total.over(this.system.ranks));
  }

  /** Grains that leave take their potential energy along, but what they gave up in falling stays given. */
  farewell(potential: number): void {
    this.state.potentialGiven -= potential;
  }

  /** Why the run cannot go on, if it cannot. */
  instability(census: Census, isLoaded: boolean): string | undefined {
    const { system, state } = this;
    const energy = census.translational + census.rotational + census.elastic;
    if (!Number.isFinite(energy)) return `the motion of ${nameOf(system, census.fastest)} is no longer finite`;
    if (census.deepestOverlap > HOPELESS_OVERLAP) {
      return `${deepestPair(system, census)} overlap by ${percent(census.deepestOverlap)} of a grain's volume`;
    }
    const lost = system.world.inTrouble ? firstBehindPlane(system) : undefined;
    if (lost) return `${nameOf(system, lost.grain)} went through ${nameOf(system, lost.wall)}`;
    // Moving walls, a loaded cell and cohesion do work that is not counted.
    const isWorkedOn = isLoaded || system.drivers.drives.length > 0 || system.search.spheres.cohere;
    if (isWorkedOn && !system.world.inTrouble) return undefined;
    // A fall of one grain size is allowed for, so that rounding cannot alarm a bed that starts at rest.
    const fallen = Math.max(state.potentialGiven - census.potential, 0) + census.mass * this.gravity * this.meanSize;
    const given = state.energyGiven + fallen;
    if (energy <= ENERGY_GAIN * given && !system.world.inTrouble) return undefined;
    const fastest = `${nameOf(system, census.fastest)} moves at ${census.greatestSpeed.toPrecision(2)} m/s`;
    return `the grains hold ${(energy / given).toPrecision(2)} times the energy that they were given, and ${fastest}`;
  }

  /** Says so once, when an overlap first grows large. */
  overlapWarning(census: Census, steps: number): string | undefined {
    if (census.deepestOverlap < LARGE_OVERLAP || this.state.warnedOfOverlap) return undefined;
    this.state.warnedOfOverlap = 1;
    return (
      `At step ${steps}, ${deepestPair(this.system, census)} overlap by ${percent(census.deepestOverlap)} of a grain's ` +
      "volume. Results may depend on this softness: raise `young`, or lower the speeds and loads."
    );
  }

  isAtRest(census: Census, time: number): boolean {
    const speedScale = Math.sqrt(this.gravity * this.meanSize);
    const meanSpeed = Math.sqrt((2 * (census.translational + census.rotational)) / census.mass);
    const areAllQuiet =
      meanSpeed < RESTING_MEAN_SPEED * speedScale &&
      census.greatestSpeed < RESTING_GREATEST_SPEED * speedScale &&
      census.unbalanced < RESTING_IMBALANCE * census.mass * this.gravity;
    if (!areAllQuiet && census.mass > 0) this.state.lastStirred = time;
    return time - this.state.lastStirred > RESTING_TIME * Math.sqrt(this.meanSize / this.gravity);
  }

  private energiesOf(body: Body): [kinetic: number, potential: number] {
    if (body.inverseMass === 0) return [0, 0];
    const mass = 1 / body.inverseMass;
    const velocity = velocityOf(body);
    return [
      (mass * dot(velocity, velocity)) / 2 + this.system.kernels.rotationalEnergy(body.address),
      -mass * dot(this.system.setup.gravity, positionOf(body)),
    ];
  }

  private likelyCause(): string {
    const { setup, search } = this.system;
    if ((setup.contact.exponent ?? 2) < 2)
      return "With an `exponent` below 2, flat faces chatter for good: leave it out.";
    const canRoll = !search.spheres.roll && setup.shapes.some((shape) => "round" in shape);
    if (canRoll)
      return "Without `rolling_friction`, a loose sphere rolls or spins for ever: give it one, such as 0.01.";
    return "Check that walls hold them, and that friction and restitution take energy away.";
  }

  restlessness(census: Census, time: number): RunError {
    const fastest = `${nameOf(this.system, census.fastest)} still moves at ${census.greatestSpeed.toPrecision(2)} m/s`;
    return new RunError(
      `The grains have not come to rest after ${time.toPrecision(3)} s: ${fastest}.`,
      `${this.likelyCause()} Or end the stage by \`duration\`.`,
    );
  }
}
