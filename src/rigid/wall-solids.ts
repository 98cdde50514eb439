import { add, cross, dot, normalize, scale, subtract, type Vec3, vectorAt } from "../compute/vector.js";
import { NONE, nextEdge, previousEdge } from "../shape/geometry/half-edges.js";
import { segmentHits } from "../shape/geometry/segment-hits.js";
import { solidAngle } from "../shape/geometry/solid-angle.js";
import { compactMesh } from "../shape/geometry/transform.js";
import { TriangleTree } from "../shape/geometry/triangle-tree.js";
import { type TriangleMesh, triangleCount } from "../shape/mesh.js";
import { allTwins, findEdges, halfEdgesOn, plainTwins } from "../shape/repair/edges.js";
import { MAX_PIECES, signedVolume, windOutwards } from "../shape/repair/nesting.js";
import { findPieces, type Piece, windAlike } from "../shape/repair/pieces.js";
import { Tally } from "../shape/repair/tally.js";
import { areaOf, boxAround, joined, keepFaces, reverseFace } from "../shape/repair/triangles.js";
import { thicken, withPlainEdges } from "../shape/thicken.js";

/** The points that vote: as many as this many point–triangle tests allow, within the two limits. */
const VOTE_TESTS = 2e6;
const FEWEST_VOTERS = 16;
const MOST_VOTERS = 256;
/** A closed piece is a solid, and the points in it are strays, if this many times as many lie in the open. */
const OUTVOTED = 3;
/** The vote of a point whose view of a sheet is blocked by another piece. */
const BLOCKED_VOTE = 1e-3;
/** Lines of sight go this many times the way to their target, so that rounding cannot end them short of it. */
const OVERSHOOT = 1.01;
const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;

/** An even choice among the points, which no lattice falls in step with. */
function chooseVoters(points: Vec3[], count: number): Vec3[] {
  if (points.length <= count) return points;
  return Array.from({ length: count }, (_, i) => points[Math.floor(((i * GOLDEN_RATIO) % 1) * points.length)]);
}

function meshOf({ positions, triangles }: TriangleMesh, pieces: Piece[]): TriangleMesh {
  const corners = pieces.flatMap(({ faces }) => Array.from(faces).flatMap((face) => vectorAt(triangles, face)));
  return { positions, triangles: Uint32Array.from(corners) };
}

/** The closed pieces that are single skins around grains: the innermost of an odd number around a point. */
function findSkins(mesh: TriangleMesh, closed: Piece[], voters: Vec3[]): Set<Piece> {
  const shells = closed
    .map((piece) => {
      const surface = meshOf(mesh, [piece]);
      return { piece, surface, box: boxAround(surface), volume: Math.abs(signedVolume(mesh, piece.faces)), votes: 0 };
    })
    .sort((a, b) => a.volume - b.volume);
  let inTheOpen = 0;
  for (const point of voters) {
    const around = shells.filter(
      ({ surface, box }) =>
        point.every((value, k) => box.min[k] < value && value < box.max[k]) &&
        Math.abs(solidAngle(surface.positions, surface.triangles, point)) > 2 * Math.PI,
    );
    if (around.length % 2 === 1) around[0].votes++;
    else inTheOpen++;
  }
  return new Set(shells.filter(({ votes }) => votes > 0 && OUTVOTED * votes >= inTheOpen).map(({ piece }) => piece));
}

/** Where more than two triangles meet, the two that run on most nearly straight are linked: the shell, not its baffle. */
function straightTwins(mesh: TriangleMesh): Int32Array {
  const edges = findEdges(mesh);
  const twins = plainTwins(edges);
  const point = (corner: number): Vec3 => vectorAt(mesh.positions, mesh.triangles[corner]);
  for (let edge = 0; edge < edges.uses.length; edge++) {
    if (edges.uses[edge] <= 2) continue;
    const halves = halfEdgesOn(edges, edge).sort((a, b) => a - b);
    const start = point(halves[0]);
    const axis = subtract(point(nextEdge(halves[0])), start);
    const wings = halves.map((half) => normalize(cross(axis, subtract(point(previousEdge(half)), start))));
    const pairs = halves.flatMap((a, i) => halves.slice(0, i).map((b, j) => ({ a, b, bend: dot(wings[i], wings[j]) })));
    for (const { a, b } of pairs.sort((one, other) => one.bend - other.bend)) {
      if (twins[a] === NONE && twins[b] === NONE) [twins[a], twins[b]] = [b, a];
    }
  }
  return twins;
}

/** The centres of `count` triangles, spread evenly over a piece's area. */
function targetsOn(mesh: TriangleMesh, piece: Piece, count: number): Vec3[] {
  const targets: Vec3[] = [];
  let area = 0;
  for (const face of piece.faces) {
    area += areaOf(mesh, face);
    const [a, b, c] = vectorAt(mesh.triangles, face).map((vertex) => vectorAt(mesh.positions, vertex));
    while ((targets.length + 0.5) * piece.area < area * count) targets.push(scale(add(a, add(b, c)), 1 / 3));
  }
  return targets;
}

/** Winds each sheet, in place, towards the side that the points see more of. The solids only block the view. */
function faceThePoints(sheets: TriangleMesh, solids: TriangleMesh, voters: Vec3[]): void {
  const pieces = findPieces(sheets, straightTwins(sheets));
  windAlike(sheets, pieces);
  if (voters.length === 0) return;
  const scenery = joined(sheets, solids);
  const tree = new TriangleTree(scenery.positions, scenery.triangles);
  const looks = votesAfforded(triangleCount(scenery) * pieces.length);
  for (const piece of pieces) {
    const own = new Set(piece.faces);
    let votes = 0;
    const eyes = chooseVoters(voters, looks);
    for (const [i, target] of targetsOn(sheets, piece, looks).entries()) {
      const eye = eyes[i % eyes.length];
      const hits = segmentHits(scenery, tree, eye, scale(subtract(target, eye), OVERSHOOT));
      const seen = hits.find(({ face }) => own.has(face));
      if (seen) votes += (seen.fromFront ? 1 : -1) * (seen === hits[0] ? 1 : BLOCKED_VOTE);
    }
    if (votes < 0) for (const face of piece.faces) reverseFace(sheets.triangles, face);
  }
}

function votesAfforded(triangles: number): number {
  return Math.max(FEWEST_VOTERS, Math.min(MOST_VOTERS, Math.floor(VOTE_TESTS / triangles)));
}

/**
 * A wall's surface as closed solids, wound outwards, with two triangles on every edge. Closed pieces without grains in
 * them stay as they are. Single skins around the grains, and open sheets, gain `thickness` on the side away from the
 * grains. `grainPoints` sample where the grains start: several for a region, whose very centre may lie in a shaft.
 */
export function wallSolid(surface: TriangleMesh, thickness: number, grainPoints: Vec3[]): TriangleMesh {
  const mesh = { positions: surface.positions, triangles: surface.triangles.slice() };
  const voters = chooseVoters(grainPoints, votesAfforded(triangleCount(mesh)));
  const pieces = findPieces(mesh, allTwins(mesh, findEdges(mesh)));
  const closed = pieces.filter(({ rim, oneSided }) => rim.length === 0 && !oneSided);
  windAlike(mesh, closed);
  const skins = findSkins(mesh, closed, voters);
  const bodies = closed.filter((piece) => !skins.has(piece));
  // Without the skins, what seemed a cavity in one is a solid, such as an agitator in a drum.
  if (bodies.length <= MAX_PIECES) windOutwards(mesh, bodies, new Tally());

  const isSolid = new Uint8Array(triangleCount(mesh));
  for (const { faces } of bodies) for (const face of faces) isSolid[face] = 1;
  const kept = keepFaces(mesh, (face) => isSolid[face] === 1);
  const solids = withPlainEdges(compactMesh(kept.positions, kept.triangles));
  const sheets = keepFaces(mesh, (face) => isSolid[face] === 0);
  if (triangleCount(sheets) === 0) return solids;
  faceThePoints(sheets, solids, voters);
  return joined(solids, thicken(sheets, thickness, straightTwins(sheets)));
}
