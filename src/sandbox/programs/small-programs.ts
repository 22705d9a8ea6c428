import type { ProgramTable } from "../system/context.js";

/** find, xargs, date, curl, jq and the small programs. */
export const SMALL_PROGRAMS: ProgramTable = {};
