// The program's choice of a mesh for grains to cut. Every spacing is a share of a grain's girth or the domain's width.

import type { Images } from "../../fem/cut/images.js";
import { Quad } from "../../fem/cut/quad.js";
import { deformGrid } from "../../fem/mesh/deform.js";
import { generateMesh } from "../../fem/mesh/generate.js";
import { distanceTo, FULL_TURN, norm } from "../../fem/mesh/geometry/curve.js";
import type { Mesh, Sizes } from "../../fem/mesh/mesh.js";
import { type Quadtree, refineQuadrilaterals } from "../../fem/mesh/quadtree.js";
import { rectilinearMesh } from "../../fem/mesh/rectilinear.js";
import { annulusMesh, boxMesh } from "../../fem/mesh/structured.js";
import type { SolverKind } from "../../sparse/index.js";
import { CROWD, refuseIfTooFine, sizesFor } from "../meshing.js";
import { isElastic } from "../polymer/setup.js";
import { reynolds, type Scales } from "../scales.js";
import type { FlowSetup } from "../setup.js";
import type { Airspace } from "./airspace.js";
import { girthOf, perimeterOf, type Surroundings } from "./surroundings.js";

interface Grade {
  /** Cells across a grain's girth: in a viscous fluid, and in one with a memory. */
  across: readonly [viscous: number, elastic: number];
  /** The spacing gained with each unit of distance from a rim. */
  growth: readonly [viscous: number, elastic: number];
  /** In a gap, the spacing falls to no less than this share of that at the rim. */
  leastInGaps: number;
}

const GRADES: Record<"fixed" | "bed" | "moving" | "crowd", Grade> = {
  fixed: { across: [32, 96], growth: [0.15, 0.06], leastInGaps: 1 / 4 },
  bed: { across: [12, 20], growth: [0.4, 0.3], leastInGaps: 1 / 4 },
  moving: { across: [10, 14], growth: [0.6, 0.5], leastInGaps: 1 / 4 },
  crowd: { across: [5, 6], growth: [0.8, 0.8], leastInGaps: 1 },
};
const ACROSS_GAPS = 3;
/** For each root of a grain's Reynolds number, and at most: cells across it, over the usual number. */
const BY_LAYER = { perRoot: 0.1, most: 3 };
/** Cells halve in steps, so one is split once it is this much too wide. */
const SLACK = 1.3;
/** A deformed grid starts this much coarser than a rim needs, and its springs there are so much stiffer. */
const DEFORMED = { coarser: 1.5, weight: 3, cells: 4 };
const LEAST_AROUND = 48;

/** What else asks for fine cells, such as an interface. */
export interface Finer {
  /** The least that it asks for [m]. */
  spacing: number;
  /** For a cell that reaches so far from this point. */
  spacingAt(x: number, y: number, reach: number): number;
}

/** What a mesh is made for. No point of a body's rim may stray further than its margin while the mesh lasts. */
export interface Request {
  setup: FlowSetup;
  scales: Scales;
  surroundings: Surroundings;
  images: Images;
  margins: readonly number[];
  solver: SolverKind;
  airspace?: Airspace;
  finer?: Finer;
}

function gradeOf({ bodies, grainsMove }: FlowSetup): Grade {
  if (bodies.length > CROWD) return grainsMove ? GRADES.crowd : GRADES.bed;
  return grainsMove ? GRADES.moving : GRADES.fixed;
}

/** At each body's rim [m]. */
export function rimSpacings(setup: FlowSetup, { speed }: Scales): number[] {
  const across = gradeOf(setup).across[Number(isElastic(setup.polymer))];
  return setup.bodies.map((body) => {
    const layer = Math.min(Math.max(BY_LAYER.perRoot * Math.sqrt(reynolds(setup, speed, body.size)), 1), BY_LAYER.most);
    return (setup.spacing ?? girthOf(body) / (across * layer)) / setup.refine;
  });
}

/** With cells of about this width. In an annulus they have it at the middle radius. */
function baseMesh({ domain, periodic, surface }: FlowSetup, spacing: number): Mesh {
  const countIn = (length: number, least: number): number => Math.max(Math.ceil(length / spacing - 1e-6), least);
  if (domain.kind === "box") {
    const [columns, rows] = [0, 1].map((axis) => countIn(domain.max[axis] - domain.min[axis], 3));
    return boxMesh(domain, [columns, rows], "quadrilaterals", [Boolean(periodic?.[0]), Boolean(periodic?.[1])]);
  }
  if (domain.kind === "annulus" && domain.inner > domain.outer / 10) {
    const around = countIn(Math.PI * (domain.inner + domain.outer), LEAST_AROUND);
    const across = Math.max(Math.round((around * Math.log(domain.outer / domain.inner)) / FULL_TURN), 2);
    return annulusMesh(domain, [across, around], "quadrilaterals");
  }
  const grid = surface && domain.kind === "polygon" ? rectilinearMesh(domain, spacing) : undefined;
  return (
    grid ?? generateMesh({ domain, sizes: { largest: spacing, aroundHoles: LEAST_AROUND }, kind: "quadrilaterals" })
  );
}

/** What the flow as a whole asks for at a point, before `refine`: at the walls, in wakes and at junctions. */
function flowSpacing({ largest, atBoundaries = {}, patches = [] }: Sizes, growth: number, surroundings: Surroundings) {
  const atWalls = Math.min(largest, ...Object.values(atBoundaries));
  return (x: number, y: number, reach: number): number => {
    let spacing = largest;
    if (atWalls < largest)
      spacing = Math.min(spacing, atWalls + growth * Math.max(surroundings.wallDistance(x, y) - reach, 0));
    for (const { from, to, radius, spacing: own } of patches) {
      const isSpot = from[0] === to[0] && from[1] === to[1];
      const distance = isSpot
        ? norm(x - from[0], y - from[1])
        : distanceTo({ from, to, part: 0, arc: undefined }, x, y);
      spacing = Math.min(spacing, own + growth * Math.max(distance - radius - reach, 0));
    }
    return spacing;
  };
}

function refinedMesh({ setup, scales, surroundings, images, margins, solver, airspace, finer }: Request): Quadtree {
  const { refine, bodies } = setup;
  const grade = gradeOf(setup);
  const ownGrowth = grade.growth[Number(isElastic(setup.polymer))];
  const growth = ownGrowth / refine;
  const spacings = rimSpacings(setup, scales);
  const wished = sizesFor({ ...setup, spacing: undefined }, scales);
  // Where an interface bounds the accuracy, the flow as a whole gains nothing by cells as fine as its own.
  const leastOfFlow = 2 * refine * (finer?.spacing ?? 0);
  const sizes = { ...wished, largest: Math.max(wished.largest, leastOfFlow) };
  const ofFlow = flowSpacing(sizes, Math.max(ownGrowth, 0.3), surroundings);
  const finest = spacings.reduce(
    (least, own) => Math.min(least, own),
    Math.min(sizes.largest / refine, finer?.spacing ?? Infinity),
  );
  const usual = airspace?.spacing ?? finest * 2 ** Math.floor(Math.log2((SLACK * sizes.largest) / (refine * finest)));
  const bands = bodies.reduce(
    (sum, body, at) => sum + (perimeterOf(body) * (2 * margins[at] + (2 * spacings[at]) / growth)) / spacings[at] ** 2,
    0,
  );
  refuseIfTooFine(scales.area + bands * usual ** 2, { largest: usual * refine }, setup, solver);

  const widestMargin = margins.reduce((most, margin) => Math.max(most, margin), 0);
  const isFilled = setup.cut?.method === "fictitious-domain";
  const quad = new Quad();
  return refineQuadrilaterals(baseMesh(setup, usual), (nodes, cells, first) => {
    const { x, y, reach, width } = quad.set(nodes, cells, first);
    if (width <= SLACK * Math.min(finest * grade.leastInGaps, airspace?.finest ?? finest)) return false;
    const toAir = airspace?.air.distance(x, y) ?? Number.POSITIVE_INFINITY;
    if (airspace && toAir < -reach - airspace.margin) return false;
    let spacing = finer?.spacingAt(x, y, reach) ?? Number.POSITIVE_INFINITY;
    let [nearest, second, atRim, isBuried] = [
      Math.min(surroundings.wallDistance(x, y), toAir),
      Number.POSITIVE_INFINITY,
      0,
      false,
    ];
    images.near(x, y, reach + widestMargin + Math.max(width / growth, ACROSS_GAPS * width), ({ body }, distance) => {
      const beyond = Math.abs(distance) - margins[body] - reach;
      if (distance < 0 && beyond > 0 && !isFilled) isBuried = true;
      spacing = Math.min(spacing, spacings[body] + growth * Math.max(beyond, 0));
      atRim = Math.min(atRim || spacings[body], spacings[body]);
      [nearest, second] = [Math.min(nearest, distance), Math.min(second, Math.max(nearest, distance))];
    });
    const inGap = Math.max((nearest + second) / (ACROSS_GAPS * refine), grade.leastInGaps * atRim);
    return (
      !isBuried &&
      width >
        SLACK *
          Math.min(
            spacing,
            inGap,
            airspace?.spacingAt(x, y, reach) ?? Math.max(ofFlow(x, y, reach), leastOfFlow) / refine,
          )
    );
  });
}

export function cutMesh(request: Request): Quadtree {
  const { setup, scales, images, margins, solver } = request;
  if (setup.cut?.mesh === "refined") return refinedMesh(request);
  const isDeformed = setup.cut?.mesh === "deformed";
  const far =
    request.airspace?.spacing ??
    Math.min(sizesFor(setup, scales).largest / setup.refine, request.finer?.spacing ?? Infinity);
  const coarser = isDeformed && setup.spacing === undefined ? DEFORMED.coarser : 1;
  const spacing = rimSpacings(setup, scales).reduce((least, own) => Math.min(least, coarser * own), far);
  refuseIfTooFine(scales.area, { largest: spacing * setup.refine }, setup, solver);
  const base = baseMesh(setup, spacing);
  const widest = margins.reduce((most, margin) => Math.max(most, margin), 0) + DEFORMED.cells * spacing;
  const weightAt = (x: number, y: number): number => {
    let nearness = 0;
    images.near(x, y, 2 * widest, (_, distance) => {
      nearness = Math.max(nearness, Math.max(1 - (distance / (2 * widest)) ** 2, 0) ** 4);
    });
    return 1 + (DEFORMED.weight - 1) * nearness;
  };
  return refineQuadrilaterals(isDeformed ? deformGrid(base, weightAt) : base, () => false);
}
