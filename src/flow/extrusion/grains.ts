// Grains under a cut surface: the film that stays over them, and how far they are from it.
import { InputError, RunError } from "../../engine/errors.js";
import { placedOf } from "../cut/surroundings.js";
import { placeInWords } from "../formulas.js";
import type { Columns, FixedBody } from "../setup.js";
import type { Air } from "./air.js";
import { heightOf, type Profile, pieceAt, spans } from "./profile.js";

/** Of a grain's size, where `refine` is 1: no marker over it comes nearer along y. */
const THINNEST_FILM = 0.02;

export const FILM_WARNING =
  "A grain would have broken the surface, so liquid was added to keep a film over it. Its surface_gap is then the mesh's, and " +
  "not the flow's. Compare with a greater fluid.refine.";

/** Lifts the heights over any grain that would break through. The ends stay. Returns whether it lifted any. */
export function keepFilms(sheet: Profile, bodies: readonly FixedBody[], refine: number): boolean {
  const { xs, ys, side } = sheet;
  let isLifted = false;
  for (const body of bodies) {
    const { solid, centre, radius } = placedOf(body);
    const film = (THINNEST_FILM * body.size) / refine;
    const last = pieceAt(sheet, centre[0] + radius);
    for (let marker = Math.max(pieceAt(sheet, centre[0] - radius), 1); marker <= last; marker++) {
      const top = solid.crossings(xs[marker], ys[marker], 0, side).at(-1);
      if (top === undefined || top + film <= 0) continue;
      ys[marker] += side * (top + film);
      isLifted = true;
    }
  }
  return isLifted;
}

/** From its rim to the surface [m]. */
function gapOf({ outline, position, size }: FixedBody, air: Air): number {
  if (!outline) return air.distance(...position) - size / 2;
  let least = Number.POSITIVE_INFINITY;
  for (let at = 0; at < outline.points.length; at += 2)
    least = Math.min(least, air.distance(outline.points[at], outline.points[at + 1]));
  return least;
}

/** For grains that are new to the mesh, at the start or later. */
export function refuseDryGrains(bodies: readonly FixedBody[], air: Air, isStart: boolean): void {
  const dry = bodies.find((body) => gapOf(body, air) <= 0);
  if (!dry) return;
  const reason = `reaches into the air at ${placeInWords(dry.position)}, and on cut cells grains stay under the surface.`;
  const remedy = "Start it within the liquid, or use `coupling: fitted`, where grains may float.";
  throw isStart
    ? new InputError(`this grain ${reason}`, remedy, { key: dry.key })
    : new RunError(`${dry.key} ${reason}`, remedy);
}

/** Choi's (6.65): how far its top lies beyond the nearest of these sheets. In the die the lip's height stands for it. */
function separationOf({ outline, position: [x, y], size }: FixedBody, sheets: readonly Profile[]): number {
  const heights = outline ? outline.points.filter((_, at) => at % 2 === 1) : [y - size / 2, y + size / 2];
  const beyond = sheets.flatMap((sheet) => Array.from(heights, (own) => sheet.side * (own - heightOf(sheet, x))));
  return sheets.length > 0 ? Math.max(...beyond) : Number.NaN;
}

/** `undisturbed` is the surface of a die without the grains. */
export function separations(bodies: readonly FixedBody[], air: Air, undisturbed?: readonly Profile[]): Columns {
  const columns: Columns = new Map([["surface_gap", Float64Array.from(bodies, (body) => gapOf(body, air))]]);
  if (!undisturbed) return columns;
  return columns.set(
    "separation",
    Float64Array.from(bodies, (body) => separationOf(body, undisturbed)),
  );
}

export const isUnder = (sheets: readonly Profile[], { position }: FixedBody): boolean =>
  sheets.some((sheet) => spans(sheet, position[0]));
