const DESCRIPTIONS = {
  EACCES: "permission denied",
  EBADF: "bad file descriptor",
  EBUSY: "resource busy or locked",
  EEXIST: "file already exists",
  EINVAL: "invalid argument",
  EIO: "i/o error",
  EISDIR: "illegal operation on a directory",
  ELOOP: "too many symbolic links encountered",
  EMFILE: "too many open files",
  ENAMETOOLONG: "name too long",
  ENOENT: "no such file or directory",
  ENOSPC: "no space left on device",
  ENOTDIR: "not a directory",
  ENOTEMPTY: "directory not empty",
  EPERM: "operation not permitted",
  EROFS: "read-only file system",
  ESPIPE: "invalid seek",
};

/** The POSIX errors that a guest can be given. */
type FileErrorCode = keyof typeof DESCRIPTIONS;

/** A file call that failed, worded as Node words it. */
export class FileError extends Error {
  constructor(
    readonly code: FileErrorCode,
    path?: string,
  ) {
    super(`${code}: ${DESCRIPTIONS[code]}${path === undefined ? "" : `, '${path}'`}`);
  }
}

/** Calls the host's filesystem, and passes on nothing of a failure but its code. */
export function onHost<T>(path: string, call: () => T): T {
  try {
    return call();
  } catch (error) {
    const { code = "" } = error as { code?: string };
    throw new FileError(Object.hasOwn(DESCRIPTIONS, code) ? (code as FileErrorCode) : "EIO", path);
  }
}
