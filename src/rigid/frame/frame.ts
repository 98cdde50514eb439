// The frame of boundary grains, after Liu, Bosco and Suiker (2017), section 2.
import { applied, determinant, inverseOf, type Mat3, sumOf, UNIT_MATRIX } from "../../compute/matrix.js";
import { add, cross, scale, subtract, type Vec3, vectorAt, ZERO } from "../../compute/vector.js";
import { SIDES } from "./deformation.js";
import { type Disc, type Outline, ringOf } from "./outline.js";

const OUT_OF_PLANE: Vec3 = [0, 0, 1];

/** Σ a ⊗ b / volume over two lists of vectors in the plane. */
function meanDyad(count: number, a: (nth: number) => Vec3, b: (nth: number) => Vec3, volume: number): Mat3 {
  const sums = new Array<number>(9).fill(0);
  for (let nth = 0; nth < count; nth++) {
    const [left, right] = [a(nth), b(nth)];
    for (const row of [0, 1]) for (const column of [0, 1]) sums[3 * row + column] += left[row] * right[column];
  }
  return sums.map((sum) => sum / volume);
}

const withDepth = (matrix: Mat3): Mat3 => matrix.with(8, 1);

/** The area vectors (2), and the area within the ring. */
function areasOf(places: Vec3[], radii: number[]): { areas: Vec3[]; volume: number } {
  const areas = places.map(() => ZERO);
  let volume = 0;
  for (const [nth, place] of places.entries()) {
    const next = (nth + 1) % places.length;
    const outward = cross(subtract(places[next], place), OUT_OF_PLANE);
    const share = radii[nth] / (radii[nth] + radii[next]);
    areas[nth] = add(areas[nth], scale(outward, share));
    areas[next] = add(areas[next], scale(outward, 1 - share));
    volume += cross(place, places[next])[2] / 2;
  }
  // With unequal radii, (2) gives Σ X ⊗ A = V I only on a periodic frame. Both (15) and (28) rest on it.
  const given = meanDyad(
    places.length,
    (nth) => areas[nth],
    (nth) => places[nth],
    volume,
  );
  const correction = inverseOf(withDepth(given));
  return { areas: areas.map((area) => applied(correction, area)), volume };
}

/** A grain of the frame lies at origin + F X + w. Its arrays hold three numbers for each grain, anticlockwise. */
export class Frame {
  /** The ids of its grains. */
  readonly ring: number[];
  /** The F that the frame follows. */
  gradient = UNIT_MATRIX;
  /** w, and third the turn since w was 0. */
  readonly fluctuations: Float64Array;

  private constructor(
    readonly outline: Outline,
    readonly origin: Vec3,
    /** V [m²] */
    readonly volume: number,
    /** X */
    readonly places: Float64Array,
    /** A */
    readonly areas: Float64Array,
  ) {
    this.ring = ringOf(outline);
    this.fluctuations = new Float64Array(places.length);
  }

  /** Takes the discs as they lie for the reference state. The lower left corner is the origin. */
  static of(outline: Outline, discs: Disc[]): Frame {
    const ring = ringOf(outline).map((id) => discs[id]);
    const origin: Vec3 = [ring[0].x, ring[0].y, 0];
    const places = ring.map(({ x, y }) => subtract([x, y, 0], origin));
    const { areas, volume } = areasOf(
      places,
      ring.map(({ radius }) => radius),
    );
    return new Frame(outline, origin, volume, Float64Array.from(places.flat()), Float64Array.from(areas.flat()));
  }

  static restored(arrays: Record<string, Float64Array>): Frame {
    const [x, y, volume, repeatsX, repeatsY] = arrays.measures;
    const [bottom, right, top, left] = SIDES.map((side) => [...arrays[side]]);
    const outline: Outline = { bottom, right, top, left, repeats: [repeatsX === 1, repeatsY === 1] };
    const frame = new Frame(outline, [x, y, 0], volume, arrays.places.slice(), arrays.areas.slice());
    frame.gradient = [...arrays.gradient];
    frame.fluctuations.set(arrays.fluctuations);
    return frame;
  }

  save(): Record<string, Float64Array> {
    const { outline, origin, volume } = this;
    return {
      ...Object.fromEntries(SIDES.map((side) => [side, Float64Array.from(outline[side])])),
      measures: Float64Array.of(origin[0], origin[1], volume, ...outline.repeats.map(Number)),
      places: this.places.slice(),
      areas: this.areas.slice(),
      gradient: Float64Array.from(this.gradient),
      fluctuations: this.fluctuations.slice(),
    };
  }

  /** (15). It is the F that the frame follows, but for the tilt of a lone side under traction, as in (45). */
  meanGradient(): Mat3 {
    const fluctuation = (nth: number): Vec3 => vectorAt(this.fluctuations, nth);
    const excess = meanDyad(this.ring.length, fluctuation, (nth) => vectorAt(this.areas, nth), this.volume);
    return sumOf(this.gradient, excess);
  }

  /** The present area [m²]. */
  presentVolume(): number {
    return this.volume * determinant(this.meanGradient());
  }

  /** (23), from the force that holds each grain of the ring. */
  piolaStress(holding: (id: number) => Vec3): Mat3 {
    const { ring, places, volume } = this;
    return meanDyad(
      ring.length,
      (nth) => holding(ring[nth]),
      (nth) => vectorAt(places, nth),
      volume,
    );
  }

  /** Moves the fluctuations into the reference state, so that another condition can start from the frame as it lies. */
  freeze(): void {
    this.gradient = this.meanGradient();
    const back = inverseOf(this.gradient);
    for (const nth of this.ring.keys()) {
      const [x, y] = vectorAt(this.fluctuations, nth);
      this.places.set(add(vectorAt(this.places, nth), applied(back, [x, y, 0])), 3 * nth);
    }
    this.fluctuations.fill(0);
  }
}

/** The plane part of a tensor, by rows. */
export const planeTensor = (xx: number, xy: number, yx: number, yy: number): Mat3 => [xx, xy, 0, yx, yy, 0, 0, 0, 0];
