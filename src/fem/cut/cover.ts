// The part of a mesh that solids leave to the fluid, while they move a little.
import type { Vec2 } from "../../shape/outline/outline.js";
import type { Constraints } from "../constraints.js";
import { cached, type Term } from "../form/term.js";
import type { Integral } from "../integral.js";
import { REFERENCE } from "../mesh/mapping.js";
import { type Edges, elementCount, type Mesh, NODES, nodeCount } from "../mesh/mesh.js";
import { QUARTER_WEIGHTS, type Quadtree } from "../mesh/quadtree.js";
import { inArea, lineRule, type Rule, SIDE_RULES } from "../quadrature.js";
import type { Images } from "./images.js";
import { Quad } from "./quad.js";
import { cutCell, freeSpans, NONE, type RimPoint, shareOf, WHOLE } from "./rules.js";
import { type Solid, shiftedSolid } from "./solids.js";

const WIDTH = NODES.quadrilaterals;
const ALONG_SIDE = lineRule(4);
/** A cell with this share of fluid settles all its nodes' values well. */
export const SOUND_SHARE = 0.02;
/** In place of a body's number. */
const AIR = -1;

/** A cell that a solid's rim may cross. */
export interface Meeting {
  element: number;
  body: number;
  /** To the solid's image. */
  shift: Vec2;
  /** As they now stand. The rim is empty unless it does cross. */
  solid: Solid;
  rim: RimPoint[];
}

export class Cover {
  readonly mesh: Mesh;
  /** Ascending by element. */
  readonly meetings: Meeting[] = [];
  /** Likewise with the air beyond a free surface. */
  readonly airMeetings: Meeting[] = [];
  /** Of each element, for the fluid. */
  readonly rules: Rule[];
  readonly shares: Float64Array;
  /** For each node, from 0 where no cell with fluid has it to 1 where a sound one does. */
  readonly soundness: Float64Array;
  /** For each node: whether a whole cell has it. Other values also change with the cut, and not only with the flow. */
  readonly isClear: Uint8Array;
  /** Counts the cuts. */
  edition = 0;
  private readonly isMoving: boolean;
  private readonly byElement = new Map<number, Meeting[]>();
  /** The nodes that no fluid will reach. */
  readonly isBuried: Uint8Array;

  /**
   * No point of a solid's rim may stray further than its margin from where `images` has it. If the solids `areFilled`,
   * the fluid goes on inside them.
   */
  constructor(
    readonly tree: Quadtree,
    images: Images,
    margins: readonly number[],
    private readonly areFilled = false,
    airspace?: { air: Solid; margin: number },
  ) {
    const { mesh } = tree;
    this.mesh = mesh;
    this.rules = Array(elementCount(mesh)).fill(WHOLE);
    this.shares = new Float64Array(elementCount(mesh)).fill(1);
    this.soundness = new Float64Array(nodeCount(mesh)).fill(1);
    this.isClear = new Uint8Array(nodeCount(mesh));
    const widest = margins.reduce((most, margin) => Math.max(most, margin), 0);
    this.isMoving = widest > 0 || airspace !== undefined;
    const quad = new Quad();
    const isDeep = new Uint8Array(elementCount(mesh));
    for (let element = 0; element < this.rules.length; element++) {
      const { x, y, reach } = this.quadOf(element, quad);
      images.near(x, y, reach + widest, ({ body, shift, solid }, distance) => {
        if (Math.abs(distance) < reach + margins[body]) this.meetings.push({ element, body, shift, solid, rim: [] });
        else if (distance < 0 && !areFilled) isDeep[element] = 1;
      });
      if (airspace && !isDeep[element]) {
        const distance = airspace.air.distance(x, y);
        if (distance <= -reach - airspace.margin) isDeep[element] = 1;
        else if (distance < reach + airspace.margin)
          this.airMeetings.push({ element, body: AIR, shift: [0, 0], solid: airspace.air, rim: [] });
      }
      if (isDeep[element]) [this.rules[element], this.shares[element]] = [NONE, 0];
    }
    this.meetings = this.meetings.filter(({ element }) => !isDeep[element]);
    for (const meeting of [...this.meetings, ...this.airMeetings])
      cached(this.byElement, meeting.element, (): Meeting[] => []).push(meeting);
    this.weighNodes();
    this.isBuried = Uint8Array.from(this.soundness, (soundness) => Number(soundness === 0));
    for (const { start, end, quarters } of tree.hanging)
      if (!quarters.every((node) => this.isBuried[node])) for (const node of [start, end]) this.isBuried[node] = 0;
  }

  quadOf(element: number, quad = new Quad()): Quad {
    return quad.set(this.mesh.nodes, this.mesh.elements, WIDTH * element);
  }

  /** Takes up the solids as they now stand, and the mesh's nodes. */
  cut(solids: readonly Solid[], air?: Solid): void {
    const quad = new Quad();
    for (const [element, meetings] of this.byElement) {
      for (const meeting of meetings)
        meeting.solid = shiftedSolid(air && meeting.body === AIR ? air : solids[meeting.body], ...meeting.shift);
      const { fluid, rims } = cutCell(this.quadOf(element, quad), this.solidsIn(element));
      for (const [at, meeting] of meetings.entries()) meeting.rim = rims[at];
      this.rules[element] = this.areFilled ? WHOLE : fluid;
      this.shares[element] = shareOf(this.rules[element]);
    }
    this.weighNodes();
    this.edition++;
  }

  /** Whether it has too little fluid to be sound, or none. */
  isSliver(element: number): boolean {
    return this.shares[element] < SOUND_SHARE;
  }

  solidsIn(element: number): Solid[] {
    return this.byElement.get(element)?.map(({ solid }) => solid) ?? [];
  }

  /** Over the fluid. */
  over(form: Term): Integral {
    const elements = Uint32Array.from(this.rules.keys()).filter((element) => this.mayHoldFluid(element));
    return { form, elements, ruleOf: (entry) => this.rules[elements[entry]], ...this.changesOf(elements) };
  }

  /** Over the rest of each cut cell, by one point in its middle. */
  overCovered(form: Term): Integral {
    const elements = [...this.byElement.keys()];
    const ruleOf = (entry: number): Rule => {
      const share = this.shares[elements[entry]];
      return share > 0 && share < 1 ? [inArea(0, 0, 4 * (1 - share))] : NONE;
    };
    return { form, elements, ruleOf, ...this.changesOf(elements) };
  }

  /** Over the wet parts of these edges. */
  along(form: Term, edges: readonly Edges[]): Integral {
    const sides = edges.flatMap(({ side }) => [...side]);
    const elements = edges.flatMap(({ element }) => [...element]);
    const ruleOf = (entry: number): Rule => this.sideRule(elements[entry], sides[entry]);
    return { form, elements, ruleOf, ...this.changesOf(elements) };
  }

  /** What an integral over these elements needs to follow the cuts. */
  changesOf(elements: ArrayLike<number>): Pick<Integral, "edition" | "isChanging"> {
    return { edition: () => this.edition, isChanging: (entry) => this.isMoving && this.byElement.has(elements[entry]) };
  }

  sideRule(element: number, side: number): Rule {
    const whole = SIDE_RULES.quadrilaterals[side];
    if (this.rules[element] === WHOLE) return whole;
    if (this.rules[element] === NONE) return NONE;
    const { corners } = this.quadOf(element);
    const [x, y] = corners.subarray(2 * side);
    const [endX, endY] = corners.subarray((2 * side + 2) % 8);
    const spans = freeSpans(this.solidsIn(element), x, y, endX - x, endY - y);
    const [xi, eta] = REFERENCE.quadrilaterals[side];
    const { tangentXi, tangentEta } = whole[0];
    return spans.flatMap((start, at) =>
      (at % 2 === 0 ? ALONG_SIDE : []).map((point) => {
        const length = spans[at + 1] - start;
        const way = start + point.at * length;
        const weight = point.weight * length;
        return { xi: xi + way * tangentXi, eta: eta + way * tangentEta, weight, tangentXi, tangentEta };
      }),
    );
  }

  /** For one component of a field: ties the nodes that hang, and drops those deep in a solid. */
  constrain(constraints: Constraints, degree: "linear" | "quadratic", indexOf: (node: number) => number): void {
    for (const { start, end, middle, quarters } of this.tree.hanging) {
      const tie = (node: number, to: number[], weights: readonly number[]): void =>
        constraints.tie(
          indexOf(node),
          to.map((other, at) => [indexOf(other), weights[at]]),
        );
      if (degree === "linear") {
        tie(middle, [start, end], [0.5, 0.5]);
      } else {
        tie(quarters[0], [start, end, middle], QUARTER_WEIGHTS);
        tie(quarters[1], [end, start, middle], QUARTER_WEIGHTS);
      }
    }
    const count = degree === "linear" ? this.mesh.corners : nodeCount(this.mesh);
    for (let node = 0; node < count; node++) if (this.isBuried[node]) constraints.give(indexOf(node));
  }

  /** Adds the loads on a quadratic field's hanging nodes to the nodes that they hang on. */
  handOnHanging(loads: Float64Array, width: number): void {
    for (const { start, end, middle, quarters } of this.tree.hanging) {
      for (const [half, bearers] of [
        [start, end, middle],
        [end, start, middle],
      ].entries()) {
        for (const [at, node] of bearers.entries())
          for (let part = 0; part < width; part++)
            loads[width * node + part] += QUARTER_WEIGHTS[at] * loads[width * quarters[half] + part];
      }
    }
  }

  private mayHoldFluid(element: number): boolean {
    return this.rules[element] !== NONE || this.byElement.has(element);
  }

  /** A node and its image count as one. */
  private weighNodes(): void {
    const { soundness, isClear, shares, mesh } = this;
    soundness.fill(0);
    isClear.fill(0);
    for (let element = 0; element < shares.length; element++) {
      const own = Math.min(shares[element] / SOUND_SHARE, 1);
      for (let at = WIDTH * element; at < WIDTH * (element + 1); at++) {
        const node = mesh.elements[at];
        if (own > soundness[node]) soundness[node] = own;
        if (this.rules[element] === WHOLE) isClear[node] = 1;
      }
    }
    for (const { pairs } of [...mesh.seams, ...mesh.seams]) {
      for (let at = 0; at < pairs.length; at += 2) {
        const most = Math.max(soundness[pairs[at]], soundness[pairs[at + 1]]);
        soundness[pairs[at]] = most;
        soundness[pairs[at + 1]] = most;
      }
    }
  }
}
