import { InputError } from "../../engine/errors.js";
import { compactMesh } from "../geometry/transform.js";
import { type TriangleMesh, triangleCount } from "../mesh.js";
import { type Linked, MAX_ROUNDS, needTriangles, welded, windAndLink, windSheets } from "./clean.js";
import { findEdges, plainTwins } from "./edges.js";
import { dropPieces, dropRepeats } from "./faces.js";
import { findFins } from "./fins.js";
import { CLOSE_IT, HoleFiller, type Patch } from "./holes.js";
import { MAX_PIECES, signedVolume, windOutwards } from "./nesting.js";
import { findPieces, type Piece } from "./pieces.js";
import { partPinches } from "./pinches.js";
import { mendSlivers } from "./slivers.js";
import { shareInWords, Tally } from "./tally.js";
import { extended } from "./triangles.js";

/** Shares of a piece's closed surface: beyond them, a patch would be a guess at the shape and no longer a repair. */
const LARGEST_HOLE = 0.1;
const ALL_HOLES = 0.25;
/** The patch of a flat sheet is half of the closed surface. */
const SHEET = 0.45;
/** Pieces with no inside are dropped if together they are under this share of the surface. */
const SCRAPS = 0.1;
/** A piece is flat if its volume is under this share of its area to the power 3/2. A ball has 0.094. */
const FLAT = 1e-7;

/** A closed piece with under this share of the volume is a speck, which would only use up vertices. */
const SPECK = 1e-10;

const MEND_IT = "Mend it in a mesh editor such as MeshLab or Blender.";

export interface RepairedMesh {
  /** Closed and wound outwards, with two triangles on every edge, one fan at every vertex and no triangle flat. */
  mesh: TriangleMesh;
  /** One sentence for each kind of change. Empty if the mesh was sound. */
  repairs: string[];
  /** About pieces and cavities. */
  remarks: string[];
}

const totalArea = (parts: { area: number }[]): number => parts.reduce((sum, { area }) => sum + area, 0);

/** Why these holes may not be filled, if they are too large. */
function tooOpen(piece: Piece, patches: Patch[]): string | undefined {
  const closedArea = piece.area + totalArea(patches);
  const largest = patches.reduce((a, b) => (b.area > a.area ? b : a));
  const share = totalArea(patches) / closedArea;
  if (largest.area > SHEET * closedArea) {
    return `the surface is an open sheet, with ${piece.rim.length} open edges and no inside.`;
  }
  if (largest.area > LARGEST_HOLE * closedArea) {
    const hole = `a hole of ${largest.rimEdges} edges takes up ${shareInWords(largest.area / closedArea)} of it`;
    return `the surface is open: ${hole}, and only holes up to ${shareInWords(LARGEST_HOLE)} are filled.`;
  }
  if (share <= ALL_HOLES) return undefined;
  const holes = `${patches.length} holes take up ${shareInWords(share)} of it`;
  return `the surface is open: ${holes}, and only ${shareInWords(ALL_HOLES)} in all is filled.`;
}

/** A piece that has no inside. */
interface Scrap extends Piece {
  reason: string;
  remedy: string;
}

/** Refuses the mesh for the defect of the largest scrap, unless all of them are too small to matter. */
function dropScraps(mesh: TriangleMesh, pieces: Piece[], scraps: Scrap[], tally: Tally): TriangleMesh {
  if (scraps.length > 0 && totalArea(scraps) >= SCRAPS * totalArea(pieces)) {
    const { reason, remedy } = scraps.reduce((a, b) => (b.area > a.area ? b : a));
    throw new InputError(pieces.length > 1 ? `in one of ${pieces.length} pieces, ${reason}` : reason, remedy);
  }
  tally.scraps += scraps.length;
  tally.scrapShare += totalArea(scraps) / totalArea(pieces);
  return dropPieces(mesh, scraps);
}

/** Undefined if no piece is open. */
function closeHoles(mesh: TriangleMesh, pieces: Piece[], tally: Tally): TriangleMesh | undefined {
  const open = pieces.filter(({ rim }) => rim.length > 0);
  if (open.length === 0) return undefined;
  const filler = new HoleFiller(mesh, open);
  const scraps: Scrap[] = [];
  const accepted: Patch[] = [];
  for (const piece of open) {
    const patches = filler.patches(piece);
    const reason = tooOpen(piece, patches);
    if (!reason) for (const patch of patches) accepted.push(patch);
    else scraps.push({ ...piece, reason, remedy: CLOSE_IT });
  }
  tally.holes += accepted.length;
  tally.patchedShare += totalArea(accepted) / (totalArea(accepted) + totalArea(pieces));
  return extended(
    dropScraps(mesh, pieces, scraps, tally),
    [],
    accepted.flatMap(({ corners }) => corners),
  );
}

/** Undefined if every piece passes. */
function dropWhere(
  mesh: TriangleMesh,
  pieces: Piece[],
  fails: (piece: Piece, index: number) => boolean,
  reason: string,
  tally: Tally,
) {
  const scraps = pieces.filter(fails).map((piece) => ({ ...piece, reason, remedy: MEND_IT }));
  return scraps.length > 0 ? dropScraps(mesh, pieces, scraps, tally) : undefined;
}

function dropFlatPieces(mesh: TriangleMesh, pieces: Piece[], tally: Tally): TriangleMesh | undefined {
  const volumes = pieces.map(({ faces }) => Math.abs(signedVolume(mesh, faces)));
  const speck = SPECK * volumes.reduce((sum, volume) => sum + volume);
  const isFlat = ({ area }: Piece, i: number) => volumes[i] <= Math.max(speck, FLAT * area * Math.sqrt(area));
  return dropWhere(mesh, pieces, isFlat, "the surface is flat, and encloses no volume.", tally);
}

/** The mesh with the first kind of defect that it has mended, or undefined if it has none. */
function mendNext(mesh: TriangleMesh, { twins, pieces }: Linked, tally: Tally): TriangleMesh | undefined {
  const isTwisted = (piece: Piece) => piece.oneSided || piece.contrary.length > 0;
  return (
    dropWhere(mesh, pieces, isTwisted, "the surface is one-sided, like a Möbius strip, and has no inside.", tally) ??
    mendSlivers(mesh, twins, tally) ??
    closeHoles(mesh, pieces, tally) ??
    dropFlatPieces(mesh, pieces, tally)
  );
}

function finish(mesh: TriangleMesh, { edges, twins, pieces }: Linked, tally: Tally): RepairedMesh {
  if (pieces.length > MAX_PIECES) {
    const reason = `the mesh has ${pieces.length} separate pieces, and the limit is ${MAX_PIECES}.`;
    throw new InputError(reason, "Save each grain in a file of its own.");
  }
  const crowdedEdges = edges.uses.reduce((sum, uses) => sum + (uses > 2 ? 1 : 0), 0);
  const parted = partPinches(mesh, twins, crowdedEdges, tally);
  const grew = triangleCount(parted) > triangleCount(mesh);
  windOutwards(parted, grew ? findPieces(parted, plainTwins(findEdges(parted))) : pieces, tally);
  return { mesh: compactMesh(parted.positions, parted.triangles), repairs: tally.repairs(), remarks: tally.remarks() };
}

/** Makes a solid of what a scanner left, or names why it has no inside. A sound mesh comes back with the same numbers. */
export function repairMesh(input: TriangleMesh): RepairedMesh {
  const tally = new Tally();
  let mesh = welded(input, tally);
  for (let round = 0; round < 2 * MAX_ROUNDS; round++) {
    mesh = dropRepeats(mesh, tally);
    needTriangles(mesh);
    const edges = windSheets(mesh, tally);
    const fins = findFins(mesh, edges);
    if (fins.length > 0) {
      for (const { faces } of fins) tally.fins += faces.length;
      mesh = dropPieces(mesh, fins);
      continue;
    }
    const linked = windAndLink(mesh, edges, tally);
    const mended = mendNext(mesh, linked, tally);
    if (!mended) return finish(mesh, linked, tally);
    mesh = mended;
  }
  throw new InputError("the surface is too tangled to close: every repair leaves a new defect.", MEND_IT);
}
