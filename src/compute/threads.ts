import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { totalmem } from "node:os";
import { Worker } from "node:worker_threads";
import { type Imports, instantiate } from "./instance.js";
import { JobBoard, type Task } from "./job-board.js";
import type { Memory } from "./memory.js";

/** What every engine's kernels export, so that each thread finds its own scratch space. */
export interface ThreadedKernels {
  joinAs(thread: number): void;
}

export interface WorkerBrief {
  module: WebAssembly.Module;
  imports: Imports;
  memory: WebAssembly.Memory;
  board: SharedArrayBuffer;
  threads: number;
  thread: number;
  tasks: string[];
}

/** Chunks in each thread's share: enough to even out the load, few enough to cost nothing. */
const CHUNKS_PER_THREAD = 24;

const packageFile = createRequire(import.meta.url).resolve;
const modules = new Map<string, WebAssembly.Module>();

function compiled(name: string): WebAssembly.Module {
  const module = modules.get(name) ?? new WebAssembly.Module(readFileSync(packageFile(`#kernels/${name}`)));
  modules.set(name, module);
  return module;
}

/** An engine's kernels, and the threads that run its tasks. Workers start with the first job that is worth sharing. */
export class Team<Kernels extends ThreadedKernels, TaskName extends keyof Kernels & string> {
  readonly kernels: Kernels;
  private readonly module: WebAssembly.Module;
  private readonly board: JobBoard;
  private readonly tasks: Task[];
  private readonly workers: Worker[] = [];

  constructor(
    name: string,
    private readonly memory: Memory,
    private readonly taskNames: readonly TaskName[],
    readonly threads: number,
    private readonly imports: Imports = {},
  ) {
    this.module = compiled(name);
    this.kernels = instantiate(this.module, imports, memory.shared) as unknown as Kernels;
    this.board = new JobBoard(threads);
    this.tasks = taskNames.map((task) => this.kernels[task] as Task);
  }

  /** Runs a task over `items` items. Fewer than `worthSharing` are done by this thread alone. */
  run(name: TaskName, items: number, worthSharing: number, argument = 0): void {
    const task = this.taskNames.indexOf(name);
    if (this.threads === 1 || items < worthSharing) {
      this.tasks[task](0, items, argument);
      return;
    }
    if (this.workers.length === 0) this.startWorkers();
    const chunk = Math.ceil(Math.max(items / (CHUNKS_PER_THREAD * this.threads), worthSharing / 4));
    if (!this.board.run(this.tasks, task, items, chunk, argument)) throw new Error(`A thread failed in ${name}.`);
  }

  /** Not `async`, which would keep the memory alive for as long as a caller who does not wait goes on working. */
  close(): Promise<void> {
    this.memory.retire();
    return Promise.all(this.workers.splice(0).map((worker) => worker.terminate())).then(() => undefined);
  }

  private startWorkers(): void {
    const { module, threads } = this;
    for (let thread = 1; thread < threads; thread++) {
      const tasks = [...this.taskNames];
      const brief: WorkerBrief = {
        module,
        imports: this.imports,
        memory: this.memory.shared,
        board: this.board.buffer,
        threads,
        thread,
        tasks,
      };
      const worker = new Worker(packageFile("#worker"), { workerData: brief, execArgv: [] });
      worker.on("error", (error) => process.emitWarning(error));
      worker.unref();
      this.workers.push(worker);
    }
  }
}

/** What this process may use [bytes]. */
export const machineMemory = (): number =>
  Math.min(totalmem(), process.constrainedMemory() || Number.POSITIVE_INFINITY);
