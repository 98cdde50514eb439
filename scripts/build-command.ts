// Packs the command into one file, runs it once to gather its bytecode, and makes main.js start from the two.
import { copyFileSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { restoreCompilers } from "../src/cli/compiler.js";
import { loadPack, PACK } from "../src/cli/pack.js";
import { sceneOutline } from "../src/scene/schema/outline.js";
import { licencesOf } from "./licences.js";

/** Short runs that pass through most of what any run does. */
const REHEARSALS = [
  ["examples/collision.yaml", "--set", "run={steps: 1}"],
  ["examples/porous.yaml"],
  ["examples/vortices.yaml", "--set", "run={steps: 1}"],
];

rmSync(PACK.bytecode, { force: true });
const { metafile } = await build({
  entryPoints: ["src/cli/program.ts"],
  outfile: fileURLToPath(PACK.source),
  bundle: true,
  platform: "node",
  target: "node20",
  format: "cjs",
  supported: { "dynamic-import": false },
  define: { "import.meta.url": "packUrl", PACKED_OUTLINE: JSON.stringify(JSON.stringify(sceneOutline())) },
  banner: { js: '/*! The licences are in licences.txt. */ (function (module, require, packUrl) { "use strict";' },
  footer: { js: "})" },
  metafile: true,
});
writeFileSync(new URL("licences.txt", PACK.source), licencesOf(metafile));

const { runCommand, script } = loadPack();
const scratch = mkdtempSync(join(tmpdir(), "grainworks-"));
try {
  for (const words of REHEARSALS)
    await runCommand(["", "", "run", "--out", scratch, "--force", "--threads", "1", ...words]);
} finally {
  rmSync(scratch, { recursive: true });
}
restoreCompilers();
writeFileSync(PACK.bytecode, script.createCachedData());
copyFileSync("dist/src/cli/packed-main.js", "dist/src/cli/main.js");
