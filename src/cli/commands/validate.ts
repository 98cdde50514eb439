import type { Command } from "commander";
import type { Plot } from "../../../validation/case.js";
import type { CaseCheck } from "../../../validation/index.js";
import { counted, figure } from "../../engine/words.js";
import { tuneCompilers } from "../compiler.js";
import { EXIT } from "../exit.js";
import { aligned } from "../text.js";

interface Flags {
  full?: boolean;
  json?: boolean;
  list?: boolean;
  page?: string;
}

const USUAL_PAGE = "runs/validation.md";

function describe(checks: CaseCheck[]): string {
  const rows = checks.map(({ passed, quantity, value, reference, tolerance, source }) => [
    passed ? "pass" : "MISS",
    quantity,
    figure(value, 6),
    `against ${figure(reference, 6)}${tolerance > 0 ? ` ± ${figure(tolerance, 3)}` : ""}`,
    source,
  ]);
  return aligned(rows, "  ");
}

async function validate(names: string[], { full = false, json, list, page }: Flags): Promise<void> {
  const { runCase, selectCases } = await import("../../../validation/index.js");
  tuneCompilers();
  const cases = selectCases(names);
  if (list) {
    console.log(aligned(cases.map(({ name, about }) => [name, about])));
    return;
  }
  const { ValidationPage } = await import("../../../validation/page/page.js");
  const path = page ?? (full && names.length === 0 ? USUAL_PAGE : undefined);
  const sheet = path === undefined ? undefined : new ValidationPage(path);
  const all: CaseCheck[] = [];
  for (const validationCase of cases) {
    (json ? console.error : console.log)(`${validationCase.name}: ${validationCase.about}`);
    const plots: Plot[] = [];
    const checks = await runCase(validationCase, full, (plot) => plots.push(plot));
    sheet?.enter(validationCase.name, { full, checks, plots });
    if (!json) console.log(describe(checks));
    all.push(...checks);
  }
  const passed = all.filter((check) => check.passed).length;
  console.log(json ? JSON.stringify(all, null, 2) : `${passed} of ${counted(all.length, "check")} passed.`);
  if (sheet) console.error(`The page is ${path}`);
  if (passed < all.length) process.exitCode = EXIT.failed;
}

export function addValidateCommand(program: Command): void {
  program
    .command("validate")
    .description("compare the program with closed forms and published results")
    .argument("[case...]", "the cases to run (default: all)")
    .option("--full", "run them at full size, however long it takes")
    .option("--json", "print the checks as JSON")
    .option("--page <file>", `enter the results in this Markdown page (default for all at full size: ${USUAL_PAGE})`)
    .option("--list", "only list the cases")
    .action(validate);
}
