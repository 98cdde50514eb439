// The names of the files in the folder of frames.

export const SCENERY_FILE = "scenery.json";
export const WALLS_FILE = "walls.vtp";
export const shapeFile = (index: number): string => `shape-${index}.vtp`;

export type FrameKind = "grains" | "contacts" | "surfaces" | "walls" | `fields-${string}`;

const stemOf = (kind: FrameKind, frame: number): string => `${kind}-${String(frame).padStart(6, "0")}`;

export const frameFile = (kind: FrameKind, frame: number): string => `${stemOf(kind, frame)}.vtp`;

/** Where ranks share a run, each writes a piece in place of that file, and an index names the pieces. */
export const framePiece = (file: string, rank: number): string => file.replace(/\.vtp$/, `-${rank}.vtp`);
export const frameIndex = (file: string): string => file.replace(/\.vtp$/, ".pvtp");

/** Any of them. The number of a frame, and the name of a mesh of fields, are captured. */
export const FRAME_FILE =
  /^(?:(?:grains|contacts|surfaces|walls|fields-(?<mesh>[a-z]+))-(?<frame>\d+)(?:(?:-\d+)?\.vtp|\.pvtp)|(?:shape-\d+|walls)\.vtp|scenery\.json)$/;
