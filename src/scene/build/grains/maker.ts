import { IDENTITY, type Quaternion } from "../../../compute/quaternion.js";
import { Random } from "../../../compute/random.js";
import { type Vec3, ZERO } from "../../../compute/vector.js";
import { InputError } from "../../../engine/errors.js";
import type { Motion } from "../../../rigid/motion/types.js";
import type { Grain, PlacedGrain } from "../../../rigid/setup.js";
import { turnBy } from "../../planar.js";
import type { GrainEntry } from "../../schema/grains/grains.js";
import type { Catalogue } from "../catalogue.js";
import type { Context } from "../context.js";
import { buildMotion } from "../motion.js";
import { Sizes } from "./sizes.js";
import type { Identity } from "./source.js";

/** Names the random stream of orientations. */
const TURNING = 0x0a1;

function motionOf({ fixed, motion }: GrainEntry, index: number, context: Context): Motion | undefined {
  if (!fixed && !motion) return undefined;
  if (fixed && motion)
    throw new InputError("a fixed grain cannot follow a motion.", "Keep one of the two.", { key: "fixed" });
  const key = ["velocity", "spin"].find((name) => context.given(["grains", index, name]));
  if (key)
    throw new InputError(
      "this key would have no effect on a fixed or driven grain.",
      "Let its `motion` slide or spin.",
      { key },
    );
  return motion ? buildMotion(motion, ["grains", index], context) : { parts: [] };
}

/** Makes the grains of one entry. Each draws from streams named by its id. */
export class GrainMaker {
  readonly key: string;
  /** Undefined where the entry leaves it to the kind of placing. */
  readonly orientation?: Quaternion | "random";
  readonly motion?: Motion;
  private readonly spin: Vec3;
  private readonly sizes?: Sizes;
  private families?: number[][];
  private material?: number;
  private firstId = 0;
  private drawn?: (nth: number) => number;

  constructor(
    private readonly entry: GrainEntry,
    index: number,
    private readonly context: Context,
    private readonly catalogue: Catalogue,
  ) {
    const { shape, material, size, spin = ZERO, angle } = entry;
    this.key = `grains.${index}`;
    if (shape !== undefined) this.families = [shape].flat().map((name) => catalogue.shapesNamed(name));
    if (material !== undefined) this.material = catalogue.materialNamed(material);
    if (typeof size === "object") this.sizes = new Sizes(size, index, context);
    this.spin = typeof spin === "number" ? [0, 0, spin] : spin;
    this.orientation = typeof angle === "number" ? turnBy(angle) : (angle ?? entry.orientation);
    this.motion = motionOf(entry, index, context);
  }

  /** Comes before the first grain. */
  begin(firstId: number, count: number): void {
    this.firstId = firstId;
    this.drawn = this.sizes?.draw(count, firstId);
  }

  /** [kg], or [kg/m] in two dimensions. */
  massOf({ size, material }: Grain): number {
    return this.massPerBulk(material) * size ** this.context.scene.dimensions;
  }

  /** Of many grains of this entry. */
  meanMass(): number {
    const { size } = this.entry;
    const own = this.ownFamilies().map(([shape]) => (typeof size === "number" ? size : this.catalogue.sizeOf(shape)));
    const bulk = own.reduce((sum, each) => sum + each ** this.context.scene.dimensions, 0) / own.length;
    return this.massPerBulk(this.ownMaterial()) * (this.sizes?.bulk ?? bulk);
  }

  grain(nth: number, identity: Identity = {}): Grain {
    const { size, velocity } = this.entry;
    const families = identity.shapes ? [identity.shapes] : this.ownFamilies();
    const variants = families[nth % families.length];
    const shape = variants[(this.firstId + Math.floor(nth / families.length)) % variants.length];
    return {
      id: this.firstId + nth,
      shape,
      material: identity.material ?? this.ownMaterial(),
      size: typeof size === "number" ? size : (this.drawn?.(nth) ?? this.catalogue.sizeOf(shape)),
      velocity,
      spin: this.spin,
    };
  }

  placed(nth: number, position = ZERO, identity?: Identity): PlacedGrain {
    const { id, shape, material, size, velocity, spin } = this.grain(nth, identity);
    const { key, motion } = this;
    const orientation = this.orientation === "random" ? this.randomTurn(id) : (this.orientation ?? IDENTITY);
    const grain = { id, shape, material, size, velocity, spin, position, orientation, key };
    return motion ? { ...grain, motion } : grain;
  }

  private massPerBulk(material: number): number {
    return (this.catalogue.materials[material].density * Math.PI) / (this.context.scene.dimensions === 3 ? 6 : 4);
  }

  private randomTurn(id: number): Quaternion {
    const random = new Random(this.context.scene.seed, TURNING, id);
    return this.context.scene.dimensions === 3 ? random.orientation() : turnBy(random.uniform(-Math.PI, Math.PI));
  }

  private ownFamilies(): number[][] {
    this.families ??= [this.catalogue.shapesNamed(undefined)];
    return this.families;
  }

  private ownMaterial(): number {
    this.material ??= this.catalogue.materialNamed(undefined);
    return this.material;
  }
}
