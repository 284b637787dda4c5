import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { translate } from "../../compiler/translate.ts";
import { scratch } from "../support/runs.ts";

const PARAMETERS = "x: Float64Array, y: Float64Array, n: Int32Array, box: Box, list: number[]";

/** A module whose one kernel has a body, and which has more declarations below it. */
const moduleText = (body, more = "", parameters = PARAMETERS) => `type int = number;
interface Box { size: number; name: "a" | "b"; values: Float64Array; inner?: Box }
function kernel(first: int, end: int, ${parameters}): void {
${body}
}
${more}
compiled({ kernel });`;

/** Writes the files, and returns their folder. */
function written(files) {
  const folder = scratch().replaceAll("\\", "/");
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  return folder;
}

/** The translation is refused for a cause, at the line that ends in "//!". */
function expectRefusal(files, cause) {
  const folder = written(files);
  const [name, text] = Object.entries(files).find(([, own]) => own.includes("//!"));
  const line = text.split("\n").findIndex((row) => row.endsWith("//!")) + 1;
  expect(() => translate([`${folder}/kernel.ts`])).toThrow(new Error(`${folder}/${name}:${line}: ${cause}`));
}

test.each([
  ["const twice = ", "(v: number) => 2 * v"],
  ["", "function inner(): void {}"],
  ["x[0] = ", "box.inner?.size"],
  ["x[0] = ", "box.size ?? 1"],
  ["x[0] = ", "box.size as int"],
  ["x[0] = ", "first % 2"],
  ["x[0] = ", "x[1] ** 3"],
  ["x[0] = ", "x[1] | 0"],
  ["x[0] = ", "Math.log(2)"],
  ["x[0] = ", "Math.max()"],
  ["x[0] = ", "unknown"],
  ["", "x.fill(0)"],
  ["const pair = ", "[1, 2]"],
  ["const other = ", "{ size: 1 }"],
  ["const nothing = ", "null"],
  ["const large = ", "1n"],
  ["const name = ", 'box.name + "s"'],
  ["const before = ", 'box.name < "b"'],
  ["const same = ", "box.name === box.inner.name"],
  ["const same = ", "box === box.inner"],
  ["const none = box.inner === ", "undefined"],
  ["x[0] = ", "0.5 + ((first > 0 && x[1]) || 2)"],
  ["x[0] = ", "0.5 * (first++, x[1])"],
  ["x[0] = ", "Math.abs(x[1]++)"],
  ["const { ", "size = 1", " } = box"],
  ["const size = box.name; const { ", "[size]: own", " } = box"],
  ["", "var old = 1;"],
  ["", 'throw new Error("no");'],
  ["", "for (const v of x) y[0] += v;"],
  ["", "switch (first) {}"],
  ["", "outer: while (true) break outer;"],
])("what lies outside the subset is quoted: %s%s", (before, quoted, after) => {
  const text = moduleText(`${before}${quoted}${typeof after === "string" ? after : ""} //!`);
  expectRefusal({ "kernel.ts": text }, `a kernel cannot use \`${quoted}\``);
});

const NO_NEW = "a kernel cannot free memory, so it can use `new` only in a constant or a field's first value";
const NO_CHANGE = "a kernel cannot change an object or a list that it was given";

test.each([
  ["const [a, b] = x;", "a kernel can take only objects apart"],
  ["const { size, ...rest } = box;", "a kernel cannot gather the rest of an object"],
  ["[x[0], x[1]] = list;", "a kernel can assign only to its own variables, fields and elements"],
  ["x[0] = x.length;", "a kernel cannot read length here"],
  ["let later: number;", "a kernel's variable needs a first value"],
  ["for (let i = first; i < end; i++) x[i] = new Float64Array(2)[0];", NO_NEW],
  ["box.size = 1;", NO_CHANGE],
  ["list[0] = 1;", NO_CHANGE],
  ["x[end / 2] = 1;", "this is real, not int"],
  ["n[0] += 0.5;", "this is real, not int"],
  ["first = 0.5;", "this is real, not int"],
  ["n[0] %= 2;", "a kernel cannot use %="],
  ["const either = first > 0 ? x : n;", "this is Int32Array, not Float64Array"],
  ["const either = first > 0 ? 0.5 : x;", "this is Float64Array, not real"],
  ["kernel(first + 1, end, x, y, n, box, list);", "a kernel cannot use recursion"],
  ["x[0] = ;", "Unexpected token"],
])("a statement is refused with its cause: %s", (body, cause) => {
  expectRefusal({ "kernel.ts": moduleText(`${body} //!`) }, cause);
});

test.each([
  ["x: Float64Array | Float32Array", "a kernel cannot mix Float64Array and Float32Array in one type"],
  ["pair: [int, number]", "a kernel cannot mix int and real in one type"],
  ["share: 1 | 0.5", "a kernel cannot mix int and real in one type"],
  ["name: string", "a kernel cannot use `string`"],
  ["seen: Set<int>", "a kernel cannot use `Set<int>`"],
  ["call: () => void", "a kernel cannot use `() => void`"],
  ["...rest: number[]", "a kernel cannot use `...rest: number[]`"],
  ["size", "a kernel's parameter needs a type"],
])("a parameter is refused with its cause: %s", (parameter, cause) => {
  expectRefusal({ "kernel.ts": moduleText("", "", `${parameter} //!\n`) }, cause);
});

const CURVE = 'interface Curve { kind: "line"; at(): number }';

test.each([
  ["x[0] = level; //!", "let level = 1;", "level is no constant"],
  [
    "x[0] = twice(1); //!",
    "const twice = (v: number) => 2 * v;",
    "a kernel can call twice only if it is declared as a function",
  ],
  ["x[0] = max(1, 2); //!", 'import { max } from "d3-array";', "a kernel cannot use `max(1, 2)`"],
  ["one();", "function one() { return 1; } //!", "a function that returns a value needs a return type"],
  ["wait();", "async function wait() {} //!", "a kernel cannot use `async function wait() {}`"],
  [
    "x[0] = B[0];",
    "const A = new Float64Array(2);\nconst B = new Float64Array(A); //!",
    "this is Float64Array, not int",
  ],
  [
    "x[0] = ONE.size;",
    "class Made { size = 0;\nconstructor() { this.size = 1; } } //!\nconst ONE = new Made();",
    "a kernel can make Made only if it has no parent and an empty constructor",
  ],
  [
    "x[0] = given.size;",
    "class Given {\nsize = 0; //!\n}",
    "kernels would see only the first value of size: set it in the constructor",
  ],
  [
    "x[0] = given.at();",
    "class Given { #size: number;\nat(): number { return this.#size; } } //!",
    "a kernel cannot use `this.#size`",
  ],
  [
    "x[0] = given.at(); //!",
    "class Given { at(): number { return 1; } }\nclass Heir extends Given { at(): number { return 2; } }",
    "a kernel cannot call at, which Heir overrides",
  ],
  ["x[0] = given.at(); //!", "interface Given { at(): number }", "a kernel can call at only if Given has a kind"],
  [
    "x[0] = given.curve.at();",
    `${CURVE}\ninterface Given { curve: Curve }\nclass Line implements Curve { kind = "line" as const; at(): number { return 1; } } //!`,
    "Line needs a plain string as its kind",
  ],
  [
    "x[0] = sizeOf(given);",
    "interface Given {\nsize: int; //!\n}\nfunction sizeOf({ size }: Box): number { return size; }",
    "Given.size is read as int and as real",
  ],
])("a declaration is refused with its cause: %s %s", (body, more, cause) => {
  const parameters = more.includes("Given") ? "x: Float64Array, given: Given" : PARAMETERS;
  expectRefusal({ "kernel.ts": moduleText(body, more, parameters) }, cause);
});

test.each([
  ["", "{ other: kernel }", "compiled takes its kernels as { first, second }"],
  ["", "{ missing }", "missing must name one kernel"],
  ["", "{ kernel, kernel }", "kernel must name one kernel"],
  ["size: number = 1", "{ kernel }", "kernel is called by the host, so its parameters can have no default"],
  [
    Array.from("abcdefghi", (name) => `${name}: int`).join(),
    "{ kernel }",
    "kernel takes more than 8 arguments after its range",
  ],
])("a kernel that the host could not call is refused: (%s) %s", (parameters, list, cause) => {
  expectRefusal({ "kernel.ts": moduleText("", "", parameters).replace("{ kernel });", `${list}); //!`) }, cause);
});

test("an error in an imported function names that function's file", () => {
  const files = {
    "kernel.ts": moduleText("x[0] = half(end);", 'import { halved as half } from "./other.ts";'),
    "other.ts": "\nexport function halved(value: number): number {\n  return value % 2; //!\n}",
  };
  expectRefusal(files, "a kernel cannot use `value % 2`");
});

// The engine copies back only the arrays that are marked, so one that is missed loses the kernel's result.
test.each([
  ["x[0] = y[0];", ["written", "array"]],
  ["clear(y);", ["array", "written"]],
  ["same(y)[0]++;", ["array", "written"]],
  ["(first > 0 ? x : y)[0] = 1;", ["written", "written"]],
  ["(x || y)[0] = 1;", ["written", "written"]],
  ["let own = x; own = y; own[0] = 1;", ["written", "written"]],
])("every array that may be written is marked: %s", (body, forms) => {
  const more = `function clear(values: Float64Array): void { values[0] = 0; }
function same(values: Float64Array): Float64Array { return values; }`;
  const folder = written({ "kernel.ts": moduleText(body, more, "x: Float64Array, y: Float64Array") });
  expect(translate([`${folder}/kernel.ts`]).layout.kernels.kernel.forms).toEqual(forms);
});
