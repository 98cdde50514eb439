// Bodies that keep their shape: free, driven or fixed.
import { rotate } from "../../../compute/quaternion.js";
import { poseAt } from "../../../rigid/motion/evaluate.js";
import type { Followers } from "../terms/followers.js";
import type { Stride } from "../terms/term.js";
import { type Body, deforms, type Solids } from "./solids.js";
import type { SolidState } from "./state.js";

/** Writes the velocity and spin that take a driven body to its pose at the step's end. */
function drive({ motion, position, size, index }: Body, { time, step, state }: Stride, own: Float64Array): void {
  if (!motion) return;
  const { shift, orientation } = poseAt(motion, time + step, [...position, 0]);
  const centre = rotate(orientation, [...position, 0]);
  for (const axis of [0, 1]) own[axis] = (centre[axis] + shift[axis] - state.poses[3 * index + axis]) / step;
  const turn = 2 * Math.atan2(orientation[3], orientation[0]) - state.poses[3 * index + 2];
  own[2] = (size * (turn - 2 * Math.PI * Math.round(turn / (2 * Math.PI)))) / step;
}

/** Ties their nodes to them, by the arms of the step's middle. `numbers` are the solids' values. */
export function poseRigid(solids: Solids, stride: Stride, numbers: Float64Array, followers: Followers): void {
  const { base, middle } = stride;
  for (const body of solids.bodies.filter((each) => !deforms(each))) {
    const pose = solids.poseOf(body.index);
    drive(body, stride, numbers.subarray(pose));
    const centre = solids.mean(body, middle);
    for (let number = 2 * body.nodes[0]; number < 2 * body.nodes[1]; number++) {
      const axis = number & 1;
      const arm = (middle[number ^ 1] - centre[1 - axis]) / body.size;
      followers.follow(base + number, base + pose + axis, 1);
      followers.follow(base + number, base + pose + 2, axis ? arm : -arm);
    }
  }
}

export function moveRigid(solids: Solids, { places, poses }: SolidState, numbers: Float64Array, step: number): void {
  const { rest } = solids;
  for (const { index, nodes, position, size } of solids.bodies.filter((each) => !deforms(each))) {
    const pose = poses.subarray(3 * index, 3 * index + 3);
    for (let part = 0; part < 3; part++)
      pose[part] += (step * numbers[solids.poseOf(index) + part]) / (part < 2 ? 1 : size);
    const [cos, sin] = [Math.cos(pose[2]), Math.sin(pose[2])];
    for (let at = 2 * nodes[0]; at < 2 * nodes[1]; at += 2) {
      const [x, y] = [rest[at] - position[0], rest[at + 1] - position[1]];
      places[at] = pose[0] + cos * x - sin * y;
      places[at + 1] = pose[1] + sin * x + cos * y;
    }
  }
}
