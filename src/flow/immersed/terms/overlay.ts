// Where the bodies' elements lie on the fluid's cells: the integrals of the map between the two, for one step.

import { cached } from "../../../fem/form/term.js";
import { CORNERS, elementCount, NODES } from "../../../fem/mesh/mesh.js";
import { lineRule } from "../../../fem/quadrature.js";
import type { Finder } from "../grid/finder.js";
import { QuadPoint } from "../solid/bilinear.js";
import { maySeal, type Solids } from "../solid/solids.js";

/** Gauss's points along two distances between the fluid's nodes. With fewer than two, fluid would pass between them. */
const POINTS_IN_SPAN = 3.3;
const MOST_POINTS = 16;
/** In spans. A thinner body grips more firmly, since a pressure would drive fluid through it. */
const THICK = 2;
/** A body that is much thinner than a cell would be kinked by a firmer grip. */
const FIRMEST = 16;
/** And one that may close a passage, more firmly still. */
const SEALING = 10;

const AT_ENDS = [0, 1].map((at) => ({ at, weight: 0.5 }));
const rules = new Map<number, ReturnType<typeof lineRule>>();

/** A list of blocks of numbers, which starts empty in each step. */
class Blocks {
  numbers = new Float64Array(1024);
  count = 0;

  constructor(readonly width: number) {}

  add(): number {
    const end = (this.count + 1) * this.width;
    if (end > this.numbers.length) {
      const wider = new Float64Array(2 * end);
      wider.set(this.numbers);
      this.numbers = wider;
    }
    this.numbers.fill(0, end - this.width, end);
    return this.count++;
  }
}

/** With N for the velocity's shapes, M for the pressure's and S for the solid's. A pair is an element and a cell under it.
 * All but the pairs' ∫ M are weighted by how firmly each body grips. */
export class Overlay {
  /** The first pair of each element. */
  readonly firstPairs: Int32Array;
  readonly cellOfPair: number[] = [];
  /** ∫ N S and ∫ M, for each pair. */
  readonly crossed: Blocks;
  readonly pressures: Blocks;
  /** The cells that have a pair, and ∫ N N over what the bodies cover of each. */
  readonly cells: number[] = [];
  readonly ofCells: Blocks;
  /** ∫ S S over the wet part of each element. */
  readonly ofQuads: Float64Array;
  readonly areas: Float64Array;
  readonly wetShares: Float64Array;
  /** The mean number of periods by which each element lies beyond the mesh, along x and y. */
  readonly turns: Float64Array;
  /** ∫ M at each of the fluid's corners. */
  readonly covered: Float64Array;
  /** The same, of the bodies that may close a passage. */
  readonly sealed: Float64Array;
  private readonly slotOfCell: Int32Array;
  private readonly point: QuadPoint;

  constructor(
    private readonly solids: Solids,
    private readonly finder: Finder,
    private readonly span: number,
    private readonly isNodal: boolean,
  ) {
    const { mesh } = finder;
    const { quadCount } = solids;
    this.firstPairs = new Int32Array(quadCount + 1);
    this.crossed = new Blocks(4 * NODES[mesh.kind]);
    this.pressures = new Blocks(CORNERS[mesh.kind]);
    this.ofCells = new Blocks(NODES[mesh.kind] ** 2);
    this.ofQuads = new Float64Array(16 * quadCount);
    this.areas = new Float64Array(quadCount);
    this.wetShares = new Float64Array(quadCount);
    this.turns = new Float64Array(2 * quadCount);
    this.covered = new Float64Array(mesh.corners);
    this.sealed = new Float64Array(mesh.corners);
    this.slotOfCell = new Int32Array(elementCount(mesh)).fill(-1);
    this.point = new QuadPoint(solids.quads);
  }

  /** Bodies that the kernel carries get no pairs. */
  lay(places: Float64Array): void {
    for (const cell of this.cells) this.slotOfCell[cell] = -1;
    this.cells.length = this.cellOfPair.length = this.crossed.count = this.pressures.count = this.ofCells.count = 0;
    for (const sums of [this.ofQuads, this.areas, this.wetShares, this.turns, this.covered, this.sealed]) sums.fill(0);
    for (const body of this.solids.bodies) {
      const { quads, kind, thickness } = body;
      const isSeal = maySeal(body);
      const firmness = Math.min(Math.max(((THICK * this.span) / thickness) ** 2, 1), FIRMEST) * (isSeal ? SEALING : 1);
      for (let quad = quads[0]; quad < quads[1]; quad++) {
        this.layQuad(places, quad, kind !== "carried", firmness, isSeal);
        this.firstPairs[quad + 1] = this.cellOfPair.length;
      }
    }
    const count = this.finder.quadratic.length;
    const { numbers } = this.ofCells;
    for (let first = 0; first < this.cells.length * count * count; first += count * count)
      for (let row = 1; row < count; row++)
        for (let column = 0; column < row; column++)
          numbers[first + column * count + row] = numbers[first + row * count + column];
  }

  /** A stretched element gets more points, so that no body leaks however it deforms. */
  private layQuad(places: Float64Array, quad: number, isPaired: boolean, firmness: number, isSeal: boolean): void {
    const { point, finder, turns } = this;
    const { xXi, xEta, yXi, yEta } = point.moveTo(places, quad, 0, 0);
    const [alongXi, alongEta] = [Math.sqrt(xXi * xXi + yXi * yXi), Math.sqrt(xEta * xEta + yEta * yEta)].map((half) =>
      this.isNodal
        ? AT_ENDS
        : cached(
            rules,
            Math.min(Math.max(Math.ceil((2 * POINTS_IN_SPAN * half) / this.span) || 0, 2), MOST_POINTS),
            lineRule,
          ),
    );
    let wet = 0;
    for (const across of alongEta) {
      for (const along of alongXi) {
        point.moveTo(places, quad, 2 * along.at - 1, 2 * across.at - 1);
        const weight = 4 * along.weight * across.weight * Math.abs(point.areaRatio);
        this.areas[quad] += weight;
        if (!finder.find(point.x, point.y)) continue;
        wet += weight;
        turns[2 * quad] += weight * finder.turns[0];
        turns[2 * quad + 1] += weight * finder.turns[1];
        const first = finder.quadratic.length * finder.element;
        for (let corner = 0; corner < finder.linear.length; corner++) {
          const node = finder.mesh.elements[first + corner];
          this.covered[node] += firmness * weight * finder.linear[corner];
          if (isSeal) this.sealed[node] += weight * finder.linear[corner];
        }
        if (isPaired) this.addPoint(quad, weight, firmness * weight);
      }
    }
    this.wetShares[quad] = wet / this.areas[quad];
    turns[2 * quad] /= this.areas[quad];
    turns[2 * quad + 1] /= this.areas[quad];
  }

  private addPoint(quad: number, area: number, weight: number): void {
    const { element, quadratic, linear } = this.finder;
    const { shapes } = this.point;
    const count = quadratic.length;
    let pair = this.cellOfPair.indexOf(element, this.firstPairs[quad]);
    if (pair < 0) {
      this.cellOfPair.push(element);
      this.crossed.add();
      pair = this.pressures.add();
    }
    if (this.slotOfCell[element] < 0) {
      this.cells.push(element);
      this.slotOfCell[element] = this.ofCells.add();
    }
    const crossed = this.crossed.numbers;
    const ofCells = this.ofCells.numbers;
    const firstOfCell = this.slotOfCell[element] * count * count;
    for (let node = 0; node < count; node++) {
      const own = weight * quadratic[node];
      for (let corner = 0; corner < 4; corner++) crossed[4 * (pair * count + node) + corner] += own * shapes[corner];
      for (let other = 0; other <= node; other++) ofCells[firstOfCell + node * count + other] += own * quadratic[other];
    }
    for (let corner = 0; corner < linear.length; corner++)
      this.pressures.numbers[pair * linear.length + corner] += area * linear[corner];
    for (let row = 0; row < 4; row++)
      for (let column = 0; column < 4; column++)
        this.ofQuads[16 * quad + 4 * row + column] += weight * shapes[row] * shapes[column];
  }
}
