// All bodies' meshes in one list, as they are without stress.
import { InputError } from "../../../engine/errors.js";
import { cached } from "../../../fem/form/term.js";
import { lameConstants, type SolidLaw } from "../../../fem/solid/laws.js";
import type { RigidSetup } from "../../../rigid/setup.js";
import { extentsOf } from "../resolution.js";
import type { ImmersedSetup } from "../setup.js";
import { meshSolid, type QuadMesh } from "./meshing.js";
import type { Piece } from "./pieces.js";

/** Of an element, over two distances between the fluid's nodes. Only the weak map can add points of its own. */
const SPACING = { ifem: 1, ispm: 0.6, nodal: 0.45 };
/** Elements along a body, however coarse the fluid's mesh. */
const FEWEST_ALONG = 5;
/** Of ISPM, λ over µ. The fluid bears the rest, and more would lock. */
const MOST_BULK = 4;
const FINER = 0.9;
const MOST_ELEMENTS = 500_000;

/** A free body has unknowns at its nodes, or else three as a whole. A carried one goes with the fluid, by ISPM's kernel. */
export type BodyKind = "elastic" | "carried" | "rigid" | "driven";

export interface Body extends Piece {
  index: number;
  kind: BodyKind;
  /** Its nodes and elements, each from the first up to the end. */
  nodes: readonly [number, number];
  quads: readonly [number, number];
  rim: Int32Array;
  /** Of its elements [m]. */
  spacing: number;
  length: number;
  thickness: number;
  density: number;
  friction: number;
  law: SolidLaw;
  mu: number;
  lambda: number;
  dampingTime: number;
}

export const deforms = ({ kind }: Body): boolean => kind === "elastic" || kind === "carried";

/** A slender body that is held in two places may close a passage, and bear a pressure for good. */
export const maySeal = ({ entry, length, thickness }: Body): boolean =>
  entry.holds.length > 1 && length > 3 * thickness;

export function areaOfQuad(places: Float64Array, quads: Int32Array, quad: number): number {
  const a = 2 * quads[4 * quad];
  const b = 2 * quads[4 * quad + 1];
  const c = 2 * quads[4 * quad + 2];
  const d = 2 * quads[4 * quad + 3];
  return (
    ((places[c] - places[a]) * (places[d + 1] - places[b + 1]) -
      (places[d] - places[b]) * (places[c + 1] - places[a + 1])) /
    2
  );
}

function meshOf(piece: Piece, wanted: number): QuadMesh & { spacing: number } {
  for (let spacing = wanted; ; spacing *= FINER) {
    try {
      const mesh = meshSolid(piece.outline, piece.size, spacing);
      if (mesh.points.length / 2 >= (piece.entry.nodes ?? 0)) return { ...mesh, spacing };
    } catch (error) {
      throw error instanceof InputError ? error.within({ key: piece.key }) : error;
    }
  }
}

/**
 * The solids' own numbers are x and y of each node, then of each element's two enhanced modes; then each body's velocity
 * and spin, if it is rigid; then the level of the pressure in a closed vessel.
 */
export class Solids {
  readonly bodies: Body[];
  /** x, y of each node, where the body starts but not stretched. */
  readonly rest: Float64Array;
  readonly quads: Int32Array;
  readonly nodeCount: number;
  readonly quadCount: number;
  /** Each node's share of the area at rest [m²]. */
  readonly areas: Float64Array;

  constructor(pieces: Piece[], { materials }: RigidSetup, own: ImmersedSetup, span: number) {
    const [rest, quads]: number[][] = [[], []];
    const meshes = new Map<string, ReturnType<typeof meshOf>>();
    const wantedSpacing = SPACING[own.isNodal ? "nodal" : own.method] * span;
    const all = pieces.reduce((sum, { size }) => sum + (size / wantedSpacing) ** 2, 0);
    if (all > MOST_ELEMENTS)
      throw new InputError(
        `the grains would need about ${all.toPrecision(2)} elements to suit the fluid's mesh.`,
        "Lower `fluid.refine`, or take fewer grains or more even sizes.",
        { key: "grains" },
      );
    this.bodies = pieces.map((piece, index) => {
      const { density, young, poisson, friction } = materials[piece.material];
      const free = piece.entry.isRigid ? "rigid" : own.method === "ispm" ? "carried" : "elastic";
      const wanted = Math.min(wantedSpacing, extentsOf(piece).length / FEWEST_ALONG);
      const mesh = cached(meshes, [piece.shape, piece.size, piece.entry.nodes].join(), () => meshOf(piece, wanted));
      const [firstNode, firstQuad] = [rest.length / 2, quads.length / 4];
      const [cos, sin] = [Math.cos(piece.angle), Math.sin(piece.angle)];
      for (let at = 0; at < mesh.points.length; at += 2) {
        const [x, y] = [mesh.points[at], mesh.points[at + 1]];
        rest.push(piece.position[0] + cos * x - sin * y, piece.position[1] + sin * x + cos * y);
      }
      for (const node of mesh.quads) quads.push(firstNode + node);
      const { mu, lambda } = lameConstants(young, poisson);
      return {
        ...piece,
        ...own.materials[piece.material],
        index,
        kind: piece.motion ? "driven" : free,
        nodes: [firstNode, rest.length / 2],
        quads: [firstQuad, quads.length / 4],
        rim: Int32Array.from(mesh.rim, (node) => firstNode + node),
        spacing: mesh.spacing,
        ...extentsOf(piece),
        density,
        friction,
        mu,
        lambda: free === "elastic" ? lambda : Math.min(lambda, MOST_BULK * mu),
      };
    });
    this.rest = Float64Array.from(rest);
    this.quads = Int32Array.from(quads);
    this.nodeCount = rest.length / 2;
    this.quadCount = quads.length / 4;
    this.areas = this.areasAt(this.rest);
  }

  /** How many numbers the nodes and the enhanced modes have. */
  get placeCount(): number {
    return 2 * this.nodeCount + 4 * this.quadCount;
  }

  get size(): number {
    return this.level + 1;
  }

  get level(): number {
    return this.poseOf(this.bodies.length);
  }

  /** The first of a rigid body's three numbers. The last is its spin times its size. */
  poseOf(body: number): number {
    return this.placeCount + 3 * body;
  }

  /** An element's corners 0 to 3, and its enhanced modes 4 and 5, which are numbered like further nodes. */
  nodeOf(quad: number, local: number): number {
    return local < 4 ? this.quads[4 * quad + local] : this.nodeCount + 2 * quad + local - 4;
  }

  /** Each node's share of the area, with each element's weighted by `shares`. */
  areasAt(places: Float64Array, shares?: Float64Array): Float64Array {
    const areas = new Float64Array(this.nodeCount);
    for (let quad = 0; quad < this.quadCount; quad++) {
      const quarter = (areaOfQuad(places, this.quads, quad) / 4) * (shares ? shares[quad] : 1);
      for (let corner = 4 * quad; corner < 4 * quad + 4; corner++) areas[this.quads[corner]] += quarter;
    }
    return areas;
  }

  /** Of x and y at the nodes, by mass. */
  mean({ nodes: [first, end] }: Body, vectors: Float64Array): [number, number] {
    let [x, y, total] = [0, 0, 0];
    for (let node = first; node < end; node++) {
      x += this.areas[node] * vectors[2 * node];
      y += this.areas[node] * vectors[2 * node + 1];
      total += this.areas[node];
    }
    return [x / total, y / total];
  }
}
