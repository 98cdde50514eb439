// Ties the scene's walls to the fluid: those on its rim carry a boundary, and those inside it are obstacles.
import { InputError } from "../../../engine/errors.js";
import { BOX_SIDES, boxLoop, type DrawnDomain, layOut } from "../../../fem/mesh/geometry/layout.js";
import type { Polygon } from "../../../fem/mesh/mesh.js";
import { isOpen } from "../../../flow/boundary/rim.js";
import { Obstacles } from "../../../flow/fitted/walls/obstacles.js";
import { moves, stanceOf } from "../../../flow/fitted/walls/stance.js";
import type { VesselSetup } from "../../../flow/fitted/walls/vessel.js";
import { quoted } from "../../../formats/text.js";
import type { Wall } from "../../../rigid/setup.js";
import { regularPolygon } from "../../../shape/outline/polygons.js";
import { type Context, showLength } from "../context.js";
import { type BuiltGrains, grainsOf } from "../grains.js";
import type { BuiltWall } from "../walls.js";
import { isInside, startsOf } from "./enclosure.js";
import { boundsFluid, liesOn, roundOf, sidesOf } from "./rim.js";
import { firstWetStage } from "./scope.js";
import type { Fluid } from "./setup.js";

/** A wall that is a line is this share of the smallest grain's size thick, where `refine` is 1. */
const THICKNESS = 0.06;
/** Of a round domain that takes obstacles. */
const DRUM_SIDES = 96;

const pathsOf = ({ motion }: Wall) => (motion?.parts ?? []).flatMap((part) => ("belt" in part ? [] : part));
const turns = (wall: Wall): boolean => pathsOf(wall).some(({ turn }) => turn);

function asPolygon(domain: DrawnDomain): Polygon {
  if (domain.kind === "polygon") return domain;
  if (domain.kind === "box") {
    const loop = boxLoop(domain.min, domain.max);
    const outline = { points: Float64Array.from(loop.flatMap(({ from }) => from)) };
    return { kind: "polygon", outline, sides: loop.map(({ part }) => BOX_SIDES[part]), obstacles: [] };
  }
  const { centre, inner, outer } = domain;
  return {
    kind: "polygon",
    outline: { points: regularPolygon(DRUM_SIDES, outer).points.map((value, at) => value + centre[at % 2]) },
    sides: Array(DRUM_SIDES).fill("outer"),
    obstacles: inner > 0 ? [{ name: "inner", hole: { centre, radius: inner } }] : [],
  };
}

/** Whether these walls leave it a box along the axes, or a pair of circles about one centre. */
function keepsForm(domain: DrawnDomain, walls: Wall[]): boolean {
  if (domain.kind !== "annulus") return !walls.some(turns);
  const isAboutCentre = (wall: Wall): boolean =>
    pathsOf(wall).every(
      ({ shift, turn }) => !shift && String((turn?.about ?? wall.pivot)?.slice(0, 2)) === String(domain.centre),
    );
  return domain.inner === 0 || walls.every(isAboutCentre);
}

function carriersOf({ boundaries, periodic }: Fluid, domain: DrawnDomain, walls: BuiltWall[], context: Context) {
  const sides = sidesOf(domain, periodic);
  const carriers = new Map<string, BuiltWall>();
  const names = [...new Set(sides.map(({ boundary }) => boundary))];
  for (const name of names) {
    const own = sides.filter(({ boundary }) => boundary === name);
    const lying = walls.filter(
      (built) => boundsFluid(built, context) && own.some((side) => liesOn(built, side, context)),
    );
    const carrier = lying.find((built) => own.every((side) => liesOn(built, side, context)));
    if (carrier) carriers.set(name, carrier);
    const stray = lying.find((built) => built !== carrier && moves(built.wall));
    if (stray) {
      const reason = `this wall moves, and is not the only one on the fluid's boundary ${quoted(name)}.`;
      context.faults.add(
        ["walls", stray.index],
        reason,
        "Give its side a name of its own, or leave `fluid.domain` out.",
      );
    }
    if (moves(carrier?.wall) && ["slip", "velocity"].includes(boundaries[name]?.kind)) {
      const reason = `this boundary is ${carrier?.wall.key}, whose motion the fluid follows.`;
      context.faults.add(["fluid", "boundaries", name], reason, "Remove it.");
    }
  }
  // The opening of a vessel goes with it.
  const [only, ...others] = new Set(carriers.values());
  if (only && others.length === 0 && (only.faces || turns(only.wall)))
    for (const name of names) if (boundaries[name] && isOpen(boundaries[name])) carriers.set(name, only);
  return carriers;
}

export function withVessel(fluid: Fluid, entries: BuiltGrains[], walls: BuiltWall[], context: Context): Fluid {
  const { domain } = fluid;
  const { scene, faults, choices } = context;
  if (domain.kind === "mesh" || walls.length === 0) return fluid;
  const carriers = carriersOf(fluid, domain, walls, context);
  const smallest = entries.reduce(
    (least, built) => grainsOf(built).reduce((low, { size }) => Math.min(low, size), least),
    Infinity,
  );
  const thickness = (THICKNESS * smallest) / fluid.refine;
  const starts = startsOf(entries);
  const obstacles = new Obstacles(layOut(domain, []).loops, thickness);

  const inlays = walls.flatMap((built): VesselSetup["inlays"] => {
    const { wall, index } = built;
    if (scene.walls[index].permeable || wall.stages?.every((stage) => stage < firstWetStage(scene))) return [];
    const inlay = { wall: index, isSolid: !starts.some(isInside(built)), circle: roundOf(built, context) };
    const holes = faults.attempt([], () => obstacles.add(wall, inlay, stanceOf(wall, 0))) ?? [];
    const mayEnter = moves(wall) && ![...carriers.values()].includes(built);
    if (holes.length === 0 && !mayEnter) return [];
    if (fluid.periodic) {
      const remedy = "Make it a fixed or driven grain, or let the fluid through it with `permeable: true`.";
      faults.add(["walls", index], "a fluid that repeats can have no wall inside it.", remedy);
    }
    const isThin = holes.length !== 1 || !wall.line?.closed;
    choices[`${wall.key} in the fluid`] = isThin
      ? {
          value: `a plate ${showLength(thickness)} thick`,
          why: "it ends just short of other walls; `permeable: true` would let the fluid through",
        }
      : { value: "an obstacle", why: "no grain is inside it" };
    return [inlay];
  });
  if (fluid.surface) {
    const felt = new Set([...carriers.values(), ...inlays.map(({ wall }) => walls[wall])]);
    for (const built of [...felt].filter((each) => pathsOf(each.wall).length > 0 || !boundsFluid(each, context))) {
      const remedy = "Use a `belt` or a driven grain, or give the wall `permeable: true`.";
      faults.add(
        ["walls", built.index],
        "this version cannot use a wall that moves or vanishes with a free surface.",
        remedy,
      );
    }
  }
  const isKept =
    inlays.length === 0 &&
    keepsForm(
      domain,
      [...carriers.values()].map(({ wall }) => wall),
    );
  if (fluid.periodic && !isKept && inlays.length === 0)
    throw new InputError("a wall of a fluid that repeats cannot turn.", "Tilt `gravity` instead.", { key: "walls" });
  return {
    ...fluid,
    domain: isKept ? domain : asPolygon(domain),
    vessel: {
      carriers: Object.fromEntries([...carriers].map(([name, { index }]) => [name, index])),
      inlays,
      thickness,
    },
  };
}
