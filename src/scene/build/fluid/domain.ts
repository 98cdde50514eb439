import { InputError } from "../../../engine/errors.js";
import { adoptMesh, OTHER_WALLS } from "../../../fem/mesh/foreign.js";
import { BOX_SIDES } from "../../../fem/mesh/geometry/layout.js";
import { boxRoundPoints, type Domain, type GivenMesh, type Polygon } from "../../../fem/mesh/mesh.js";
import { readGmsh } from "../../../formats/gmsh/read.js";
import { checkedOutline, distinctCorners, type Outline, type Vec2 } from "../../../shape/outline/outline.js";
import { listed } from "../../faults.js";
import type { FluidEntry } from "../../schema/fluid/fluid.js";
import { inFile, readInputFile } from "../../shape-file.js";
import { LENGTH, unitInSI } from "../../units.js";
import type { Context } from "../context.js";

type DomainEntry = NonNullable<FluidEntry["domain"]>;

const PATH = ["fluid", "domain"];
/** Widths [m] beyond these leave the range of a double in the equations. */
const WIDTHS = { least: 1e-30, most: 1e30 };

function outlineAt(key: string, points: readonly Vec2[]): Outline {
  try {
    return checkedOutline(points.flat());
  } catch (error) {
    throw error instanceof InputError ? error.within({ key }) : error;
  }
}

function polygonOf({ points, sides, holes = {} }: NonNullable<DomainEntry["polygon"]>): Polygon {
  const outline = outlineAt("polygon.points", points);
  const kept = distinctCorners(points.flat());
  if (sides && sides.length !== kept.length) {
    const reason = `the polygon has ${kept.length} sides, and ${sides.length} are named.`;
    const remedy = "Name each side, the one back to the first point too. Several may have one name.";
    throw new InputError(reason, remedy, { key: "polygon.sides" });
  }
  const names = sides ?? kept.map(() => OTHER_WALLS);
  const isReversed = points[kept[0]].some((value, axis) => value !== outline.points[axis]);
  return {
    kind: "polygon",
    outline,
    sides: names.map((name, k) => (isReversed ? (names.at(-2 - k) ?? names[k]) : name)),
    obstacles: Object.entries(holes).map(([name, { disc, points = [] }]) => {
      const key = `polygon.holes.${name}`;
      return {
        name,
        hole: { key: `fluid.domain.${key}`, ...(disc ?? { outline: outlineAt(`${key}.points`, points) }) },
      };
    }),
  };
}

function meshOf({ unit }: DomainEntry, { inputFile, faults, choices }: Context): GivenMesh {
  const path = [...PATH, "file"];
  const file = inputFile(path);
  const foreign = readGmsh(readInputFile(file), file);
  const scale = unit ? unitInSI(unit, LENGTH) : 1;
  const { mesh, notes } = inFile(file, () => adoptMesh({ ...foreign, points: foreign.points.map((x) => x * scale) }));
  for (const note of notes) faults.warn(path, note);
  const unnamed = mesh.boundaries
    .map(({ name }) => name)
    .filter((name) => !foreign.groups.some((group) => group.name === name));
  if (unnamed.length > 0) {
    choices["fluid.domain.file"] = { value: listed(unnamed, "and"), why: "names for the edges in no physical group" };
  }
  return { kind: "mesh", mesh };
}

function domainOf(entry: DomainEntry, context: Context): Domain {
  const { box, annulus, polygon } = entry;
  if (box) return { kind: "box", min: [box.min[0], box.min[1]], max: [box.max[0], box.max[1]] };
  if (annulus)
    return { kind: "annulus", centre: annulus.centre, inner: annulus.inner_radius, outer: annulus.outer_radius };
  return polygon ? polygonOf(polygon) : meshOf(entry, context);
}

export function buildDomain(entry: DomainEntry, context: Context): Domain | undefined {
  return context.faults.attempt(PATH, () => {
    const domain = domainOf(entry, context);
    const [min, max] = boxRound(domain);
    const widths = [max[0] - min[0], max[1] - min[1]];
    const farthest = Math.max(...[...min, ...max].map(Math.abs));
    if (widths.every((width) => width > WIDTHS.least && width < WIDTHS.most && width > 1e-8 * farthest)) return domain;
    throw new InputError("the domain is too large, too thin or too far from the origin.", "Check its units.");
  });
}

/** The lowest and the highest corner. */
export function boxRound(domain: Domain): [Vec2, Vec2] {
  if (domain.kind === "box") return [domain.min, domain.max];
  if (domain.kind === "annulus") {
    const { centre, outer } = domain;
    return [-outer, outer].map((reach): Vec2 => [centre[0] + reach, centre[1] + reach]) as [Vec2, Vec2];
  }
  return boxRoundPoints(domain.kind === "polygon" ? domain.outline.points : domain.mesh.nodes);
}

export function boundaryNames(domain: Domain): string[] {
  if (domain.kind === "box") return [...BOX_SIDES];
  if (domain.kind === "annulus") return domain.inner > 0 ? ["inner", "outer"] : ["outer"];
  if (domain.kind === "mesh") return domain.mesh.boundaries.map(({ name }) => name);
  return [...new Set([...domain.sides, ...domain.obstacles.map(({ name }) => name)])];
}

/** Of a boundary that is one of the domain's circles. */
export function centreOfBoundary(domain: Domain, name: string): Vec2 | undefined {
  if (domain.kind === "annulus") return domain.centre;
  if (domain.kind !== "polygon" || domain.sides.includes(name)) return undefined;
  const hole = domain.obstacles.find((each) => each.name === name)?.hole;
  return hole && "centre" in hole ? hole.centre : undefined;
}
