// just-bash holds some strings as text, and others with one character for each byte.
import type { Outcome, State } from "#sandbox/shell";
import { fromLatin1 } from "../encoding.js";

const strict = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

/** The text that a string of bytes spells in UTF-8, or `undefined` if it is not such a string. */
export function decoded(bytes: string): string | undefined {
  if (!/[\u0080-\uffff]/.test(bytes)) return bytes;
  try {
    return /[\u0100-\uffff]/.test(bytes) ? undefined : strict.decode(fromLatin1(bytes));
  } catch {
    return undefined;
  }
}

/** just-bash mixes bytes up with text where it joins outputs, so output that is text is passed on as that. */
export function asText(outcome: Outcome): Outcome {
  const { stdout, stdoutKind, stdoutEncoding, ...rest } = outcome;
  const text = stdoutKind === "bytes" || (!stdoutKind && stdoutEncoding) ? decoded(stdout) : undefined;
  return text === undefined ? outcome : { ...rest, stdout: text };
}

/** `read` and `mapfile` leave bytes in the variables that they set. */
export function decodeVariables({ env, arrays }: State, args: readonly string[]): void {
  for (const name of [...args, "REPLY", "MAPFILE"]) {
    const value = env.get(name);
    if (value) env.set(name, decoded(value) ?? value);
    const elements = arrays?.get(name)?.elements;
    for (const [key, element] of elements ?? []) elements?.set(key, decoded(element) ?? element);
  }
}
