import type { ProgramTable } from "../system/context.js";

/** awk, sed and grep. */
export const TEXT_PROGRAMS: ProgramTable = {
  awk: async () => (await import("./awk/run.js")).awk,
  gawk: async () => (await import("./awk/run.js")).awk,
  grep: async () => (await import("./grep/run.js")).grep,
  egrep: async () => (await import("./grep/run.js")).grepWith("-E"),
  fgrep: async () => (await import("./grep/run.js")).grepWith("-F"),
  sed: async () => (await import("./sed/run.js")).sed,
};
