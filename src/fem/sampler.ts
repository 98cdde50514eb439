import { basisOf } from "./basis.js";
import { type Degree, type Field, PLACE } from "./form/field.js";
import { cached } from "./form/term.js";
import { type ElementKind, NODES } from "./mesh/mesh.js";
import type { Rule, RulePoint } from "./quadrature.js";
import type { Space } from "./space.js";
import { Tabulator } from "./tabulate.js";

/** The shape functions at a point of the reference cell, with their slopes along ξ and η. */
export interface Shapes extends Record<Degree, Record<"value" | "xi" | "eta", Float64Array>> {
  point: RulePoint;
}

const ORDERS = [
  [0, 0],
  [1, 0],
  [0, 1],
];
const DEGREES = ["quadratic", "linear", "uniform"] as const;

const readers = new Map<ElementKind, { tabulator: Tabulator; counts: number[] }>();
const known = new WeakMap<Rule, readonly Shapes[]>();

function tabulate(kind: ElementKind, rule: Rule): Shapes[] {
  const { tabulator, counts } = cached(readers, kind, () => ({
    tabulator: new Tabulator(DEGREES.flatMap((degree) => ORDERS.flatMap((orders) => basisOf(kind, degree, orders)))),
    counts: DEGREES.map((degree) => basisOf(kind, degree).length),
  }));
  const table = tabulator.rows(rule);
  let end = 0;
  const next = (count: number): Float64Array => {
    end += count;
    return table.subarray(end - count, end);
  };
  return rule.map((point) => {
    const [quadratic, linear, uniform] = counts.map((count) => ({
      value: next(count),
      xi: next(count),
      eta: next(count),
    }));
    return { point, quadratic, linear, uniform };
  });
}

export const shapesAt = (kind: ElementKind, point: RulePoint): Shapes => tabulate(kind, [point])[0];

/** At each point of a rule. They are kept for as long as the rule is. */
export function shapesOver(kind: ElementKind, rule: Rule): readonly Shapes[] {
  const shapes = known.get(rule) ?? tabulate(kind, rule);
  known.set(rule, shapes);
  return shapes;
}

/** Reads one component of a field at a point of an element, for the output. */
export class Sampler {
  private readonly start: number;
  private readonly stride: number;
  private readonly nodes: Uint32Array;
  private readonly nodesEach: number;

  constructor(
    space: Space,
    private readonly values: Float64Array,
    private readonly field: Field,
    component = 0,
  ) {
    this.start = space.indexOf(field, 0, component);
    this.stride = field.degree === "uniform" ? 0 : field.components;
    this.nodes = space.mesh.elements;
    this.nodesEach = NODES[space.mesh.kind];
  }

  value(element: number, shapes: Shapes): number {
    return this.sum(element, this.ownShapes(shapes).value);
  }

  alongXi(element: number, shapes: Shapes): number {
    return this.sum(element, this.ownShapes(shapes).xi);
  }

  alongEta(element: number, shapes: Shapes): number {
    return this.sum(element, this.ownShapes(shapes).eta);
  }

  /** By a branch: a look-up by the degree's name takes longer than the sum. */
  private ownShapes(shapes: Shapes): Shapes[Degree] {
    const { degree } = this.field;
    return degree === "quadratic" ? shapes.quadratic : degree === "linear" ? shapes.linear : shapes.uniform;
  }

  private sum(element: number, weights: Float64Array): number {
    const { values, start, stride, nodes } = this;
    const first = element * this.nodesEach;
    let sum = 0;
    for (let node = 0; node < weights.length; node++)
      sum += weights[node] * values[start + stride * nodes[first + node]];
    return sum;
  }
}

/** The map from the reference cell at one point, which turns a sampler's slopes into those along x and y. */
export class Cursor {
  element = 0;
  /** The element's area over the reference cell's. */
  areaRatio = 0;
  readonly x: Sampler;
  readonly y: Sampler;
  private readonly map = { xXi: 0, xEta: 0, yXi: 0, yEta: 0 };

  constructor(
    space: Space,
    values: Float64Array,
    public shapes: Shapes,
  ) {
    this.x = new Sampler(space, values, PLACE, 0);
    this.y = new Sampler(space, values, PLACE, 1);
  }

  moveTo(element: number, shapes: Shapes): void {
    const { map, x, y } = this;
    this.element = element;
    this.shapes = shapes;
    map.xXi = x.alongXi(element, shapes);
    map.xEta = x.alongEta(element, shapes);
    map.yXi = y.alongXi(element, shapes);
    map.yEta = y.alongEta(element, shapes);
    this.areaRatio = map.xXi * map.yEta - map.xEta * map.yXi;
  }

  value(of: Sampler): number {
    return of.value(this.element, this.shapes);
  }

  alongX(of: Sampler): number {
    const { map, element, shapes } = this;
    return (of.alongXi(element, shapes) * map.yEta - of.alongEta(element, shapes) * map.yXi) / this.areaRatio;
  }

  alongY(of: Sampler): number {
    const { map, element, shapes } = this;
    return (of.alongEta(element, shapes) * map.xXi - of.alongXi(element, shapes) * map.xEta) / this.areaRatio;
  }

  /** On a side: the outward normal, times the length that the point stands for. */
  normal(): [number, number] {
    const { map } = this;
    const { tangentXi, tangentEta, weight } = this.shapes.point;
    return [
      weight * (map.yXi * tangentXi + map.yEta * tangentEta),
      -weight * (map.xXi * tangentXi + map.xEta * tangentEta),
    ];
  }
}
