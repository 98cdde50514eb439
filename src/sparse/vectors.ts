export function dot(one: Float64Array, other: Float64Array): number {
  const { length } = one;
  // Two sums, so that neither waits for the other.
  let even = length % 2 === 1 ? one[length - 1] * other[length - 1] : 0;
  let odd = 0;
  for (let index = 1; index < length; index += 2) {
    even += one[index - 1] * other[index - 1];
    odd += one[index] * other[index];
  }
  return even + odd;
}

export const norm = (vector: Float64Array): number => Math.sqrt(dot(vector, vector));

/** target += factor × source */
export function addMultiple(target: Float64Array, factor: number, source: Float64Array): void {
  for (let index = 0; index < target.length; index++) target[index] += factor * source[index];
}

export function multiplyEach(target: Float64Array, source: Float64Array, factors: Float64Array): void {
  for (let index = 0; index < target.length; index++) target[index] = source[index] * factors[index];
}

export function divideEach(target: Float64Array, source: Float64Array, divisors: Float64Array): void {
  for (let index = 0; index < target.length; index++) target[index] = source[index] / divisors[index];
}

/** The norm of a vector whose entries are each divided by their scale. */
export function normOver(vector: Float64Array, scales: Float64Array): number {
  let sum = 0;
  for (let index = 0; index < vector.length; index++) {
    const scaled = vector[index] / scales[index];
    sum += scaled * scaled;
  }
  return Math.sqrt(sum);
}
