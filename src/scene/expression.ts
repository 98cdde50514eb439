import jsep from "jsep";
import { BINARY, type Expression, UNARY } from "../compute/expression.js";
import { InputError } from "../engine/errors.js";
import { quoted } from "../formats/text.js";
import { listed, suggest } from "./faults.js";

const LONGEST = 1000;
/** Above that of a product. */
const POWER_PRECEDENCE = 11;
const FUNCTIONS = [...Object.keys(UNARY).filter((name) => name !== "negate"), "min", "max"];
const HOW = `Use numbers in SI, + - * / ^, brackets, pi, and ${listed(FUNCTIONS, "and")}.`;
/** jsep forgets brackets, but -(a)^2 and (-a)^2 differ. So each pair of brackets becomes a call of this name. */
const GROUP = "$";

function parseTree(text: string): jsep.Expression {
  const marked = text.replace(/(?<![\w.]\s*)\(/g, `${GROUP}(`).replaceAll("**", "^");
  // jsep's operators are shared by all who import it, so its own ^ is put back.
  const [precedence, wasRight] = [jsep.binary_ops["^"], jsep.right_associative.has("^")];
  jsep.addBinaryOp("^", POWER_PRECEDENCE, true);
  try {
    return jsep(marked);
  } catch {
    throw new InputError(
      `${quoted(text)} is not a whole formula.`,
      `Close every bracket, and write 2 * t, not 2t. ${HOW}`,
    );
  } finally {
    jsep.addBinaryOp("^", precedence, wasRight);
  }
}

/**
 * A formula of these variables, numbered in their order; an undefined one only takes up its number. A power binds
 * tightest, and to the right: -2^2^3 is -(2^(2^3)).
 */
export function parseExpression(text: string, numbered: readonly (string | undefined)[]): Expression {
  const variables = numbered.filter((name) => name !== undefined);
  if (text.length > LONGEST) throw new InputError(`a formula may have ${LONGEST} characters.`, "Use a table.");
  const notAllowed = (): never => {
    throw new InputError(`${quoted(text)} is not a formula of ${listed(variables, "and")}.`, HOW);
  };

  function convertName(name: string): Expression {
    if (name === "pi" || name === "π") return Math.PI;
    if (variables.includes(name)) return { variable: numbered.indexOf(name) };
    const known =
      variables.length > 1 ? `variables here are ${listed(variables, "and")}` : `variable here is ${variables}`;
    throw new InputError(`unknown name ${quoted(name)}.`, `The ${known}. ${HOW}`);
  }

  function convertCall({ callee, arguments: given }: jsep.CallExpression): Expression {
    const name = callee.type === "Identifier" ? String(callee.name) : notAllowed();
    if (name === GROUP) return given.length === 1 ? convert(given[0]) : notAllowed();
    if (!FUNCTIONS.includes(name)) throw new InputError(`unknown function ${quoted(name)}.`, suggest(name, FUNCTIONS));
    const [first, second] = given.map(convert);
    const count = name in UNARY ? 1 : 2;
    if (given.length !== count) {
      const form = count === 1 ? `${name}(a)` : `${name}(a, b)`;
      throw new InputError(`${name} cannot take ${given.length} values.`, `Write ${form}.`);
    }
    if (count === 1) return { unary: name as keyof typeof UNARY, of: first };
    return { binary: name as keyof typeof BINARY, left: first, right: second };
  }

  function convertSigned({ operator, argument }: jsep.UnaryExpression, inner = convert): Expression {
    if (operator === "-") return { unary: "negate", of: inner(argument) };
    return operator === "+" ? inner(argument) : notAllowed();
  }

  /** jsep binds a sign tighter than a power, and mathematics does not. */
  function convertPower(base: jsep.Expression, exponent: jsep.Expression): Expression {
    if (base.type !== "UnaryExpression") return { binary: "^", left: convert(base), right: convert(exponent) };
    return convertSigned(base as jsep.UnaryExpression, (unsigned) => convertPower(unsigned, exponent));
  }

  function convert(tree: jsep.Expression): Expression {
    const node = tree as jsep.CoreExpression;
    if (node.type === "Literal") return Number.isFinite(node.value) ? Number(node.value) : notAllowed();
    if (node.type === "Identifier") return convertName(node.name);
    if (node.type === "CallExpression") return convertCall(node);
    if (node.type === "UnaryExpression") return convertSigned(node);
    if (node.type !== "BinaryExpression" || !Object.hasOwn(BINARY, node.operator)) return notAllowed();
    if (node.operator === "^") return convertPower(node.left, node.right);
    return { binary: node.operator as keyof typeof BINARY, left: convert(node.left), right: convert(node.right) };
  }

  return convert(parseTree(text.replaceAll("−", "-")));
}
