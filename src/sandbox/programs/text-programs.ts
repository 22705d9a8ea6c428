import type { ProgramTable } from "../system/context.js";

/** awk, sed and grep. */
export const TEXT_PROGRAMS: ProgramTable = {};
