import { type Dimension, TENSION, TIME } from "../../units.js";
import { endsAfterItBegins } from "../motion.js";
import { either, list, pair, quantity, section } from "../values.js";

const LINE_FORCE: Dimension = { ...TENSION, name: "a force on each metre of depth" };
const LINE_TORQUE: Dimension = {
  name: "a torque on each metre of depth",
  si: "N",
  usual: "N or mN",
  powers: { kg: 1, m: 1, s: -2 },
};

const moment = quantity(TIME, { atLeast: 0 });

const onePush = section({
  force: pair(quantity(LINE_FORCE)).prefault([0, 0]).describe("On the centroid, for each metre of depth."),
  torque: quantity(LINE_TORQUE).prefault(0).describe("Anticlockwise."),
  from: moment.prefault(0).describe("When the push begins, by the run's time."),
  until: moment.optional().describe("When it ends. With the run, unless given."),
}).check(endsAfterItBegins("push"));

export const push = either(onePush, list(onePush, "a list of those"));
