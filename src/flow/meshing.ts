// The program's choice of mesh. Every spacing is a length of the scene times a function of a Reynolds number.
import { machineMemory } from "../compute/threads.js";
import { InputError } from "../engine/errors.js";
import { grouped, rounded } from "../engine/words.js";
import { estimateElements, generateMesh, meshLayout } from "../fem/mesh/generate.js";
import type { Layout } from "../fem/mesh/geometry/layout.js";
import { elementCount, type Hole, type Mesh, type MeshRequest, type Patch, type Sizes } from "../fem/mesh/mesh.js";
import { canHold, estimateMemory, type SolverKind } from "../sparse/index.js";
import { isElastic, type PolymerSetup } from "./polymer/setup.js";
import { discLike, reynolds, rimsOf, type Scales } from "./scales.js";
import type { FixedBody, FlowSetup } from "./setup.js";

/** Elements across the domain's width, in slow flow: where bodies grade the mesh, and where none do. And at most. */
const ACROSS = { graded: 6, even: 16, most: 28 };
/** Edges round a body: in a crowd, on its own, and at most. */
const AROUND = { crowded: 24, alone: 64, most: 192 };
/** A polymer's stress is linear in each element, and has thin layers round fixed bodies. */
const ELASTIC = { across: 12, around: 256, growth: 0.06 };
export const CROWD = 8;
/** A long domain is meshed more coarsely, so as to have about this many squares of the spacing. */
const MOST_SQUARES = 10_000;
/** Beyond this Reynolds number on its diameter, a body has a wake that needs a mesh of its own. */
const WAKE_REYNOLDS = 30;
const UNKNOWNS_IN_ELEMENT = { triangles: 4.6, quadrilaterals: 9.2 };
/** In a square of the spacing. */
const TRIANGLES_IN_SQUARE = 2.3;
/** The mesh, the fields, the matrix and Newton's vectors. */
const BYTES_FOR_UNKNOWN = 900;
/** Over what the flow takes: the passes that are remembered, and the factors of each mode. */
const POLYMER_MEMORY = { passes: 0.3, mode: 0.4 };

const clamp = (value: number, least: number, most: number): number => Math.min(Math.max(value, least), most);

export const holeOf = ({ key, outline, position, size }: FixedBody): Hole =>
  outline ? { key, outline } : { key, centre: position, radius: size / 2 };

function wakeOf(hole: Hole, setup: FlowSetup, { speed, heading }: Scales): Patch[] {
  const { centre, diameter } = discLike(hole);
  const number = reynolds(setup, speed, diameter);
  if (number < WAKE_REYNOLDS) return [];
  const [x, y] = heading ?? [0, 0];
  const spacing = diameter / clamp(0.5 * Math.sqrt(number), 4, 12);
  const reach = (diameters: number): [number, number] => [
    centre[0] + diameters * diameter * x,
    centre[1] + diameters * diameter * y,
  ];
  return [
    // The boundary layers leave the body here, and roll up.
    { from: centre, to: reach(0.75), radius: 0.85 * diameter, spacing: 0.45 * spacing },
    { from: centre, to: reach(3), radius: diameter, spacing },
    { from: centre, to: reach(10), radius: 1.5 * diameter, spacing: 2 * spacing },
  ];
}

/** Where two boundaries of different kinds meet, the stress is singular. */
function junctionsOf(setup: FlowSetup, spacing: number): Patch[] {
  // Sides that repeat are no walls.
  if (setup.periodic) return [];
  const rims = [...rimsOf(setup.domain)];
  const isMoving = (name: string): boolean => setup.boundaries[name]?.kind === "velocity";
  const endsOf = (pieces: (typeof rims)[number][1]): (readonly [number, number])[] => pieces.flat();
  return rims.flatMap(([name, pieces]) => {
    const boundary = setup.boundaries[name];
    if (boundary?.kind !== "velocity") return [];
    const walls = rims.filter(
      ([other]) => !isMoving(other) && (setup.boundaries[other]?.kind ?? "no-slip") === "no-slip",
    );
    const corners = new Set(walls.flatMap(([, wall]) => endsOf(wall)).map(String));
    return endsOf(pieces)
      .filter(
        (end) => corners.has(String(end)) && boundary.velocity.some((part) => typeof part === "number" && part !== 0),
      )
      .map((end) => ({ from: end, to: end, radius: 0, spacing }));
  });
}

export function sizesFor(setup: FlowSetup, scales: Scales): Sizes {
  const { domain, spacing } = setup;
  if (spacing !== undefined) return { largest: spacing };
  const { width, area, speed } = scales;
  const holes = [
    ...setup.bodies.map(holeOf),
    ...(domain.kind === "polygon" ? domain.obstacles.map(({ hole }) => hole) : []),
  ];
  const root = Math.sqrt(reynolds(setup, speed, width));
  const even = width / clamp(0.55 * root, holes.length > 0 ? ACROSS.graded : ACROSS.even, ACROSS.most);
  const largest = clamp(Math.sqrt(area / MOST_SQUARES), even, Math.max(even, width / 4));
  // A boundary layer is a few times width / √Re thick.
  const atWalls = largest * clamp((0.9 * width) / (root * even), 0.25, 1);
  const walls = [...rimsOf(domain).keys()].filter((name) =>
    ["no-slip", "velocity"].includes(setup.boundaries[name]?.kind ?? "no-slip"),
  );

  const widest = holes.reduce((most, hole) => Math.max(most, discLike(hole).diameter), 0);
  const isCrowd = holes.length > CROWD;
  const layer = Math.round((isCrowd ? 5 : 8) * Math.sqrt(reynolds(setup, speed, widest)));
  const sizes: Sizes = {
    largest,
    growth: isCrowd ? 0.3 : holes.length > 0 ? 0.12 : 0.2,
    aroundHoles: isCrowd ? clamp(layer, AROUND.crowded, AROUND.alone) : clamp(layer, AROUND.alone, AROUND.most),
    acrossGaps: isCrowd ? 2 : 4,
    atCorners: isCrowd ? 1 / 4 : 1 / 8,
    atBoundaries: atWalls < largest ? Object.fromEntries(walls.map((name) => [name, atWalls])) : {},
    patches: [
      ...junctionsOf(setup, atWalls / 24),
      ...(isCrowd ? [] : holes.flatMap((hole) => wakeOf(hole, setup, scales))),
    ],
  };
  if (!isElastic(setup.polymer) || setup.grainsMove || isCrowd || holes.length === 0 || setup.cut) return sizes;
  const { across, around, growth } = ELASTIC;
  return {
    ...sizes,
    largest: Math.min(largest, Math.max(width / across, Math.sqrt(area / MOST_SQUARES))),
    aroundHoles: around,
    growth,
  };
}

/** The most that a run with so many unknowns takes [bytes]. */
export function memoryFor(unknowns: number, solver?: SolverKind, polymer?: PolymerSetup): number {
  const own = estimateMemory(unknowns, solver) + BYTES_FOR_UNKNOWN * unknowns;
  return isElastic(polymer) ? own * (1 + POLYMER_MEMORY.passes + POLYMER_MEMORY.mode * polymer.modes.length) : own;
}

export function refuseIfTooLarge(unknowns: number, setup: FlowSetup, solver: SolverKind): void {
  const machine = machineMemory();
  const fits = (kind: SolverKind): boolean =>
    canHold(unknowns, kind) && memoryFor(unknowns, kind, setup.polymer) <= machine;
  if (fits(solver)) return;
  const inFigures = (value: number): string => grouped(rounded(value, 2));
  const size = `about ${inFigures(unknowns)} unknowns and need ${inFigures(memoryFor(unknowns, solver, setup.polymer) / 1e9)} GB`;
  const holder = canHold(unknowns, solver)
    ? `this machine's ${rounded(machine / 1e9, 2)} GB`
    : `the ${solver === "embedded" ? "embedded solver" : "program"}`;
  const coarser = setup.spacing === undefined ? "Lower `refine`" : "Widen `spacing` or lower `refine`";
  throw new InputError(
    `the mesh would have ${size}, which is more than ${holder} can hold.`,
    `${coarser}, or take a smaller domain or fewer bodies${fits("mumps") ? "; or run with --solver mumps" : ""}.`,
    { key: "fluid" },
  );
}

export function meshFor(setup: FlowSetup, sizes: Sizes, solver: SolverKind): Mesh {
  const { domain, refine, periodic } = setup;
  const holes = setup.bodies.map(holeOf);
  const kind = domain.kind === "mesh" ? domain.mesh.kind : (setup.elements ?? "triangles");
  const request: MeshRequest = {
    domain,
    holes,
    sizes,
    refine,
    kind,
    periodic: periodic && [periodic[0] !== null, periodic[1] !== null],
  };
  refuseIfTooLarge(estimateElements(request) * UNKNOWNS_IN_ELEMENT[kind], setup, solver);
  const mesh = generateMesh(request);
  // The estimate leaves out what narrow gaps add.
  refuseIfTooLarge(elementCount(mesh) * UNKNOWNS_IN_ELEMENT[kind], setup, solver);
  return mesh;
}

/** Refuses a liquid of this area that is too large to mesh. */
export function refuseIfTooFine(area: number, { largest }: Sizes, setup: FlowSetup, solver: SolverKind): void {
  const elements = TRIANGLES_IN_SQUARE * area * (setup.refine / largest) ** 2;
  refuseIfTooLarge(elements * UNKNOWNS_IN_ELEMENT.triangles, setup, solver);
}

/** Of a liquid that fills only a part of the domain. */
export function meshWithin(layout: Layout, setup: FlowSetup, sizes: Sizes, solver: SolverKind): Mesh {
  const mesh = meshLayout(layout, sizes, setup.refine);
  refuseIfTooLarge(elementCount(mesh) * UNKNOWNS_IN_ELEMENT.triangles, setup, solver);
  return mesh;
}
