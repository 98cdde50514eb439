import * as z from "zod";
import type { Path } from "../faults.js";
import { sceneSchema } from "./scene.js";

/** The part of JSON Schema that messages and the reference page read. */
export interface Outline {
  title?: string;
  description?: string;
  default?: unknown;
  enum?: (string | number)[];
  required?: string[];
  properties?: Record<string, Outline>;
  additionalProperties?: Outline | false;
  items?: Outline | false;
  prefixItems?: Outline[];
  anyOf?: Outline[];
  type?: string | string[];
  /** It belongs only to scenes of so many dimensions. */
  "x-dimensions"?: 2 | 3;
  /** What to write in the other kind of scene. */
  "x-instead"?: string;
  /** It is a list with one item for each axis. */
  "x-per-axis"?: boolean;
}

/** The packed command has it ready as JSON, since deriving it takes a third of the time to start. */
declare const PACKED_OUTLINE: string | undefined;

let cached: Outline | undefined = typeof PACKED_OUTLINE === "string" ? JSON.parse(PACKED_OUTLINE) : undefined;

/** The JSON Schema of a scene. */
export function sceneOutline(): Outline {
  cached ??= { ...(z.toJSONSchema(sceneSchema, { io: "input" }) as Outline), title: "Grainworks scene" };
  return cached;
}

/** An outline and all its alternatives. */
export const variants = (outline: Outline): Outline[] => [outline, ...(outline.anyOf ?? []).flatMap(variants)];

export function entryOutline({ properties, additionalProperties, prefixItems, items }: Outline, key: PropertyKey) {
  if (typeof key === "number") return prefixItems?.[key] ?? items;
  return properties && Object.hasOwn(properties, key) ? properties[String(key)] : additionalProperties;
}

/** What may stand at this path, the most general form first. */
export function outlinesAt(path: Path, root = sceneOutline()): Outline[] {
  return path.reduce(
    (outlines: Outline[], key) => outlines.flatMap((outline) => entryOutline(outline, key) || []).flatMap(variants),
    [root],
  );
}

export const keysAt = (path: Path, root?: Outline): string[] =>
  outlinesAt(path, root).flatMap(({ properties = {} }) => Object.keys(properties));
