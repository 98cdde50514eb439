// The scene reference, and the two pages of figures from the results that are kept.
import { readFileSync, writeFileSync } from "node:fs";
import { performancePage } from "../bench/page.js";
import { TOPICS } from "../bench/topics.js";
import { ValidationPage } from "../validation/page/page.js";
import { sceneDocuments } from "./scene-reference.js";

for (const [path, text] of Object.entries(sceneDocuments())) writeFileSync(path, text);
writeFileSync(
  "docs/performance.md",
  performancePage(TOPICS, JSON.parse(readFileSync("bench/measurements.json", "utf8"))),
);
new ValidationPage("docs/validation.md");
