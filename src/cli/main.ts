#!/usr/bin/env node
// The command, module by module. A full build puts packed-main.ts in its place, and `tsc` alone puts it back.
import { runCommand } from "./program.js";

await runCommand(process.argv);
