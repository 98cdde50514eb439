// Keeps a pair's crossings true at the least cost. A candidate is tested again only when the bodies have travelled as
// far as its clearance, and the trees are descended only when their relative motion has used up the skin.
import { dot4, leastLane, spreadX, spreadY, spreadZ, sumOfLanes } from "../../../compute/kernels/lanes";
import { addressOf, strideOf } from "../../../compute/kernels/table";
import { Body } from "../state/body";
import { blockFor } from "../state/heap";
import { Block, countOf, Pair } from "../state/pair";
import { Scratch } from "../state/scratch";
import { world } from "../state/world";
import { CandidateGroup, Crossing, candidateAt, groupsFor } from "./candidate";
import { clearance, decide, endDistances, roughTolerance, startDistances } from "./clearance";
import { findCandidates } from "./descent";
import { FIRST, placeRoughly, RoughTransform } from "./placement";

/** Skins, as shares of the smaller body's size. */
const FIRST_SKIN: f32 = 0.05;
const THINNEST_SKIN: f32 = 0.002;
const THICKEST_SKIN: f32 = 0.25;
/**
 * A search costs about as much as carrying this many candidates for one step. The skin is steered so that the two costs
 * balance, within these counts of candidates that do not cross.
 */
const SEARCH_COST: f32 = 6000;
const FEWEST_MISSES: f32 = 12;
const MOST_MISSES: f32 = 200;
/** A search lists about this many pairs of triangles for each candidate. */
const PAIRS_PER_CANDIDATE: f32 = 3;
/** Rounds a wake down, whatever the travel that it is added to. */
const EARLY: f32 = 0.9999995;
/** Rounds a travel up, however little is added to it. */
const LATE: f32 = 1.0000002;

/** Four fields of a pair that hold the first body's place in the second's frame. */
@unmanaged
class Pose {
  columnX: v128;
  columnY: v128;
  columnZ: v128;
  shift: v128;

  set(now: RoughTransform): void {
    this.columnX = now.columnX;
    this.columnY = now.columnY;
    this.columnZ = now.columnZ;
    this.shift = now.shift;
  }
}

function searchedPose(pair: Pair): Pose {
  return changetype<Pose>(addressOf(pair) + offsetof<Pair>("searchedColumnX"));
}

function lookedPose(pair: Pair): Pose {
  return changetype<Pose>(addressOf(pair) + offsetof<Pair>("lookedColumnX"));
}

/**
 * The furthest that a point of the first body within this ball has moved in the second's frame. For a ball about a
 * rolling contact, that is far less than either body has travelled.
 */
function displacement(scratch: Scratch, before: Pose, ball: v128): f32 {
  const now = scratch.roughIntoOther[FIRST];
  const changeX = f32x4.sub(now.columnX, before.columnX);
  const changeY = f32x4.sub(now.columnY, before.columnY);
  const changeZ = f32x4.sub(now.columnZ, before.columnZ);
  const turned = dot4(changeX, changeY, changeZ, spreadX(ball), spreadY(ball), spreadZ(ball));
  const moved = f32x4.add(turned, f32x4.sub(now.shift, before.shift));
  // For a difference of two rotations the spectral norm is the Frobenius norm over √2.
  const turn = sqrt<f32>(sumOfLanes(dot4(changeX, changeY, changeZ, changeX, changeY, changeZ)) * 0.5);
  const shift = sqrt<f32>(sumOfLanes(f32x4.mul(moved, moved)));
  return now.unit * (shift + turn * f32x4.extract_lane(ball, 3)) + roughTolerance(scratch);
}

/** A ball round the first body's edges and triangles among the scratch's candidates. */
function focusOf(scratch: Scratch, count: i32): v128 {
  let low = f32x4.splat(Infinity);
  let high = f32x4.splat(-Infinity);
  for (let index = 0; index < count; index++) {
    const candidate = candidateAt(scratch.candidates, index);
    const isEdge = candidate.side === FIRST;
    const one = isEdge ? candidate.edge.roughStart : candidate.triangle.roughFirst;
    const other = isEdge ? candidate.edge.roughEnd : candidate.triangle.roughSecond;
    const third = isEdge ? one : candidate.triangle.roughThird;
    low = f32x4.pmin(f32x4.pmin(low, one), f32x4.pmin(other, third));
    high = f32x4.pmax(f32x4.pmax(high, one), f32x4.pmax(other, third));
  }
  const half = f32x4.mul(f32x4.sub(high, low), f32x4.splat(0.5));
  return f32x4.replace_lane(f32x4.add(low, half), 3, sqrt<f32>(sumOfLanes(f32x4.mul(half, half))));
}

/** Sets the scratch's skin from how the last one did. Returns the number of candidates that it should give. */
function chooseSkin(scratch: Scratch, pair: Pair, smaller: f32): f32 {
  if (pair.skin === 0) {
    scratch.skin = FIRST_SKIN * smaller;
    return MOST_MISSES;
  }
  const crossings = <f32>countOf(pair.loops);
  const misses = <f32>countOf(pair.candidates) - crossings;
  const lifetime = <f32>(world.pass - pair.searchedPass);
  const wanted = min(max(SEARCH_COST / lifetime, FEWEST_MISSES), MOST_MISSES) + 2 * crossings;
  const growth = min<f32>(sqrt<f32>(wanted / max<f32>(misses, 1)), 2);
  scratch.skin = min(max(pair.skin * growth, THINNEST_SKIN * smaller), THICKEST_SKIN * smaller);
  return wanted + crossings;
}

/** Returns false when memory ran short, which leaves the pair as it was. */
function search(scratch: Scratch, pair: Pair, first: Body, second: Body, odometers: f64): bool {
  const smaller = <f32>min(scratch.sizeRatio, 1);
  const plenty = <i32>(PAIRS_PER_CANDIDATE * (chooseSkin(scratch, pair, smaller) + FEWEST_MISSES));
  const count = findCandidates(scratch, first.shape, second.shape, THINNEST_SKIN * smaller, plenty);
  const skin = scratch.skin;
  if (count < 0) {
    world.scratchIsFull = 1;
    return false;
  }
  const groups = groupsFor(count);
  for (let index = count; index < 4 * groups; index++) {
    const padding = candidateAt(scratch.candidates, index);
    padding.setTriangle(padding.triangle, Crossing.None);
    padding.setWake(Infinity);
  }
  if (count > 0 || pair.candidates !== null) {
    const block = blockFor(pair.candidates, <usize>groups * strideOf<CandidateGroup>());
    if (block === null) return false;
    block.count = count;
    memory.copy(addressOf(block.items<CandidateGroup>()), addressOf(scratch.candidates), block.used);
    pair.candidates = block;
  }
  searchedPose(pair).set(scratch.roughIntoOther[FIRST]);
  lookedPose(pair).set(scratch.roughIntoOther[FIRST]);
  pair.focus = focusOf(scratch, count);
  pair.travel = 0;
  pair.soonest = 0;
  pair.lookedAt = odometers;
  pair.skin = skin;
  pair.searchedPass = world.pass;
  pair.skinWake = odometers + <f64>skin * first.size;
  pair.loopsAreStale = true;
  world.searches++;
  return true;
}

/** Tests the candidates that are due. Returns the travel at which the next one is. */
function retest(scratch: Scratch, pair: Pair, block: Block, travel: f32): f32 {
  const groups = block.items<CandidateGroup>();
  const groupCount = groupsFor(block.count);
  const tolerance = roughTolerance(scratch);
  let dueCount = 0;
  let soonest = f32x4.splat(Infinity);
  // Listing them first lets the tests overlap in the processor.
  const due = scratch.stack;
  for (let index = 0; index < groupCount; index++) {
    const wakes = groups[index].wakes;
    const areDue = f32x4.le(wakes, f32x4.splat(travel));
    soonest = f32x4.pmin(soonest, v128.bitselect(f32x4.splat(Infinity), wakes, areDue));
    const lanes = i32x4.bitmask(areDue);
    if (lanes === 0) continue;
    for (let lane = 0; lane < 4; lane++) {
      due[dueCount] = <usize>(4 * index + lane);
      dueCount += (lanes >> lane) & 1;
    }
  }
  let changes = 0;
  for (let index = 0; index < dueCount; index++) {
    const candidate = candidateAt(groups, <i32>due[index]);
    const edge = candidate.edge;
    const triangle = candidate.triangle;
    const into = scratch.roughIntoOther[candidate.side];
    const start = startDistances(edge, triangle, into);
    const gap = into.unit * clearance(start, endDistances(edge, triangle, into));
    const crossing = decide(scratch, candidate.side, edge, triangle, gap, start);
    const wake = EARLY * (travel + abs(gap) - tolerance);
    changes |= crossing ^ candidate.crossing;
    candidate.setTriangle(triangle, crossing);
    candidate.setWake(wake);
    soonest = f32x4.pmin(soonest, f32x4.splat(wake));
  }
  if (changes !== 0) pair.loopsAreStale = true;
  return leastLane(soonest);
}

/** Brings every candidate's crossing up to date, and sets `pair.wake`. Returns false when memory ran short. */
export function refreshCrossings(scratch: Scratch, pair: Pair, first: Body, second: Body, odometers: f64): bool {
  placeRoughly(scratch);
  if (odometers >= pair.skinWake) {
    const whole = f32x4(0, 0, 0, <f32>first.shape.radius);
    const left = pair.skin === 0 ? <f32>0 : pair.skin - displacement(scratch, searchedPose(pair), whole);
    if (left > 0) pair.skinWake = odometers + <f64>left * first.size;
    else if (!search(scratch, pair, first, second, odometers)) return false;
  }
  pair.wake = pair.skinWake;
  const candidates = pair.candidates;
  if (candidates === null || candidates.count === 0) return true;
  const sinceLook = <f32>((odometers - pair.lookedAt) / first.size);
  pair.travel = LATE * (pair.travel + min(sinceLook, displacement(scratch, lookedPose(pair), pair.focus)));
  pair.lookedAt = odometers;
  lookedPose(pair).set(scratch.roughIntoOther[FIRST]);
  if (pair.travel >= pair.soonest) pair.soonest = retest(scratch, pair, candidates, pair.travel);
  pair.wake = min(pair.skinWake, odometers + <f64>(pair.soonest - pair.travel) * first.size);
  return true;
}
