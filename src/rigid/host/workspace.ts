// The memory that kernels work in. They raise a flag when it runs short, and it is enlarged here.
import { type Memory, rowOf } from "../../compute/memory.js";
import { newFacetScratch, resizeFacetScratch } from "../facets/store.js";
import {
  BATCH,
  CandidateGroup,
  ExactSum,
  type Kernels,
  Keyed,
  NearLink,
  Patch,
  Point,
  RoughTransform,
  Rubbing,
  Scratch,
  Slider,
  SphereSpring,
  SurfaceSpring,
  Touch,
  Transform,
  VolumeTerm,
  type World,
  Wrench,
} from "../generated/kernels.js";
import { newPlanarScratch, resizePlanarScratch } from "../planar/store.js";

const WORD = Uint32Array.BYTES_PER_ELEMENT;
const DOUBLE = Float64Array.BYTES_PER_ELEMENT;
const COORDINATE_LISTS = ["loopX", "loopY", "loopZ", "anchorsX", "anchorsY", "anchorsZ", "fractions"] as const;
const SIDES = 2;
const EXACT_PARTS = 32;
const EXACT_CORNERS = 5;
/** No power of two, so that lists read side by side do not fall on the same cache sets. */
const FIRST_CAPACITY = 1048;
const HEAP_ALIGNMENT = 16;
const SMALLEST_HEAP = 1 << 18;
/** The heap is next tidied when it holds this many times what is alive. */
const HEAP_ROOM = 1.25;
/** Memory that is never written costs nothing, so the heap is given what a dense bed needs at once, up to a limit. */
const HEAP_PER_GRAIN = 24 * 1024;
const HEAP_PER_SPHERE = 64;
const LARGEST_FIRST_HEAP = 2 ** 30;

export class Workspace {
  private readonly scratches: Scratch[];
  /** What is allocated for the heap, of which kernels may use `world.heapCapacity`. */
  private heapBytes: number;

  constructor(
    private readonly memory: Memory,
    private readonly kernels: Kernels,
    private readonly world: World,
    threads: number,
    mostVertices: number,
    mostGrains: number,
  ) {
    this.scratches = Array.from({ length: threads }, () => this.newScratch(mostVertices));
    world.scratches = memory.allocate(threads * WORD);
    memory.words(world.scratches, threads).set(this.scratches.map((scratch) => scratch.address));
    this.resizeLists(FIRST_CAPACITY);
    const expected = mostGrains * (world.isLean ? HEAP_PER_SPHERE : HEAP_PER_GRAIN);
    this.heapBytes = SMALLEST_HEAP + Math.min(expected, LARGEST_FIRST_HEAP);
    kernels.moveHeap(memory.allocate(this.heapBytes), SMALLEST_HEAP);
  }

  /** Enlarges whatever ran short. Returns false if nothing did. */
  makeRoom(): boolean {
    const { world } = this;
    if (world.scratchIsFull) this.enlargeLists();
    else if (world.heapIsFull) this.renewHeap();
    else return false;
    return true;
  }

  enlargeLists(): void {
    this.resizeLists(2 * this.world.scratchCapacity);
  }

  /** Leaves room for the largest block that the scratch can fill, so that a repeated pass always gets further. */
  private renewHeap(): void {
    const { memory, kernels, world } = this;
    const wanted = HEAP_ROOM * kernels.markHeap() + SMALLEST_HEAP + world.scratchCapacity * Patch.bytes;
    const capacity = HEAP_ALIGNMENT * Math.ceil(wanted / HEAP_ALIGNMENT);
    const old = world.heap;
    if (capacity <= this.heapBytes) {
      kernels.moveHeap(old, capacity);
      return;
    }
    this.heapBytes = Math.min(3 * capacity, capacity + LARGEST_FIRST_HEAP / 2);
    kernels.moveHeap(memory.allocate(this.heapBytes), capacity);
    memory.free(old);
  }

  private newScratch(mostVertices: number): Scratch {
    const { memory } = this;
    const exactSum = new ExactSum(memory, memory.allocate(ExactSum.bytes));
    exactSum.parts = memory.allocate(EXACT_PARTS * DOUBLE);
    return new Scratch(memory, memory.allocate(Scratch.bytes)).set({
      intoOther: memory.allocate(SIDES * Transform.bytes),
      roughIntoOther: memory.allocate(SIDES * RoughTransform.bytes),
      origins: memory.allocate(SIDES * VolumeTerm.bytes),
      wrench: memory.allocate(Wrench.bytes),
      rubbing: memory.allocate(Rubbing.bytes),
      facets: newFacetScratch(memory),
      planar: newPlanarScratch(memory),
      nearLinks: memory.allocate(BATCH * NearLink.bytes),
      touches: this.newTouches(),
      slackSpring: memory.allocate(SphereSpring.bytes),
      exactSum: exactSum.address,
      corners: memory.allocate(EXACT_CORNERS * Point.bytes),
      marks: memory.allocate(mostVertices * WORD),
      queue: memory.allocate(mostVertices * WORD),
    });
  }

  private newTouches(): number {
    const { memory } = this;
    const count = BATCH / 2;
    const [touches, sliders] = [memory.allocate(count * Touch.bytes), memory.allocate(count * Slider.bytes)];
    for (let index = 0; index < count; index++)
      rowOf(Touch, memory, touches, index).rolling = sliders + index * Slider.bytes;
    return touches;
  }

  private resizeLists(capacity: number): void {
    const { memory } = this;
    for (const scratch of this.scratches) {
      scratch.stack = memory.reserve(scratch.stack, capacity * WORD);
      scratch.candidates = memory.reserve(scratch.candidates, (capacity / 4) * CandidateGroup.bytes);
      scratch.crossings = memory.reserve(scratch.crossings, capacity * Keyed.bytes);
      scratch.crossedEdges = memory.reserve(scratch.crossedEdges, capacity * Keyed.bytes);
      for (const list of COORDINATE_LISTS) scratch[list] = memory.reserve(scratch[list], capacity * DOUBLE);
      resizeFacetScratch(memory, scratch.facets, capacity);
      resizePlanarScratch(memory, scratch.planar, capacity);
      scratch.oldSprings = memory.reserve(scratch.oldSprings, capacity * SurfaceSpring.bytes);
      scratch.patches = memory.reserve(scratch.patches, capacity * Patch.bytes);
    }
    this.world.set({ scratchCapacity: capacity, scratchIsFull: 0 });
  }
}
