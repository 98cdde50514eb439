// Keeps only those declarations that the library's entry reaches, since no user can import the others.
import { readdirSync, readFileSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";

const FOLDER = join("dist", "src");

// A set's loop also visits what is added on the way.
const reached = new Set([join(FOLDER, "index.d.ts")]);
for (const file of reached)
  for (const [, path] of readFileSync(file, "utf8").matchAll(/["'](\.[^"']*)\.js["']/g))
    reached.add(join(dirname(file), `${path}.d.ts`));

for (const name of readdirSync(FOLDER, { recursive: true, encoding: "utf8" }))
  if (name.endsWith(".d.ts") && !reached.has(join(FOLDER, name))) rmSync(join(FOLDER, name));
