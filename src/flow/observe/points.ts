// Probes and line samples.
import { InputError } from "../../engine/errors.js";
import { Locator } from "../../fem/mesh/locate.js";
import { inArea } from "../../fem/quadrature.js";
import { type Shapes, shapesAt } from "../../fem/sampler.js";
import type { Vec2 } from "../../shape/outline/outline.js";
import type { Fluid } from "../fluid.js";
import { placeInWords } from "../formulas.js";
import type { Columns, SampleLine } from "../setup.js";
import { polymerQuantities, type Reader } from "./reader.js";

interface Spot {
  at: Vec2;
  /** Absent outside the fluid. */
  within?: { element: number; shapes: Shapes };
}

const QUANTITIES = ["vx", "vy", "pressure", "vorticity"];

const namesFor = ({ fluid }: Reader): string[] => [
  ...QUANTITIES,
  ...polymerQuantities(fluid.setup).map(({ name }) => name),
];

/** In the order of those names. */
function read(reader: Reader, { at, within }: Spot): number[] {
  if (!within) return namesFor(reader).map(() => Number.NaN);
  reader.moveTo(within.element, within.shapes);
  const pressure = reader.solvedPressure() + reader.restingPressure() + reader.dropFrom(at);
  const added = polymerQuantities(reader.fluid.setup).map((quantity) => quantity.read(reader));
  return [...reader.velocity(), pressure, reader.vorticity(), ...added];
}

function placesOn({ from, to, points }: SampleLine): Vec2[] {
  return Array.from({ length: points }, (_, point) => {
    const share = point / Math.max(points - 1, 1);
    return [(1 - share) * from[0] + share * to[0], (1 - share) * from[1] + share * to[1]];
  });
}

export class Points {
  private readonly probes: { name: string; spot: Spot }[];
  private readonly lines: { name: string; spots: Spot[] }[];

  constructor({ setup, mesh, isMoving, cutting }: Fluid) {
    let locator: Locator | undefined;
    const spotAt = (at: Vec2): Spot => {
      locator ??= new Locator(mesh);
      const found = cutting?.isInBody(at) ? undefined : locator.find(...at);
      return {
        at,
        within: found && { element: found.element, shapes: shapesAt(mesh.kind, inArea(found.xi, found.eta, 0)) },
      };
    };
    const remedy = "Move it into the domain, and out of any body.";
    this.probes = setup.probes.map(({ key, name, at }) => {
      const spot = spotAt(at);
      if (!spot.within && !isMoving) throw new InputError(`there is no fluid at ${placeInWords(at)}.`, remedy, { key });
      return { name, spot };
    });
    this.lines = setup.lines.map((line) => {
      const spots = placesOn(line).map(spotAt);
      if (!isMoving && !spots.some(({ within }) => within))
        throw new InputError("no point of the line is in the fluid.", remedy, { key: line.key });
      return { name: line.name, spots };
    });
  }

  addProbes(row: Map<string, number>, reader: Reader): void {
    for (const { name, spot } of this.probes) {
      const reading = read(reader, spot);
      for (const [index, quantity] of namesFor(reader).entries())
        if (quantity !== "vorticity") row.set(`${name}_${quantity}`, reading[index]);
    }
  }

  samples(reader: Reader): { name: string; columns: Columns }[] {
    return this.lines.map(({ name, spots }) => {
      const [x, y] = spots[0].at;
      const readings = spots.map((spot) => read(reader, spot));
      const columns: Columns = new Map([
        ["distance", Float64Array.from(spots, ({ at }) => Math.hypot(at[0] - x, at[1] - y))],
        ["x", Float64Array.from(spots, ({ at }) => at[0])],
        ["y", Float64Array.from(spots, ({ at }) => at[1])],
      ]);
      for (const [index, quantity] of namesFor(reader).entries())
        columns.set(
          quantity,
          Float64Array.from(readings, (reading) => reading[index]),
        );
      return { name, columns };
    });
  }
}
