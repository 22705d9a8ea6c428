import type { Bytes } from "../../system/bytes.js";

/** The names of Linux's signals by number. bash treats the end of the shell as signal 0. */
export const SIGNALS =
  `EXIT HUP INT QUIT ILL TRAP ABRT BUS FPE KILL USR1 SEGV USR2 PIPE ALRM TERM STKFLT CHLD CONT STOP TSTP
  TTIN TTOU URG XCPU XFSZ VTALRM PROF WINCH IO PWR SYS`.split(/\s+/);

/** The number of a signal that is given by name or number. */
export function signalNumber(word: Bytes): number | undefined {
  const number = /^\d+$/.test(word) ? Number(word) : SIGNALS.indexOf(word.toUpperCase().replace(/^SIG(?!EXIT)/, ""));
  return number >= 0 && number < SIGNALS.length ? number : undefined;
}
