// Every test is a list of legs: straight pieces of a path in strain and stress.
import { AXES, type Mat3, matrixOf, sumOf, UNIT_MATRIX, ZERO_MATRIX } from "../../compute/matrix.js";
import type { Deformation } from "../frame/deformation.js";
import { type CellTest, type Compression, type Cycling, QUASI_STATIC, type Shearing, type ShearMode } from "./tests.js";

export interface Leg {
  /** F at its end, from the servo's origin. The components under a stress are free. */
  gradient: Mat3;
  /** The Cauchy stress at its end [Pa], by the component's index in a matrix. `held` keeps what is there. */
  stress: Map<number, number | "held">;
  /** The axes that stretch alike so as to keep the volume. */
  keepingVolume?: number[];
  /** It ends early once the stress, times these weights, reaches the value. */
  until?: { weights: Mat3; value: number };
  inertialNumber: number;
  /** The fewest intervals of control that it takes. */
  leastIntervals: number;
  /** It ends at equilibrium, within this share of the mean contact force and of the pressure. */
  tolerance?: number;
}

/** Loose grains meet at this inertial number, in terms of the pressure to come. The servo slows as they jam. */
const COMPACTING = 1e-2;
const SETTLED = 1e-3;
const ROUGHLY_SETTLED = 1e-2;
/** A preparation that starts at a higher pressure lowers it by this factor in a leg. */
export const UNLOADING = 4;
/** A test of small strain still leaves the grains this long to adjust. */
const TEST_INTERVALS = 200;
const HALF_CYCLE_INTERVALS = 60;

const indexOf = (row: number, column: number): number => 3 * row + column;
const only = (index: number, value = 1): Mat3 =>
  matrixOf((row, column) => (indexOf(row, column) === index ? value : 0));
const onAxes = (axes: readonly number[], stress: number | "held"): Leg["stress"] =>
  new Map(axes.map((axis) => [indexOf(axis, axis), stress]));

/** Which components a shear test drives, and which stress does work on them. */
function shearOf(mode: ShearMode, dimensions: 2 | 3): { direction: Mat3; weights: Mat3; free: number[] } {
  const axial = dimensions - 1;
  if (mode === "simple_shear") {
    const direction = only(indexOf(0, axial));
    return { direction, weights: direction, free: [axial] };
  }
  const direction = only(indexOf(axial, axial), -1);
  return { direction, weights: sumOf(direction, only(0)), free: mode === "triaxial" ? [0, 1] : [0] };
}

function shearLeg(test: Shearing | Cycling, strain: number, dimensions: 2 | 3): Leg {
  const mode = test.kind === "cyclic" ? test.mode : test.kind;
  const { direction, free } = shearOf(mode, dimensions);
  return {
    gradient: sumOf(UNIT_MATRIX, direction, strain),
    stress: onAxes(test.drained ? free : [], "held"),
    keepingVolume: test.drained ? undefined : free,
    inertialNumber: test.inertialNumber,
    leastIntervals: test.kind === "cyclic" ? HALF_CYCLE_INTERVALS : TEST_INTERVALS,
  };
}

/** Out and back for each cycle, and last to the middle. */
function cyclicLegs(test: Cycling, dimensions: 2 | 3): Leg[] {
  const { weights } = shearOf(test.mode, dimensions);
  return Array.from({ length: 2 * test.cycles + 1 }, (_, half) => {
    const sign = half % 2 === 0 ? 1 : -1;
    const reach = half === 2 * test.cycles ? 0 : 1;
    if (test.stress === undefined) return shearLeg(test, sign * reach * test.strain, dimensions);
    const until = { weights: sumOf(ZERO_MATRIX, weights, sign), value: reach * test.stress };
    return { ...shearLeg(test, sign * test.strain, dimensions), until };
  });
}

function compressionLeg({ kind, stress, strain = 0, inertialNumber }: Compression, dimensions: 2 | 3): Leg {
  const axes: number[] = kind === "isotropic" ? AXES.slice(0, dimensions) : [dimensions - 1];
  return {
    gradient: matrixOf((row, column) => (row !== column ? 0 : axes.includes(row) ? 1 - strain : 1)),
    stress: stress === undefined ? new Map() : onAxes(axes, -stress),
    inertialNumber,
    leastIntervals: TEST_INTERVALS,
    tolerance: SETTLED,
  };
}

/** `unloadings` counts the legs in which a preparation comes down from a higher pressure. */
export function legsOfTest(test: CellTest, dimensions: 2 | 3, unloadings = 0): Leg[] {
  switch (test.kind) {
    case "prepare": {
      const legAbove = (levels: number): Leg => ({
        gradient: UNIT_MATRIX,
        stress: onAxes(AXES.slice(0, dimensions), -test.pressure * UNLOADING ** levels),
        inertialNumber: COMPACTING,
        leastIntervals: 0,
        tolerance: levels > 0 && levels < unloadings ? ROUGHLY_SETTLED : SETTLED,
      });
      // The last has the grains' own friction again.
      return [...Array.from({ length: unloadings + 1 }, (_, leg) => legAbove(unloadings - leg)), legAbove(0)];
    }
    case "isotropic":
    case "oedometer":
      return [compressionLeg(test, dimensions)];
    case "cyclic":
      return cyclicLegs(test, dimensions);
    default:
      return [shearLeg(test, test.strain, dimensions)];
  }
}

/** One step to an equilibrium. */
export function incrementTo(gradient: Mat3, stress: Leg["stress"] = new Map(), tolerance = SETTLED): Leg {
  return { gradient, stress, inertialNumber: QUASI_STATIC, leastIntervals: 4, tolerance };
}

/** An increment, counted from 0, of a `deform` stage that began in this state. */
export function legOfDeformation(
  { gradient, stress, increments }: Deformation,
  increment: number,
  start: { gradient: Mat3; stress: Mat3 },
): Leg {
  const share = (increment + 1) / increments;
  const stresses = Object.entries(stress).map(([name, end]): [number, number] => {
    const index = indexOf("xyz".indexOf(name[0]), "xyz".indexOf(name[1]));
    return [index, start.stress[index] + share * (end - start.stress[index])];
  });
  const change = sumOf(gradient ?? start.gradient, start.gradient, -1);
  return incrementTo(sumOf(start.gradient, change, share), new Map(stresses));
}
