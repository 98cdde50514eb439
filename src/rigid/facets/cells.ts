// The cell of a facet is the part of the solid that lies nearer to it than to any other, with mitred edges.
// It is convex but for the facet's bay. Under a sharp reflex corner of a face, it is cut in two.
import { add, cross, distance, dot, norm, normalize, scale, subtract, type Vec3 } from "../../compute/vector.js";
import { NONE, triangleOf } from "../../shape/geometry/half-edges.js";
import { isGentle } from "./bays.js";
import { type Face, type Facet, type FacetedSurface, type FlatPlane, heightOver } from "./faces.js";
import { Mitres, type Side } from "./mitres.js";
import { clipped, enclosesArea, squareOn } from "./polygon.js";

export interface FacetCell {
  facet: Facet;
  sides: Side[];
  /** The mitres along the facet's bay. The cell lies behind at least one of them. */
  shore: Side[];
}

/** Angles [rad]. A rim that bends less is straight, and a reflex corner that bends less is not worth a cut. */
const STRAIGHT = 1e-3;
const MILD = 0.15;
/** Planes that agree to this, in angle and as a share of the shape's radius, are one. */
const ALIKE = 1e-9;

/** One way to bound a cell at a corner. */
interface Branch {
  cut: Side;
  kept: Side;
  /** What lies wholly on the other side of the cut. */
  dropped: (Face | Facet)[];
}

/** The middle one first, then the middles of the halves, and so on: each cuts off as much as it can. */
function middleFirst(edges: number[]): number[] {
  const stretches = [edges];
  for (const stretch of stretches) {
    const middle = stretch.length >> 1;
    stretches.push(...[stretch.slice(0, middle), stretch.slice(middle + 1)].filter(({ length }) => length > 0));
  }
  return stretches.flatMap((stretch) => stretch[stretch.length >> 1] ?? []);
}

export const reversed = ({ normal, level }: FlatPlane): FlatPlane => ({ normal: scale(normal, -1), level: -level });

class CellBuilder {
  private readonly sides: Side[] = [];
  private readonly forks: Branch[][] = [];
  /** The faces across the rim at the facet's corners, whether or not they bound a given cell. */
  private readonly neighbours = new Set<Face | Facet>();

  constructor(
    private readonly surface: FacetedSurface,
    private readonly mitres: Mitres,
    private readonly facet: Facet,
  ) {
    facet.outline.forEach((leaving, index) => {
      if (!surface.isOnRim(leaving)) this.sides.push(mitres.upright(leaving));
      this.boundCorner(facet.outline.at(index - 1) as number, leaving);
    });
  }

  cells(): FacetCell[] {
    const { surface, facet } = this;
    let parts = [{ outline: facet.outline.map((edge) => surface.start(edge)), sides: this.sides }];
    for (const branches of this.forks) {
      parts = parts.flatMap(({ outline, sides }) =>
        branches
          .map(({ cut, kept, dropped }) => ({
            outline: clipped(outline, cut),
            sides: [...sides.filter(({ beyond }) => !dropped.includes(beyond[0])), kept, cut],
          }))
          .filter((part) => enclosesArea(part.outline, surface.radius)),
      );
    }
    const shore = this.distinct(this.shore());
    return parts.map(({ outline, sides }) => ({
      facet,
      sides: this.withFurtherSides(this.distinct(sides), outline),
      shore,
    }));
  }

  /** Where the rim curves on past the bay, the mitre of its next edge may reach under the facet too. */
  private shore(): Side[] {
    const { surface, facet } = this;
    const edges = facet.outline.flatMap((leaving, index) => {
      const rims = [surface.rimArriving(facet.outline.at(index - 1) as number), surface.rimLeaving(leaving)];
      return rims.some((edge) => facet.bay.includes(edge)) && isGentle(surface, rims[0], rims[1]) ? rims : [];
    });
    return [...new Set([...middleFirst(facet.bay), ...edges])].map((edge) => this.mitres.along(edge));
  }

  private beyond(edge: number): Face | Facet {
    const { surface } = this;
    return surface.isOnRim(edge) ? surface.faceBeyond(edge) : surface.facetOf[triangleOf(surface.twins[edge])];
  }

  /** Takes the facet's two edges at a corner, and adds the mitres of the face's rim there. */
  private boundCorner(arriving: number, leaving: number): void {
    const { surface, mitres, facet } = this;
    const rims = [surface.rimArriving(arriving), surface.rimLeaving(leaving)];
    if (rims[0] === NONE) return;
    const [before, after] = rims.map((edge) => mitres.along(edge));
    this.neighbours.add(before.beyond[0]).add(after.beyond[0]);
    if (rims.some((edge) => facet.bay.includes(edge))) {
      if (!isGentle(surface, rims[0], rims[1])) this.sides.push(facet.bay.includes(rims[0]) ? after : before);
      return;
    }
    const bend = subtract(before.out, after.out);
    const isStraight = norm(bend) < STRAIGHT;
    const isStep = isStraight && Math.abs(before.lean - after.lean) > MILD;
    const isReflex = dot(cross(before.out, after.out), facet.face.normal) < -ALIKE;
    if (!isStep && !isReflex) {
      this.sides.push(before, after);
      return;
    }
    // The cut is where the two mitres are equally far. It faces from the part before the corner to the part after.
    const leaning = scale(facet.face.normal, after.lean - before.lean);
    const normal = normalize(isStep ? surface.span(rims[1]) : add(bend, leaning));
    const back = -dot(normal, normalize(surface.span(arriving)));
    const ahead = dot(normal, normalize(surface.span(leaving)));
    if (back < -ALIKE && ahead > ALIKE && (isStep || norm(bend) > MILD)) {
      const cut = { normal, level: dot(normal, surface.start(leaving)), beyond: [facet] };
      this.forks.push([
        { cut, kept: before, dropped: [...after.beyond, this.beyond(leaving)] },
        { cut: { ...cut, ...reversed(cut) }, kept: after, dropped: [...before.beyond, this.beyond(arriving)] },
      ]);
    } else if (rims[0] === arriving || rims[1] === leaving) this.sides.push(rims[0] === arriving ? before : after);
    else this.sides.push(back + ahead < 0 ? before : after);
  }

  /** Edges in one line give one side, with the neighbours of all. Edges of no length give none. */
  private distinct(sides: Side[]): Side[] {
    const kept: Side[] = [];
    for (const side of sides.filter(({ level }) => Number.isFinite(level))) {
      const same = kept.find(
        ({ normal, level }) =>
          Math.abs(level - side.level) < ALIKE * this.surface.radius && distance(normal, side.normal) < ALIKE,
      );
      if (same) same.beyond = [...new Set([...same.beyond, ...side.beyond])];
      else kept.push({ ...side });
    }
    return kept;
  }

  /** Adds the mitres with faces that share no edge with the facet, where they take something from its cell. */
  private withFurtherSides(sides: Side[], outline: Vec3[]): Side[] {
    const { radius } = this.surface;
    const further = this.mitres
      .further(this.facet)
      .filter((side) => !this.neighbours.has(side.beyond[0]))
      .filter((side) => outline.every((corner) => heightOver(side, corner) < ALIKE * radius));
    const all = [this.facet.face, ...sides, ...further];
    const bounds = (side: Side): boolean => {
      let polygon = squareOn(side, radius);
      for (const other of all) if (other !== side && polygon.length > 0) polygon = clipped(polygon, other);
      return enclosesArea(polygon, radius);
    };
    return [...sides, ...further.filter(bounds)];
  }
}

/** Facets of no area have no cell. */
export function cellsOf(surface: FacetedSurface): FacetCell[] {
  const mitres = new Mitres(surface);
  return surface.facets
    .filter(({ face }) => Number.isFinite(face.level))
    .flatMap((facet) => new CellBuilder(surface, mitres, facet).cells());
}
