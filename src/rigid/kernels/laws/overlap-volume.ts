// The energy of an overlap of volume V is w = k Vᵐ, so the surfaces inside it carry the pressure p = k m Vᵐ⁻¹.
// By default m = 5/4, which with the k below is Hertz's law for spheres. A flat face would meet it with unbounded
// stiffness, so below a small toe volume the default pressure falls to zero in proportion to V.
import { settle } from "../loads";
import { Body } from "../state/body";
import { Law, Link, Pair } from "../state/pair";
import { Scratch } from "../state/scratch";
import { world } from "../state/world";

const HERTZ_EXPONENT: f64 = 1.25;
/** Other laws give Hertz's energy (meshes) or force (spheres) at this overlap, as a share of the reduced radius. */
export const REFERENCE_DEPTH: f64 = 0.04;

function exponent(): f64 {
  return world.exponent === 0 ? HERTZ_EXPONENT : world.exponent;
}

/** Sets the pair's constants from E*, the reduced radius [m] and the toe [m³]. */
export function setOverlapLaw(pair: Pair, modulus: f64, radius: f64, toeVolume: f64): void {
  if (world.givenStiffness(Law.OverlapVolume) === 0) {
    // Two spheres that overlap by δ share the volume π R δ², and store (8/15) E* √R δ^(5/2).
    pair.referenceVolume = Math.PI * REFERENCE_DEPTH * REFERENCE_DEPTH * radius * radius * radius;
    pair.referencePressure = (exponent() * 8 * modulus * sqrt(REFERENCE_DEPTH)) / (15 * Math.PI);
  } else {
    pair.referenceVolume = 1;
    pair.referencePressure = exponent() * world.givenStiffness(Law.OverlapVolume);
  }
  pair.toeVolume = 0;
  pair.toeEnergyDeficit = 0;
  if (world.exponent !== 0) return;
  pair.toeEnergyDeficit = overlapPressure(pair, toeVolume) * toeVolume * (1 / HERTZ_EXPONENT - 0.5);
  pair.toeVolume = toeVolume;
}

export function setOverlapLawBetween(pair: Pair, first: Body, second: Body): void {
  const modulus = world.interaction(first, second).modulus;
  const toeVolume = first.shape.toe * first.volume;
  if (world.isWall(second)) {
    setOverlapLaw(pair, modulus, 0.5 * first.size, toeVolume);
  } else {
    const radius = (0.5 * first.size * second.size) / (first.size + second.size);
    setOverlapLaw(pair, modulus, radius, min(toeVolume, second.shape.toe * second.volume));
  }
}

/** [Pa] */
export function overlapPressure(pair: Pair, volume: f64): f64 {
  if (world.exponent !== 0) return pair.referencePressure * (volume / pair.referenceVolume) ** (world.exponent - 1);
  if (volume >= pair.toeVolume) return pair.referencePressure * sqrt(sqrt(volume / pair.referenceVolume));
  return (pair.referencePressure * sqrt(sqrt(pair.toeVolume / pair.referenceVolume)) * volume) / pair.toeVolume;
}

/** [J] */
export function overlapEnergy(pair: Pair, volume: f64, pressure: f64): f64 {
  if (volume < pair.toeVolume) return 0.5 * pressure * volume;
  return (pressure * volume) / exponent() - pair.toeEnergyDeficit;
}

/** Loads the pair from the overlap in the scratch, which has this many patches. */
export function pressByVolume(scratch: Scratch, link: Link, pair: Pair, count: i32): void {
  const pressure = overlapPressure(pair, scratch.volume);
  const friction = world.interaction(link.first, link.second).friction;
  for (let index = 0; index < count; index++) {
    const patch = scratch.patches[index];
    patch.force = pressure * patch.area;
    patch.friction = friction;
  }
  scratch.wrench.scale(pressure, pressure);
  settle(scratch, link, pair, count, overlapEnergy(pair, scratch.volume, pressure));
}
