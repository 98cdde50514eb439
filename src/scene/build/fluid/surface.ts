import { InputError } from "../../../engine/errors.js";
import type { Domain } from "../../../fem/mesh/mesh.js";
import { type FlowSetup, SURFACE, type Surface } from "../../../flow/setup.js";
import { dieOf } from "../../../flow/surface/die.js";
import { Shores } from "../../../flow/surface/geometry/shores.js";
import { checkedOutline, type Vec2 } from "../../../shape/outline/outline.js";
import type { FluidEntry } from "../../schema/fluid/fluid.js";
import { type Context, periodsOf } from "../context.js";
import { boundaryNames, boxRound } from "./domain.js";

type SurfaceEntry = NonNullable<FluidEntry["surface"]>;

const PATH = ["fluid", "surface"];
/** A pin within this share of the domain's width from a wall is put on it. */
const ON_WALL = 1e-6;

function startOf({ level = 0, box, disc, points }: SurfaceEntry): Surface["start"] {
  if (disc) return disc;
  if (box) {
    const [[left, bottom], [right, top]] = [box.min, box.max];
    return {
      corners: [
        [left, bottom],
        [right, bottom],
        [right, top],
        [left, top],
      ],
    };
  }
  if (!points) return { level };
  try {
    const outline = checkedOutline(points.flat()).points;
    return {
      corners: Array.from({ length: outline.length / 2 }, (_, k): Vec2 => [outline[2 * k], outline[2 * k + 1]]),
    };
  } catch (error) {
    throw error instanceof InputError ? error.within({ key: "points" }) : error;
  }
}

function checkScope({ elements, coupling }: FluidEntry, domain: Domain, { scene, faults, given }: Context): void {
  const refuse = (path: string[], what: string, remedy: string): void =>
    faults.add(path, `this version cannot use ${what} with a free surface.`, remedy);
  if (domain.kind === "mesh")
    refuse(["fluid", "domain", "file"], "a mesh from a file", "Draw the vessel as a polygon.");
  if (periodsOf(scene).some(Boolean))
    refuse(["periodic"], "a direction that repeats", "Close the vessel with `slip` walls.");
  if (elements === "quadrilaterals" && coupling !== "cut")
    refuse(["fluid", "elements"], "quadrilaterals", "Remove this key.");
  if (boundaryNames(domain).includes(SURFACE))
    faults.add(["fluid", "domain"], `"${SURFACE}" is the name of the free surface.`, "Rename that boundary.");
  if (given([...PATH, "contact_angle"]) && !scene.fluid?.surface?.tension)
    faults.add([...PATH, "contact_angle"], "this has no effect without a tension.", "Add `tension`, or remove it.");
  for (const [index, stage] of [scene.run].flat().entries()) {
    const isEndless = stage?.duration === undefined && stage?.steps === undefined;
    if (scene.grains.some(({ fixed }) => !fixed) || !(stage?.until || isEndless)) continue;
    if (coupling === "cut" && stage?.until === "steady") continue;
    const path = Array.isArray(scene.run) ? ["run", index] : ["run"];
    const remedy = coupling === "cut" ? "Give a `duration`, or `until: steady`." : "Give a `duration`, and no `until`.";
    faults.add(path, "a free surface is followed for a given time.", remedy);
  }
}

/** Undefined if it has a fault. */
export function buildSurface(fluid: FluidEntry, domain: Domain, context: Context): Surface | undefined {
  const { faults } = context;
  const entry = fluid.surface;
  if (!entry) return undefined;
  checkScope(fluid, domain, context);
  if (domain.kind === "mesh") return undefined;
  const [min, max] = boxRound(domain);
  const shores = new Shores(domain, []);
  const pins = (entry.pinned ?? []).flatMap((pin, index) => {
    const landing = shores.nearest(pin, ON_WALL * Math.max(max[0] - min[0], max[1] - min[1]));
    if (!landing)
      faults.add([...PATH, "pinned", index], "this point is not on a wall.", "Give a corner of the domain.");
    return landing ? [landing.at] : [];
  });
  const gauges = Object.entries(entry.gauges).map(([name, x]) => {
    if (x < min[0] || x > max[0])
      faults.add([...PATH, "gauges", name], "this is outside the domain.", `Give an x from ${min[0]} to ${max[0]} m.`);
    return { name, x };
  });
  const start = faults.attempt(PATH, () => startOf(entry));
  return start && { start, tension: entry.tension, contactAngle: entry.contact_angle, pins, gauges };
}

/** Gives the fluid its surface, with the die that this may leave. */
export function withDie<F extends Pick<FlowSetup, "domain" | "boundaries">>(
  fluid: F,
  surface: Surface,
  { faults }: Context,
): F {
  const die = faults.attempt([], () => dieOf(fluid, surface));
  return { ...fluid, surface: { ...surface, ...(die && { die }) } };
}
