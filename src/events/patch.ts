// Reads the patch format of the tool `apply_patch`. The agents that apply it differ in what they accept, so this parser
// finds every file that any of them might touch, also in a patch that it cannot read whole.

/** A run of changed lines with its context. The lines have no `+`, `-` or space in front. */
export interface Hunk {
  before: string[];
  after: string[];
  /** The index of its first line in the patch. */
  start: number;
  /** The index after its last line. */
  end: number;
}

/** One file that a patch names. A move is an `update` of the source, followed by a `move` with the same hunks. */
export interface PatchedFile {
  operation: "add" | "update" | "delete" | "move";
  path: string;
  /** The index of the line that names the file. */
  at: number;
  hunks: Hunk[];
}

/** A patch, as far as it could be read. */
export interface ParsedPatch {
  lines: string[];
  files: PatchedFile[];
  /** The first reason why the files may not be all that the patch does. */
  fault?: string;
}

const HEADER = /^\*\*\*\s*(?:(add|update|delete) file|(move) to)\s*:(.*)$/is;
const IGNORED = /^\*\*\* (End of File$|Environment ID:)/;

/** Codex counts U+0085 as white space, and JavaScript does not. */
const trimmed = (line: string) => line.replaceAll("\u0085", " ").trim();

function addLine(file: PatchedFile, line: string, at: number): void {
  let hunk = file.hunks.at(-1);
  if (hunk?.end !== at) {
    hunk = { before: [], after: [], start: at, end: at };
    file.hunks.push(hunk);
  }
  if (line[0] !== "+") hunk.before.push(line.slice(1));
  if (line[0] !== "-") hunk.after.push(line.slice(1));
  hunk.end++;
}

function isContent({ operation }: PatchedFile, line: string): boolean {
  return operation === "add" ? line[0] === "+" : operation !== "delete" && /^([ +-]|$)/.test(line);
}

/** Parses a patch. It never throws. */
export function parsePatch(text: string): ParsedPatch {
  const patch: ParsedPatch = { lines: text.split("\n"), files: [] };
  let file: PatchedFile | undefined;
  let [hasBegun, hasEnded] = [false, false];
  const last = patch.lines.findLastIndex((line) => trimmed(line) === "*** End Patch");

  for (const [at, typed] of patch.lines.entries()) {
    const line = typed.endsWith("\r") ? typed.slice(0, -1) : typed;
    if (file && at !== last && isContent(file, line)) {
      addLine(file, line, at);
      continue;
    }
    const marker = trimmed(line);
    const [, verb, move, path = ""] = HEADER.exec(marker) ?? [];
    const fail = (why: string) => {
      patch.fault ??= `line ${at + 1} ${why}`;
    };
    if (verb || move) {
      const operation = (verb ?? "move").toLowerCase() as PatchedFile["operation"];
      if (move && file?.operation !== "update") fail("moves a file that is not being updated");
      if (path.trim() === "") fail("names no file");
      file = { operation, path: path.trim(), at, hunks: (move && file?.hunks) || [] };
      patch.files.push(file);
    } else if (marker === "*** Begin Patch") hasBegun = true;
    else if (marker === "*** End Patch") [file, hasEnded] = [undefined, true];
    else {
      // Text around the patch, such as the first and last line of a here-document, is not applied.
      const isOutside = !file && (!hasBegun || hasEnded);
      const startsHunk = file && marker.startsWith("@@");
      if (!isOutside && !startsHunk && marker !== "" && !IGNORED.test(marker)) fail("is not part of the patch format");
    }
  }
  if (!hasBegun) patch.fault = 'it has no line "*** Begin Patch"';
  else if (!hasEnded) patch.fault ??= 'it has no line "*** End Patch"';
  else if (patch.files.length === 0) patch.fault ??= "it names no file";
  return patch;
}
