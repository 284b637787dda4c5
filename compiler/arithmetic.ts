// JavaScript's operators and its Math, on ints and reals. An operation is on ints if all its operands are, but for `/`.
import { BOOL, INT, isNumber, REAL, type Type } from "./types.ts";
import { numeral, type Value } from "./values.ts";

export function asReal(value: Value): Value {
  if (value.type.kind === "real") return value;
  return value.constant === undefined ? { code: `f64(i32(${value.code}))`, type: REAL } : numeral(value.constant, REAL);
}

/** An int and a real as two reals. */
export function alike(left: Value, right: Value): [Value, Value] {
  const isMixed = isNumber(left.type) && isNumber(right.type) && left.type.kind !== right.type.kind;
  return isMixed ? [asReal(left), asReal(right)] : [left, right];
}

const FOLDED: Readonly<Record<string, (left: number, right: number) => number>> = {
  "+": (left, right) => left + right,
  "-": (left, right) => left - right,
  "*": (left, right) => left * right,
  "/": (left, right) => left / right,
};

const COMPARISONS = ["<", "<=", ">", ">=", "===", "!=="];
const BITWISE = ["&", "|", "^", "<<", ">>"];

/** All strings that no kernel names have one number, and an object may have several images. Neither can be told apart. */
function canEquate(first: Value, second: Value): boolean {
  const { kind } = first.type;
  if (kind !== second.type.kind) return false;
  return kind === "bool" || (kind === "symbol" && (first.constant ?? second.constant) !== undefined);
}

export function binary(operator: string, first: Value, second: Value): Value | undefined {
  const isEquation = (operator === "===" || operator === "!==") && canEquate(first, second);
  if (!isEquation && !(isNumber(first.type) && isNumber(second.type))) return undefined;
  if (operator === "**")
    return second.constant === 2 ? { code: `square(${asReal(first).code})`, type: REAL } : undefined;
  const [left, right] = operator === "/" ? [asReal(first), asReal(second)] : alike(first, second);
  const code = `(${left.code} ${operator} ${right.code})`;
  const { type } = left;
  if (COMPARISONS.includes(operator)) return { code, type: BOOL };
  if (BITWISE.includes(operator)) return type.kind === "int" ? { code, type } : undefined;
  if (!(operator in FOLDED)) return undefined;
  if (left.constant !== undefined && right.constant !== undefined) {
    const folded = FOLDED[operator](left.constant, right.constant);
    return numeral(folded, folded === (folded | 0) ? type : REAL);
  }
  const offset = operator === "+" && type.kind === "int" ? (right.constant ?? -1) : -1;
  const { code: rest, offset: earlier } = left.sum ?? { code: left.code, offset: 0 };
  return { code, type, sum: offset >= 0 ? { code: rest, offset: earlier + offset } : undefined };
}

export function unary(operator: string, value: Value): Value | undefined {
  const { code, type, constant } = value;
  if (operator === "+" && type.kind === "bool") return { code: `i32(${code})`, type: INT };
  if (!isNumber(type)) return undefined;
  if (operator !== "-") return operator === "+" ? value : undefined;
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
  if (values.length === 0 || !values.every(({ type }) => isNumber(type))) return undefined;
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
