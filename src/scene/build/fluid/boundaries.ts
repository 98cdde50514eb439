import type { Expression } from "../../../compute/expression.js";
import { InputError } from "../../../engine/errors.js";
import { BOX_SIDES } from "../../../fem/mesh/geometry/layout.js";
import type { Domain } from "../../../fem/mesh/mesh.js";
import { developedInflow } from "../../../flow/extrusion/inflow.js";
import type { Boundary, FlowSetup, Repeat } from "../../../flow/setup.js";
import { quoted } from "../../../formats/text.js";
import type { Vec2 } from "../../../shape/outline/outline.js";
import { suggest } from "../../faults.js";
import type { FluidEntry } from "../../schema/fluid/fluid.js";
import { type Context, periodsOf } from "../context.js";
import { boundaryNames, centreOfBoundary } from "./domain.js";
import { inletOf } from "./inlet.js";

const AXES = ["x", "y"] as const;
const DRIVES = { flow_rate: "flowRate", pressure_drop: "pressureDrop" } as const;

/** ω × (x − centre) */
function turning(spin: Expression, centre: Vec2): Boundary {
  const times = (left: Expression, right: Expression): Expression => ({
    binary: "*",
    left: spin,
    right: { binary: "-", left, right },
  });
  return { kind: "velocity", velocity: [times(centre[1], { variable: 1 }), times({ variable: 0 }, centre[0])], centre };
}

function boundaryOf(entry: FluidEntry["boundaries"][string], ownCentre: Vec2 | undefined): Boundary {
  if (typeof entry === "string") return { kind: entry };
  const { velocity, pressure, spin, about = ownCentre } = entry;
  if (velocity) return { kind: "velocity", velocity };
  if (pressure !== undefined) return { kind: "pressure", pressure };
  if (spin !== undefined && about) return turning(spin, about);
  throw new InputError(
    "this boundary is not one of the domain's circles.",
    "Add `about`, the point that it spins about.",
    {
      key: "spin",
    },
  );
}

export function buildBoundaries(
  fluid: FluidEntry,
  domain: Domain,
  rheology: Pick<FlowSetup, "viscosity" | "polymer">,
  { scene, faults }: Context,
): Record<string, Boundary> {
  const known = boundaryNames(domain);
  const periods = periodsOf(scene);
  const entries = Object.entries(fluid.boundaries).map(([written, entry]) =>
    faults.attempt(["fluid", "boundaries", written], () => {
      const name = known.find((each) => each.normalize() === written.normalize());
      if (name === undefined)
        throw new InputError(`the domain has no boundary ${quoted(written)}.`, suggest(written, known));
      const axis = known.indexOf(name) >> 1;
      if (domain.kind === "box" && periods[axis]) {
        const remedy = "Remove it, and drive the flow with a flow_rate or a pressure_drop.";
        throw new InputError(
          `the flow repeats along ${AXES[axis]}, so ${BOX_SIDES[2 * axis]} and ${BOX_SIDES[2 * axis + 1]} are no boundaries.`,
          remedy,
        );
      }
      if (typeof entry !== "string" && entry.flow_rate !== undefined) {
        const seams = domain.kind === "box" ? BOX_SIDES.filter((_, side) => periods[side >> 1]) : [];
        const velocity = developedInflow(inletOf(name, domain, fluid, seams), entry.flow_rate, rheology);
        return [name, { kind: "velocity", velocity }] as const;
      }
      return [name, boundaryOf(entry, centreOfBoundary(domain, name))] as const;
    }),
  );
  return Object.fromEntries(entries.filter((entry) => entry !== undefined));
}

/** The directions that repeat, and what drives the flow along each. */
export function buildRepeats(
  fluid: FluidEntry,
  domain: Domain,
  { scene, faults }: Context,
): [Repeat | null, Repeat | null] {
  const [alongX, alongY] = AXES.map((name, axis): Repeat | null => {
    const span = periodsOf(scene)[axis];
    if (!span) return null;
    if (domain.kind !== "box") {
      faults.add(
        ["periodic", name],
        "only a box of fluid can repeat.",
        "Make the domain a box, with fixed grains in it.",
      );
    } else if (span[0] !== domain.min[axis] || span[1] !== domain.max[axis]) {
      const remedy = `Give both the same ends, such as [${domain.min[axis]}, ${domain.max[axis]}].`;
      faults.add(["periodic", name], "this span is not that of the fluid's box.", remedy);
    }
    return {};
  });
  for (const key of ["flow_rate", "pressure_drop"] as const) {
    const entry = fluid[key];
    if (entry === undefined) continue;
    const isSingle = typeof entry === "number" || "variable" in entry || "unary" in entry || "binary" in entry;
    const values = isSingle ? { [alongX || !alongY ? "x" : "y"]: entry } : entry;
    for (const [axis, repeat] of [alongX, alongY].entries()) {
      const [name, value] = [AXES[axis], values[AXES[axis]]];
      if (value === undefined) continue;
      const path = ["fluid", key, ...(isSingle ? [] : [name])];
      if (!repeat) {
        const remedy = `Add periodic: { ${name}: [low, high] }, or give the boundaries a velocity or a pressure.`;
        faults.add(path, `this drives a flow that repeats along ${name}, and this one does not.`, remedy);
      } else if (repeat.flowRate !== undefined) {
        faults.add(path, `the flow rate along ${name} already decides the pressure drop.`, "Keep one of the two.");
      } else repeat[DRIVES[key]] = value;
    }
  }
  return [alongX, alongY];
}
