// The liquid's rim after its markers and the grains have moved, and before any new mesh.
import { type Curve, lengthOf, nearestShare, pointAlong } from "../../fem/mesh/geometry/curve.js";
import type { Vec2 } from "../../shape/outline/outline.js";
import { difference, distance, dot2 } from "../../shape/outline/plane.js";
import { type Chain, sweptArea } from "./geometry/chain.js";
import { isClear } from "./geometry/clip.js";
import { hasFold } from "./geometry/folds.js";
import { LEAST_BEYOND } from "./geometry/outline.js";
import { areaAlong, pointRound, type Shores } from "./geometry/shores.js";
import { endsOf, vectorOf } from "./kinematics.js";
import { AT_PIN, type Bank, type Contact, type Rim } from "./rim.js";
import type { Setting } from "./setting.js";

/** Along a straight side produced both ways, or the way round a circle that is nearest to `near`. */
function shareAlong(curve: Curve, point: Vec2, near: number): number {
  const way = difference(curve.to, curve.from);
  if (!curve.arc) return dot2(difference(point, curve.from), way) / dot2(way, way);
  const share = nearestShare(curve, ...point);
  return share - Math.round(share - near);
}

export class Shape {
  /** With each end on the line or circle of its bank. */
  readonly chains: Chain[];
  /** Where each bank begins and ends on its curve. */
  private readonly spans: Map<Bank, [number, number]>;

  constructor(
    private readonly rim: Rim,
    private readonly setting: Setting,
    private readonly shores: Shores,
    chains: Chain[],
  ) {
    this.spans = new Map(rim.banks.map((bank) => [bank, [...bank.stretch.shares]]));
    this.chains = this.withEnds(chains, ({ bank, side, isPinned }, end) => {
      const [curve, span] = [shores.curveAt(bank.stretch), this.spanOf(bank)];
      if (!isPinned) span[side] = shareAlong(curve, end, span[side]);
      return pointAlong(curve, span[side]);
    });
  }

  /** Within the chains and the banks. The loops that the surface does not touch are left out. */
  get area(): number {
    const origin = this.shores.layout.loops[0][0].from;
    const banks = this.rim.banks.map((bank) => this.shores.curveOf({ ...bank.stretch, shares: this.spanOf(bank) }));
    return this.chains.reduce((sum, chain) => sum + sweptArea(chain, origin), areaAlong(banks, origin));
  }

  /** Whether the mesh that the rim belongs to can still take this shape. */
  get isKept(): boolean {
    const { rim, shores, chains, setting } = this;
    const contacts = rim.strands.flatMap((strand) => strand.contacts);
    return (
      [...this.spans.values()].every(([from, to]) => from < to) &&
      !contacts.some((contact) => this.beyondCorner(contact) || this.pinPassedBy(contact)) &&
      !hasFold(chains) &&
      chains.every((chain) => isClear(chain, shores, setting.spacing))
    );
  }

  /** With the ends that have passed a corner taken round it, and those that have passed a pin held there. */
  get landed(): Chain[] {
    return this.withEnds(this.chains, (contact, end) => {
      const { stretch } = contact.bank;
      const [beyond, length] = [this.beyondCorner(contact), lengthOf(this.shores.curveAt(stretch))];
      const way = Math.max(Math.abs(beyond) * length, LEAST_BEYOND * this.setting.spacing(end));
      const along = beyond > 0 ? length + way : -way;
      const loop = this.shores.layout.loops[stretch.loop];
      return this.pinPassedBy(contact) ?? (beyond ? pointRound(loop, stretch.curve, along) : end);
    });
  }

  /** Of the mesh's corners on the rim, from their places at rest. Those of a bank spread evenly between its ends. */
  writeShifts(shifts: Float64Array, rest: Float64Array): void {
    const visit = (node: number, place: Vec2): void => shifts.set(difference(place, vectorOf(rest, node)), 2 * node);
    for (const bank of this.rim.banks) {
      for (const [at, node] of bank.corners.entries()) visit(node, this.placeOn(bank, bank.shares[at]));
    }
    for (const [at, { corners }] of this.rim.strands.entries()) {
      for (const [marker, node] of corners.entries()) visit(node, this.chains[at].points[marker]);
    }
  }

  /** Puts the middles of the round banks back on their circles. */
  roundOff(places: Float64Array): void {
    for (const bank of this.rim.banks.filter(({ stretch }) => stretch.shape.arc)) {
      const { middles, shares } = bank;
      for (const [at, node] of middles.entries())
        places.set(this.placeOn(bank, (shares[at] + shares[at + 1]) / 2), 2 * node);
    }
  }

  private spanOf(bank: Bank): [number, number] {
    return this.spans.get(bank) as [number, number];
  }

  private placeOn(bank: Bank, share: number): Vec2 {
    const [from, to] = this.spanOf(bank);
    return pointAlong(this.shores.curveAt(bank.stretch), (1 - share) * from + share * to);
  }

  private withEnds(chains: Chain[], placeOf: (contact: Contact, end: Vec2) => Vec2): Chain[] {
    return chains.map((chain, at) => {
      const points = [...chain.points];
      for (const [contact, end] of endsOf(this.rim.strands[at])) points[end] = placeOf(contact, points[end]);
      return { ...chain, points };
    });
  }

  /** As a share of the side: negative before its start, positive after its end, and otherwise 0. */
  private beyondCorner({ bank, side }: Contact): number {
    const share = this.spanOf(bank)[side];
    return bank.stretch.shape.arc ? 0 : share - Math.min(Math.max(share, 0), 1);
  }

  private pinPassedBy({ bank, side, isPinned }: Contact): Vec2 | undefined {
    if (isPinned || bank.hole !== undefined) return undefined;
    const curve = this.shores.curveAt(bank.stretch);
    const [before, now] = [bank.stretch.shares[side], this.spanOf(bank)[side]];
    return this.setting.surface.pins.find((pin) => {
      const share = shareAlong(curve, pin, before);
      const isOnCurve = distance(pointAlong(curve, share), pin) < AT_PIN * this.setting.spacing(pin);
      return isOnCurve && (share - before) * (share - now) <= 0;
    });
  }
}
