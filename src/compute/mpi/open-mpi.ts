// The ranks of a job under Open MPI's `mpirun`. Only the main thread calls the library.
import { InputError } from "../../engine/errors.js";
import { environmentVariable, type NativeFunction, type NativeLibrary, openLibrary } from "../native.js";
import type { Message, Ranks } from "./ranks.js";

/** Open MPI's handles for Fortran, which are plain numbers. Those for C are looked up from them. */
export const FORTRAN_WORLD = 0;
const FORTRAN = { byte: 1, whole: 11, double: 17, greatest: 1, sum: 3 };
const THREAD_FUNNELED = 1;
const IN_PLACE = 1;
/** A count is a 32-bit number, so longer messages go in parts. */
const MOST_BYTES = 2 ** 30;
/** A sleeping rank wakes after a tenth of its wait so far, within these limits [ms], and then looks a few times. */
const NAP = { shortest: 0.02, longest: 5 };
const LOOKS = 16;

const [POINTER, INT, HANDLE] = ["void *", "int", "intptr_t"] as const;

type Arguments = Parameters<NativeFunction>;

/** A call that waits until it is done, and its twin that only starts it and gives a request. */
interface Collective {
  whole: NativeFunction;
  start: NativeFunction;
}

function bind({ functionOf }: NativeLibrary) {
  const collective = (name: string, parameters: Parameters<typeof functionOf>[2]): Collective => ({
    whole: functionOf(`MPI_${name}`, INT, parameters),
    start: functionOf(`MPI_I${name.toLowerCase()}`, INT, [...parameters, POINTER]),
  });
  return {
    init: functionOf("MPI_Init_thread", INT, [POINTER, POINTER, INT, POINTER]),
    finalize: functionOf("MPI_Finalize", INT, []),
    abort: functionOf("MPI_Abort", INT, [HANDLE, INT]),
    communicator: functionOf("MPI_Comm_f2c", HANDLE, [INT]),
    type: functionOf("MPI_Type_f2c", HANDLE, [INT]),
    operation: functionOf("MPI_Op_f2c", HANDLE, [INT]),
    duplicate: functionOf("MPI_Comm_dup", INT, [HANDLE, POINTER]),
    rank: functionOf("MPI_Comm_rank", INT, [HANDLE, POINTER]),
    size: functionOf("MPI_Comm_size", INT, [HANDLE, POINTER]),
    barrier: collective("Barrier", [HANDLE]),
    broadcast: collective("Bcast", [POINTER, INT, HANDLE, INT, HANDLE]),
    allReduce: collective("Allreduce", [HANDLE, POINTER, INT, HANDLE, HANDLE, HANDLE]),
    allGather: collective("Allgather", [POINTER, INT, HANDLE, POINTER, INT, HANDLE, HANDLE]),
    allToAll: collective("Alltoall", [POINTER, INT, HANDLE, POINTER, INT, HANDLE, HANDLE]),
    startSend: functionOf("MPI_Isend", INT, [POINTER, INT, HANDLE, INT, INT, HANDLE, POINTER]),
    startReceive: functionOf("MPI_Irecv", INT, [POINTER, INT, HANDLE, INT, INT, HANDLE, POINTER]),
    waitAll: functionOf("MPI_Waitall", INT, [INT, POINTER, POINTER]),
    testAll: functionOf("MPI_Testall", INT, [INT, POINTER, POINTER, POINTER]),
  };
}

/** Sets whether the library yields the core whenever it finds nothing to do, and returns whether it did before. */
function yieldSwitch({ functionOf }: NativeLibrary): (isOn: boolean) => boolean {
  try {
    const set = functionOf("opal_progress_set_yield_when_idle", INT, [INT]);
    // Only the lowest byte of a C `bool` is defined.
    return (isOn) => (set(Number(isOn)) & 0xff) !== 0;
  } catch {
    return () => false;
  }
}

/** Asking for its buffer takes a short array out of the collector's heap, where it could move. */
const pinned = ({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array =>
  new Uint8Array(buffer, byteOffset, byteLength);

function partsOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array[] {
  const parts: Uint8Array[] = [];
  for (let at = 0; at < byteLength; at += MOST_BYTES)
    parts.push(new Uint8Array(buffer, byteOffset + at, Math.min(MOST_BYTES, byteLength - at)));
  return parts;
}

/** The library ends the job at any fault of its own, so no result needs a check. */
class OpenMpi implements Ranks {
  readonly rank: number;
  readonly size: number;
  readonly sizeHere = Number(environmentVariable("OMPI_COMM_WORLD_LOCAL_SIZE") ?? 1);
  private readonly world: number;
  /** A second line, on which ranks that have failed meet, whatever the others wait for. */
  private readonly emergency: number;
  private readonly handles: typeof FORTRAN;
  private readonly answer = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
  private readonly request = new BigInt64Array(1);
  private requests = new BigInt64Array(0);

  /** Open MPI yields where there are more ranks than cores. That can cost a whole time slice, so these sleep instead. */
  private readonly isCrowded: boolean = false;

  constructor(
    private readonly mpi: ReturnType<typeof bind>,
    private readonly setYielding: (isOn: boolean) => boolean,
  ) {
    const { answer, request } = this;
    mpi.init(null, null, THREAD_FUNNELED, answer);
    this.world = mpi.communicator(FORTRAN_WORLD);
    mpi.rank(this.world, answer);
    this.rank = answer[0];
    mpi.size(this.world, answer);
    this.size = answer[0];
    mpi.duplicate(this.world, request);
    this.emergency = Number(request[0]);
    this.handles = {
      byte: mpi.type(FORTRAN.byte),
      whole: mpi.type(FORTRAN.whole),
      double: mpi.type(FORTRAN.double),
      greatest: mpi.operation(FORTRAN.greatest),
      sum: mpi.operation(FORTRAN.sum),
    };
    const isYielding = setYielding(false);
    setYielding(isYielding);
    const anyYields = Float64Array.of(Number(isYielding));
    this.reduce(anyYields, "greatest");
    this.isCrowded = anyYields[0] > 0;
  }

  broadcast(data: ArrayBufferView, from = 0): void {
    for (const part of partsOf(data))
      this.call(this.mpi.broadcast, part, part.length, this.handles.byte, from, this.world);
  }

  reduce(numbers: Float64Array | BigInt64Array, how: "greatest" | "sum"): void {
    const type = numbers instanceof Float64Array ? this.handles.double : this.handles.whole;
    this.call(this.mpi.allReduce, IN_PLACE, pinned(numbers), numbers.length, type, this.handles[how], this.world);
  }

  gather(numbers: Float64Array): Float64Array {
    const { length } = numbers;
    const all = new Float64Array(this.size * length);
    this.call(
      this.mpi.allGather,
      pinned(numbers),
      length,
      this.handles.double,
      pinned(all),
      length,
      this.handles.double,
      this.world,
    );
    return all;
  }

  deal(numbers: Float64Array): Float64Array {
    const dealt = new Float64Array(this.size);
    this.call(
      this.mpi.allToAll,
      pinned(numbers),
      1,
      this.handles.double,
      pinned(dealt),
      1,
      this.handles.double,
      this.world,
    );
    return dealt;
  }

  swap(outgoing: Message[], incoming: Message[]): void {
    const { mpi, request } = this;
    let count = 0;
    for (const messages of [incoming, outgoing]) {
      const start = messages === incoming ? mpi.startReceive : mpi.startSend;
      for (const { rank, data } of messages) {
        for (const part of partsOf(data)) {
          start(part, part.length, this.handles.byte, rank, 0, this.world, request);
          if (count === this.requests.length) this.requests = BigInt64Array.of(...this.requests, 0n);
          this.requests[count++] = request[0];
        }
      }
    }
    if (count === 0) return;
    if (this.isCrowded) this.sleepOn(count, this.requests);
    else mpi.waitAll(count, this.requests, null);
  }

  rest(): void {
    this.mpi.barrier.start(this.world, this.request);
    this.sleepOn(1, this.request);
  }

  haveAllFailed(patience: number): boolean {
    this.mpi.barrier.start(this.emergency, this.request);
    return this.sleepOn(1, this.request, patience);
  }

  abort(status: number): never {
    this.mpi.abort(this.world, status);
    throw new Error("MPI_Abort returned.");
  }

  finalize(): void {
    this.mpi.finalize();
  }

  private call({ whole, start }: Collective, ...values: Arguments): void {
    if (!this.isCrowded) whole(...values);
    else {
      start(...values, this.request);
      this.sleepOn(1, this.request);
    }
  }

  /** Returns whether the requests were done within this time [s]. */
  private sleepOn(count: number, requests: BigInt64Array, patience = Number.POSITIVE_INFINITY): boolean {
    const { mpi, answer } = this;
    const start = performance.now();
    const wasYielding = this.setYielding(false);
    answer[0] = 0;
    for (let waited = 0; answer[0] === 0 && waited <= 1000 * patience; waited = performance.now() - start) {
      if (waited > 0) Atomics.wait(answer, 0, 0, Math.min(Math.max(waited / 10, NAP.shortest), NAP.longest));
      for (let look = 0; look < LOOKS && answer[0] === 0; look++) mpi.testAll(count, requests, answer, null);
    }
    this.setYielding(wasYielding);
    return answer[0] !== 0;
  }
}

/** Whether `mpirun` has started this process as one of several. */
export const isOneOfMany = (): boolean => Number(environmentVariable("OMPI_COMM_WORLD_SIZE")) > 1;

/** Joins the job that `mpirun` has started. Undefined, with nothing loaded, for a process that is alone. */
export function joinRanks(): Ranks | undefined {
  if (!isOneOfMany() && Number(environmentVariable("PMI_SIZE")) > 1) {
    throw new InputError(
      "This job was started by another launcher than Open MPI's.",
      "Install Open MPI (Debian: `apt-get install openmpi-bin`), and start the job with its `mpirun`.",
    );
  }
  if (!isOneOfMany()) return undefined;
  const library = openLibrary({
    title: "Open MPI",
    files: ["libmpi.so.40", "libmpi.40.dylib"],
    remedy: "Install it (Debian: `apt-get install openmpi-bin`), or run without `mpirun`.",
    isGlobal: true,
  });
  return new OpenMpi(bind(library), yieldSwitch(library));
}
