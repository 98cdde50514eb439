import { isMap, isPair, type YAMLMap, type YAMLSeq } from "yaml";

const WHOLE_PART = /^[-+]?\d+$/;
/** With its unit, if any. Zeros alone are more likely a coordinate. */
const FRACTION = /^0*[1-9]\d*(?:$|[^\d.])/;

/**
 * The start and end of what may be a number with a decimal comma, in a list or map in brackets, as in `[0, -9,81]`.
 * There is no doubt where the commas are all alike, as in `[1,2,3]`, or where another number has a decimal point.
 */
export function decimalCommaIn(node: YAMLMap.Parsed | YAMLSeq.Parsed, text: string): [number, number] | undefined {
  if (!node.flow) return undefined;
  const spans = node.items.map((item): readonly number[] => {
    if (!isPair(item)) return item.range;
    return (item.value ?? item.key)?.range ?? [0, 0];
  });
  const words = spans.map(([start, end]) => text.slice(start, end));
  const gaps = spans.slice(1).map(([start], index) => text.slice(spans[index][1], start));
  if (!isMap(node) && (!gaps.includes(", ") || words.some((word) => /^[-+]?\d*\.\d/.test(word)))) return undefined;
  const at = gaps.findIndex((gap, index) => {
    const isLone = gap === "," && gaps[index - 1] !== "," && gaps[index + 1] !== ",";
    return isLone && WHOLE_PART.test(words[index]) && FRACTION.test(words[index + 1]);
  });
  return at < 0 ? undefined : [spans[at][0], spans[at + 1][1]];
}
