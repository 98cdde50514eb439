import type { TriangleMesh } from "../../shape/mesh.js";
import { checkCount, MAX_TRIANGLES, MAX_VERTICES } from "../limits.js";
import { Scanner } from "../scanner.js";
import { decodeText, withoutTitle } from "../text.js";
import { EXPORT_AGAIN, MeshBuilder } from "./builder.js";

/** Some programs leave no space between the keyword and the first count. */
export const OFF_KEYWORD = /^[ \t]*(?:ST)?C?N?OFF(?=[^\S\n]*(?:$|#|binary|\d+\s+\d))/im;

/** Colours, normals and texture coordinates at the end of a line are passed over. */
export function readOff(bytes: Uint8Array, file: string): TriangleMesh {
  const text = withoutTitle(decodeText(bytes), OFF_KEYWORD);
  const scanner = new Scanner(text.replace(OFF_KEYWORD, ""), file, EXPORT_AGAIN);
  scanner.needLine("the counts of vertices and faces");
  if (/^(?:binary|\w*off)/i.test(scanner.rest())) scanner.fail("only OFF files in text and three dimensions are read.");
  const vertices = scanner.count("the count of vertices");
  const faces = scanner.count("the count of faces");
  checkCount(vertices, MAX_VERTICES, "vertices", scanner.place);
  checkCount(faces, MAX_TRIANGLES, "faces", scanner.place);

  const mesh = new MeshBuilder(file);
  for (let vertex = 0; vertex < vertices; vertex++) {
    scanner.needLine("its last vertex");
    mesh.addVertex(scanner.number("x"), scanner.number("y"), scanner.number("z"));
  }
  for (let face = 0; face < faces; face++) {
    scanner.needLine("its last face");
    const corners = scanner.count("the count of corners");
    for (let k = 0; k < corners; k++) mesh.addCorner(scanner.count("a vertex of the face"));
    mesh.endFace(scanner.line);
  }
  if (scanner.nextLine()) scanner.fail(`the file goes on after the ${faces} faces that its header promises.`);
  return mesh.finish();
}
