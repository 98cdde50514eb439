import { basename, dirname, isAbsolute, join } from "node:path";
import { stringify } from "yaml";
import { encodeText } from "../../formats/text.js";
import type { Path } from "../faults.js";
import type { SceneDocument } from "./document.js";

export const SCENE_COPY = "scene.yaml";

/** The files that a scene names. */
export class Inputs {
  private readonly uses: { path: Path; file: string }[] = [];

  constructor(private readonly document: SceneDocument) {}

  /** Where to read the file that this key names: beside the scene's file or, without one, in the working folder. */
  readonly resolve = (path: Path): string => {
    const written = String(this.document.get(path));
    const file = isAbsolute(written) ? written : join(dirname(this.document.file ?? "."), written);
    this.uses.push({ path, file });
    return file;
  };

  /** The scene and its files by their names in one folder, in which the scene runs as it did here. */
  copies<File>(read: (file: string) => File): Map<string, File | Uint8Array> {
    const names = new Map<string, string>();
    // Some file systems ignore letter case.
    const taken = new Set([SCENE_COPY]);
    let { data } = this.document;
    for (const { path, file } of this.uses) {
      if (!names.has(file)) {
        let name = basename(file);
        for (let copy = 2; taken.has(name.toLowerCase()); copy++) name = `${copy}-${basename(file)}`;
        taken.add(name.toLowerCase());
        names.set(file, name);
      }
      data = this.document.replaced(path, names.get(file), data);
    }
    return new Map<string, File | Uint8Array>([
      [SCENE_COPY, encodeText(stringify(data, { aliasDuplicateObjects: false, version: "1.2" }))],
      ...[...names].map(([file, name]): [string, File] => [name, read(file)]),
    ]);
  }
}
