import { type ParseError, parse, type Statement } from "unbash";
import type { Meter } from "../../meter.js";
import { detach } from "../../patterns/text-builder.js";
import type { Bytes } from "../../system/bytes.js";

/** A parsed script. It never changes, so runs can share it. */
export interface Script {
  text: Bytes;
  /** The statements by line. bash reads and runs one such group at a time, so those before an error still run. */
  lines: Statement[][];
  error: ParseError | undefined;
}

/** About how much memory the tree takes for each byte of a script. */
export const TREE_BYTES = 32;
const MAX_KEPT_BYTES = 256 * 1024;
const kept = new Map<Bytes, Script>();
let keptBytes = 0;

function read(text: Bytes): Script {
  const { commands, errors = [] } = parse(text);
  const error = errors.reduce<ParseError | undefined>((a, b) => (a && a.pos <= b.pos ? a : b), undefined);
  const endsLine = (from: number, to: number) => /(?<!\\)\n|#.*\n/.test(text.slice(from, to));
  const lines: Statement[][] = [];
  let end = 0;
  for (const statement of commands) {
    if (error && statement.pos > error.pos) break;
    if (lines.length === 0 || endsLine(end, statement.pos)) lines.push([]);
    lines.at(-1)?.push(statement);
    end = statement.end;
  }
  const last = lines.at(-1);
  // The tree does not say which statement an error belongs to, so the last line is parsed again by itself.
  if (error && last && (!endsLine(end, error.pos) || parse(text.slice(last[0]?.pos, end)).errors?.length)) lines.pop();
  return { text, lines, error };
}

/** Parses a script, or finds it among those that were parsed before. */
export function parseScript(text: Bytes, meter: Meter): Script {
  meter.allow(text.length * TREE_BYTES);
  meter.step(10 + text.length / 4);
  let script = kept.get(text);
  if (script) return script;
  if (text.length > MAX_KEPT_BYTES / 2) return read(text);
  keptBytes += text.length + 64;
  if (keptBytes > MAX_KEPT_BYTES) {
    kept.clear();
    keptBytes = text.length;
  }
  script = read(detach(text));
  kept.set(script.text, script);
  return script;
}

/** A script file's text, whichever line endings it was saved with. */
export function scriptText(bytes: Bytes): Bytes {
  return bytes.replace(/^\xef\xbb\xbf/, "").replaceAll("\r\n", "\n");
}
