import { fstatSync, ftruncateSync, writeSync } from "node:fs";
import { timestamp } from "../../src/base/timestamp.js";
import { oneLine } from "../cli/style.js";

const MAX_LOG_BYTES = 1024 * 1024;

/** Adds a line to the daemon's log. A log that has grown too large is emptied first. */
export function log(message: string): void {
  try {
    if (fstatSync(2).size > MAX_LOG_BYTES) ftruncateSync(2);
    writeSync(2, `${timestamp()} [${process.pid}] ${oneLine(message)}\n`);
  } catch {
    // A full disk must not keep the guards from running.
  }
}
