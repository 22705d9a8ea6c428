// Writes variables as the commands that would declare them.
import type { Bytes } from "../../system/bytes.js";
import { doubleQuote, hasSpecials } from "../syntax/quote.js";
import type { ShellArray } from "./array.js";
import type { Variable } from "./variables.js";

/** The attributes in the order in which bash prints them. */
export const flagsOf = ({ flags }: Variable): string =>
  [..."aAinrtxlu"].filter((flag) => flags.includes(flag)).join("");

/** The keys and values of an array, quoted. */
export function quotedPairs(array: ShellArray, utf8: boolean): [key: Bytes, value: Bytes][] {
  return array.keys().map((key) => {
    const needsQuotes = typeof key === "string" && (hasSpecials(key) || key === "@");
    return [needsQuotes ? doubleQuote(key, utf8) : String(key), doubleQuote(array.get(key) ?? "", utf8)];
  });
}

/** An array as `([key]="value" …)`. */
export function listText(array: ShellArray, utf8: boolean): Bytes {
  const items = quotedPairs(array, utf8).map(([key, value]) => `[${key}]=${value}`);
  return `(${items.join(" ")}${array.associative && items.length > 0 ? " " : ""})`;
}

/** What `declare -p` prints, without the newline. */
export function declarationOf(name: string, variable: Variable, utf8: boolean): Bytes {
  const { value } = variable;
  const text =
    value === undefined ? "" : `=${typeof value === "string" ? doubleQuote(value, utf8) : listText(value, utf8)}`;
  return `declare -${flagsOf(variable) || "-"} ${name}${text}`;
}
