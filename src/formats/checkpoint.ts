import { createHash } from "node:crypto";
import { InputError } from "../engine/errors.js";
import { isOnDemand, listOnDemand } from "../engine/lists.js";
import { NumberStream } from "../engine/numbers.js";
import { areColumns, fromColumns, ITEMS_PER_BLOCK, keysOf, rowsOf, toColumns } from "./record-columns.js";

/*
 * Plain data with typed arrays, bit for bit. Little-endian throughout:
 *   magic (16 bytes) · format (u32) · blocks, each a length (u32) and its bytes · SHA-256 of all that precedes.
 * The last block is JSON, in which { "$": [kind, ...] } stands for what JSON cannot hold or should not hold at once.
 * A long list of like records, such as grains, is stored by columns.
 */
export const CHECKPOINT_FORMAT = 1;

const MAGIC = Buffer.from("grainworks-state");
const WORD_BYTES = 4;
const DIGEST_BYTES = 32;
const BYTES_PER_PIECE = 65536;
/** The longest formula nests 1000 deep. */
const DEEPEST = 1100;
const DOUBLE_BYTES = Float64Array.BYTES_PER_ELEMENT;
/** In one array, whose length in bytes is a u32. */
export const MOST_DOUBLES = Math.floor(0xffffffff / DOUBLE_BYTES);
const ARRAY_TYPES = { f64: Float64Array, u32: Uint32Array, i32: Int32Array, u8: Uint8Array };
type ArrayKind = keyof typeof ARRAY_TYPES;
const ARRAY_KINDS = Object.keys(ARRAY_TYPES) as ArrayKind[];

type Reference = ["number", string] | [ArrayKind, number] | ["list", ...number[]] | ["records", unknown];

/** Bytes that need not be in memory all at once, such as a file's. */
export interface ByteSource {
  length: number;
  /** What it returns is not changed later. */
  subarray(start: number, end: number): Uint8Array;
}

const bytesOf = ({ buffer, byteOffset, byteLength }: ArrayBufferView): Buffer =>
  Buffer.from(buffer, byteOffset, byteLength);

export function* piecesOf(source: ByteSource, start: number, end: number): Generator<Uint8Array> {
  for (let at = start; at < end; at += BYTES_PER_PIECE) yield source.subarray(at, Math.min(at + BYTES_PER_PIECE, end));
}

function word(value: number): Buffer {
  const bytes = Buffer.alloc(WORD_BYTES);
  bytes.writeUInt32LE(value);
  return bytes;
}

function listsOnDemandIn(value: unknown, found = new Set<unknown[]>()): Set<unknown[]> {
  if (isOnDemand(value)) return found.add(value);
  const isLong = ArrayBuffer.isView(value) || (Array.isArray(value) && value.length > ITEMS_PER_BLOCK);
  if (typeof value === "object" && value !== null && !isLong)
    for (const part of Object.values(value)) listsOnDemandIn(part, found);
  return found;
}

/** The blocks that hold the data. A stream is stored as an array of its numbers would be. */
function* blocksOf(data: unknown): Generator<Uint8Array | NumberStream> {
  const blocks: (Uint8Array | NumberStream)[] = [];
  let count = 0;
  /** Many grains may follow one table, which is stored once. */
  const stored = new WeakMap<object, number>();
  const written = new Map<unknown, Reference>();
  function addBlock(block: Uint8Array | NumberStream): number {
    blocks.push(block);
    return count++;
  }
  const addJson = (value: unknown): number => addBlock(Buffer.from(JSON.stringify(pack(value))));

  function addPart(list: unknown[], at: number): number {
    const items = list.slice(at, at + ITEMS_PER_BLOCK);
    const columns = toColumns(items);
    return addJson(columns ? { $: ["records", columns] } : items);
  }

  function reference(value: unknown): Reference | undefined {
    if (isOnDemand(value)) return written.get(value);
    if (Object.is(value, -0)) return ["number", "-0"];
    if (typeof value === "number") return Number.isFinite(value) ? undefined : ["number", String(value)];
    if (value instanceof NumberStream) return ["f64", addBlock(value)];
    if (ArrayBuffer.isView(value)) {
      const kind = ARRAY_KINDS.find((name) => value instanceof ARRAY_TYPES[name]);
      if (!kind) throw new TypeError(`A checkpoint cannot hold a ${value.constructor.name}.`);
      const block = stored.get(value) ?? addBlock(bytesOf(value));
      stored.set(value, block);
      return [kind, block];
    }
    if (!Array.isArray(value) || value.length <= ITEMS_PER_BLOCK) return undefined;
    // A string's length is limited, so a long list is cut into blocks.
    const parts: number[] = [];
    for (let at = 0; at < value.length; at += ITEMS_PER_BLOCK) parts.push(addPart(value, at));
    return ["list", ...parts];
  }

  function pack(value: unknown): unknown {
    const $ = reference(value);
    if ($) return { $ };
    if (Array.isArray(value)) return value.map(pack);
    if (typeof value !== "object" || value === null) return value;
    return Object.fromEntries(keysOf(value).map((key) => [key, pack(Reflect.get(value, key))]));
  }

  // These go first, so that each part is let go before the next is made.
  for (const list of listsOnDemandIn(data)) {
    const parts: number[] = [];
    for (let at = 0; at < list.length; at += ITEMS_PER_BLOCK) {
      parts.push(addPart(list, at));
      yield* blocks.splice(0);
    }
    written.set(list, ["list", ...parts]);
  }
  addJson(data);
  yield* blocks;
}

function* bodyOf(data: unknown): Generator<Uint8Array> {
  yield* [MAGIC, word(CHECKPOINT_FORMAT)];
  for (const block of blocksOf(data)) {
    if (block instanceof NumberStream) {
      yield word(block.length * DOUBLE_BYTES);
      for (const part of block.parts()) yield bytesOf(part);
    } else {
      yield* [word(block.length), block];
    }
  }
}

/** The file, piece by piece. Each piece holds until the next is asked for. */
export function* checkpointPieces(data: unknown): Generator<Uint8Array> {
  const hash = createHash("sha256");
  for (const piece of bodyOf(data)) {
    hash.update(piece);
    yield piece;
  }
  yield hash.digest();
}

export const writeCheckpoint = (data: unknown): Uint8Array =>
  Buffer.concat(Array.from(checkpointPieces(data), (piece) => Buffer.from(piece)));

function isIntact(source: ByteSource): boolean {
  const end = source.length - DIGEST_BYTES;
  if (end < MAGIC.length || !MAGIC.equals(source.subarray(0, MAGIC.length))) return false;
  const hash = createHash("sha256");
  for (const piece of piecesOf(source, 0, end)) hash.update(piece);
  return hash.digest().equals(source.subarray(end, source.length));
}

/** The checksum fits, and yet the writer cannot have made this. */
class Malformed extends Error {}

function demand(holds: unknown): asserts holds {
  if (!holds) throw new Malformed("A checkpoint is malformed.");
}

const wordAt = (source: ByteSource, at: number): number => bytesOf(source.subarray(at, at + WORD_BYTES)).readUInt32LE();

/** An intact file that only a later version can read. */
export class NewerFormat extends InputError {}

export interface Reading {
  /** Each array of doubles comes as a stream that reads from the source. */
  streams?: boolean;
  /** The records of a long list stay in their columns. */
  rows?: boolean;
  /** Under these keys, arrays of doubles are such streams, and long lists are read on demand. */
  unheld?: readonly string[];
}

/** The data, or undefined if the bytes are damaged. An intact file of a newer format is refused. */
export function readCheckpoint(source: ByteSource, file: string, how: Reading = {}): unknown {
  if (!isIntact(source)) return undefined;
  const format = wordAt(source, MAGIC.length);
  if (format > CHECKPOINT_FORMAT) {
    throw new NewerFormat(
      `a newer Grainworks wrote this file: its format is ${format}, and this one reads up to ${CHECKPOINT_FORMAT}.`,
      "Use the version named in the run's summary.json, or a later one.",
      { file },
    );
  }
  try {
    return readBlocks(source, how);
  } catch (error) {
    if (error instanceof Malformed || error instanceof SyntaxError) return undefined;
    throw error;
  }
}

function spansOf(source: ByteSource): [start: number, end: number][] {
  const spans: [number, number][] = [];
  const end = source.length - DIGEST_BYTES;
  for (let at = MAGIC.length + WORD_BYTES; at < end; ) {
    const start = at + WORD_BYTES;
    at = start + wordAt(source, at);
    demand(at <= end);
    spans.push([start, at]);
  }
  return spans;
}

function readBlocks(source: ByteSource, { streams = false, rows = false, unheld = [] }: Reading): unknown {
  const blocks = spansOf(source);
  let arrays: ArrayBufferView[] = [];
  /** Never within the columns of records, which are read by their index. */
  let areStreams = streams;
  /** The blocks read for the outermost list. None comes twice, so lists cannot multiply one another. */
  let listed: Set<number> | undefined;
  // The copy aligns the bytes.
  const aligned = (bytes: Uint8Array): ArrayBuffer => new Uint8Array(bytes).buffer;

  function spanOf(block: number, itemBytes = 1): [number, number] {
    const span = Number.isInteger(block) && blocks[block];
    demand(span && (span[1] - span[0]) % itemBytes === 0);
    return span;
  }

  const json = (block: number, depth: number): unknown =>
    unpack(JSON.parse(bytesOf(source.subarray(...spanOf(block))).toString()), depth);

  function stream(block: number): NumberStream {
    const [start, end] = spanOf(block, DOUBLE_BYTES);
    return new NumberStream((end - start) / DOUBLE_BYTES, function* () {
      for (const piece of piecesOf(source, start, end)) yield new Float64Array(aligned(piece));
    });
  }

  function itemsIn(parts: number[], depth: number): unknown[] {
    const outer = listed;
    const seen = outer ?? new Set();
    listed = seen;
    const lists = parts.map((part) => {
      demand(!seen.has(part));
      seen.add(part);
      const items = json(part, depth + 1);
      demand(Array.isArray(items));
      return items;
    });
    listed = outer;
    return ([] as unknown[]).concat(...lists);
  }

  function onDemand(parts: number[], depth: number): unknown[] {
    let open: { part: number; items: unknown[] } | undefined;
    function itemsOf(part: number): unknown[] {
      if (open?.part === part) return open.items;
      const kept = arrays;
      arrays = [];
      open = { part, items: itemsIn([parts[part]], depth) };
      arrays = kept;
      return open.items;
    }
    const length = (parts.length - 1) * ITEMS_PER_BLOCK + itemsOf(parts.length - 1).length;
    return listOnDemand(length, (index) => itemsOf(Math.floor(index / ITEMS_PER_BLOCK))[index % ITEMS_PER_BLOCK]);
  }

  function follow(reference: Reference, depth: number, isUnheld: boolean): unknown {
    demand(Array.isArray(reference));
    if (reference[0] === "number") return Number(reference[1]);
    if (reference[0] === "records") {
      const wereStreams = areStreams;
      areStreams = false;
      const columns = unpack(reference[1], depth + 1);
      areStreams = wereStreams;
      demand(areColumns(columns));
      return (rows ? rowsOf : fromColumns)(columns);
    }
    const [kind, ...parts] = reference;
    demand(parts.length <= blocks.length);
    if (kind === "list") return (isUnheld ? onDemand : itemsIn)(parts, depth);
    if (kind === "f64" && (areStreams || isUnheld)) return stream(parts[0]);
    demand(ARRAY_KINDS.includes(kind));
    const span = spanOf(parts[0], ARRAY_TYPES[kind].BYTES_PER_ELEMENT);
    arrays[parts[0]] ??= new ARRAY_TYPES[kind](aligned(source.subarray(...span)));
    return arrays[parts[0]];
  }

  function unpack(value: unknown, depth: number, isUnheld = false): unknown {
    if (typeof value !== "object" || value === null) return value;
    demand(depth < DEEPEST);
    if (Array.isArray(value)) return value.map((item) => unpack(item, depth + 1));
    if ("$" in value) return follow(value.$ as Reference, depth, isUnheld);
    const entries = Object.entries(value).map(([key, item]) => [key, unpack(item, depth + 1, unheld.includes(key))]);
    return Object.fromEntries(entries);
  }

  return json(blocks.length - 1, 0);
}
