import { bytesOf } from "./support.js";

/** The unit square, whose top bulges by 0.1 in the second order. Node k has the tag 10 k + 10. */
// biome-ignore format: corners, middles, centre
const NODES = [[0, 0], [1, 0], [1, 1], [0, 1], [0.5, 0], [1, 0.5], [0.5, 1.1], [0, 0.5], [0.5, 0.5]];
/** By Gmsh's type. The second triangle and the last quadrilateral run clockwise. */
// biome-ignore format: one type a line
export const CELLS = {
  2: [[0, 1, 2], [0, 3, 2]],
  9: [[0, 1, 2, 4, 5, 8], [0, 3, 2, 7, 6, 8]],
  3: [[0, 1, 2, 3]],
  10: [[0, 1, 2, 3, 4, 5, 6, 7, 8]],
  16: [[0, 3, 2, 1, 7, 6, 5, 4]],
};

/** A file whose top is the physical curve "the lid", and whose left is the nameless group 7. */
export function gmshSample(version, isBinary, type, isLittleEndian = true) {
  const pieces = [];
  const text = (words) => pieces.push(Buffer.from(bytesOf(words)));
  const writer =
    (bytes, method, convert) =>
    (...values) => {
      for (const value of values) {
        const view = new DataView(new ArrayBuffer(bytes));
        view[method](0, convert(value), isLittleEndian);
        if (isBinary) pieces.push(Buffer.from(view.buffer));
        else text(`${value} `);
      }
    };
  const [int, size, real] = [
    writer(4, "setInt32", Number),
    writer(8, "setBigUint64", BigInt),
    writer(8, "setFloat64", Number),
  ];
  const endRow = () => isBinary || text("\n");
  const section = (name, body) => {
    text(`$${name}\n`);
    body();
    text(`\n$End${name}\n`);
  };
  const tags = (nodes) => nodes.map((node) => 10 * node + 10);
  const blocks = [
    { dimension: 1, entity: 1, group: 5, type: 1, rows: [[3, 2]] },
    { dimension: 1, entity: 2, group: 7, type: 1, rows: [[3, 0]] },
    { dimension: 2, entity: 1, group: 5, type, rows: CELLS[type] },
  ];
  const count = 2 + CELLS[type].length;

  section("MeshFormat", () => {
    text(`${version} ${Number(isBinary)} 8\n`);
    if (isBinary) int(1);
  });
  section("PhysicalNames", () => text('2\n1 5 "the lid"\n2 5 "water"'));
  section("Comments", () => text("anything"));
  if (version === 4.1) {
    section("Entities", () => {
      size(0, 2, 1, 0);
      for (const { entity, group } of blocks) {
        int(entity);
        real(0, 0, 0, 1, 1, 0);
        size(1);
        int(group);
        size(0);
        endRow();
      }
    });
  }
  section("Nodes", () => {
    if (version === 4.1) {
      size(1, 9, 10, 90);
      int(2, 1, 0);
      size(9, ...tags([...NODES.keys()]));
    } else text("9\n");
    for (const [node, [x, y]] of NODES.entries()) {
      if (version === 2.2) int(...tags([node]));
      real(x, y, 0);
      endRow();
    }
  });
  section("Elements", () => {
    if (version === 4.1) size(3, count, 1, count);
    else text(`${count}\n`);
    let id = 1;
    for (const { dimension, entity, group, type, rows } of blocks) {
      if (version === 4.1) {
        int(dimension, entity, type);
        size(rows.length);
      } else if (isBinary) int(type, rows.length, 2);
      for (const row of rows) {
        if (version === 4.1) size(id++, ...tags(row));
        else int(id++, ...(isBinary ? [] : [type, 2]), group, entity, ...tags(row));
        endRow();
      }
    }
  });
  return Buffer.concat(pieces);
}
