import type { Writable } from "node:stream";
import type { JsonObject } from "../../src/base/json.js";

/**
 * If more than this is waiting to be written, lines are dropped, so that a stalled reader cannot exhaust the memory.
 */
const MAX_BACKLOG_BYTES = 16 * 1024 * 1024;

/** Writes each entry as a line of JSON. The lines of one turn of the event loop go out in one write. */
export function jsonLines(stream: Writable): (entry: JsonObject) => void {
  let pending = "";
  const flush = () => {
    if (stream.writableLength < MAX_BACKLOG_BYTES) stream.write(pending);
    pending = "";
  };
  return (entry) => {
    if (pending === "") setImmediate(flush);
    pending += `${JSON.stringify(entry)}\n`;
  };
}
