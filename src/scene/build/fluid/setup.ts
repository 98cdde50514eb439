import type { Stage } from "../../../engine/engine.js";
import type { Domain } from "../../../fem/mesh/mesh.js";
import { withOutline } from "../../../flow/bodies.js";
import type { FixedBody, FlowSetup, SampleLine } from "../../../flow/setup.js";
import { quoted } from "../../../formats/text.js";
import type { PlacedGrain, RigidSetup, Shape } from "../../../rigid/setup.js";
import { coreOf } from "../../../shape/outline/core.js";
import { centredOutline } from "../../../shape/outline/outline.js";
import { angleOf } from "../../planar.js";
import type { FluidEntry } from "../../schema/fluid/fluid.js";
import type { Simulation } from "../../simulation.js";
import { DENSITY, VISCOSITY } from "../../units.js";
import type { Context } from "../context.js";
import { buildBoundaries, buildRepeats } from "./boundaries.js";
import { buildCut } from "./cut.js";
import { boundaryNames, buildDomain } from "./domain.js";
import type { Enclosure } from "./enclosure.js";
import { buildPolymer } from "./polymer.js";
import { buildPushes } from "./pushes.js";
import { firstWetStage, grainsMove } from "./scope.js";
import { buildSurface, withDie } from "./surface.js";

/** All of a flow that does not depend on the grains. */
export type Fluid = Omit<FlowSetup, "bodies" | "stages">;

/** A name that any system takes for a file. */
const FILE_NAME = /^[\p{L}\p{N}_][\p{L}\p{M}\p{N}_. -]{0,59}$/u;

function checkMeshKeys({ refine }: FluidEntry, domain: Domain, { scene, faults, given }: Context): void {
  if (domain.kind !== "mesh") return;
  for (const path of [
    ["fluid", "spacing"],
    ["fluid", "elements"],
  ].filter(given)) {
    faults.add(path, "a mesh from a file keeps its own elements.", "Remove this key. `refine` cuts them smaller.");
  }
  if (!Number.isInteger(refine)) {
    faults.add(["fluid", "refine"], "each side in a mesh from a file is cut into this many.", "Give a whole number.");
  }
  if (scene.grains.length > 0) {
    const remedy = "Draw them into the mesh as holes, each with a physical name; or use a box, annulus or polygon.";
    faults.add(["grains"], "a mesh from a file cannot be fitted to grains.", remedy);
  }
}

/** The series add up the loads of one name, so a boundary's columns must be its own. */
function checkBoundaryNames(domain: Domain, { scene, faults }: Context): void {
  const holders = [...boundaryNames(domain), ...(scene.grains.length > 0 ? ["fluid"] : [])];
  for (const name of boundaryNames(domain)) {
    const isOfGrains = scene.grains.length > 0 && /^(grain\d+_)?fluid$/.test(name);
    if (!isOfGrains && !holders.some((other) => [`${other}_pressure`, `${other}_friction`].includes(name))) continue;
    const reason = `the boundary ${quoted(name)} would share the column ${name}_fx of the series with another force.`;
    faults.add(["fluid", "domain"], reason, "Rename it.");
  }
}

function buildLines({ lines }: FluidEntry, { faults }: Context): SampleLine[] {
  const taken = new Set<string>();
  return Object.entries(lines).map(([name, line]) => {
    const path = ["fluid", "lines", name];
    const folded = name.normalize().toLowerCase();
    if (!FILE_NAME.test(name)) faults.add(path, "this cannot name a file.", "Use up to 60 letters, digits, _ and -.");
    if (taken.has(folded)) faults.add(path, "another line has this name, but for its capitals.", "Rename one.");
    if (line.from.every((value, axis) => value === line.to[axis])) {
      faults.add([...path, "to"], "the two ends are the same point.", "Set them apart, or use a probe.");
    }
    taken.add(folded);
    return { key: path.join("."), name, ...line };
  });
}

/** Undefined if the domain has a fault. */
export function buildFluid(fluid: FluidEntry, context: Context, enclose: () => Enclosure): Fluid | undefined {
  const { scene, choices, given } = context;
  for (const [key, { si }] of [
    ["density", DENSITY],
    ["viscosity", VISCOSITY],
  ] as const) {
    if (!given(["fluid", key]) && !(key === "viscosity" && fluid.polymer?.model === "ucm"))
      choices[`fluid.${key}`] = { value: fluid[key], unit: si, why: "the default, for water" };
  }
  const lines = buildLines(fluid, context);
  const enclosure = fluid.domain ? undefined : context.faults.attempt(["fluid"], enclose);
  const domain = fluid.domain ? buildDomain(fluid.domain, context) : enclosure?.domain;
  if (!domain) return undefined;
  checkMeshKeys(fluid, domain, context);
  checkBoundaryNames(domain, context);
  const { density, viscosity, inertia, force, velocity, refine, spacing, elements, core } = fluid;
  const periodic = buildRepeats(fluid, domain, context);
  const cut = buildCut(fluid, domain, context);
  const surface = buildSurface(fluid, domain, context);
  const rheology = fluid.polymer ? buildPolymer(fluid.polymer, viscosity, context) : { viscosity };
  const built: Fluid = {
    density,
    ...rheology,
    inertia,
    gravity: [scene.gravity[0], scene.gravity[1]],
    ...(force && { force }),
    ...(velocity && { start: velocity }),
    domain,
    refine,
    ...(spacing && { spacing }),
    ...(elements && { elements }),
    boundaries: {
      ...Object.fromEntries((enclosure?.open ?? []).map((name) => [name, { kind: "outflow" } as const])),
      ...buildBoundaries(fluid, domain, rheology, context),
    },
    ...(periodic.some(Boolean) && { periodic }),
    probes: Object.entries(fluid.probes).map(([name, at]) => ({ key: `fluid.probes.${name}`, name, at })),
    lines,
    ...(grainsMove(scene) && { grainsMove: true, firstStage: firstWetStage(scene) }),
    ...(scene.grains.some(({ push }) => push) && { pushes: buildPushes(context) }),
    ...(cut && { cut }),
    ...(core && { core }),
  };
  return surface ? withDie(built, surface, context) : built;
}

function bodyOf(
  { id, key, shape, material, size, position: [x, y], orientation }: PlacedGrain,
  form: Shape,
  core = 1,
): FixedBody {
  const body: FixedBody = {
    id,
    key,
    shape,
    material,
    size: core * size,
    position: [x, y],
    angle: angleOf(orientation),
  };
  if (core < 1) body.shadow = (Math.PI / 4) * size ** 2 * (1 - core ** 2);
  return "outline" in form ? withOutline(body, coreOf(centredOutline(form.outline, size), core)) : body;
}

export function withGrains(fluid: Fluid, { grains, shapes, stages }: RigidSetup): FlowSetup {
  if (fluid.grainsMove) return { ...fluid, bodies: [], stages };
  return { ...fluid, bodies: grains.map((grain) => bodyOf(grain, shapes[grain.shape], fluid.core)), stages };
}

/** A stage that is solved for its steady state takes no time. */
export function lengthOfFlow(stages: readonly Stage[]): Simulation["length"] {
  const length = { time: 0, steps: 0 };
  for (const { duration = Infinity, steps, step } of stages) {
    const time = Math.min(duration, steps && step ? steps * step : Infinity);
    if (Number.isFinite(time)) length.time += time;
    else length.steps += steps ?? 0;
  }
  return length;
}
