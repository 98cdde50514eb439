import type { RulePoint } from "../quadrature.js";

const MOST_ITERATIONS = 8;

/** The bilinear map of a convex quadrilateral: x = x₀ + ξ a + η b + ξ η c. */
export class Quad {
  /** x, y of the four corners, anticlockwise. */
  readonly corners = new Float64Array(8);
  x = 0;
  y = 0;
  private ax = 0;
  private ay = 0;
  private bx = 0;
  private by = 0;
  private cx = 0;
  private cy = 0;

  /** From four of these nodes, whose numbers start at `first`, less a shift. */
  set(nodes: ArrayLike<number>, numbers: ArrayLike<number>, first: number, dx = 0, dy = 0): this {
    const c = this.corners;
    for (let corner = 0; corner < 4; corner++) {
      c[2 * corner] = nodes[2 * numbers[first + corner]] - dx;
      c[2 * corner + 1] = nodes[2 * numbers[first + corner] + 1] - dy;
    }
    this.x = (c[0] + c[2] + c[4] + c[6]) / 4;
    this.y = (c[1] + c[3] + c[5] + c[7]) / 4;
    this.ax = (c[2] - c[0] + (c[4] - c[6])) / 4;
    this.ay = (c[3] - c[1] + (c[5] - c[7])) / 4;
    this.bx = (c[6] - c[0] + (c[4] - c[2])) / 4;
    this.by = (c[7] - c[1] + (c[5] - c[3])) / 4;
    this.cx = (c[0] - c[2] + (c[4] - c[6])) / 4;
    this.cy = (c[1] - c[3] + (c[5] - c[7])) / 4;
    return this;
  }

  /** Of a circle about (x, y) that holds it. */
  get reach(): number {
    const { ax, ay, bx, by, cx, cy } = this;
    const diagonal = Math.max((ax + bx) ** 2 + (ay + by) ** 2, (ax - bx) ** 2 + (ay - by) ** 2);
    return Math.sqrt(diagonal) + Math.sqrt(cx * cx + cy * cy);
  }

  /** The greater of its two widths through the middle. */
  get width(): number {
    return 2 * Math.sqrt(Math.max(this.ax ** 2 + this.ay ** 2, this.bx ** 2 + this.by ** 2));
  }

  xAt(xi: number, eta: number): number {
    return this.x + xi * this.ax + eta * (this.bx + xi * this.cx);
  }

  yAt(xi: number, eta: number): number {
    return this.y + xi * this.ay + eta * (this.by + xi * this.cy);
  }

  /** Its area over the reference cell's, at a point. */
  areaRatio(xi: number, eta: number): number {
    const { ax, ay, bx, by, cx, cy } = this;
    return (ax + eta * cx) * (by + xi * cy) - (ay + eta * cy) * (bx + xi * cx);
  }

  /** Positive on the inner side of one of its sides, in proportion to the distance. */
  insideOf(side: number, x: number, y: number): number {
    const c = this.corners;
    const from = 2 * side;
    const to = (from + 2) % 8;
    return (c[to] - c[from]) * (y - c[from + 1]) - (c[to + 1] - c[from + 1]) * (x - c[from]);
  }

  holds(x: number, y: number): boolean {
    for (let side = 0; side < 4; side++) if (this.insideOf(side, x, y) < 0) return false;
    return true;
  }

  /** A point and a tangent there, in the reference cell. The point may lie somewhat outside. */
  pointAt(x: number, y: number, tangentX = 0, tangentY = 0, weight = 0): RulePoint {
    const { ax, ay, bx, by, cx, cy } = this;
    let xi = 0;
    let eta = 0;
    for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
      const missX = x - this.xAt(xi, eta);
      const missY = y - this.yAt(xi, eta);
      const ratio = this.areaRatio(xi, eta);
      // Far outside a skewed cell the map folds, and its tangent plane must do.
      if (iteration > 0 && ratio < this.areaRatio(0, 0) / 4) break;
      const alongXi = (missX * (by + xi * cy) - missY * (bx + xi * cx)) / ratio;
      const alongEta = (missY * (ax + eta * cx) - missX * (ay + eta * cy)) / ratio;
      xi += alongXi;
      eta += alongEta;
      if (Math.abs(alongXi * alongEta) * (Math.abs(cx) + Math.abs(cy)) < 1e-14 * (Math.abs(ax) + Math.abs(ay))) break;
    }
    const ratio = this.areaRatio(xi, eta);
    return {
      xi,
      eta,
      weight,
      tangentXi: (tangentX * (by + xi * cy) - tangentY * (bx + xi * cx)) / ratio,
      tangentEta: (tangentY * (ax + eta * cx) - tangentX * (ay + eta * cy)) / ratio,
    };
  }
}
