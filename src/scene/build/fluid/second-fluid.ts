import { InputError } from "../../../engine/errors.js";
import { rounded } from "../../../engine/words.js";
import { pointAlong, tangentAlong } from "../../../fem/mesh/geometry/curve.js";
import { type DrawnDomain, layOut } from "../../../fem/mesh/geometry/layout.js";
import { Surroundings } from "../../../flow/cut/surroundings.js";
import { sampleTimes, vectorAt } from "../../../flow/formulas.js";
import { pointsAtStart } from "../../../flow/phases/band.js";
import { choosePhases, type PhaseWishes } from "../../../flow/phases/choose.js";
import { distanceFromPools } from "../../../flow/phases/pools.js";
import { type PhaseSetup, type Pool, USUAL_SPACING } from "../../../flow/phases/setup.js";
import type { FlowSetup } from "../../../flow/setup.js";
import { quoted } from "../../../formats/text.js";
import type { RigidSetup } from "../../../rigid/setup.js";
import { checkedOutline, type Vec2 } from "../../../shape/outline/outline.js";
import { type Path, suggest } from "../../faults.js";
import type { SecondFluidEntry } from "../../schema/fluid/second-fluid.js";
import type { Context } from "../context.js";
import { boundaryNames, boxRound } from "./domain.js";

const PATH = ["fluid", "second"];
/** The widest cells that hold the profile, over its thickness. */
const WIDEST_SPACING = 1.6 * USUAL_SPACING;
/** The interface is looked for on squares of this share of the domain's length. */
const SOUGHT = 1 / 512;
/** Of a boundary's speed: more than this across it is an inflow. */
const ACROSS = 1e-6;
const SHARES_OF_SIDE = [0.07, 0.31, 0.5, 0.83];

/** Refuses what cannot run with two fluids, and what has a meaning only with them. */
export function checkSecondFluid({ scene, faults, given }: Context): void {
  const { fluid } = scene;
  const refuse = (path: Path, what: string, remedy = "Remove it."): void =>
    faults.add(path, `this version cannot use ${what} with two fluids.`, remedy);
  if (!fluid?.second) {
    for (const path of scene.grains.map((_, index) => ["grains", index, "contact_angle"]).filter(given))
      faults.add(path, "this is the angle of the interface between two fluids.", "Add `fluid.second`, or remove it.");
    return;
  }
  if (given(["fluid", "coupling"]) && fluid.coupling !== "cut")
    refuse(["fluid", "coupling"], "this coupling", "Use `cut`, or leave it out.");
  if (fluid.polymer) refuse(["fluid", "polymer"], "a polymer");
  if (fluid.surface) refuse(["fluid", "surface"], "a free surface", "Make the air the second fluid.");
  if (fluid.core !== undefined) refuse(["fluid", "core"], "a core");
  if (fluid.cut && fluid.cut.method !== "weak") refuse(["fluid", "cut", "method"], "this method");
  if (fluid.cut?.mesh === "deformed") refuse(["fluid", "cut", "mesh"], "a deformed mesh");
  if (scene.walls.length > 0) refuse(["walls"], "`walls`", "Draw the vessel as `fluid.domain`, with any holes.");
  if (given(["outlets"])) refuse(["outlets"], "outlets");
  if (!fluid.domain && !scene.periodic) faults.add(["fluid"], "two fluids need a `domain`.", "Add one, such as a box.");
  for (const [index, entry] of scene.grains.entries()) {
    for (const key of (["rate", "over", "start"] as const).filter((each) => entry[each]))
      refuse(["grains", index, key], "grains that come later", "Let them all be there at the start.");
  }
  for (const [index, stage] of [scene.run].flat().entries()) {
    const path = Array.isArray(scene.run) ? ["run", index] : ["run"];
    if (stage?.flood) refuse([...path, "flood"], "a flood");
    const canRest = stage?.until === "rest" && scene.grains.some(({ fixed }) => !fixed);
    if ((stage?.until && !canRest) || (!stage?.until && stage?.duration === undefined && stage?.steps === undefined))
      faults.add(path, "two fluids are followed for a given time.", "Give a `duration`, and no `until`.");
  }
}

/** Nothing would say which fluid comes in. */
function refuseOpenings(flow: FlowSetup, { faults }: Context): void {
  const { loops, parts } = layOut(flow.domain as DrawnDomain, []);
  const isCrossed = (name: string): boolean => {
    const boundary = flow.boundaries[name];
    if (boundary.kind !== "velocity") return boundary.kind === "pressure" || boundary.kind === "outflow";
    const sides = loops.flat().filter(({ part }) => parts[part].name === name);
    const flows = sides.flatMap((side) =>
      SHARES_OF_SIDE.flatMap((share) =>
        sampleTimes(flow).map((time) => {
          const [u, v] = vectorAt(boundary.velocity, ...pointAlong(side, share), time, `fluid.boundaries.${name}`);
          const [x, y] = tangentAlong(side, share);
          return { across: Math.abs(u * y - v * x) / Math.hypot(x, y), speed: Math.hypot(u, v) };
        }),
      ),
    );
    const fastest = flows.reduce((most, { speed }) => Math.max(most, speed), 0);
    return flows.some(({ across }) => across > ACROSS * fastest);
  };
  for (const name of Object.keys(flow.boundaries).filter(isCrossed)) {
    const remedy = "Let it slide along itself or close it; or make the channel `periodic`.";
    faults.add(["fluid", "boundaries", name], "this version lets no fluid in or out where there are two.", remedy);
  }
}

function poolsOf({ start }: SecondFluidEntry, flow: FlowSetup): Pool[] {
  const [low, high] = boxRound(flow.domain);
  return [start].flat().map(({ above, below, disc, box, points }): Pool => {
    if (disc) return disc;
    if (points) {
      checkedOutline(points.flat());
      return { corners: points.map(([x, y]): Vec2 => [x, y]) };
    }
    if (box) {
      const isEndless = (axis: number, reaches: boolean): boolean =>
        flow.periodic?.[axis] ? box.min[axis] <= low[axis] && box.max[axis] >= high[axis] : reaches;
      return {
        min: [0, 1].map((axis) => (isEndless(axis, box.min[axis] <= low[axis]) ? null : box.min[axis])),
        max: [0, 1].map((axis) => (isEndless(axis, box.max[axis] >= high[axis]) ? null : box.max[axis])),
      };
    }
    if (typeof above === "number" && typeof below === "number" && above >= below)
      throw new InputError("nothing lies between these two levels.", "Give `above` the lower one.");
    if (flow.periodic?.[1] && (above === undefined || below === undefined))
      throw new InputError("the flow repeats along y, so a layer has two sides.", "Give both `above` and `below`.");
    return { ...(above !== undefined && { above }), ...(below !== undefined && { below }) };
  });
}

function anglesOf(entry: SecondFluidEntry, flow: FlowSetup, { scene, faults }: Context): Record<string, number> {
  const isBox = flow.domain.kind === "box";
  const known = boundaryNames(flow.domain).filter((_, side) => !(isBox && flow.periodic?.[side >> 1]));
  const ofBoundaries = Object.entries(entry.contact_angles).map(([written, angle]) => {
    const name = known.find((each) => each.normalize() === written.normalize());
    if (name === undefined) {
      const reason = `the domain has no boundary ${quoted(written)}.`;
      faults.add([...PATH, "contact_angles", written], reason, suggest(written, known));
    }
    return [`fluid.boundaries.${name}`, angle];
  });
  const ofGrains = scene.grains.map(({ contact_angle }, index) => [`grains.${index}`, contact_angle]);
  return Object.fromEntries([...ofBoundaries, ...ofGrains].filter(([, angle]) => angle !== undefined));
}

/** Choi's c is √(α / β) in the bulk, and his energy is that of a unit of mass. */
function interfaceOf({ cahn_hilliard: own, tension = 0, thickness, mobility }: SecondFluidEntry) {
  if (!own) return { tension, thickness, mobility };
  const [scale, xi] = [(own.rho * own.alpha) / own.beta, Math.sqrt(own.epsilon / own.alpha)];
  return { tension: ((2 * Math.SQRT2) / 3) * scale * own.alpha * xi, thickness: xi, mobility: own.mobility / scale };
}

function tellChoices(entry: SecondFluidEntry, phases: PhaseSetup, flow: FlowSetup, { choices }: Context): void {
  const tell = (key: "tension" | "thickness" | "mobility", unit: string, why: string): void => {
    if (entry[key] !== undefined) return;
    const value = rounded(phases[key]);
    choices[`fluid.second.${key}`] = { value, unit, why: entry.cahn_hilliard ? "from `cahn_hilliard`" : why };
  };
  tell("tension", "N/m", "");
  const bySize = "from the least drop, layer or grain, and the capillary length; `refine: 2` halves it";
  tell("thickness", "m", flow.spacing === undefined ? bySize : "the least that the spacing holds");
  tell(
    "mobility",
    "m³ s/kg",
    "just enough to keep the interface's profile at the expected speed; far less away from it",
  );
  if (flow.spacing === undefined)
    choices["fluid.second.spacing"] = { value: rounded(phases.spacing), unit: "m", why: "at most, at the interface" };
}

function checkResolution(phases: PhaseSetup, flow: FlowSetup, { faults }: Context): void {
  const { bounds, periods } = new Surroundings(flow);
  const length = Math.max(bounds[1][0] - bounds[0][0], bounds[1][1] - bounds[0][1]);
  const distance = distanceFromPools(phases.pools, phases.thickness, periods);
  if (pointsAtStart(distance, SOUGHT * length, bounds, () => {}).length === 0)
    faults.add([...PATH, "start"], "one fluid fills the whole domain.", "Check the places and their units.");
  if (phases.spacing > WIDEST_SPACING * phases.thickness) {
    const reason = `cells of ${rounded(phases.spacing)} m cannot hold an interface ${rounded(phases.thickness)} m thick.`;
    faults.add(PATH, reason, "Narrow `spacing`, raise `refine`, or leave the thickness to the program.");
  }
}

/** The flow with its second fluid, if the scene has one. Throws for any fault. */
export function withSecondFluid(flow: FlowSetup, dry: RigidSetup, context: Context): FlowSetup {
  const { scene, faults } = context;
  const entry = scene.fluid?.second;
  if (!entry) return flow;
  refuseOpenings(flow, context);
  const wishes: PhaseWishes = {
    density: entry.density ?? flow.density,
    viscosity: entry.viscosity ?? flow.viscosity,
    ...interfaceOf(entry),
    contactAngle: entry.contact_angle,
    contactAngles: anglesOf(entry, flow, context),
    pools: faults.attempt([...PATH, "start"], () => poolsOf(entry, flow)) ?? [],
  };
  faults.throwIfAny();
  const all = [...dry.grains, ...dry.batches.flatMap(({ key, grains }) => grains.map((grain) => ({ ...grain, key })))];
  const grains = all.map((grain) => {
    const { size, material, key } = grain;
    const density = dry.materials[material].density - (flow.density + wishes.density) / 2;
    const weight = "motion" in grain && grain.motion ? 0 : density * (Math.PI / 4) * size ** 2;
    const pushes = (flow.pushes ?? []).filter((push) => push.key === key);
    const pushed = pushes.reduce((most, { load: [x, y, turn] }) => Math.max(most, Math.hypot(x, y, turn / size)), 0);
    return { radius: size / 2, force: Math.abs(weight) * Math.hypot(...flow.gravity) + pushed };
  });
  const phases = choosePhases(flow, wishes, grains);
  checkResolution(phases, flow, context);
  faults.throwIfAny();
  tellChoices(entry, phases, flow, context);
  return { ...flow, phases };
}
