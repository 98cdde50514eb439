/** Side s of a triangulation belongs to triangle ⌊s / 3⌋. */
export const nextSide = (side: number): number => (side % 3 === 2 ? side - 2 : side + 1);
export const previousSide = (side: number): number => (side % 3 === 0 ? side + 2 : side - 1);

/** The twin of a side on the rim, and the curve of a point inside. */
export const NONE = -1;

/** Four points that are on one circle to this precision keep their diagonal. */
const TIE = 1e-11;

function grown<T extends Float64Array | Int32Array>(values: T): T {
  const larger = new (values.constructor as new (length: number) => T)(2 * values.length);
  larger.set(values);
  return larger;
}

/** Anticlockwise triangles that fill a domain, and stay Delaunay as points are added. The rim's sides never flip. */
export class Triangulation {
  x = new Float64Array(1024);
  y = new Float64Array(1024);
  /** What the size field asks for at each point. */
  spacing = new Float64Array(1024);
  /** The curve along which the rim leaves each point. */
  curve = new Int32Array(1024);
  points = 0;
  /** The point that each side starts from. */
  start = new Int32Array(6144);
  /** The same side in the neighbouring triangle. */
  twin = new Int32Array(6144);
  sides = 0;
  /** A side of each triangle that was made or changed, for whoever wants to know and empties it. */
  readonly changed: number[] = [];
  private readonly suspects: number[] = [];

  addPoint(x: number, y: number, spacing: number, curve: number): number {
    if (this.points === this.x.length) {
      this.x = grown(this.x);
      this.y = grown(this.y);
      this.spacing = grown(this.spacing);
      this.curve = grown(this.curve);
    }
    this.x[this.points] = x;
    this.y[this.points] = y;
    this.spacing[this.points] = spacing;
    this.curve[this.points] = curve;
    return this.points++;
  }

  /** Returns its first side. The caller links the sides. */
  addTriangle(a: number, b: number, c: number): number {
    if (this.sides === this.start.length) {
      this.start = grown(this.start);
      this.twin = grown(this.twin);
    }
    const side = this.sides;
    this.start[side] = a;
    this.start[side + 1] = b;
    this.start[side + 2] = c;
    this.sides += 3;
    return side;
  }

  link(side: number, twin: number): void {
    this.twin[side] = twin;
    if (twin !== NONE) this.twin[twin] = side;
  }

  /** Twice the area from points a and b to a place: positive on their left. */
  turn(a: number, b: number, x: number, y: number): number {
    return (this.x[a] - x) * (this.y[b] - y) - (this.y[a] - y) * (this.x[b] - x);
  }

  /** The scalar product of the steps from a place to points a and b. */
  dot(a: number, b: number, x: number, y: number): number {
    return (this.x[a] - x) * (this.x[b] - x) + (this.y[a] - y) * (this.y[b] - y);
  }

  /** Walks to the triangle that holds a place, and returns one of its sides; NONE if the rim is in the way. */
  locate(from: number, x: number, y: number): number {
    const { start, twin } = this;
    let side = from;
    for (let behind = 0, steps = 0; behind < 3; side = nextSide(side)) {
      if (this.turn(start[side], start[nextSide(side)], x, y) >= 0) {
        behind++;
        continue;
      }
      side = twin[side];
      if (side === NONE || ++steps > this.sides) return NONE;
      behind = 1;
    }
    return side;
  }

  /** Adds a point that lies in the triangle of this side. */
  insert(side: number, point: number): void {
    const second = nextSide(side);
    const third = previousSide(side);
    const right = this.addTriangle(this.start[second], this.start[third], point);
    const left = this.addTriangle(this.start[third], this.start[side], point);
    this.link(right, this.twin[second]);
    this.link(left, this.twin[third]);
    this.start[third] = point;
    this.link(second, right + 2);
    this.link(third, left + 1);
    this.link(right + 1, left + 2);
    this.suspects.push(side, right, left);
    this.legaliseAround();
  }

  /** Adds a point between the ends of a side of the rim. */
  splitRim(side: number, point: number): void {
    const second = nextSide(side);
    const third = previousSide(side);
    const added = this.addTriangle(this.start[second], this.start[third], point);
    this.link(added, this.twin[second]);
    this.link(added + 2, NONE);
    this.start[second] = point;
    this.link(second, added + 1);
    this.suspects.push(third, added);
    this.legaliseAround();
  }

  /** Each suspect lies opposite the new point. */
  private legaliseAround(): void {
    const { suspects, changed } = this;
    while (suspects.length > 0) {
      const side = suspects.pop() as number;
      if (this.isLegal(side)) {
        changed.push(side);
        continue;
      }
      const twin = this.twin[side];
      this.flip(side);
      suspects.push(side, nextSide(twin));
    }
  }

  /** Flips sides until all are Delaunay. */
  legalise(): void {
    const { suspects, twin } = this;
    for (let first = 0; first < this.sides; first++) {
      if (twin[first] < first || this.isLegal(first)) continue;
      suspects.push(first);
      while (suspects.length > 0) {
        const side = suspects.pop() as number;
        if (this.isLegal(side)) continue;
        const other = twin[side];
        this.flip(side);
        suspects.push(side, nextSide(side), other, nextSide(other));
      }
    }
  }

  /** The two angles opposite a side add up to no more than 180° (Cline and Renka, 1984). */
  private isLegal(side: number): boolean {
    const { start, x, y } = this;
    const twin = this.twin[side];
    if (twin === NONE) return true;
    const a = start[side];
    const b = start[twin];
    const near = start[previousSide(side)];
    const far = start[previousSide(twin)];
    const cosNear = this.dot(a, b, x[near], y[near]);
    const cosFar = this.dot(a, b, x[far], y[far]);
    if (cosNear >= 0 && cosFar >= 0) return true;
    const sinNear = this.turn(a, b, x[near], y[near]);
    const sinFar = this.turn(b, a, x[far], y[far]);
    const scale = (Math.abs(cosNear) + sinNear) * (Math.abs(cosFar) + sinFar);
    return sinNear * cosFar + cosNear * sinFar >= -TIE * scale;
  }

  /** Turns the diagonal of two triangles. Each keeps its apex, and the sides that leave the apexes become the diagonal. */
  flip(side: number): void {
    const { start, twin } = this;
    const other = twin[side];
    const before = previousSide(side);
    const otherBefore = previousSide(other);
    const outer = twin[before];
    const otherOuter = twin[otherBefore];
    start[side] = start[otherBefore];
    start[other] = start[before];
    this.link(side, otherOuter);
    this.link(other, outer);
    this.link(before, otherBefore);
  }
}
