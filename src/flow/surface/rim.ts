// Finds the outline's curves again among the nodes of its mesh.
import { type Curve, nearestShare } from "../../fem/mesh/geometry/curve.js";
import type { Edges, Mesh } from "../../fem/mesh/mesh.js";
import type { Vec2 } from "../../shape/outline/outline.js";
import { distance } from "../../shape/outline/plane.js";
import { placeOf } from "../boundary/rim.js";
import { type Boundary, SURFACE } from "../setup.js";
import type { Chain } from "./geometry/chain.js";
import type { Outline, WetStretch } from "./geometry/outline.js";
import type { Setting } from "./setting.js";

/** Within this share of the local spacing, an end is at a pin. */
export const AT_PIN = 1e-3;

/** Nodes along the rim. Middle k lies between corners k and k + 1. */
export interface Path {
  corners: number[];
  middles: number[];
}

/** A wet stretch in the mesh. */
export interface Bank extends Path {
  stretch: WetStretch;
  /** How far along it each corner is, from 0 to 1. */
  shares: number[];
  condition: Boundary["kind"];
  /** If it is a grain's. */
  hole?: number;
}

/** Where the surface meets a bank. */
export interface Contact {
  bank: Bank;
  /** 0 at the bank's start, and 1 at its end. */
  side: 0 | 1;
  /** The bank's edge there, from the contact: the contact, the far corner and the middle. */
  nodes: [number, number, number];
  isPinned: boolean;
  /** Whether it slips along a solid, and is not on an opening or a wall with a velocity of its own. */
  slips: boolean;
}

/** A chain in the mesh. Its corners are the markers. */
export interface Strand extends Path {
  /** At its first marker and its last, unless it is closed. */
  contacts: Contact[];
}

export interface Rim {
  strands: Strand[];
  banks: Bank[];
  /** The boundaries that fluid can pass, the surface among them. */
  openings: Edges[];
}

const isSolid = (kind: Boundary["kind"] = "no-slip"): boolean => kind === "no-slip" || kind === "slip";

export function chainAt({ corners, contacts }: Strand, places: Float64Array): Chain {
  const points = corners.map((node): Vec2 => [places[2 * node], places[2 * node + 1]]);
  return { points, isClosed: contacts.length === 0 };
}

/** The mesher puts a node exactly at each end of each curve. */
function pathFinder(mesh: Mesh): (from: Vec2, to: Vec2) => Path {
  const edges = new Map<string, Uint32Array>();
  for (const { nodes } of [...mesh.boundaries, ...mesh.holes]) {
    for (let at = 0; at < nodes.length; at += 3)
      edges.set(String(placeOf(mesh, nodes[at])), nodes.subarray(at, at + 3));
  }
  return (from, to) => {
    const path: Path = { corners: [], middles: [] };
    for (let place = String(from); path.middles.length === 0 || place !== String(to); ) {
      const edge = edges.get(place);
      if (!edge || path.middles.length > edges.size) throw new Error("The mesh has lost a part of the liquid's rim.");
      if (path.corners.length === 0) path.corners.push(edge[0]);
      path.corners.push(edge[1]);
      path.middles.push(edge[2]);
      place = String(placeOf(mesh, edge[1]));
    }
    return path;
  };
}

function sharesAlong(shape: Curve, { corners }: Path, mesh: Mesh): number[] {
  return [0, ...corners.slice(1, -1).map((node) => nearestShare(shape, ...placeOf(mesh, node))), 1];
}

export function rimOf(mesh: Mesh, { chains, stretches }: Outline, { setup, surface, shores, spacing }: Setting): Rim {
  const pathOf = pathFinder(mesh);
  const banks = stretches.map((stretch): Bank => {
    const { shape, loop } = stretch;
    const path = pathOf(shape.from, shape.to);
    const hole = loop < shores.firstHole ? undefined : loop - shores.firstHole;
    const boundary = hole === undefined ? setup.boundaries[shores.layout.parts[shape.part].name] : undefined;
    return { ...path, stretch, shares: sharesAlong(shape, path, mesh), condition: boundary?.kind ?? "no-slip", hole };
  });
  const contactOf = (chain: number, side: 0 | 1): Contact => {
    const bank = banks.find(({ stretch }) => stretch.chains[side] === chain) as Bank;
    const [corners, middles] = [bank.corners, bank.middles].map((nodes) => (side ? nodes.toReversed() : nodes));
    const at = placeOf(mesh, corners[0]);
    const isPinned = bank.hole === undefined && surface.pins.some((pin) => distance(pin, at) < AT_PIN * spacing(at));
    const slips = !isPinned && isSolid(bank.condition);
    return { bank, side, nodes: [corners[0], corners[1], middles[0]], isPinned, slips };
  };
  const strands = chains.map(({ points, isClosed }, chain): Strand => {
    const { corners, middles } = pathOf(points[0], points[isClosed ? 0 : points.length - 1]);
    if (isClosed) return { corners: corners.slice(0, -1), middles, contacts: [] };
    return { corners, middles, contacts: [contactOf(chain, 1), contactOf(chain, 0)] };
  });
  const openings = mesh.boundaries.filter(({ name }) => name === SURFACE || !isSolid(setup.boundaries[name]?.kind));
  return { strands, banks, openings };
}
