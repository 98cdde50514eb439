import type { ForeignMesh } from "../../fem/mesh/foreign.js";
import { checkCount, MAX_TRIANGLES, MAX_VERTICES } from "../limits.js";
import { parseDecimal } from "../number.js";
import { quoted } from "../text.js";
import { BinaryInput, type Input, isHeading, TextInput } from "./input.js";

/** By Gmsh's number for each type of element. The corners come first, and then the middles of the sides. */
const TYPES: Record<number, { corners: number; nodes: number } | undefined> = {
  15: { corners: 1, nodes: 1 },
  1: { corners: 2, nodes: 2 },
  8: { corners: 2, nodes: 3 },
  2: { corners: 3, nodes: 3 },
  9: { corners: 3, nodes: 6 },
  3: { corners: 4, nodes: 4 },
  16: { corners: 4, nodes: 8 },
  10: { corners: 4, nodes: 9 },
};
const SOLID_TYPES = [4, 5, 6, 7, 11, 12, 13, 14, 17, 18, 19];
const BINARY_HEADER = /\$MeshFormat\s+\S+ +1 +\d+\s/;
const HEADER_BYTES = 4096;
/** Each edge of a curve is stored once for each of its groups. */
const MOST_GROUPS = 100;
/** A mesh whose z varies by more than this share of its width is not in the plane. */
const FLAT = 1e-6;

class Reader {
  private readonly mesh: ForeignMesh = { points: [], cells: [], groups: [] };
  private readonly heights: number[] = [];
  private readonly nodeOfTag = new Map<number, number>();
  private readonly names = new Map<number, string>();
  /** The physical groups of each curve, in version 4. */
  private readonly groupsOfCurve = new Map<number, number[]>();
  private readonly edgesOfGroup = new Map<number, number[]>();
  private isVersion4 = false;

  constructor(private readonly input: Input) {}

  read(): ForeignMesh {
    const { input } = this;
    let hasFormat = false;
    for (let heading = input.line(); heading !== undefined; heading = input.line()) {
      // Gmsh itself passes over any text between the sections.
      if (!heading.startsWith("$")) continue;
      const section = heading.slice(1).split(/\s/)[0];
      const name = section.toLowerCase();
      hasFormat ||= name === "meshformat";
      if (!hasFormat && name !== "comments") break;
      if (!this.readSection(name)) input.skipPast(`$End${section}`);
      else if (!isHeading(input.line(), `$End${section}`)) input.fail(`$${section} does not end where its counts say.`);
    }
    if (!hasFormat) input.fail("this is no Gmsh mesh: it does not begin with $MeshFormat.");
    return this.finish();
  }

  /** False for a section that says nothing of the mesh. */
  private readSection(section: string): boolean {
    if (section === "meshformat") this.readFormat();
    else if (section === "physicalnames") this.readNames();
    else if (section === "entities") this.readEntities();
    else if (section === "nodes") this.isVersion4 ? this.readNodeBlocks() : this.readNodeList();
    else if (section === "elements") this.isVersion4 ? this.readElementBlocks() : this.readElementList();
    else if (section === "partitionedentities") this.input.fail("the mesh is partitioned.", "Save it in one piece.");
    else return false;
    return true;
  }

  private readFormat(): void {
    const { input } = this;
    const [text = "", binary, size] = input.line()?.split(/\s+/) ?? [];
    const version = parseDecimal(text);
    this.isVersion4 = version === 4.1;
    if (!this.isVersion4 && Math.floor(version) !== 2)
      input.fail(`version ${quoted(text)} of the format cannot be read.`);
    if (input instanceof BinaryInput) input.learnLayout(Number(size));
    else if (binary !== "0") input.fail("the header is damaged, or a binary file was saved again as text.");
  }

  /** These are text even in a binary file. */
  private countOnLine(what: string): number {
    const text = this.input.line() ?? "";
    const count = parseDecimal(text);
    if (!Number.isInteger(count) || count < 0) this.input.fail(`the number of ${what} is ${quoted(text)}.`);
    return this.checked(count, what);
  }

  private checked(count: number, things: string): number {
    checkCount(count, MAX_VERTICES, things, this.input.place);
    return count;
  }

  private count(things: string): number {
    return this.checked(this.input.size(`a number of ${things}`), things);
  }

  private readNames(): void {
    for (let left = this.countOnLine("physical names"); left > 0; left--) {
      const line = this.input.line() ?? "";
      const [, dimension, tag, name] = /^(\d)\s+(\d+)\s+["“]([^"”]*)["”]/.exec(line) ?? [];
      if (name === undefined) this.input.fail(`${quoted(line)} is not a dimension, a number and a name in quotes.`);
      if (dimension === "1" && name.trim() !== "") this.names.set(Number(tag), name.trim());
    }
  }

  private integers(count: number, what: string): number[] {
    const values: number[] = [];
    while (values.length < count) values.push(this.input.integer(what));
    return values;
  }

  private readEntities(): void {
    const { input } = this;
    const counts = [0, 1, 2, 3].map(() => this.count("entities"));
    for (const [dimension, count] of counts.entries()) {
      for (let left = count; left > 0; left--) {
        const tag = input.integer("an entity's tag");
        for (let k = 0; k < (dimension === 0 ? 3 : 6); k++) input.real("an entity's box");
        const groups = this.integers(this.count("groups"), "a physical group");
        checkCount(groups.length, MOST_GROUPS, "groups for one entity", input.place);
        if (dimension === 1) this.groupsOfCurve.set(tag, groups);
        if (dimension > 0) this.integers(this.count("bounds"), "an entity's bound");
      }
    }
  }

  private readNode(tag: number): void {
    const { input, mesh, nodeOfTag } = this;
    if (nodeOfTag.has(tag)) input.fail(`two nodes have the number ${tag}.`);
    checkCount(nodeOfTag.size, MAX_VERTICES, "or more nodes", input.place);
    nodeOfTag.set(tag, nodeOfTag.size);
    mesh.points.push(input.real("a node's x"), input.real("a node's y"));
    this.heights.push(input.real("a node's z"));
  }

  private readNodeList(): void {
    for (let left = this.countOnLine("nodes"); left > 0; left--) this.readNode(this.input.integer("a node's number"));
  }

  /** The number of blocks, from the four numbers that begin a section of version 4. */
  private blockCount(things: string): number {
    const [blocks, total] = [0, 1, 2, 3].map(() => this.input.size(`the counts of ${things}`));
    this.checked(total, things);
    return this.checked(blocks, `blocks of ${things}`);
  }

  private readNodeBlocks(): void {
    const { input } = this;
    for (let blocks = this.blockCount("nodes"); blocks > 0; blocks--) {
      const [dimension, , isParametric] = this.integers(3, "a block of nodes");
      const tags: number[] = [];
      for (let left = this.count("nodes"); left > 0; left--) tags.push(input.size("a node's number"));
      for (const tag of tags) {
        this.readNode(tag);
        for (let k = 0; isParametric && k < dimension; k++) input.real("a node's parameter");
      }
    }
  }

  private readElement(type: number, groups: readonly number[]): void {
    const { input, mesh } = this;
    if (SOLID_TYPES.includes(type)) {
      input.fail("the mesh has solid elements, and a flow has two dimensions.", "Mesh a surface: gmsh -2.");
    }
    const { corners, nodes: count } =
      TYPES[type] ??
      input.fail(`elements of type ${type} cannot be read.`, "Save a mesh of the first or second order.");
    const nodes = Array.from({ length: count }, () => {
      const tag = this.isVersion4 ? input.size("an element's node") : input.integer("an element's node");
      return this.nodeOfTag.get(tag) ?? input.fail(`an element has the node ${tag}, which the file does not give.`);
    });
    checkCount(mesh.cells.length, MAX_TRIANGLES, "or more elements", input.place);
    if (corners > 2) mesh.cells.push({ corners: nodes.slice(0, corners), middles: nodes.slice(corners, 2 * corners) });
    if (corners !== 2) return;
    // The sign of a group only gives a direction.
    for (const group of groups.map(Math.abs).filter((tag) => tag !== 0)) {
      const ends = this.edgesOfGroup.get(group) ?? [];
      ends.push(nodes[0], nodes[1]);
      this.edgesOfGroup.set(group, ends);
    }
  }

  private readElementList(): void {
    const { input } = this;
    for (let left = this.countOnLine("elements"); left > 0; ) {
      if (input instanceof BinaryInput) {
        const [type, count, tags] = this.integers(3, "a block of elements");
        for (let k = 0; k < count; k++, left--) {
          this.readElement(type, this.integers(1 + tags, "an element's tag").slice(1, 2));
        }
      } else {
        const [, type, tags] = this.integers(3, "an element's number or type");
        this.readElement(type, this.integers(tags, "an element's tag").slice(0, 1));
        left--;
      }
    }
  }

  private readElementBlocks(): void {
    const { input } = this;
    for (let blocks = this.blockCount("elements"); blocks > 0; blocks--) {
      const [, entity, type] = this.integers(3, "a block of elements");
      for (let left = this.count("elements"); left > 0; left--) {
        input.size("an element's number");
        this.readElement(type, this.groupsOfCurve.get(entity) ?? []);
      }
    }
  }

  private finish(): ForeignMesh {
    const { mesh, heights, input } = this;
    if (mesh.cells.length === 0) {
      input.fail(
        "the file has no triangles or quadrilaterals.",
        "Gmsh saves only what is in a physical group: add a Physical Surface, and mesh in two dimensions.",
      );
    }
    const [first] = mesh.cells[0].corners;
    let [width, thickness] = [0, 0];
    for (const { corners } of mesh.cells) {
      for (const node of corners) {
        for (const axis of [0, 1])
          width = Math.max(width, Math.abs(mesh.points[2 * node + axis] - mesh.points[2 * first + axis]));
        thickness = Math.max(thickness, Math.abs(heights[node] - heights[first]));
      }
    }
    if (thickness > FLAT * width) input.fail("the mesh does not lie in a plane of constant z.", "Draw it in x and y.");
    for (const [tag, ends] of [...this.edgesOfGroup].sort(([a], [b]) => a - b)) {
      mesh.groups.push({ name: this.names.get(tag) ?? String(tag), ends });
    }
    return mesh;
  }
}

/** A plane mesh in Gmsh's format 2.2 or 4.1, as text or binary. A physical curve without a name goes by its number. */
export function readGmsh(bytes: Uint8Array, file: string): ForeignMesh {
  const isBinary = BINARY_HEADER.test(String.fromCharCode(...bytes.subarray(0, HEADER_BYTES)));
  return new Reader(isBinary ? new BinaryInput(bytes, file) : new TextInput(bytes, file)).read();
}
