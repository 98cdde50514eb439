// Calls into the system's shared libraries through koffi, an optional dependency that is loaded at first use.
import { createRequire } from "node:module";
import { InputError } from "../engine/errors.js";

/** The part of koffi that is used. It is declared here so that the package builds without koffi. */
interface Koffi {
  load(
    file: string,
    options: { global: boolean },
  ): { func(name: string, result: string, parameters: string[]): NativeFunction };
  struct(fields: Record<string, unknown>): unknown;
  array(type: string, length: number): unknown;
  sizeof(type: unknown): number;
  offsetof(type: unknown, field: string): number;
  address(array: ArrayBufferView): bigint;
}

/** For a pointer it takes a typed array, or null. */
export type NativeFunction = (...values: (ArrayBufferView | number | null)[]) => number;

export interface LibraryRequest {
  /** What the user knows it as. */
  title: string;
  /** Tried in turn, where the system looks for libraries. */
  files: string[];
  /** How to get it. */
  remedy: string;
  /** Variables that it reads as it loads. Those that the user has set stand. */
  environment?: Record<string, string>;
  /** Whether libraries that are loaded later, such as its own plug-ins, see its symbols. */
  isGlobal?: boolean;
}

/** A C type, or an array of one. */
export type FieldType = string | [type: string, length: number];

export interface StructLayout<Field extends string> {
  bytes: number;
  offsets: Record<Field, number>;
}

/** A pointer that is only handed back to the library is an `intptr_t`, and so a plain number. */
type WholeType = "int" | "intptr_t";

export interface NativeLibrary {
  functionOf(name: string, result: "void" | WholeType, parameters: ("void *" | WholeType)[]): NativeFunction;
  layoutOf<Field extends string>(fields: Record<Field, FieldType>): StructLayout<Field>;
  /** It holds for as long as the caller keeps the array. */
  addressOf(array: ArrayBufferView): bigint;
}

function loadKoffi(title: string): Koffi {
  try {
    return createRequire(import.meta.url)("koffi");
  } catch {
    throw new InputError(
      `${title} is called through the package koffi, which is missing or does not load.`,
      "Install it beside Grainworks with `npm install koffi`.",
    );
  }
}

function loadFirst(
  koffi: Koffi,
  { title, files, remedy, isGlobal = false }: LibraryRequest,
): ReturnType<Koffi["load"]> {
  const faults: string[] = [];
  for (const file of files) {
    try {
      return koffi.load(file, { global: isGlobal });
    } catch (error) {
      faults.push((error as Error).message);
    }
  }
  throw new InputError(`${title} could not be loaded (${faults[0]}).`, remedy);
}

/** A variable of this process's environment, such as one that a launcher has set. */
export const environmentVariable = (name: string): string | undefined => process.env[name];

export function openLibrary(request: LibraryRequest): NativeLibrary {
  const koffi = loadKoffi(request.title);
  for (const [name, value] of Object.entries(request.environment ?? {})) process.env[name] ??= value;
  const library = loadFirst(koffi, request);
  return {
    functionOf: (name, result, parameters) => library.func(name, result, parameters),
    layoutOf<Field extends string>(fields: Record<Field, FieldType>): StructLayout<Field> {
      const types = Object.entries<FieldType>(fields).map(([name, type]) => [
        name,
        typeof type === "string" ? type : koffi.array(...type),
      ]);
      const struct = koffi.struct(Object.fromEntries(types));
      const offsets = Object.keys(fields).map((name) => [name, koffi.offsetof(struct, name)]);
      return { bytes: koffi.sizeof(struct), offsets: Object.fromEntries(offsets) };
    },
    // A short array lies in the collector's heap, where it may move, until its buffer is asked for.
    addressOf: (array) => koffi.address(new Uint8Array(array.buffer, array.byteOffset, array.byteLength)),
  };
}
