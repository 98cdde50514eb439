import type { Vec3 } from "../../../compute/vector.js";
import { InputError } from "../../../engine/errors.js";
import { type Row, readTable } from "../../../formats/table.js";
import type { PlacedGrain } from "../../../rigid/setup.js";
import { type Column, findColumns } from "../../columns.js";
import { grainColumns, RESULT_COLUMNS, VECTOR_COLUMNS } from "../../grain-columns.js";
import { turnBy } from "../../planar.js";
import { toTurn } from "../../schema/values.js";
import { ANGLE, type Dimension, LENGTH, RATIO, SPEED, SPIN } from "../../units.js";
import type { Catalogue } from "../catalogue.js";
import type { GrainSource, Identity } from "./source.js";

const DIMENSION_OF_KEY: Record<string, Dimension> = {
  size: LENGTH,
  position: LENGTH,
  angle: ANGLE,
  velocity: SPEED,
  spin: SPIN,
};

/** The columns that stand for each key of an entry. */
const columnsOfKeys = (dimensions: 2 | 3): [string, readonly string[]][] =>
  Object.entries({
    id: ["id"],
    shape: ["shape"],
    size: ["size"],
    ...VECTOR_COLUMNS[dimensions],
    material: ["material"],
  });

type Columns = (Column | undefined)[];

/** A vector of which the table may give only some components. */
function merged([x, y, z]: Columns, row: Row, base: Vec3): Vec3 {
  if (!x && !y && !z) return base;
  return [x ? x.number(row) : base[0], y ? y.number(row) : base[1], z ? z.number(row) : base[2]];
}

/** A table with a row for each grain. */
export class GrainTable implements GrainSource {
  readonly count: number;
  readonly gives: string[];
  readonly ids?: number[];
  private readonly rows: Row[];
  private readonly columns: Map<string, Column>;
  private readonly vectors: Record<"position" | "orientation" | "velocity" | "spin", Columns>;

  constructor(
    bytes: Uint8Array,
    private readonly file: string,
    dimensions: 2 | 3,
    private readonly catalogue: Catalogue,
  ) {
    const table = readTable(bytes, file);
    const keys = columnsOfKeys(dimensions);
    const known = keys.flatMap(([key, names]) => names.map((name) => [name, DIMENSION_OF_KEY[key] ?? RATIO]));
    const columns = findColumns(table, {
      known: Object.fromEntries(known),
      foreign: grainColumns(dimensions === 2 ? 3 : 2),
      passedOver: RESULT_COLUMNS,
    });
    const find = (names: readonly string[]): Columns => names.map((name) => columns.get(name));
    const { position, orientation, velocity, spin } = VECTOR_COLUMNS[3];
    this.columns = columns;
    this.vectors = {
      position: find(position),
      orientation: find(orientation),
      velocity: find(velocity),
      spin: dimensions === 3 ? find(spin) : [undefined, undefined, columns.get("spin")],
    };
    this.gives = keys.filter(([, names]) => find(names).every(Boolean)).map(([key]) => key);
    this.count = table.rows.length;
    this.rows = table.rows;
    const id = columns.get("id");
    if (id) [this.rows, this.ids] = this.sortedById(id);
  }

  grain(nth: number, make: (identity: Identity) => PlacedGrain): PlacedGrain {
    const row = this.rows[nth];
    try {
      const [shape, material] = [this.columns.get("shape"), this.columns.get("material")];
      const grain = make({
        shapes: shape && this.catalogue.shapesNamed(row.cells[shape.index]),
        material: material && this.catalogue.materialNamed(row.cells[material.index]),
      });
      this.apply(row, grain);
      return grain;
    } catch (error) {
      throw error instanceof InputError ? error.within({ file: this.file, line: row.line }) : error;
    }
  }

  private sortedById(column: Column): [Row[], number[]] {
    const rows = this.rows.map((row) => ({ row, id: column.number(row) })).sort((a, b) => a.id - b.id);
    const twice = rows.findIndex(({ id }, nth) => id === rows[nth - 1]?.id);
    if (twice < 0) return [rows.map(({ row }) => row), rows.map(({ id }) => id)];
    const reason = `the id ${rows[twice].id} is also on line ${rows[twice - 1].row.line}.`;
    throw new InputError(reason, "Give each grain its own, or drop the column.", {
      file: this.file,
      line: rows[twice].row.line,
    });
  }

  private apply(row: Row, grain: PlacedGrain): void {
    const { position, orientation, velocity, spin } = this.vectors;
    grain.size = this.columns.get("size")?.number(row) ?? grain.size;
    if (grain.size <= 0) throw new InputError(`a size of ${grain.size} is not possible.`, "Give a size above 0.");
    grain.position = merged(position, row, grain.position);
    grain.velocity = merged(velocity, row, grain.velocity);
    grain.spin = merged(spin, row, grain.spin);
    const angle = this.columns.get("angle");
    if (angle) grain.orientation = turnBy(angle.number(row));
    if (!orientation.some(Boolean)) return;
    const [w, x, y, z] = orientation.map((column) => column?.number(row) ?? 0);
    grain.orientation = toTurn([w, x, y, z]);
  }
}
