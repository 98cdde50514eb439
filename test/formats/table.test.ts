import fc from "fast-check";
import { expect, test } from "vitest";
import { csvLine, readTable } from "../../src/formats/table.js";
import { decodeText } from "../../src/formats/text.js";
import { bytesOf, refusal } from "./support.js";

const read = (text) => readTable(bytesOf(text), "t.csv");
function numbers(text) {
  const table = read(text);
  return table.rows.map((row) => table.columns.map((_, column) => table.number(row, column)));
}

test("every usual encoding and line end gives the same text", () => {
  const text = "size (µm) – €\n1\n";
  const utf16 = (value) => Buffer.from(value, "utf16le");
  for (const bytes of [
    bytesOf(`\ufeff${text}`),
    bytesOf(text.replaceAll("\n", "\r\n")),
    bytesOf(text.replaceAll("\n", "\r")),
    utf16(text),
    utf16(`\ufeff${text}`),
    utf16(`\ufeff${text}`).swap16(),
    Buffer.from("size (\xb5m) \x96 \x80\n1\n\x1a", "latin1"),
  ]) {
    expect(decodeText(bytes)).toBe(text);
  }
});

test.each([
  "x,y\n1.5,-2\n3,4e-3",
  "X;Y\n1,5;-2\n3;0,004\n",
  "x\ty\n1,5\t−2\n3\t4D-3\n",
  "  x   y\n 1.5  -2\n 3\t0.004\n",
  "x y\n1,5 -2\n3 0,004\n",
  'x,y\n"1,5",-2\n3,"0,004"\n',
  "x, y\n1.5, -2\n3, 0.004\n",
  "sep=;\nx;y\n1,5;-2\n3;0,004\n",
  "Results, run 4\nDate,2024\n\nx,y\n1.5,-2\n,\n\n3,0.004\n\n",
  "Results;;\n;;\nx;y;\n1,5;-2;\n3;0,004;\n",
  "# x y\n1.5 -2\n# a remark\n3 0.004\n",
])("%j reads like the clean table", (text) => {
  expect([read(text).find("x"), read(text).find("y")]).toEqual([0, 1]);
  expect(numbers(text)).toEqual([
    [1.5, -2],
    [3, 0.004],
  ]);
});

test("single columns, rows of units and tables with no header", () => {
  expect(numbers("grain size\n1,5\n0,25\n")).toEqual([[1.5], [0.25]]);
  expect(read("size,passing\nmm,%\n1,50\n").columns).toEqual(["size (mm)", "passing (%)"]);
  expect(read("id,d,note\n-,[mm],\n1,5,a\n").columns).toEqual(["id", "d (mm)", "note"]);
  expect(read("1,2\n3,4\n")).toMatchObject({ headerLine: undefined, rows: [{ line: 1 }, { line: 2 }] });
});

test("faults name their line, and no faulty row is passed over", () => {
  const why = (text) => refusal(() => numbers(text));
  expect(why("x,y\n\n1,2\n3,oops\n")).toMatch(/t.csv:4: "oops" in column "y"/);
  expect(why("x,y\nnan,nan\n1,2\n3,4\n")).toMatch(/t.csv:2: "nan"/);
  expect(why("x,y\n1,\n1,2\n3,4\n")).toMatch(/t.csv:2: .* empty/);
  expect(why("x,y\n1,2\n1,5,2\n3,4\n")).toMatch(/t.csv:3: .*3 cells/);
  expect(why("x,y\n1,5,2,5\n3,5,4,5\n")).toMatch(/t.csv:2: .*4 cells/);
  expect(why('x,y\n"1,234",2\n')).toMatch(/may mean 1.234 or 1234/);
  expect(why("x;y\n1.234;2,5\n")).toMatch(/may mean/);
  expect(why('x,y\n1,2\n"3,4\n')).toMatch(/quotation mark|not a number/);
  expect(refusal(() => read("x,X\n1,2").find("x"))).toMatch(/two columns/);
  expect(why(`x\n${",".repeat(1e6)}`)).toMatch(/t.csv:2: .*characters in one line/);
  expect(why("\n")).toMatch(/empty/);
});

test("written rows read back unchanged, and hold no formula", () => {
  const text = fc.string({ unit: fc.constantFrom(..."=+-@#'\",; \tab1µ"), maxLength: 6 });
  const number = fc.double({ noNaN: true, noDefaultInfinity: true });
  fc.assert(
    fc.property(fc.array(fc.tuple(number, text, number), { minLength: 1 }), (rows) => {
      const table = read([["x", "shape", "y"], ...rows].map(csvLine).join(""));
      expect(table.rows.map((row) => [table.number(row, 0), row.cells[1], table.number(row, 2)])).toEqual(rows);
      for (const [, name] of rows) expect(csvLine([name])).not.toMatch(/^"?[=+\-@\t]/);
    }),
    { seed: 1, numRuns: 400 },
  );
});

test("a row of units may hold stresses and forces", () => {
  expect(read("strain,q,load\n%,kPa,N\n1,2,3\n").columns).toEqual(["strain (%)", "q (kPa)", "load (N)"]);
});
