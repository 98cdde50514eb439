// Writes shapes into shared memory, in the layout of kernels/state/shape.ts.
import { type Memory, rowOf } from "../../compute/memory.js";
import { vectorAt } from "../../compute/vector.js";
import { type TriangleMesh, triangleCount, vertexCount } from "../../shape/mesh.js";
import { plainMesh } from "../facets/plain-mesh.js";
import { storeFacets } from "../facets/store.js";
import type { Form } from "../forms.js";
import { Edge, type Kernels, LEAF, Node, Shape, Triangle, Vertex, VolumeTerm } from "../generated/kernels.js";
import { storePolygon } from "../planar/store.js";
import { buildTree, type SurfacePatch } from "./tree.js";

const LANES = 4;
/** Where a node's unused lanes lie, and how far a plane extends, in grain sizes. */
const FAR_AWAY = 1e15;
const PLANE_REACH = 1e6;

interface EdgeRecord {
  start: number;
  end: number;
  left: number;
  right: number;
  /** Which side of the left triangle it is. */
  side: number;
}

/** Each edge once, in the order of the triangles on their left, which own them. */
function edgesOf(mesh: TriangleMesh): EdgeRecord[] {
  const vertices = vertexCount(mesh);
  const byEnds = new Map<number, EdgeRecord>();
  for (let corner = 0; corner < mesh.triangles.length; corner++) {
    const triangle = Math.floor(corner / 3);
    const start = mesh.triangles[corner];
    const end = mesh.triangles[corner % 3 === 2 ? corner - 2 : corner + 1];
    const twin = byEnds.get(end * vertices + start);
    if (twin) twin.right = triangle;
    else byEnds.set(start * vertices + end, { start, end, left: triangle, right: triangle, side: corner % 3 });
  }
  return [...byEnds.values()];
}

function storeTree(memory: Memory, kernels: Kernels, root: SurfacePatch, triangles: number): number {
  const countNodes = ({ content }: SurfacePatch): number =>
    typeof content === "number" ? 0 : content.reduce((sum, child) => sum + countNodes(child), 1);
  let next = memory.allocate((1 + countNodes(root)) * Node.bytes);

  /** Returns the node's address, which is also that of its first lane. */
  function storeNode(patches: SurfacePatch[]): number {
    const node = next;
    next += Node.bytes;
    for (let lane = patches.length; lane < LANES; lane++) kernels.setBall(node, lane, FAR_AWAY, 0, 0, 0, 0);
    patches.forEach(({ centre, radius, normal, halfThickness, content }, lane) => {
      const address = typeof content === "number" ? triangles + content * Triangle.bytes + LEAF : storeNode(content);
      kernels.setBall(node, lane, ...centre, radius, address);
      kernels.setSlab(node, lane, ...normal, halfThickness);
    });
    return node;
  }
  return storeNode([root]);
}

function storeVertices(memory: Memory, shape: Shape, mesh: TriangleMesh, edges: EdgeRecord[]): void {
  const edgesAt = Array.from({ length: shape.vertexCount }, (): number[] => []);
  edges.forEach(({ start, end }, index) => {
    edgesAt[start].push(shape.edges + index * Edge.bytes);
    edgesAt[end].push(shape.edges + index * Edge.bytes);
  });
  let list = memory.allocate(2 * edges.length * Uint32Array.BYTES_PER_ELEMENT);
  edgesAt.forEach((addresses, index) => {
    const [x, y, z] = vectorAt(mesh.positions, index);
    rowOf(Vertex, memory, shape.vertices, index).set({ x, y, z, index, edgeCount: addresses.length, edges: list });
    memory.words(list, addresses.length).set(addresses);
    list += addresses.length * Uint32Array.BYTES_PER_ELEMENT;
  });
}

export const newShape = (memory: Memory): Shape => new Shape(memory, memory.allocate(Shape.bytes));

/** The surface must lie within a radius of about 1. */
export function storeSurface(memory: Memory, kernels: Kernels, surface: TriangleMesh): Shape {
  const edges = edgesOf(surface);
  const shape = newShape(memory).set({
    radius: 1,
    vertexCount: vertexCount(surface),
    vertices: memory.allocate(vertexCount(surface) * Vertex.bytes),
    vertexTerms: memory.allocate(vertexCount(surface) * VolumeTerm.bytes),
    edgeCount: edges.length,
    edges: memory.allocate(edges.length * Edge.bytes),
    triangleCount: triangleCount(surface),
    triangles: memory.allocate(triangleCount(surface) * Triangle.bytes),
  });
  const vertex = (index: number): number => shape.vertices + index * Vertex.bytes;
  const triangle = (index: number): Triangle => rowOf(Triangle, memory, shape.triangles, index);

  storeVertices(memory, shape, surface, edges);
  for (let index = 0; index < shape.triangleCount; index++) {
    const [first, second, third] = vectorAt(surface.triangles, index).map(vertex);
    triangle(index).set({ first, second, third });
  }
  edges.forEach(({ start, end, left, right, side }, index) => {
    const owner = triangle(left);
    const edge = rowOf(Edge, memory, shape.edges, index);
    edge.set({ start: vertex(start), end: vertex(end), left: owner.address, right: triangle(right).address });
    if (owner.ownSides === 0) owner.ownEdges = edge.address;
    owner.ownSides |= 1 << side;
  });
  kernels.prepareMesh(shape.address);
  shape.root = storeTree(memory, kernels, buildTree(surface), shape.triangles);
  return shape;
}

/** `hasFacets` says whether a mesh may meet another under the facet-pressure law. */
export function storeForm(memory: Memory, kernels: Kernels, form: Form, hasFacets: boolean): Shape {
  const { radius } = form;
  if ("round" in form) return newShape(memory).set({ radius });
  if ("outline" in form) return newShape(memory).set({ radius, polygon: storePolygon(memory, form.outline) });
  const { surface, facets } = form.isAngular ? plainMesh(form.surface, radius, form.facets) : form;
  const shape = storeSurface(memory, kernels, surface).set({
    radius,
    toe: form.toe,
    isAngular: Number(form.isAngular),
  });
  if (hasFacets) shape.facets = storeFacets(memory, shape, surface, facets);
  return shape;
}

export function mostVerticesIn(memory: Memory, shapes: number[]): number {
  return shapes.reduce((most, address) => Math.max(most, new Shape(memory, address).vertexCount), 0);
}

/** The shape that all plane walls share: one triangle without sides. */
export function storePlane(memory: Memory, kernels: Kernels): Shape {
  const shape = newShape(memory);
  shape.triangles = memory.allocate(Triangle.bytes);
  rowOf(Triangle, memory, shape.triangles, 0).first = memory.allocate(Vertex.bytes);
  kernels.preparePlane(shape.address, PLANE_REACH);
  const whole: SurfacePatch = {
    centre: [0, 0, 0],
    radius: PLANE_REACH,
    normal: [0, 0, 1],
    halfThickness: 0,
    content: 0,
  };
  shape.root = storeTree(memory, kernels, whole, shape.triangles);
  return shape;
}
