// The sheets that a cut surface starts as, and what their ends rest on.
import { InputError } from "../../engine/errors.js";
import type { DrawnDomain } from "../../fem/mesh/geometry/layout.js";
import type { Vec2 } from "../../shape/outline/outline.js";
import { distance } from "../../shape/outline/plane.js";
import { isOpen } from "../boundary/rim.js";
import { placeInWords } from "../formulas.js";
import type { FlowSetup, Surface } from "../setup.js";
import { outlineOf, winding } from "../surface/geometry/outline.js";
import { Shores } from "../surface/geometry/shores.js";
import { firstChains } from "../surface/start.js";
import { Air } from "./air.js";
import { type Profile, profileOf } from "./profile.js";

/** An end stays at a pin, slides along an upright slippery wall, or lies in an upright opening. */
export type End = "pinned" | "sliding" | "open";

export interface Sheet extends Profile {
  /** At the least x, and at the greatest. */
  ends: [End, End];
}

/** Of the vessel's tolerance: how near counts as at a point, and how far beside a wall the liquid is looked for. */
const NEAR = { pin: 1e3, wall: 1e5 };
const ALONG_WALL = [0.013, 0.31, 0.5, 0.69, 0.987];

const refusal = (reason: string, remedy: string): InputError =>
  new InputError(reason, `${remedy}, or use \`coupling: fitted\`.`, { key: "fluid.surface" });

function endAt(at: Vec2, { boundaries }: Pick<FlowSetup, "boundaries">, { pins }: Surface, shores: Shores): End {
  const { from, to, arc, part } = shores.curveAt(shores.landingOf(at));
  const condition = boundaries[shores.layout.parts[part].name] ?? { kind: "no-slip" };
  const isHeld = condition.kind !== "slip" && !isOpen(condition);
  const end = `the surface's end at ${placeInWords(at)}`;
  if (pins.some((pin) => distance(pin, at) < NEAR.pin * shores.tolerance)) {
    if (isHeld) return "pinned";
    throw refusal(`${end} is pinned where the liquid may flow past it.`, "Pin it to a `no-slip` wall");
  }
  if (isHeld) throw refusal(`${end} cannot move on cut cells.`, "Add it to `pinned`, make that wall `slip`");
  if (arc || Math.abs(from[0] - to[0]) > shores.tolerance)
    throw refusal(`${end} can only move along y on cut cells.`, "Make that boundary upright");
  return condition.kind === "slip" ? "sliding" : "open";
}

/** Throws an InputError for a surface that cannot cut the mesh. */
export function sheetsOf(setup: Pick<FlowSetup, "domain" | "boundaries">, surface: Surface): Sheet[] {
  const shores = new Shores(setup.domain as DrawnDomain, []);
  const { chains, layout } = outlineOf(firstChains(surface, shores), shores, () => shores.tolerance);
  const sheets = chains.map((chain): Sheet => {
    const profile = profileOf(chain);
    const { xs, ys } = profile;
    if (chain.isClosed || xs.some((x, marker) => x <= xs[marker - 1]))
      throw refusal("on cut cells the surface is a height over x, and this one is not.", "Give a `level`");
    const [first, last] = [0, xs.length - 1].map((marker) => endAt([xs[marker], ys[marker]], setup, surface, shores));
    return { ...profile, ends: [first, last] };
  });
  const pinned = sheets.flatMap(({ ends }) => ends.filter((end) => end === "pinned"));
  if (pinned.length < surface.pins.length)
    throw refusal("on cut cells a pin holds only an end that starts at it.", "Remove the other pins");

  const air = new Air(sheets);
  for (const { from, to, arc } of shores.layout.loops.flat()) {
    const [dx, dy] = [to[0] - from[0], to[1] - from[1]];
    const aside = (NEAR.wall * shores.tolerance) / Math.hypot(dx, dy);
    for (const share of arc ? [] : ALONG_WALL) {
      const at: Vec2 = [from[0] + share * dx - aside * dy, from[1] + share * dy + aside * dx];
      const isWet = winding(layout.loops.flat(), at) > 0;
      const isPlain = !shores.isSolid(at) && Math.abs(air.distance(...at)) > NEAR.pin * shores.tolerance;
      if (isPlain && isWet === air.holds(...at)) {
        throw refusal(
          `on cut cells the air is all that lies straight above the surface, or beneath it, and at ${placeInWords(at)} it is not.`,
          "Let the domain's air end at the lip, with an upright face",
        );
      }
    }
  }
  return sheets;
}
