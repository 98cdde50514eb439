// The fluid's velocity on the banks: it slips along the last edge before a contact (Ng 2015, section 4.3).
import type { Constraints } from "../../fem/constraints.js";
import type { Mesh } from "../../fem/mesh/mesh.js";
import type { Vec2 } from "../../shape/outline/outline.js";
import { cross, difference, moved } from "../../shape/outline/plane.js";
import { nodalNormals, placeOf, pointsOn } from "../boundary/rim.js";
import type { FixedBody } from "../setup.js";
import type { Bank, Rim } from "./rim.js";

/** n · u = n · (U + ω × r) at one node, solved for the component `across`. */
interface Rule {
  node: number;
  hole?: number;
  across: number;
  /** Whether n is the wall's normal, or the axis `across`. */
  slips: boolean;
  /** To the other component if it slips; then to the grain's three velocities. */
  links: [index: number, weight: number][];
}

/** Where the velocities are among the values. */
export interface Indices {
  ofNode(node: number, axis: number): number;
  ofHole(hole: number, freedom: number): number;
}

const nodesOf = ({ corners, middles }: Bank): number[] => [...corners, ...middles];

/** Nodes slide along the banks, and grains turn, so these ties change their weights in every step. */
export class BankTies {
  /** The nodes that these ties let slip, whatever their boundaries say. */
  readonly slipping: Set<number>;
  private readonly rules: Rule[] = [];

  constructor(
    private readonly mesh: Mesh,
    private readonly rim: Rim,
    private readonly bodies: readonly FixedBody[],
  ) {
    const contacts = rim.strands.flatMap((strand) => strand.contacts).filter(({ slips }) => slips);
    const round = rim.banks.filter(({ condition, stretch }) => condition === "slip" && stretch.shape.arc);
    // The far node of a bank's only edge is a corner, or another contact.
    const last = contacts.flatMap(({ nodes, bank }) => (bank.middles.length > 1 ? nodes : [nodes[0], nodes[2]]));
    this.slipping = new Set([...last, ...round.flatMap(nodesOf)]);
  }

  tie(constraints: Constraints, { ofNode, ofHole }: Indices): void {
    const normals = this.normals();
    const holes = new Map(this.rim.banks.flatMap((bank) => nodesOf(bank).map((node) => [node, bank.hole] as const)));
    for (const [node, hole] of holes) {
      const normal = normals.get(node);
      const axes = normal ? [Number(Math.abs(normal[1]) > Math.abs(normal[0]))] : hole === undefined ? [] : [0, 1];
      for (const across of axes) {
        const own = normal ? [ofNode(node, 1 - across)] : [];
        const grain = hole === undefined ? [] : [0, 1, 2].map((freedom) => ofHole(hole, freedom));
        const links = [...own, ...grain].map((index): [number, number] => [index, 0]);
        this.rules.push({ node, hole, across, slips: normal !== undefined, links });
        constraints.tie(ofNode(node, across), links);
      }
    }
    this.reweigh();
  }

  /** For the nodes' present places. */
  reweigh(): void {
    const normals = this.normals();
    for (const { node, hole, across, slips, links } of this.rules) {
      const given = normals.get(node) ?? [1 - across, across];
      const normal = moved([0, 0], 1 / given[across], given as Vec2);
      const arm = hole === undefined ? undefined : difference(placeOf(this.mesh, node), this.bodies[hole].position);
      const weights = [...(slips ? [-normal[1 - across]] : []), ...(arm ? [...normal, cross(arm, normal)] : [])];
      for (const [at, link] of links.entries()) link[1] = weights[at];
    }
  }

  /** The direction in which each slipping node would let fluid through. */
  private normals(): Map<number, Vec2> {
    const normals = new Map<number, Vec2>();
    for (const { corners, middles } of this.rim.banks) {
      for (const [edge, middle] of middles.entries()) {
        const nodes = [corners[edge], corners[edge + 1], middle] as const;
        if (!nodes.some((node) => this.slipping.has(node))) continue;
        for (const [at, normal] of nodalNormals(pointsOn(this.mesh, { nodes })).entries()) {
          if (this.slipping.has(nodes[at])) normals.set(nodes[at], moved(normals.get(nodes[at]) ?? [0, 0], 1, normal));
        }
      }
    }
    return normals;
  }
}
