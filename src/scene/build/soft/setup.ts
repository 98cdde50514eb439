import { InputError } from "../../../engine/errors.js";
import { grouped } from "../../../engine/words.js";
import { cached } from "../../../fem/form/term.js";
import { quoted } from "../../../formats/text.js";
import type { PlacedGrain, RigidSetup, Shape } from "../../../rigid/setup.js";
import { boundaryPart, shapesAtPoint } from "../../../soft/body/boundary.js";
import { makeTemplate } from "../../../soft/body/make-template.js";
import type { Focus } from "../../../soft/body/nodes.js";
import { nodeCount, type Template } from "../../../soft/body/template.js";
import type { SoftSetup, SoftWall } from "../../../soft/setup.js";
import { angleOf } from "../../planar.js";
import { type SoftEntry, USUAL_NODES } from "../../schema/grains/soft.js";
import type { Context } from "../context.js";
import { type BuiltGrains, grainsOf } from "../grains.js";
import { Fixtures } from "./fixtures.js";
import { softMaterials } from "./materials.js";

/** About what the 4 GiB of one process hold. */
const MOST_NODES = 600_000;
/** With fewer inner nodes than this share, a grain is about one cell thick. */
const THIN = 0.18;

/** For the grain at size 1, about its centroid and not turned. */
function focusOn(
  { position, orientation, size }: PlacedGrain,
  { centre, radius, refine }: NonNullable<SoftEntry["focus"]>,
): Focus {
  const [x, y, angle] = [(centre[0] - position[0]) / size, (centre[1] - position[1]) / size, angleOf(orientation)];
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  return { centre: [cos * x + sin * y, cos * y - sin * x], radius: radius / size, times: refine };
}

const isFelt = ({ centre: [x, y], radius }: Focus, template: Template): boolean =>
  shapesAtPoint(template, template.nodes, [x, y]) !== undefined ||
  boundaryPart(template, template.nodes, { ball: { centre: [x, y, 0], radius } }).length > 0;

function templateFor(shape: Shape, nodes: number, focus?: Focus): Template {
  try {
    return makeTemplate("outline" in shape ? shape.outline : undefined, nodes, focus);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(`for the shape ${quoted(shape.name)}, ${error.reason}`, error.remedy);
  }
}

function pushOf({ scene }: Context, index: number): SoftWall["push"] {
  const { force, pressure } = scene.walls[index].push ?? {};
  return force ? { force } : pressure ? { pressure } : undefined;
}

/** The dry scene, with nodes in its soft grains. */
export function softened(setup: RigidSetup, entries: BuiltGrains[], context: Context): SoftSetup {
  const { scene, faults, choices } = context;
  const templates: Template[] = [];
  const templateOf = new Int32Array(entries.flatMap(grainsOf).length).fill(-1);
  const known = new Map<string, number>();
  const fixtures = new Fixtures(context);
  const softEntries = entries.filter(({ index }) => scene.grains[index].soft);
  let allNodes = 0;
  for (const built of softEntries) {
    const { soft } = scene.grains[built.index];
    const entry: SoftEntry = typeof soft === "object" ? soft : {};
    const path = ["grains", built.index, "soft"];
    const nodes = entry.nodes ?? USUAL_NODES;
    if (!entry.nodes) choices[`${path.join(".")}.nodes`] = { value: nodes, why: "the default" };
    faults.attempt(path, () => {
      allNodes += nodes * grainsOf(built).length;
      if (allNodes > MOST_NODES)
        throw new InputError(
          `the soft grains have ${grouped(allNodes)} nodes, and the limit is ${grouped(MOST_NODES)}.`,
          "Use fewer grains, or give each fewer `nodes`.",
        );
      const focus = entry.focus && "placed" in built ? focusOn(built.placed[0], entry.focus) : undefined;
      const first = templates.length;
      for (const { id, shape } of grainsOf(built)) {
        const key = JSON.stringify([shape, nodes, focus]);
        templateOf[id] = cached(known, key, () => templates.push(templateFor(setup.shapes[shape], nodes, focus)) - 1);
      }
      if (focus && !isFelt(focus, templates[templateOf[grainsOf(built)[0].id]]))
        throw new InputError(
          "this circle is not on the grain.",
          "Give it in the scene's coordinates, as the grain lies at the start.",
          { key: "focus" },
        );
      if (templates.slice(first).some((template) => template.boundaryCount > (1 - THIN) * nodeCount(template)))
        faults.warn(
          path,
          "nearly all nodes lie on the boundary, so the grain may be too stiff in bending. Give more `nodes`.",
        );
      if ("placed" in built) fixtures.add(entry, built.index, built.placed, (id) => templates[templateOf[id]]);
    });
  }
  const materials = softMaterials(context, setup.materials, softEntries.flatMap(grainsOf));
  for (const built of entries.filter((own) => !softEntries.includes(own))) {
    if (grainsOf(built).some(({ material }) => materials[material].adhesion))
      faults.warn(
        ["grains", built.index],
        "these grains are rigid, so their `adhesion` holds them to soft grains alone.",
      );
  }
  faults.throwIfAny();
  const { holds, loads, probes } = fixtures;
  const walls = setup.walls.map((wall, index) => ({ ...wall, push: pushOf(context, index) }));
  return { ...setup, materials, walls, templates, templateOf, holds, loads, probes, solver: scene.solver ?? {} };
}
