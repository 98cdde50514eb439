// What the program tells the user of a flow before it starts.
import type { Choice } from "../engine/engine.js";
import { rounded } from "../engine/words.js";
import { elementCount } from "../fem/mesh/mesh.js";
import { girthOf } from "./cut/surroundings.js";
import type { Fluid } from "./fluid.js";
import { drivingChanges } from "./formulas.js";
import { memoryFor } from "./meshing.js";
import { meanRelaxation } from "./polymer/setup.js";
import { reynolds } from "./scales.js";
import { isSolvedDirectly } from "./steady.js";

/** On a body's diameter and the greatest speed. An open stream sheds vortices from 47, and a channel somewhat later. */
const SHEDDING_REYNOLDS = 70;
/** On the domain's width. */
const TURBULENT_REYNOLDS = 3e4;
/** Across a grain that cuts the mesh. */
const LEAST_CELLS = 3;
/** For each unknown: its rows are twice as long, and there may be factors of both kinds. */
const TWO_FLUIDS_MEMORY = 2.5;

export function flowChoices({ setup, scales, mesh, system, regions, phases }: Fluid): Record<string, Choice> {
  const { count } = system.unknowns;
  const { speed, width } = scales;
  const isGiven = setup.domain.kind === "mesh" || setup.spacing !== undefined;
  const choices: Record<string, Choice> = {
    "fluid.elements": {
      value: `${elementCount(mesh)} ${mesh.kind}`,
      why: isGiven
        ? "as the scene has it"
        : "graded for the geometry and the Reynolds number; `refine: 2` halves the spacing",
    },
    "fluid.unknowns": {
      value: count,
      why: `quadratic velocity${setup.phases ? ", phase and potential," : ""} and linear pressure`,
    },
    "fluid.memory": {
      value: Math.ceil(
        ((setup.phases ? TWO_FLUIDS_MEMORY : 1) * memoryFor(count, system.solver.kind, setup.polymer)) / 1e6,
      ),
      unit: "MB",
      why: "estimated from the unknowns",
    },
  };
  if (scales.liquid && !setup.cut && setup.spacing === undefined) {
    const why = "the spacing of its markers, from the liquid's size; finer at grains and pins";
    choices["fluid.surface.spacing"] = { value: rounded(scales.liquid.spacing / setup.refine), unit: "m", why };
  }
  if (setup.wallFriction) {
    const why = "the layers on the walls are too thin for the mesh, so the liquid slips there with their friction";
    choices["fluid.wall_friction"] = { value: rounded(setup.wallFriction), unit: "Pa s/m", why };
  }
  if (setup.inertia) {
    const why = `on a width of ${rounded(width)} m and an expected speed of ${rounded(speed)} m/s`;
    choices["fluid.reynolds"] = { value: rounded(reynolds(setup, speed, width)), why };
  }
  if (setup.polymer && scales.isDriven) {
    const why = `the mean relaxation time, times an expected speed of ${rounded(speed)} m/s over a width of ${rounded(width)} m`;
    choices["fluid.weissenberg"] = { value: rounded((meanRelaxation(setup.polymer) * speed) / width), why };
  }
  if (regions.isOpen.includes(false)) {
    choices["fluid.pressure_level"] = {
      value: phases?.weight.some(Boolean) ? "0 at the highest corner" : "a mean of 0 beyond the hydrostatic",
      why: "no open boundary sets the level",
    };
  }
  return choices;
}

export function flowWarnings({ setup, scales }: Fluid): string[] {
  const warnings: string[] = [];
  const onWidth = reynolds(setup, scales.speed, scales.width);
  const onBody = reynolds(
    setup,
    scales.speed,
    setup.bodies.reduce((most, { size }) => Math.max(most, size), 0),
  );
  const isSteady = setup.stages.some(isSolvedDirectly);
  if (isSteady && drivingChanges(setup)) {
    warnings.push("A steady stage takes no time, so formulas of t keep the value that they have at its start.");
  }
  if (isSolvedDirectly(setup.stages[setup.stages.length - 1]) && onBody > SHEDDING_REYNOLDS) {
    warnings.push(
      `At a Reynolds number of about ${rounded(onBody, 2)} a body may shed vortices, and a real flow would then leave the steady one. Run for a duration to see.`,
    );
  }
  const unresolved =
    setup.cut &&
    setup.spacing !== undefined &&
    setup.bodies.find((body) => girthOf(body) * setup.refine < LEAST_CELLS * (setup.spacing ?? 0));
  if (unresolved) {
    warnings.push(
      `${unresolved.key} is less than ${LEAST_CELLS} cells thick, so its load will be far out. Narrow fluid.spacing, or leave it out.`,
    );
  }
  if (onWidth > TURBULENT_REYNOLDS) {
    warnings.push(
      `The Reynolds number may reach ${rounded(onWidth, 2)}. There is no model of turbulence, and the mesh may not resolve the flow: compare with a greater fluid.refine.`,
    );
  }
  return warnings;
}
