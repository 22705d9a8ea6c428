import type { FileError } from "../files/errors.js";
import type { Bytes } from "./bytes.js";

// These are thrown in the ordinary course of a script. They do not extend Error, because a stack trace is slow to make.

/** Ends a program with `name: message` on standard error, as the real program would end. */
export class Failure {
  constructor(
    readonly message: Bytes,
    readonly status = 1,
  ) {}
}

/** Ends a program that was asked for something that the real one has and ours lacks. The run reports it as missing. */
export class Unsupported {
  /** `feature` completes "the sandbox lacks ...", for example `sort -R` or `awk's gensub`. */
  constructor(readonly feature: Bytes) {}
}

/** Ends a process that got a signal. Programs must not catch it. */
export class Killed {
  /** With a `pid`, the signal is for that shell and not for the whole job. */
  constructor(
    readonly signal: number,
    readonly pid?: number,
  ) {}
}

/** The numbers of the signals that the sandbox itself sends. */
export const SIGNAL = { KILL: 9, PIPE: 13, TERM: 15 };

const REASONS: Record<FileError["code"], string> = {
  EACCES: "Permission denied",
  EBADF: "Bad file descriptor",
  EBUSY: "Device or resource busy",
  EEXIST: "File exists",
  EINVAL: "Invalid argument",
  EIO: "Input/output error",
  EISDIR: "Is a directory",
  ELOOP: "Too many levels of symbolic links",
  EMFILE: "Too many open files",
  ENAMETOOLONG: "File name too long",
  ENOENT: "No such file or directory",
  ENOSPC: "No space left on device",
  ENOTDIR: "Not a directory",
  ENOTEMPTY: "Directory not empty",
  EPERM: "Operation not permitted",
  EROFS: "Read-only file system",
  ESPIPE: "Illegal seek",
};

/** The C library's words for a file error. Anything else is thrown again, so call this first in a `catch`. */
export function reasonOf(error: unknown): string {
  const code = error instanceof Error ? (error as FileError).code : undefined;
  if (code === undefined || !Object.hasOwn(REASONS, code)) throw error;
  return REASONS[code];
}
