// What a soil engineer reads off the curves of a shear test.
import type { Mat3 } from "../../compute/matrix.js";
import type { TestResult } from "../../engine/engine.js";
import { principalAxes } from "../../shape/geometry/principal-axes.js";
import type { Shearing, ShearMode } from "./tests.js";

/** One row of the curves. */
export interface CurvePoint {
  /** Axial or shear, without its sign. */
  strain: number;
  /** sin φ of the friction that the stress mobilises. */
  sine: number;
  /** ln (V / V₀) */
  swelling: number;
  /** [Pa] */
  pressure: number;
}

/** Rows to each side in the running mean whose greatest is the peak, and in the slopes of the volume. */
const PEAK_SPAN = 2;
const SLOPE_SPAN = 10;
/** The critical state is read from this last share of the test. */
const TAIL = 1 / 3;
/** It counts as reached where the volume changes by less than this for each unit of strain, */
const STEADY_VOLUME = 0.03;
/** and over the tail the sine changes by less than this, and the pressure by less than that share. */
const STEADY_SINE = 0.02;
const STEADY_PRESSURE = 0.1;

const degrees = (radians: number): number => (radians * 180) / Math.PI;
const meanOf = (points: CurvePoint[], field: keyof CurvePoint): number =>
  points.reduce((sum, point) => sum + point[field], 0) / points.length;

/** Mohr and Coulomb: (σ₁ − σ₃) / (σ₁ + σ₃). */
export function mobilisedSine([xx, xy, xz, , yy, yz, , , zz]: Mat3, dimensions: 2 | 3): number {
  // In two dimensions the mean stands in for zz, which puts it between the others.
  const [least, , most] = principalAxes([-xx, -yy, dimensions === 2 ? -(xx + yy) / 2 : -zz, -yz, -xz, -xy]).moments;
  return most + least > 0 ? Math.min((most - least) / (most + least), 1) : 0;
}

/** By least squares, against the strain. */
function slopeOf(points: CurvePoint[], field: keyof CurvePoint): number {
  const [middle, level] = [meanOf(points, "strain"), meanOf(points, field)];
  const spread = points.reduce((sum, { strain }) => sum + (strain - middle) ** 2, 0);
  return points.reduce((sum, point) => sum + (point.strain - middle) * (point[field] - level), 0) / spread || 0;
}

function windows(points: CurvePoint[], span: number): CurvePoint[][] {
  const count = Math.max(points.length - 2 * span, 1);
  return Array.from({ length: count }, (_, first) => points.slice(first, first + 2 * span + 1));
}

/** ψ from the growth of the volume with the strain, as Vermeer and de Borst (1984) define it. */
function dilatancyAngle(mode: ShearMode, slope: number, isExtension: boolean): number {
  if (mode === "simple_shear") return Math.atan(slope);
  return Math.asin(Math.min(Math.max(slope / (isExtension ? 2 - slope : 2 + slope), -1), 1));
}

export function shearResult({ kind, strain, drained }: Shearing, points: CurvePoint[]): Omit<TestResult, "stage"> {
  const [peak] = windows(points, PEAK_SPAN).sort((a, b) => meanOf(b, "sine") - meanOf(a, "sine"));
  const steepest = Math.max(...windows(points, SLOPE_SPAN).map((part) => slopeOf(part, "swelling")));
  const tail = points.slice(-Math.ceil(TAIL * points.length));
  const length = tail[tail.length - 1].strain - tail[0].strain;
  const isStateSteady = drained
    ? Math.abs(slopeOf(tail, "swelling")) < STEADY_VOLUME
    : Math.abs(slopeOf(tail, "pressure")) * length < STEADY_PRESSURE * meanOf(tail, "pressure");
  return {
    test: kind,
    peak_friction_degrees: degrees(Math.asin(meanOf(peak, "sine"))),
    peak_strain: meanOf(peak, "strain"),
    dilatancy_degrees: drained ? degrees(dilatancyAngle(kind, steepest, strain < 0)) : undefined,
    critical_friction_degrees: degrees(Math.asin(meanOf(tail, "sine"))),
    is_critical: isStateSteady && Math.abs(slopeOf(tail, "sine")) * length < STEADY_SINE,
  };
}
