/** Modules made at run time, by the name of the kernel file that declares their functions. */
export type Imports = Record<string, WebAssembly.Module>;

/** One thread's instance of a module and of those that it imports, all on the same memory. */
export function instantiate(
  module: WebAssembly.Module,
  imports: Imports,
  memory: WebAssembly.Memory,
): WebAssembly.Exports {
  const imported = Object.entries(imports).map(([name, other]) => [name, instantiate(other, {}, memory)]);
  return new WebAssembly.Instance(module, { ...Object.fromEntries(imported), env: { memory } }).exports;
}
