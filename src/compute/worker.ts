import { workerData } from "node:worker_threads";
import { instantiate } from "./instance.js";
import { JobBoard, type Task } from "./job-board.js";
import type { ThreadedKernels, WorkerBrief } from "./threads.js";

const { module, imports, memory, board, threads, thread, tasks } = workerData as WorkerBrief;
const exports = instantiate(module, imports, memory);
(exports.joinAs as ThreadedKernels["joinAs"])(thread);
new JobBoard(threads, board).serve(
  tasks.map((name) => exports[name] as Task),
  thread,
);
