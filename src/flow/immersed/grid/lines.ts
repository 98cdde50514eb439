// The lines of a graded mesh in a box. They all belong to one even lattice, so a body moves through cells that stay.
import type { Vec2 } from "../../../shape/outline/outline.js";

/** The spacing gained with each unit of distance from a fine stretch. */
const GROWTH = 0.6;
/** A cell may be this much longer than is asked, since halving leaves the others shorter. */
const SLACK = 1.4;

export interface Demand {
  from: number;
  to: number;
  spacing: number;
}

export interface Axis {
  ends: Vec2;
  /** Of the lattice. */
  cells: number;
  isPeriodic: boolean;
  largest: number;
  demands: Demand[];
}

/** Stretches of the lattice are halved until they are short enough. Even demands give even lines. */
export function gradedLines({ ends: [low, high], cells, isPeriodic, largest, demands }: Axis): number[] {
  const width = high - low;
  const placeOf = (line: number): number => (line === cells ? high : low + (width * line) / cells);
  const spacingIn = (start: number, end: number): number =>
    demands.reduce(
      (least, { from, to, spacing }) => {
        const apart = (start + end - from - to) / 2;
        const nearest = isPeriodic ? apart - width * Math.round(apart / width) : apart;
        const distance = Math.abs(nearest) - (end - start + to - from) / 2;
        return Math.min(least, spacing + GROWTH * Math.max(distance, 0));
      },
      Math.min(largest, width / 4),
    );
  const lines = [low];
  const split = (first: number, last: number): void => {
    const [start, end] = [placeOf(first), placeOf(last)];
    if (last - first === 1 || end - start <= SLACK * spacingIn(start, end)) {
      lines.push(end);
      return;
    }
    const middle = (first + last < cells ? Math.floor : Math.ceil)((first + last) / 2);
    split(first, middle);
    split(middle, last);
  };
  split(0, cells);
  return lines;
}
