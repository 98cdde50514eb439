// As much of WebAssembly's binary format as the elements' kernels need.

const MAGIC_AND_VERSION = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const SECTION = { types: 1, imports: 2, functions: 3, exports: 7, code: 10 };
const TYPE = { function: 0x60, i32: 0x7f, v128: 0x7b, nothing: 0x40 };
const SHARED_MEMORY = [0x02, 0x03, 2, 0x80, 0x80, 0x04];
const SIMD_PREFIX = 0xfd;
/** As a power of two. */
const ALIGNMENT = 4;

export const PLAIN = {
  loop: 0x03,
  if: 0x04,
  end: 0x0b,
  branchIf: 0x0d,
  call: 0x10,
  get: 0x20,
  set: 0x21,
  tee: 0x22,
  constant: 0x41,
  equal: 0x46,
  below: 0x49,
  add: 0x6a,
};
/** On two f64 lanes. */
export const SIMD = {
  load: 0x00,
  store: 0x0b,
  constant: 0x0c,
  exceeds: 0x4a,
  and: 0x4e,
  negate: 0xed,
  sqrt: 0xef,
  add: 0xf0,
  subtract: 0xf1,
  multiply: 0xf2,
  divide: 0xf3,
  max: 0xf7,
};

/** LEB128. A signed number, which here is never negative, must keep the sign bit of its last byte clear. */
function pushNumber(bytes: number[], value: number, isSigned = false): number[] {
  let rest = value;
  for (; rest >= (isSigned ? 0x40 : 0x80); rest >>>= 7) bytes.push((rest & 0x7f) | 0x80);
  bytes.push(rest);
  return bytes;
}

const sized = (bytes: number[]): number[] => pushNumber([], bytes.length).concat(bytes);
const listOf = (items: number[][]): number[] => pushNumber([], items.length).concat(...items);
const text = (name: string): number[] => sized([...name].map((letter) => letter.charCodeAt(0)));

/** A function of i32 parameters that returns nothing. Its other locals are v128. */
export class Routine {
  private readonly bytes: number[] = [];
  private locals = 0;

  constructor(readonly parameters: number) {}

  newLocal(): number {
    return this.parameters + this.locals++;
  }

  plain(opcode: number, immediate?: number): this {
    this.bytes.push(opcode);
    if (opcode === PLAIN.loop || opcode === PLAIN.if) this.bytes.push(TYPE.nothing);
    if (immediate !== undefined) pushNumber(this.bytes, immediate, opcode === PLAIN.constant);
    return this;
  }

  /** A load or a store has an offset [bytes]. */
  simd(opcode: number, offset?: number): this {
    this.bytes.push(SIMD_PREFIX);
    pushNumber(this.bytes, opcode);
    if (offset !== undefined) pushNumber(pushNumber(this.bytes, ALIGNMENT), offset);
    return this;
  }

  /** Pushes this number in both lanes. */
  lanesOf(value: number): this {
    this.simd(SIMD.constant).bytes.push(...new Uint8Array(Float64Array.of(value, value).buffer));
    return this;
  }

  encode(): number[] {
    return sized(listOf([[...pushNumber([], this.locals), TYPE.v128]]).concat(this.bytes, PLAIN.end));
  }
}

/** It imports the shared memory, and exports the last routine under `name`. */
export function moduleOf(routines: Routine[], name: string): WebAssembly.Module {
  const section = (id: number, items: number[][]): number[] => [id].concat(sized(listOf(items)));
  const signature = ({ parameters }: Routine): number[] => [
    TYPE.function,
    ...sized(Array(parameters).fill(TYPE.i32)),
    0,
  ];
  const bytes = MAGIC_AND_VERSION.concat(
    section(SECTION.types, routines.map(signature)),
    section(SECTION.imports, [[...text("env"), ...text("memory"), ...SHARED_MEMORY]]),
    section(
      SECTION.functions,
      routines.map((_, index) => pushNumber([], index)),
    ),
    section(SECTION.exports, [[...text(name), 0, ...pushNumber([], routines.length - 1)]]),
    section(
      SECTION.code,
      routines.map((routine) => routine.encode()),
    ),
  );
  return new WebAssembly.Module(new Uint8Array(bytes));
}
