import {
  Composer,
  type Document,
  isAlias,
  isMap,
  isScalar,
  Lexer,
  LineCounter,
  type ParsedNode,
  Parser,
  type Scalar,
} from "yaml";
import { InputError } from "../../engine/errors.js";
import { quoted } from "../../formats/text.js";
import { LIMITS } from "../limits.js";
import { decimalCommaIn } from "./decimal-comma.js";

/** For each list and map that came from a file, the line of each of its entries. */
export type Lines = WeakMap<object, Map<string, number>>;

/** A value, with how many values it holds and how deeply, once its aliases are written out. */
interface Measured {
  value: unknown;
  size: number;
  depth: number;
}

const MERGE_KEY = "<<";
const TOO_DEEP = `lists and maps are nested more than ${LIMITS.nesting} deep.`;
const TOO_MANY = `the scene holds more than ${LIMITS.values} values, once its aliases are written out.`;
/** A text counts as one value for every so many characters, so that aliases cannot multiply a long one. */
const CHARACTERS_PER_VALUE = 50;
/** Editors and web pages put these in for spaces. One between two words stays, since a file's name may hold it. */
const ODD_SPACE = /(?<=^|[\s:,[{-])[\u00a0\u202f\u3000]|[\u00a0\u202f\u3000](?=$|[\s#\]}])/g;
export const USE_A_TABLE = "List many grains in a table, with `from:`.";

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

const convertScalar = ({ value, source }: Scalar.Parsed): Measured => ({
  value,
  size: 1 + Math.floor(source.length / CHARACTERS_PER_VALUE),
  depth: 0,
});

/** The library composes recursively, so the depth is checked while it parses. */
function parseDocuments(text: string, counter: LineCounter, file?: string): Document.Parsed[] {
  const parser = new Parser(counter.addNewLine);
  counter.addNewLine(0);
  function* tokens() {
    let separators = 0;
    for (const lexeme of new Lexer().lex(text)) {
      if ((lexeme === "," || lexeme === "-") && ++separators > LIMITS.values) {
        throw new InputError(TOO_MANY, USE_A_TABLE, { file, line: counter.linePos(parser.offset).line });
      }
      for (const token of parser.next(lexeme)) {
        yield token;
        // One fault is enough, and the library takes long over thousands.
        if (token.type === "error") return;
      }
      if (parser.stack.length > LIMITS.nesting + 2) {
        throw new InputError(TOO_DEEP, "Look for an unclosed bracket.", {
          file,
          line: counter.linePos(parser.offset).line,
        });
      }
    }
    yield* parser.end();
  }
  const documents: Document.Parsed[] = [];
  const composer = new Composer({ uniqueKeys: false, resolveKnownTags: false });
  // The library makes an Error for every fault in a document, and their stack traces would take most of the time.
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 0;
  try {
    for (const document of composer.compose(tokens(), true, text.length)) {
      if (documents.push(document) > 2) break;
    }
  } finally {
    Error.stackTraceLimit = stackTraceLimit;
  }
  return documents.filter(
    (document, index) => index === 0 || !isScalar(document.contents) || document.contents.value !== null,
  );
}

/** Plain data from YAML, within the limits. The line of every entry is added to `lines`. */
export function readYaml(written: string, lines: Lines, file?: string): unknown {
  const text = written.replace(ODD_SPACE, " ");
  const counter = new LineCounter();
  const lineOf = (offset: number): number => counter.linePos(offset).line;
  const refuse = (offset: number, reason: string, remedy: string): never => {
    throw new InputError(reason, remedy, { file, line: lineOf(offset) });
  };

  const [document, second] = parseDocuments(text, counter, file);
  // Version 1.1 has sets and dates, and reads 010 as eight.
  if (document.directives.yaml.version !== "1.2")
    refuse(0, "this asks for YAML 1.1, and scenes are YAML 1.2.", "Remove the line that begins with %YAML.");
  const [problem] = [...document.errors, ...document.warnings];
  if (problem) {
    const [firstLine] = text.slice(problem.pos[0]).split("\n", 1);
    if (problem.code === "MULTILINE_IMPLICIT_KEY" && !firstLine.includes(":")) {
      const remedy = "Put a colon after a key. Begin a title or a remark with #.";
      refuse(problem.pos[0], `${quoted(firstLine)} is not valid YAML: it is no key with a value.`, remedy);
    }
    const remedy = "Indent with spaces, put a space after each colon, and close every bracket and quotation mark.";
    refuse(problem.pos[0], `this is not valid YAML: ${problem.message.slice(0, 200)}.`, remedy);
  }
  if (second) refuse(second.range[0], "a second document starts here.", "Keep one scene in a file.");

  const anchors = new Map<string, Measured>();

  function convert(node: ParsedNode | null): Measured {
    if (node === null) return { value: null, size: 1, depth: 0 };
    if (isAlias(node)) {
      const remedy = `Mark an earlier, finished value with &${node.source}.`;
      return (
        anchors.get(node.source) ?? refuse(node.range[0], `the alias ${quoted(node.source)} has no anchor.`, remedy)
      );
    }
    const result = isScalar(node) ? convertScalar(node) : convertCollection(node);
    if (node.anchor) anchors.set(node.anchor, result);
    return result;
  }

  function convertCollection(node: Exclude<ParsedNode, { source: string }>): Measured {
    const comma = decimalCommaIn(node, text);
    if (comma) {
      const remedy = "Write a decimal point in a number, or a space after a comma between two.";
      refuse(comma[0], `${quoted(text.slice(...comma))} may be one number or two.`, remedy);
    }
    const entryLines = new Map<string, number>();
    const entries = new Map<string, unknown>();
    let [size, depth] = [1, 1];
    const add = (key: string, start: number, child: ParsedNode | null): void => {
      if (entries.has(key))
        refuse(start, `the key ${quoted(key)} is also on line ${entryLines.get(key)}.`, "Keep one of them.");
      const item = convert(child);
      size += item.size;
      depth = Math.max(depth, item.depth + 1);
      if (depth > LIMITS.nesting) refuse(start, TOO_DEEP, "Write the scene with fewer aliases.");
      if (size > LIMITS.values) refuse(start, TOO_MANY, USE_A_TABLE);
      entries.set(key, item.value);
      entryLines.set(key, lineOf(start));
    };

    let value: object;
    if (isMap(node)) {
      for (const { key, value: child } of node.items) {
        const start = key?.range[0] ?? node.range[0];
        if (!isScalar(key) || key.value === "__proto__")
          return refuse(start, "this cannot be a key.", "Use a plain word.");
        add(typeof key.value === "string" ? key.value : key.source, start, child);
      }
      for (const base of entries.has(MERGE_KEY) ? [entries.get(MERGE_KEY)].flat() : []) {
        if (!isRecord(base))
          return refuse(node.range[0], "only a map can be merged with <<.", "Name the alias of a map.");
        for (const [key, item] of Object.entries(base)) {
          if (entries.has(key)) continue;
          entries.set(key, item);
          entryLines.set(key, lines.get(base)?.get(key) ?? lineOf(node.range[0]));
        }
      }
      entries.delete(MERGE_KEY);
      value = Object.fromEntries(entries);
    } else {
      for (const [index, item] of node.items.entries()) add(String(index), item.range[0], item);
      value = [...entries.values()];
    }
    lines.set(value, entryLines);
    return { value, size, depth };
  }

  return convert(document.contents).value;
}
