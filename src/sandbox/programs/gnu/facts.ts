// What the sandbox says about a file or its user where the host's own answer is not available.
import type { Entry } from "../../files/entry.js";
import type { Bytes } from "../../system/bytes.js";
import type { Context } from "../../system/context.js";
import type { Moment } from "../date/format.js";
import { strftime } from "../date/format.js";
import { zoneOf } from "../date/zone.js";
import { lack } from "./messages.js";

/** The name of the sandbox's one user and group. */
export const USER = "sandbox";

/** The number of that user and group. */
export const USER_ID = 1000;

/** The size of a disk block. A folder is said to take one. */
export const BLOCK_BYTES = 4096;

/** A file's size, as `ls` and `stat` show it. */
export const sizeOf = (entry: Entry): number => (entry.kind === "directory" ? BLOCK_BYTES : entry.size);

/** The disk space that a file is said to take, in bytes. */
export function diskBytes(entry: Entry): number {
  return entry.kind === "symlink" ? 0 : Math.ceil(sizeOf(entry) / BLOCK_BYTES) * BLOCK_BYTES;
}

/** Formats a time in the program's zone. */
export function formatTime(
  context: Context,
  format: Bytes,
  moment: Moment,
  zone = zoneOf(context.env.get("TZ")),
): Bytes {
  context.step(200 + format.length * 16);
  context.meter.allow(format.length * 256);
  return strftime(format, moment, zone, (what) => lack(`${what} in ${context.name}`));
}

/** The format in which `stat`, `diff` and `ls --full-time` show a time. */
export const FULL_TIME = "%F %T.%N %z";
