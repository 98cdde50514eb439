// The air beyond a free surface, as the quadrature of cut cells sees it.
import type { Quad } from "../../fem/cut/quad.js";
import { clippedSide, type Solid, type Stretch } from "../../fem/cut/solids.js";
import { heightOf, type Profile, pieceAt } from "./profile.js";

/** Of a sheet's length: it is moved this far into the liquid, so that it lies along no side of a cell. */
const NUDGE = 0.786e-10;
/** A piece that has less than this share of itself in a cell only touches it. */
const TOUCHING = 1e-9;

function distanceFrom(profile: Profile, x: number, y: number): number {
  const { xs, ys } = profile;
  const squaredTo = (piece: number): number => {
    const [toX, toY] = [x - xs[piece], y - ys[piece]];
    const [dx, dy] = [xs[piece + 1] - xs[piece], ys[piece + 1] - ys[piece]];
    const share = Math.min(Math.max((toX * dx + toY * dy) / (dx * dx + dy * dy), 0), 1);
    return (toX - share * dx) ** 2 + (toY - share * dy) ** 2;
  };
  const under = pieceAt(profile, x);
  let least = squaredTo(under);
  for (let piece = under + 1; piece < xs.length - 1 && (xs[piece] - x) ** 2 < least; piece++)
    least = Math.min(least, squaredTo(piece));
  for (let piece = under - 1; piece >= 0 && (xs[piece + 1] - x) ** 2 < least; piece--)
    least = Math.min(least, squaredTo(piece));
  return Math.sqrt(least);
}

/** All that lies straight above each sheet, or beneath it. */
export class Air implements Solid {
  private readonly sheets: Profile[];
  private readonly nudge: number;

  constructor(sheets: readonly Profile[]) {
    const [{ xs }] = sheets;
    this.nudge = NUDGE * (xs[xs.length - 1] - xs[0]);
    this.sheets = sheets.map((sheet) => ({ ...sheet, ys: sheet.ys.map((y) => y - sheet.side * this.nudge) }));
  }

  /** The columns at a sheet's very ends belong to it. */
  holds(x: number, y: number): boolean {
    const { nudge } = this;
    return this.sheets.some(
      (sheet) =>
        x > sheet.xs[0] - nudge &&
        x < sheet.xs[sheet.xs.length - 1] + nudge &&
        sheet.side * (y - heightOf(sheet, x)) > 0,
    );
  }

  distance(x: number, y: number): number {
    const least = this.sheets.reduce((nearest, sheet) => Math.min(nearest, distanceFrom(sheet, x, y)), Infinity);
    return this.holds(x, y) ? -least : least;
  }

  /** Only from t = 0 to 1, which is all that a cell asks for. */
  crossings(x: number, y: number, dx: number, dy: number): number[] {
    const stops = [0, 1];
    for (const sheet of this.sheets) {
      const { xs, ys } = sheet;
      const last = pieceAt(sheet, Math.max(x, x + dx) + this.nudge);
      for (let piece = pieceAt(sheet, Math.min(x, x + dx) - this.nudge); piece <= last; piece++) {
        const slope = (ys[piece + 1] - ys[piece]) / (xs[piece + 1] - xs[piece]);
        const t = (ys[piece] + slope * (x - xs[piece]) - y) / (dy - slope * dx);
        if (t > 0 && t < 1) stops.push(t);
      }
    }
    stops.sort((a, b) => a - b);
    const pairs: number[] = [];
    for (let at = 1; at < stops.length; at++) {
      const middle = (stops[at - 1] + stops[at]) / 2;
      if (!this.holds(x + middle * dx, y + middle * dy)) continue;
      if (pairs.at(-1) === stops[at - 1]) pairs[pairs.length - 1] = stops[at];
      else pairs.push(stops[at - 1], stops[at]);
    }
    return pairs;
  }

  rimWithin(quad: Quad): Stretch[] {
    const stretches: Stretch[] = [];
    for (const sheet of this.sheets) {
      const { xs, ys, side } = sheet;
      const last = pieceAt(sheet, quad.x + quad.reach);
      for (let piece = pieceAt(sheet, quad.x - quad.reach); piece <= last; piece++) {
        const [from, to] = side > 0 ? [piece + 1, piece] : [piece, piece + 1];
        const stretch = clippedSide(quad, xs[from], ys[from], xs[to], ys[to], TOUCHING);
        if (stretch) stretches.push(stretch);
      }
    }
    return stretches;
  }
}
