/**
 * A hook's input as JSON text. Half of a surrogate pair, which an agent sends when it cuts a text inside an emoji,
 * becomes U+FFFD. jq rejects the whole input otherwise, and a guard then finds nothing to deny.
 */
export function inputText(value: unknown): string {
  const text = JSON.stringify(value);
  // JSON.stringify escapes a surrogate only if it is unpaired.
  return text.includes("\\ud")
    ? text.replace(/\\(?:(\\)|ud[89a-f]..)/g, (typed, slash) => (slash ? typed : "\ufffd"))
    : text;
}
