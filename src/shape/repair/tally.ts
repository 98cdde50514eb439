import { counted, percent } from "../../engine/words.js";

export const shareInWords = (share: number): string => (share < 1e-4 ? "under 0.01%" : percent(share));

/** What a repair has done and found so far. */
export class Tally {
  welded = 0;
  empty = 0;
  doubled = 0;
  fins = 0;
  turned = 0;
  holes = 0;
  /** Of the whole surface. */
  patchedShare = 0;
  scraps = 0;
  scrapShare = 0;
  crowdedEdges = 0;
  pinched = 0;
  insideOut = 0;
  cavities = 0;
  bodies = 0;
  overlapping = 0;

  /** One sentence for each kind of change to the mesh. */
  repairs(): string[] {
    const sentences: [number, string][] = [
      [this.welded, `Welded ${counted(this.welded, "repeated vertex", "repeated vertices")}.`],
      [this.empty, `Removed ${counted(this.empty, "triangle")} of no area.`],
      [this.doubled, `Removed ${counted(this.doubled, "doubled triangle")}.`],
      [this.fins, `Removed ${counted(this.fins, "triangle")} of fins or inner walls.`],
      [this.turned, `Turned ${counted(this.turned, "flipped triangle")} over.`],
      [this.holes, `Filled ${counted(this.holes, "hole")}, ${percent(this.patchedShare)} of the surface.`],
      [this.scraps, `Removed ${counted(this.scraps, "loose scrap")}, ${percent(this.scrapShare)} of the surface.`],
      [this.crowdedEdges, `Parted ${counted(this.crowdedEdges, "edge")} where more than two triangles met.`],
      [this.pinched, `Parted ${counted(this.pinched, "pinched vertex", "pinched vertices")}.`],
      [this.insideOut, `Turned ${counted(this.insideOut, "inside-out surface")} the right way out.`],
    ];
    return sentences.filter(([times]) => times > 0).map(([, sentence]) => sentence);
  }

  /** What the user should know about the shape, though it was left as it is. */
  remarks(): string[] {
    const remarks: string[] = [];
    if (this.bodies > 1) remarks.push(`The shape has ${counted(this.bodies, "piece")}, which move as one rigid grain.`);
    if (this.cavities > 0) remarks.push(`The shape has ${counted(this.cavities, "inner cavity", "inner cavities")}.`);
    if (this.overlapping > 0) {
      remarks.push("Some pieces overlap, and the volume that they share counts twice. Unite them in a mesh editor.");
    }
    return remarks;
  }
}
