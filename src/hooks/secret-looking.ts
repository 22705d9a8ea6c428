const SECRET_WORD = /secret|token|password|api[_-]?key|authorization|bearer|^sk-/i;

/** Whether a variable's name or value looks like a credential. */
export function looksSecret(text: string): boolean {
  return SECRET_WORD.test(text);
}
