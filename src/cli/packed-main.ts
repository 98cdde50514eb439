#!/usr/bin/env node
import { loadPack } from "./pack.js";

await loadPack().runCommand(process.argv);
