import { InputError } from "../../engine/errors.js";
import { rounded } from "../../engine/words.js";
import type { Material } from "../../rigid/setup.js";
import { LIMITS } from "../limits.js";
import { indexByName } from "./context.js";
import { type BuiltShape, roundShape } from "./shapes.js";

/** Densities worked out from a dump's masses and radii, of six digits each, differ by less than this part. */
const SAME_DENSITY = 1e-4;

/** The scene's shapes and materials by name, and those that its grains and walls add to them. */
export class Catalogue {
  /** One that has a fault is undefined. */
  readonly shapes: (BuiltShape | undefined)[] = [];
  private readonly shapeNames: string[];
  private readonly materialNames: string[];
  /** The indices of each entry's variants, and of each variant under its own name. */
  private readonly families = new Map<string, number[]>();
  /** For each material, those that differ from it in density alone. */
  private readonly relatives = new Map<number, number[]>();
  private readonly rigidCopies = new Map<number, number>();

  constructor(
    private readonly dimensions: 2 | 3,
    entries: Map<string, BuiltShape[] | undefined>,
    readonly materials: Material[],
  ) {
    this.shapeNames = [...entries.keys()];
    this.materialNames = materials.map(({ name }) => name);
    for (const [name, variants = [undefined]] of entries) {
      const indices = variants.map((built) => this.shapes.push(built) - 1);
      this.families.set(name, indices);
    }
    for (const [index, built] of this.shapes.entries()) {
      if (built && !this.families.has(built.shape.name)) this.families.set(built.shape.name, [index]);
    }
  }

  /** The indices of a shape and its variants. The name may be left out where there is only one. */
  shapesNamed(name: string | undefined): number[] {
    const exact = name === undefined ? undefined : this.families.get(name);
    return exact ?? (this.families.get(this.shapeNames[indexByName("shape", this.shapeNames, name)]) as number[]);
  }

  materialNamed(name: string | undefined, key = "material"): number {
    return indexByName("material", this.materialNames, name, key);
  }

  /** A shape's own size [m]. Grains of a shape with a fault are still checked, but for their size. */
  sizeOf(shape: number): number {
    return this.shapes[shape]?.summary.size ?? Number.NaN;
  }

  /** The first sphere or disc, which is added if there is none. */
  anyRoundShape(): number {
    const found = this.shapes.findIndex((built) => built && "round" in built.shape);
    if (found >= 0) return found;
    let name = this.dimensions === 3 ? "sphere" : "disc";
    while (this.families.has(name)) name += "_";
    return this.shapes.push(roundShape(name, 1)) - 1;
  }

  withDensity(material: number, density: number): number {
    const relatives = this.relatives.get(material) ?? [material];
    for (const index of relatives)
      if (Math.abs(this.materials[index].density / density - 1) < SAME_DENSITY) return index;
    if (relatives.length > LIMITS.densities) {
      const reason = `the file has more than ${LIMITS.densities} different densities.`;
      throw new InputError(reason, "Give the grains a few densities, or dump them without mass and density.", {
        key: "from",
      });
    }
    const base = this.materials[material];
    const copy = this.materials.push({ ...base, name: `${base.name} (${rounded(density, 6)} kg/m³)`, density }) - 1;
    this.relatives.set(material, [...relatives, copy]);
    return copy;
  }

  rigidCopy(material: number): number {
    const base = this.materials[material];
    const copy =
      this.rigidCopies.get(material) ??
      this.materials.push({ ...base, name: `${base.name} (rigid)`, young: Infinity }) - 1;
    this.rigidCopies.set(material, copy);
    return copy;
  }
}
