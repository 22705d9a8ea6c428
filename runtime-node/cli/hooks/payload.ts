import { readFileSync } from "node:fs";
import { buffer } from "node:stream/consumers";
import { formatDiagnostic } from "../../../src/base/diagnostic.js";
import { messageOf, SkillrigError } from "../../../src/base/errors.js";
import { parseJson } from "../../../src/files/json.js";
import { decodeText } from "../../../src/files/text.js";
import { printDiagnostics } from "../output.js";

async function readBytes(file: string | undefined): Promise<Uint8Array> {
  if (file === undefined && process.stdin.isTTY) {
    throw new SkillrigError(
      "BAD_INPUT",
      "No payload was given.",
      "Pipe a JSON object in, or name a file with --payload.",
    );
  }
  try {
    return file === undefined || file === "-" ? await buffer(process.stdin) : readFileSync(file);
  } catch (error) {
    throw new SkillrigError("BAD_INPUT", `The payload cannot be read: ${messageOf(error)}.`, "Check the path.");
  }
}

/** Reads a JSON payload from a file, or from stdin. Empty input is an empty payload. */
export async function readPayload(file: string | undefined): Promise<unknown> {
  const { text } = decodeText(await readBytes(file));
  try {
    return text.trim() === "" ? {} : JSON.parse(text);
  } catch {
    // The slower parser reports line numbers, and repairs mistakes that have only one possible fix.
    const { value, diagnostics } = parseJson(text, file ?? "stdin");
    if (!value)
      throw new SkillrigError("INVALID_PAYLOAD", diagnostics.map(formatDiagnostic).join("\n"), undefined, diagnostics);
    printDiagnostics(diagnostics);
    return value.value;
  }
}
