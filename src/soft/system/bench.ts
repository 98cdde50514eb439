// Lends the periodic cell to the tests that load it, whose matrices have three rows.
import type { Mat3 } from "../../compute/matrix.js";
import type { SoftBench } from "../loading/procedure.js";
import type { Stepper } from "../step/stepper.js";
import type { Mat2, SoftCell } from "./cell.js";
import type { SoftSystem } from "./system.js";

type Shared = Pick<SoftBench, "warn" | "choose" | "stage" | "solidFraction" | "grains" | "contacts">;

const flat = (matrix: Mat3): Mat2 => [matrix[0], matrix[1], matrix[3], matrix[4]];
const raised = ([xx, xy, yx, yy]: Mat2, zz = 0): Mat3 => [xx, xy, 0, yx, yy, 0, 0, 0, zz];

export function benchOf(system: SoftSystem, stepper: Stepper, cell: SoftCell, shared: Shared): SoftBench {
  return {
    ...shared,
    setup: system.setup,
    cell: {
      get gradient(): Mat3 {
        return raised(cell.gradient, 1);
      },
      set gradient(gradient: Mat3) {
        cell.gradient = flat(gradient);
      },
      get rate(): Mat3 {
        return raised(cell.rate);
      },
    },
    steer: (rate, stress, mobility) => cell.steer({ rate: flat(rate), stress: flat(stress), mobility: flat(mobility) }),
    stress: () => raised(cell.stress()),
    area: () => cell.volume,
    capFriction: (limit) => system.capFriction(limit),
    take: (longest) => stepper.takeAtMost(longest),
  };
}
