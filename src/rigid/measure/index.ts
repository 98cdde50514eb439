import type { RigidSetup } from "../setup.js";
import { Assembly, type Observer, once } from "./assembly.js";
import { bedPorosity } from "./bed.js";
import { bulkDensity, flow, porosity, stress } from "./continuum.js";
import { formOf } from "./lines.js";
import { mixing } from "./mixing.js";
import { coordination, fabric, forces } from "./network.js";
import { repose } from "./repose.js";
import type { Measurement, Quantity } from "./requests.js";
import { Selection } from "./selection.js";
import { Space } from "./space.js";
import type { Readings } from "./tensor.js";

/** No reading's name ends with another's, so requests with different names never share a column. */
const MEASURES: Record<Quantity, (selection: Selection, request: Measurement) => Readings> = {
  porosity,
  bulk_density: bulkDensity,
  coordination,
  forces,
  fabric,
  stress,
  flow,
  repose,
  mixing,
};

/** Answers a scene's requests from the state of one moment. It remembers nothing, and asks for each state at most once. */
export class Measurer {
  private readonly forms = once(() => this.setup.shapes.map(formOf));

  constructor(private readonly setup: RigidSetup) {}

  /** The same columns in the same order every time, with NaN for what is undefined. */
  row(observer: Observer): Map<string, number> {
    const assembly = once(() => this.assemble(observer));
    const row = new Map<string, number>();
    for (const request of this.setup.measurements ?? []) {
      const selection = new Selection(assembly(), request.region);
      for (const quantity of request.quantities) {
        for (const [name, value] of Object.entries(MEASURES[quantity](selection, request))) {
          row.set(`${request.name}_${name}`, value);
        }
      }
    }
    return row;
  }

  /** Away from the walls and the free surface; null where the grains form no bed. */
  bedPorosity(observer: Observer): number | null {
    return bedPorosity(this.assemble(observer));
  }

  private assemble(observer: Observer): Assembly {
    return new Assembly(this.setup, new Space(this.setup), this.forms(), observer);
  }
}
