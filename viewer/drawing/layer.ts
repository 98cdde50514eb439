import * as three from "three";
import {
  type Colour,
  colourTable,
  LEVELS,
  NO_VALUE,
  placeIn,
  WALL_COLOUR,
  WALL_OPACITY,
} from "../../src/run/drawing/colours.js";
import type { ShownField, Strokes } from "../../src/run/drawing/field-marks.js";
import type { TriangleMesh } from "../../src/shape/mesh.js";
import { FIELD, GLASS, STROKE } from "./shaders.js";
import type { Stage } from "./stage.js";

/** Along a ribbon from 0 to 1, and across it from −1 to 1. */
const RIBBON = Float32Array.of(0, -1, 0, 1, -1, 0, 1, 1, 0, 0, 1, 0);
export const SQUARE_TRIANGLES = [0, 1, 2, 0, 2, 3];

type Shaders = Pick<three.ShaderMaterialParameters, "vertexShader" | "fragmentShader">;

/** Things that are drawn, and replaced, together. They are drawn in the order in which they were added. */
export class Layer {
  readonly group = new three.Group();
  /** Materials are kept, since the graphics would compile their shaders again. */
  private readonly materials = new Map<string, three.ShaderMaterial>();

  constructor(
    protected readonly stage: Stage,
    private readonly parent: three.Scene,
  ) {
    parent.add(this.group);
  }

  clear(): void {
    for (const child of this.group.children) (child as three.Mesh).geometry.dispose();
    this.group.clear();
  }

  /** With `girths`, each piece is a rod of that thickness [m]. */
  strokes({ ends, width, colour }: Strokes, girths = new Float32Array(ends.length / 6)): void {
    if (ends.length === 0) return;
    const geometry = new three.InstancedBufferGeometry().setIndex(SQUARE_TRIANGLES);
    const pairs = new three.InstancedInterleavedBuffer(this.stage.local(ends), 6);
    geometry.setAttribute("position", new three.BufferAttribute(RIBBON, 3));
    geometry.setAttribute("start", new three.InterleavedBufferAttribute(pairs, 3, 0));
    geometry.setAttribute("end", new three.InterleavedBufferAttribute(pairs, 3, 3));
    geometry.setAttribute("girth", new three.InstancedBufferAttribute(girths, 1));
    geometry.instanceCount = girths.length;
    const depthWrite = this.parent === this.stage.front;
    const material = this.material(`stroke ${width} ${colour}`, STROKE, { width, colour }, { depthWrite });
    this.add(new three.Mesh(geometry, material));
  }

  glass(mesh: TriangleMesh): void {
    const values = { colour: WALL_COLOUR, strength: WALL_OPACITY };
    const material = this.material("glass", GLASS, values, { transparent: true, depthWrite: false });
    this.add(new three.Mesh(this.surface(mesh), material));
  }

  field(mesh: TriangleMesh, values: Float64Array, { scale }: ShownField): void {
    const levels = new Float32Array(2 * values.length);
    for (const [node, value] of values.entries()) {
      if (!Number.isFinite(value)) continue;
      levels[2 * node] = placeIn(scale, value);
      levels[2 * node + 1] = 1;
    }
    const material = this.material(`field ${scale.map}`, FIELD, { table: null, blank: NO_VALUE });
    material.uniforms.table.value ??= textureOf(colourTable(scale.map));
    this.add(new three.Mesh(this.surface(mesh).setAttribute("level", new three.BufferAttribute(levels, 2)), material));
  }

  /** In one colour. */
  flat(mesh: TriangleMesh, colour: Colour): void {
    const levels = new three.BufferAttribute(new Float32Array((2 * mesh.positions.length) / 3), 2);
    const material = this.material(`flat ${colour}`, FIELD, { table: null, blank: colour });
    this.add(new three.Mesh(this.surface(mesh).setAttribute("level", levels), material));
  }

  protected add<T extends three.Object3D>(object: T): T {
    object.frustumCulled = false;
    this.group.add(object);
    return object;
  }

  protected material(key: string, shaders: Shaders, values = {}, options: three.ShaderMaterialParameters = {}) {
    const own = Object.fromEntries(Object.entries(values).map(([name, value]) => [name, { value }]));
    const uniforms = { ...this.stage.uniforms, ...own };
    const material =
      this.materials.get(key) ?? new three.ShaderMaterial({ ...shaders, uniforms, side: three.DoubleSide, ...options });
    this.materials.set(key, material);
    material.depthTest = !this.stage.uniforms.planar.value;
    return material;
  }

  private surface({ positions, triangles }: TriangleMesh): three.BufferGeometry {
    const points = new three.BufferAttribute(this.stage.local(positions), 3);
    return new three.BufferGeometry()
      .setAttribute("position", points)
      .setIndex(new three.BufferAttribute(triangles, 1));
  }
}

function textureOf(table: Colour[]): three.DataTexture {
  const bytes = Uint8ClampedArray.from(table.flatMap((colour) => [...colour, 1].map((part) => 255 * part)));
  const texture = new three.DataTexture(new Uint8Array(bytes.buffer), LEVELS, 1);
  texture.needsUpdate = true;
  return texture;
}
