import { type Budget, SLOT_BYTES } from "./budget.js";
import { describe } from "./json.js";
import { compare, type Fields, raise, type Value } from "./values.js";

type Operator = (left: Value, right: Value, budget: Budget) => Value;

function cannot(left: Value, right: Value, what: string): never {
  raise(`${describe(left)} and ${describe(right)} cannot be ${what}`);
}

/** `+`. */
export const add: Operator = (left, right) => {
  if (left === null || right === null) return left ?? right;
  if (typeof left === "number" && typeof right === "number") return left + right;
  if (typeof left === "string" && typeof right === "string") return left + right;
  if (Array.isArray(left) && Array.isArray(right)) return [...left, ...right];
  if (left instanceof Map && right instanceof Map) return new Map([...left, ...right]);
  return cannot(left, right, "added");
};

const subtract: Operator = (left, right, budget) => {
  if (typeof left === "number" && typeof right === "number") return left - right;
  if (!Array.isArray(left) || !Array.isArray(right)) return cannot(left, right, "subtracted");
  budget.scan(left, right.length);
  return left.filter((member) => !right.some((other) => compare(member, other) === 0));
};

function merged(left: Fields, right: Fields): Fields {
  const fields = new Map(left);
  for (const [key, value] of right) {
    const before = left.get(key);
    fields.set(key, before instanceof Map && value instanceof Map ? merged(before, value) : value);
  }
  return fields;
}

const multiply: Operator = (left, right, budget) => {
  if (typeof left === "number" && typeof right === "number") return left * right;
  if (typeof left === "number" && typeof right === "string") return multiply(right, left, budget);
  if (typeof left === "string" && typeof right === "number") {
    if (!(right >= 0)) return null;
    budget.allow(left.length * right);
    return left === "" ? left : left.repeat(right);
  }
  if (!(left instanceof Map && right instanceof Map)) return cannot(left, right, "multiplied");
  budget.scan(right);
  return merged(left, right);
};

/** `/`, which splits texts. */
export const divide: Operator = (left, right, budget) => {
  if (typeof left === "string" && typeof right === "string") {
    budget.scan(left);
    if (left === "") return [];
    const most = budget.mostMembers;
    const parts = right ? left.split(right, most) : [...left.slice(0, most)];
    budget.allow(parts.length * SLOT_BYTES);
    return parts;
  }
  if (typeof left !== "number" || typeof right !== "number") return cannot(left, right, "divided");
  return right === 0 ? cannot(left, right, "divided because the divisor is zero") : left / right;
};

const remainder: Operator = (left, right) => {
  if (typeof left !== "number" || typeof right !== "number") return cannot(left, right, "divided (remainder)");
  if (Math.trunc(right) === 0) return cannot(left, right, "divided (remainder) because the divisor is zero");
  return (Math.trunc(left) % Math.trunc(right)) + 0;
};

const comparison =
  (holds: (order: number) => boolean): Operator =>
  (left, right, budget) => {
    budget.scan(budget.weigh(left) < budget.weigh(right) ? left : right);
    return holds(compare(left, right));
  };

/** The operators that take two values and give one. */
export const OPERATORS: Record<string, Operator> = {
  "+": add,
  "-": subtract,
  "*": multiply,
  "/": divide,
  "%": remainder,
  "==": comparison((order) => order === 0),
  "!=": comparison((order) => order !== 0),
  "<": comparison((order) => order < 0),
  "<=": comparison((order) => order <= 0),
  ">": comparison((order) => order > 0),
  ">=": comparison((order) => order >= 0),
};
