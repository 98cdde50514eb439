// Bundles viewer/ into dist/viewer, with the licences of the libraries that end up in it.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { licencesOf } from "./licences.js";

const OUT = "dist/viewer";

const { metafile } = await build({
  entryPoints: { viewer: "viewer/main.ts", index: "viewer/index.html" },
  loader: { ".html": "copy" },
  outdir: OUT,
  bundle: true,
  minify: true,
  format: "esm",
  target: ["chrome111", "firefox121", "safari16.5"],
  banner: { js: "/*! The licences of Grainworks and of the libraries in this file are in licences.txt. */" },
  metafile: true,
});

writeFileSync(join(OUT, "licences.txt"), licencesOf(metafile));
