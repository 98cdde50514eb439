// Turns the kernels' structs, constants and exported functions into TypeScript, so that each layout is declared once.
import {
  Class,
  CommonFlags,
  type Element,
  Enum,
  EnumValue,
  FunctionPrototype,
  Global,
  type Program,
  type Property,
  PropertyPrototype,
  type Type,
} from "assemblyscript";

/** DataView's name for each scalar type. Pointers are unsigned; SIMD fields are for kernels alone. */
const SCALARS: Record<string, string> = {
  f64: "Float64",
  f32: "Float32",
  i32: "Int32",
  u32: "Uint32",
  usize: "Uint32",
  bool: "Uint8",
  u16: "Uint16",
};
const STRUCT_ALIGNMENT = 16;

const scalarOf = (type: Type): string | undefined => (type.isReference ? "Uint32" : SCALARS[type.toString()]);

function accessors(field: Property): string[] {
  const scalar = scalarOf(field.type);
  if (!scalar) return [];
  const at = `this.address + ${field.memoryOffset}`;
  const littleEndian = field.type.byteSize > 1 ? ", true" : "";
  return [
    `  get ${field.name}(): number { return this.memory.view.get${scalar}(${at}${littleEndian}); }`,
    `  set ${field.name}(value: number) { this.memory.view.set${scalar}(${at}, value${littleEndian}); }`,
  ];
}

function structView(struct: Class): string {
  const size = struct.nextMemoryOffset;
  const stride = size < STRUCT_ALIGNMENT ? size : Math.ceil(size / STRUCT_ALIGNMENT) * STRUCT_ALIGNMENT;
  const fields = [...(struct.members?.values() ?? [])].flatMap((member) =>
    member instanceof PropertyPrototype && member.isField && member.instance ? [member.instance] : [],
  );
  return [
    `export class ${struct.name} extends Struct {`,
    "  declare readonly address: number;",
    `  static readonly bytes = ${stride};`,
    `  static readonly offsets = { ${fields.map((field) => `${field.name}: ${field.memoryOffset}`).join(", ")} };`,
    "  constructor(memory: Memory, address: number) { super(); this.memory = memory; this.address = address; }",
    ...fields.flatMap(accessors),
    "}",
  ].join("\n");
}

function enumView(name: string, declared: Enum): string {
  const values = [...(declared.members?.values() ?? [])].filter((member) => member instanceof EnumValue);
  return `export const ${name} = { ${values.map((value, index) => `${value.name}: ${index}`).join(", ")} } as const;`;
}

/** Exported constants with capital names and literal values, such as `MARGIN`. */
function constantView(constant: Global): string[] {
  if (!constant.is(CommonFlags.Export) || !/^[A-Z_]+$/.test(constant.name)) return [];
  const value = Number(constant.initializerNode?.range.toString());
  return Number.isNaN(value) ? [] : [`export const ${constant.name} = ${value};`];
}

function signature(name: string, kernel: FunctionPrototype): string {
  const { parameters, returnType } = kernel.functionTypeNode;
  const list = parameters.map((parameter) => `${parameter.name.text}: number`).join(", ");
  return `  ${name}(${list}): ${returnType.range.toString() === "void" ? "void" : "number"};`;
}

const isOurs = (element: Element): boolean => !element.internalName.startsWith("~lib/");

export function bindings(program: Program): string {
  const structs = [...program.instancesByName.values()]
    .filter((element) => element instanceof Class)
    .filter((struct) => isOurs(struct) && !struct.prototype.is(CommonFlags.Generic));
  const elements = [...program.elementsByName.values()].filter(isOurs);
  const enums = elements.filter((element) => element instanceof Enum);
  const entry = [...program.filesByName.values()].find((file) => file.source.internalPath.endsWith("/kernels/index"));
  const kernels = [entry, ...(entry?.exportsStar ?? [])]
    .flatMap((file) => [...(file?.exports ?? [])])
    .flatMap(([name, element]) => (element instanceof FunctionPrototype ? [signature(name, element)] : []));
  return [
    "// Written by scripts/kernels/build.ts from the kernels' source.",
    'import { type Memory, Struct } from "../../compute/memory.js";',
    ...structs.map(structView),
    ...enums.map((declared) => enumView(declared.name, declared)),
    ...elements.filter((element) => element instanceof Global).flatMap(constantView),
    `export interface Kernels {\n${kernels.join("\n")}\n}\n`,
  ].join("\n\n");
}
