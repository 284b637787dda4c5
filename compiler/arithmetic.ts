// JavaScript's operators and its Math, on ints and reals. An operation is on ints if all its operands are, but for `/`.
import { BOOL, INT, REAL, type Type } from "./types.ts";
import { numeral, type Value } from "./values.ts";

export function asReal(value: Value): Value {
  if (value.type.kind === "real") return value;
  return value.constant === undefined ? { code: `f64(i32(${value.code}))`, type: REAL } : numeral(value.constant, REAL);
}

/** Both as reals if either is one. */
export function alike(left: Value, right: Value): [Value, Value] {
  return left.type.kind === "real" || right.type.kind === "real" ? [asReal(left), asReal(right)] : [left, right];
}

const FOLDED: Readonly<Record<string, (left: number, right: number) => number>> = {
  "+": (left, right) => left + right,
  "-": (left, right) => left - right,
  "*": (left, right) => left * right,
  "/": (left, right) => left / right,
};

const COMPARISONS = ["<", "<=", ">", ">=", "===", "!=="];
const BITWISE = ["&", "|", "^", "<<", ">>"];

export function binary(operator: string, first: Value, second: Value): Value | undefined {
  if (operator === "**")
    return second.constant === 2 ? { code: `square(${asReal(first).code})`, type: REAL } : undefined;
  const [left, right] = operator === "/" ? [asReal(first), asReal(second)] : alike(first, second);
  const code = `(${left.code} ${operator} ${right.code})`;
  const { type } = left;
  if (COMPARISONS.includes(operator)) return { code, type: BOOL };
  if (BITWISE.includes(operator)) return type.kind === "int" ? { code, type } : undefined;
  if (!(operator in FOLDED)) return undefined;
  if (left.constant !== undefined && right.constant !== undefined)
    return numeral(FOLDED[operator](left.constant, right.constant), type);
  const offset = operator === "+" && type.kind === "int" ? (right.constant ?? -1) : -1;
  const { code: rest, offset: earlier } = left.sum ?? { code: left.code, offset: 0 };
  return { code, type, sum: offset >= 0 ? { code: rest, offset: earlier + offset } : undefined };
}

export function unary(operator: string, value: Value): Value | undefined {
  const { code, type, constant } = value;
  if (operator === "+") return type.kind === "bool" ? { code: `i32(${code})`, type: INT } : value;
  if (operator !== "-") return undefined;
  return constant === undefined ? { code: `(-${code})`, type } : numeral(-constant, type);
}

const CONSTANTS: Readonly<Record<string, number>> = { Infinity, NaN, "Number.EPSILON": Number.EPSILON };

export function builtInConstant(name: string): Value | undefined {
  return Object.hasOwn(CONSTANTS, name) ? numeral(CONSTANTS[name], REAL) : undefined;
}

/** Of one real: the name in AssemblyScript, and the type of the result. */
const FUNCTIONS: Readonly<Record<string, readonly [string, Type]>> = {
  "Math.abs": ["abs", REAL],
  "Math.sqrt": ["sqrt", REAL],
  "Math.sign": ["Math.sign", REAL],
  "Math.exp": ["Math.exp", REAL],
  "Number.isNaN": ["isNaN", BOOL],
  "Number.isFinite": ["isFinite", BOOL],
};

export function builtInCall(name: string, values: readonly Value[]): Value | undefined {
  if (name === "Math.min" || name === "Math.max") {
    return values.reduce((so, next) => {
      const [left, right] = alike(so, next);
      return { code: `${name.slice("Math.".length)}(${left.code}, ${right.code})`, type: left.type };
    });
  }
  if (!Object.hasOwn(FUNCTIONS, name)) return undefined;
  const [own, type] = FUNCTIONS[name];
  return { code: `${own}(${asReal(values[0]).code})`, type };
}
