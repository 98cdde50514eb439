import type { ImmersedSetup, SolidEntry } from "../../../flow/immersed/setup.js";
import type { FlowSetup } from "../../../flow/setup.js";
import { quoted } from "../../../formats/text.js";
import type { RigidSetup } from "../../../rigid/setup.js";
import type { Vec2 } from "../../../shape/outline/outline.js";
import type { Path } from "../../faults.js";
import type { SoftEntry } from "../../schema/grains/soft.js";
import { buildRegion } from "../../schema/regions.js";
import type { Context } from "../context.js";
import { boundaryNames } from "../fluid/domain.js";
import { type BuiltGrains, grainsOf } from "../grains.js";
import { buildMotion } from "../motion.js";
import { entryOfMaterial, MOST_POISSON } from "../soft/materials.js";
import { isElastic } from "./scope.js";

const inPlane = (vector?: readonly number[]): Vec2 | undefined => vector && [vector[0], vector[1]];

function checkMesh(
  { domain, spacing, elements }: FlowSetup,
  { method, element, cells }: ImmersedSetup,
  { faults }: Context,
): void {
  const refuse = (keys: string[], reason: string, remedy: string): void =>
    faults.add(["fluid", ...keys], reason, remedy);
  if (cells && spacing) refuse(["spacing"], "`immersed.cells` already gives the mesh.", "Keep one of the two.");
  if (elements === "triangles" && (domain.kind === "box" || element !== "q2q1"))
    refuse(["elements"], "these immersed elements are quadrilaterals.", "Remove this key.");
  if (domain.kind === "box") return;
  const needs = { method: method === "ispm", element: element === "nurbs", cells };
  for (const [key] of Object.entries(needs).filter(([, isUsed]) => isUsed))
    refuse(
      ["immersed", key],
      "this needs a mesh of straight lines, so the fluid must fill a box with no wall inside.",
      "Remove this key, or make the obstacles fixed grains.",
    );
}

function solidEntry(built: BuiltGrains, names: Set<string | undefined>, context: Context): SolidEntry {
  const { scene, faults } = context;
  const written = scene.grains[built.index];
  const {
    nodes,
    element,
    stretch,
    holds = [],
    loads = [],
    probes = {},
  }: SoftEntry = typeof written.soft === "object" ? written.soft : {};
  const pathOf = (...keys: Path): Path => ["grains", built.index, "soft", ...keys];
  const claim = (name: string | undefined, path: Path): void => {
    if (name !== undefined && names.has(name))
      faults.add(
        path,
        `a wall, boundary, hold or probe is already named ${quoted(name)}.`,
        "Give each a name of its own.",
      );
    names.add(name);
  };
  if (element && scene.fluid?.immersed?.method === "ispm")
    faults.add(pathOf("element"), "under ISPM a body is a cloud of points, and has no elements.", "Remove this key.");
  if (stretch && scene.fluid?.immersed?.method === "ispm" && Math.abs(stretch[0] * stretch[1] - 1) > 0.01)
    faults.add(pathOf("stretch"), "under ISPM a body cannot change its area.", "Give two factors whose product is 1.");
  return {
    key: `grains.${built.index}`,
    isRigid: !isElastic(scene, written),
    isPlain: element === "plain",
    nodes,
    stretch: inPlane(stretch),
    holds: holds.map(({ name, region, along, motion }, nth) => {
      const path = pathOf("holds", nth);
      claim(name, [...path, "name"]);
      if (name !== undefined && grainsOf(built).length > 1)
        faults.add([...path, "name"], "a named hold is for an entry of one grain.", "Remove the name.");
      return {
        key: path.join("."),
        name,
        region: region && buildRegion(region),
        axes: [along !== "y", along !== "x"],
        motion: (motion && faults.attempt(path, () => buildMotion(motion, path, context))) || { parts: [] },
      };
    }),
    loads: loads.map(({ region, pressure, traction, force, factor }, nth) => {
      const key = pathOf("loads", nth).join(".");
      return {
        key,
        region: region && buildRegion(region),
        pressure,
        traction: inPlane(traction),
        force: inPlane(force),
        factor: factor === undefined ? undefined : { kind: "formula", expression: factor, key: `${key}.factor` },
      };
    }),
    probes: Object.entries(probes).map(([name, [x, y]]) => {
      claim(name, pathOf("probes", name));
      return { key: pathOf("probes", name).join("."), name, at: [x, y] };
    }),
  };
}

/** The flow, with all that its grains need to be immersed in it. */
export function withImmersed(flow: FlowSetup, setup: RigidSetup, built: BuiltGrains[], context: Context): FlowSetup {
  const { scene, faults, choices } = context;
  const { method = "ifem", element = method === "ispm" ? "q1q1" : "q2q1", map, cells } = scene.fluid?.immersed ?? {};
  if (scene.fluid?.coupling !== "immersed")
    choices["fluid.coupling"] = { value: "immersed", why: "the scene has soft grains" };
  if (!scene.fluid?.immersed?.method) choices["fluid.immersed.method"] = { value: method, why: "the default" };
  if (!scene.fluid?.immersed?.element)
    choices["fluid.immersed.element"] = {
      value: element,
      why: method === "ispm" ? "its nodes suit the kernel" : "the most accurate for its cost",
    };
  const names = new Set([...scene.walls.map(({ name }) => name), ...boundaryNames(flow.domain), "fluid"]);
  const entryOf = new Int32Array(built.flatMap(grainsOf).length);
  const entries = built.map((each) => solidEntry(each, names, context));
  const elastic = new Set<number>();
  for (const [index, each] of built.entries()) {
    for (const { id, material } of grainsOf(each)) {
      entryOf[id] = index;
      if (!entries[index].isRigid) elastic.add(material);
    }
  }
  const materials = setup.materials.map((material, index) => {
    const { name, entry } = entryOfMaterial(material, index, scene);
    if (elastic.has(index) && method === "ifem" && material.poisson > MOST_POISSON)
      faults.add(
        ["materials", name ?? material.name, "poisson"],
        "an elastic grain needs some give in its volume.",
        `Use ${MOST_POISSON} at most.`,
      );
    return { law: entry?.law ?? "neo-hookean", dampingTime: entry?.damping_time ?? 0 };
  });
  const immersed = { method, element, isNodal: map === "nodal", cells: inPlane(cells), entries, entryOf, materials };
  if (map && method === "ispm")
    faults.add(["fluid", "immersed", "map"], "the map of ISPM is its kernel.", "Remove this key.");
  checkMesh(flow, immersed, context);
  faults.throwIfAny();
  return { ...flow, ...(element === "q1q1" && { elements: "quadrilaterals" }), immersed };
}
