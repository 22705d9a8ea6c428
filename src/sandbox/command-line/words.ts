import { type ParsedScript, parse, type Word, type WordPart } from "unbash";

/** What is known about a script without running it. */
export interface Knowledge {
  variable(name: string): string | undefined;
  /** What a command substitution prints. */
  output?(script: ParsedScript): string | undefined;
}

function expandParts(parts: readonly WordPart[], known: Knowledge, quoted: boolean): string | undefined {
  let text = "";
  for (const part of parts) {
    const piece = expandPart(part, known, quoted);
    if (piece === undefined) return undefined;
    text += piece;
  }
  return text;
}

function expandPart(part: WordPart, known: Knowledge, quoted: boolean): string | undefined {
  const whole = (value: string | undefined) => (quoted || /^[^\s*?[]+$/.test(value ?? "") ? value : undefined);
  switch (part.type) {
    case "Literal":
    case "SingleQuoted":
      return part.value;
    case "DoubleQuoted":
      return expandParts(part.parts, known, true);
    case "SimpleExpansion":
      return whole(known.variable(part.text.slice(1)));
    case "CommandExpansion":
      return whole(part.script && known.output?.(part.script));
    case "ParameterExpansion": {
      const { parameter, prefix, index, operation } = part;
      if (prefix || (index && index.text !== "0")) return undefined;
      const value = known.variable(parameter);
      if (!operation) return whole(value);
      return operation.type === "Default" && /^:?-$/.test(operation.operator) && value ? whole(value) : undefined;
    }
    default:
      return undefined;
  }
}

/** The one argument that a word becomes, where that is certain. With `quoted`, as for an assignment's value. */
export function expandWord(word: Word, known: Knowledge, quoted = false): string | undefined {
  if (word.text.startsWith("~")) return undefined;
  return word.parts ? expandParts(word.parts, known, quoted) : word.value;
}

function parsePlainLine(script: string): Word[] | undefined {
  const { commands, errors } = parse(script);
  const [statement, another] = commands;
  if (!statement || another || errors?.length || statement.background) return undefined;
  const { command } = statement;
  if (command.type !== "Command" || !command.name || command.prefix.length > 0) return undefined;
  const args = command.suffix.filter((word) => word.type === "Word");
  return args.length === command.suffix.length ? [command.name, ...args] : undefined;
}

const MAX_LINES = 512;
const MAX_LINE_LENGTH = 4096;
const lines = new Map<string, Word[] | undefined>();

/** The arguments of a shell line that only starts one program, so that no shell is needed to run it. */
export function plainCommand(script: string, env: Readonly<Record<string, string>>): string[] | undefined {
  if (script.length > MAX_LINE_LENGTH) return undefined;
  if (!lines.has(script)) {
    if (lines.size >= MAX_LINES) lines.clear();
    lines.set(script, parsePlainLine(script));
  }
  const known = { variable: (name: string) => (Object.hasOwn(env, name) ? env[name] : undefined) };
  const argv = lines.get(script)?.map((word) => expandWord(word, known));
  return argv?.every((word) => word !== undefined) ? argv : undefined;
}
