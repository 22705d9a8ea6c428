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

/** The POSIX errors that a guest can receive. */
type FileErrorCode = keyof typeof DESCRIPTIONS;

/** A failed file operation. The message has the same wording as Node's. */
export class FileError extends Error {
  constructor(
    readonly code: FileErrorCode,
    path?: string,
  ) {
    super(`${code}: ${DESCRIPTIONS[code]}${path === undefined ? "" : `, '${path}'`}`);
  }
}

/** Calls the host's filesystem. If the call fails, only the error code reaches the guest. */
export function onHost<T>(path: string, call: () => T): T {
  try {
    return call();
  } catch (error) {
    const { code = "" } = error as { code?: string };
    throw new FileError(Object.hasOwn(DESCRIPTIONS, code) ? (code as FileErrorCode) : "EIO", path);
  }
}
