// The solids' element.
import type { Solids } from "./solids.js";

/** ξ and η of each corner. */
export const CORNER_XI = [-1, 1, 1, -1];
export const CORNER_ETA = [-1, -1, 1, 1];
/** Gauss's point k lies this share of the way to corner k. */
export const GAUSS = 1 / Math.sqrt(3);
/** Four corners, and two enhanced modes. */
export const MODES = 6;

export const cornerShape = (corner: number, xi: number, eta: number): number =>
  ((1 + CORNER_XI[corner] * xi) * (1 + CORNER_ETA[corner] * eta)) / 4;

const alongXi = (corner: number, eta: number): number => (CORNER_XI[corner] * (1 + CORNER_ETA[corner] * eta)) / 4;
const alongEta = (corner: number, xi: number): number => (CORNER_ETA[corner] * (1 + CORNER_XI[corner] * xi)) / 4;

/** A point of an element: its place, and the slopes of that along ξ and η. */
export class QuadPoint {
  x = 0;
  y = 0;
  xXi = 0;
  xEta = 0;
  yXi = 0;
  yEta = 0;
  readonly shapes = new Float64Array(4);

  constructor(private readonly quads: Int32Array) {}

  get areaRatio(): number {
    return this.xXi * this.yEta - this.xEta * this.yXi;
  }

  moveTo(places: Float64Array, quad: number, xi: number, eta: number): this {
    this.x = this.y = this.xXi = this.xEta = this.yXi = this.yEta = 0;
    for (let corner = 0; corner < 4; corner++) {
      const at = 2 * this.quads[4 * quad + corner];
      this.shapes[corner] = cornerShape(corner, xi, eta);
      this.x += this.shapes[corner] * places[at];
      this.y += this.shapes[corner] * places[at + 1];
      this.xXi += alongXi(corner, eta) * places[at];
      this.yXi += alongXi(corner, eta) * places[at + 1];
      this.xEta += alongEta(corner, xi) * places[at];
      this.yEta += alongEta(corner, xi) * places[at + 1];
    }
    return this;
  }

  toGauss(places: Float64Array, point: number): this {
    return this.moveTo(places, point >> 2, GAUSS * CORNER_XI[point & 3], GAUSS * CORNER_ETA[point & 3]);
  }
}

/** At each of Gauss's points, 4 × element + k. */
export interface GaussPoints {
  /** The area at rest that it stands for [m²]. */
  weights: Float64Array;
  /** Along X and Y, of the corners' shapes and of the modes (ξ² − 1)/2 and (η² − 1)/2. */
  slopes: Float64Array;
}

/** The modes take the map of the element's centre, so that they do no work under an even stress (Simo and Armero 1992). */
export function gaussPointsOf({ quads, quadCount, rest }: Solids): GaussPoints {
  const weights = new Float64Array(4 * quadCount);
  const slopes = new Float64Array(2 * MODES * weights.length);
  const [own, centre] = [new QuadPoint(quads), new QuadPoint(quads)];
  for (let point = 0; point < weights.length; point++) {
    const [xi, eta] = [GAUSS * CORNER_XI[point & 3], GAUSS * CORNER_ETA[point & 3]];
    weights[point] = own.toGauss(rest, point).areaRatio;
    centre.moveTo(rest, point >> 2, 0, 0);
    for (let mode = 0; mode < MODES; mode++) {
      const map = mode < 4 ? own : centre;
      const [byXi, byEta] = mode < 4 ? [alongXi(mode, eta), alongEta(mode, xi)] : mode === 4 ? [xi, 0] : [0, eta];
      slopes[2 * (MODES * point + mode)] = (byXi * map.yEta - byEta * map.yXi) / weights[point];
      slopes[2 * (MODES * point + mode) + 1] = (byEta * map.xXi - byXi * map.xEta) / weights[point];
    }
  }
  return { weights, slopes };
}
