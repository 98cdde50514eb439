import type * as z from "zod";
import {
  ANGLE,
  DENSITY,
  type Dimension,
  FLOW_RATE,
  FORCE_DENSITY,
  LENGTH,
  PRESSURE,
  SPEED,
  SPIN,
  TENSION,
  VISCOSITY,
} from "../../units.js";
import { formula } from "../formula.js";
import { points } from "../grains/planar-shapes.js";
import {
  addFault,
  boxWith,
  either,
  filePath,
  flag,
  keyRule,
  lengthUnit,
  list,
  name,
  named,
  oneKind,
  oneOf,
  POSITIVE,
  pair,
  positiveLength,
  quantity,
  ratio,
  section,
  valueRule,
  whole,
} from "../values.js";
import { cut } from "./cut.js";
import { immersed } from "./immersed.js";
import { polymer } from "./polymer.js";
import { secondFluid } from "./second-fluid.js";

const point = pair(quantity(LENGTH)).meta({ title: "[x, y], each a length [m]" });
const centre = point.prefault([0, 0]).describe("Its middle.");

const annulus = section({
  centre,
  inner_radius: quantity(LENGTH, { atLeast: 0 }).describe("With 0, the domain is a disc."),
  outer_radius: positiveLength.describe("Of the outer wall."),
}).check(
  valueRule(({ inner_radius, outer_radius }: { inner_radius: number; outer_radius: number }, context) => {
    if (inner_radius < outer_radius) return;
    addFault(context, ["outer_radius"], "this is not above the inner radius.", "Give the larger of the two here.");
  }),
);

const hole = section({
  disc: section({ centre, radius: positiveLength.describe("Half its width.") })
    .optional()
    .describe("A round hole."),
  points: points.optional().describe("The corners of any other."),
}).check(oneKind({ disc: [], points: [] }));

const polygon = section({
  points: points.describe("Its corners, in order either way round."),
  sides: list(name, "a list of names")
    .optional()
    .describe("The boundary of each side, from the one that leaves the first point. All are `walls` unless given."),
  holes: named(hole).optional().describe("Obstacles. Each is a boundary of its name."),
});

const domain = section({
  box: boxWith({}).optional().describe("Its boundaries are `left`, `right`, `bottom` and `top`."),
  annulus: annulus.optional().describe("Its boundaries are `inner` and `outer`."),
  polygon: polygon.optional().describe("Any outline of straight sides."),
  file: filePath.optional().describe("A mesh from Gmsh. Its boundaries are the physical curves."),
  unit: lengthUnit.optional().describe("Of the file; metres unless given."),
}).check(oneKind({ box: [], annulus: [], polygon: [], file: ["unit"] }));

const boundary = either(
  oneOf(["no-slip", "slip", "outflow"]),
  section({
    velocity: pair(formula(SPEED, "x, y and t")).optional().describe("An inflow, or a wall that slides along itself."),
    flow_rate: quantity(FLOW_RATE, POSITIVE)
      .optional()
      .describe(
        "An inflow with the developed profile of this fluid, between the walls or lines of symmetry at its ends.",
      ),
    spin: formula(SPIN, "t").optional().describe("A round wall that turns, anticlockwise."),
    about: point.optional().describe("The point that it spins about. Needed unless it is a circle of the domain."),
    pressure: formula(PRESSURE, "x, y and t")
      .optional()
      .describe("An opening at this pressure, beyond the hydrostatic; with a free surface, beyond that of the air."),
  }).check(oneKind({ velocity: [], flow_rate: [], spin: ["about"], pressure: [] })),
);

function alongPeriods(dimension: Dimension) {
  const value = formula(dimension, "t");
  return either(value, section({ x: value.optional().describe("Along x."), y: value.optional().describe("Along y.") }));
}

const line = section({
  from: point.describe("One end."),
  to: point.describe("The other end."),
  points: whole(2, 100_000).prefault(101).describe("Evenly spaced, with both ends."),
});

const surface = section({
  level: formula(LENGTH, "x").optional().describe("At the start, the liquid fills the domain up to this y."),
  box: boxWith({}).optional().describe("Or it fills what the domain has of this box."),
  disc: section({ centre, radius: positiveLength.describe("Half its width.") })
    .optional()
    .describe("Or of this disc."),
  points: points.optional().describe("Or of the polygon with these corners."),
  tension: quantity(TENSION, { atLeast: 0 }).prefault(0).describe("Water has 72 mN/m."),
  contact_angle: quantity(ANGLE, { above: 0, atMost: Math.PI })
    .prefault("90 deg")
    .describe("Through the liquid, at walls and grains. It needs a tension."),
  pinned: list(point, "a list of points [x, y]")
    .optional()
    .describe("Points of the walls, such as a brim. An end of the surface that starts at one, or comes to it, stays."),
  gauges: named(quantity(LENGTH)).prefault({}).describe("Places along x. Each gives the series NAME_height."),
}).check(oneKind({ level: [], box: [], disc: [], points: [] }));

export const fluid = section({
  density: quantity(DENSITY, POSITIVE).prefault(1000).describe("That of water unless given."),
  viscosity: quantity(VISCOSITY, { atLeast: 0 })
    .prefault(0.001)
    .describe("The dynamic viscosity; that of water unless given. With a polymer it is the solvent's, and may be 0."),
  polymer: polymer.optional().describe("Makes the fluid viscoelastic, or thin with shear."),
  second: secondFluid
    .optional()
    .describe("A second fluid that does not mix with this one. The coupling is then `cut`."),
  inertia: flag.prefault(true).describe("Without it the flow creeps, by Stokes's equations."),
  coupling: oneOf(["fitted", "cut", "immersed"])
    .prefault("fitted")
    .describe(
      "A `fitted` mesh has a hole for each grain; grains move through a `cut` one. Under `immersed` they are elastic; a `soft` grain brings that coupling.",
    ),
  cut: cut.optional().describe("Variants of the `cut` coupling, for comparison."),
  immersed: immersed
    .optional()
    .describe("Variants of the `immersed` coupling. [immersed.md](immersed.md) compares them."),
  domain: domain
    .optional()
    .describe("Where the fluid is, but for the grains. Unless given, all that the walls and periods enclose."),
  surface: surface
    .optional()
    .describe("A free surface. The domain is then the vessel, and the liquid fills a part of it."),
  boundaries: named(boundary)
    .prefault({})
    .describe("Each is `no-slip`, `slip`, `outflow`, or a map of the keys below. Those left out are `no-slip`."),
  core: ratio({ atLeast: 0.3, atMost: 1 })
    .optional()
    .describe(
      "The share of each grain's size that the fluid cannot enter; 1 unless given. Ng's 0.72 keeps a bed's pores connected.",
    ),
  flow_rate: alongPeriods(FLOW_RATE)
    .optional()
    .describe("Drives a `periodic` flow. One value is along x if that repeats, and otherwise along y."),
  pressure_drop: alongPeriods(PRESSURE).optional().describe("Over one period, in place of a flow rate."),
  force: pair(formula(FORCE_DENSITY, "x, y and t")).optional().describe("On each unit of volume, beside gravity."),
  velocity: pair(formula(SPEED, "x and y")).optional().describe("At the start; at rest unless given."),
  refine: ratio({ atLeast: 0.1 }).prefault(1).describe("Divides the spacing of the mesh: 2 halves it."),
  spacing: positiveLength.optional().describe("Of the mesh, in place of the program's choice."),
  elements: oneOf(["triangles", "quadrilaterals"]).optional().describe("Triangles unless given."),
  probes: named(point)
    .prefault({})
    .describe("Points [x, y]. Each gives the series NAME_vx, NAME_vy and NAME_pressure."),
  lines: named(line).prefault({}).describe("The last flow along each goes into lines/NAME.csv."),
}).check(
  keyRule((has, context) => {
    if (!has("polymer") && Reflect.get(context.value as object, "viscosity") === 0)
      addFault(context, ["viscosity"], "0 is out of range without a polymer.", "Give a viscosity above 0.");
    if (has("velocity") && Reflect.get(context.value as object, "inertia") === false)
      addFault(context, ["velocity"], "a flow without inertia does not depend on its start.", "Remove this key.");
  }),
);

export type FluidEntry = z.output<typeof fluid>;
