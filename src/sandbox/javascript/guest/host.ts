import type { HostCalls } from "../host-calls.js";

// The host wraps the bundled guest in a function that has these two parameters.
declare const bridge: (request: string, bytes?: ArrayBufferLike) => string | ArrayBuffer;
declare const evaluate: (code: string, path: string) => unknown;

// These are saved now, so that `fs` still works if a script replaces the globals.
const { parse, stringify } = JSON;

const ERRNO: Record<string, number> = { EPERM: -1, ENOENT: -2, EACCES: -13, EEXIST: -17, ENOTDIR: -20, EISDIR: -21 };

/** Creates an error with one of Node's codes. */
export function codedError(code: string, message: string, kind: ErrorConstructor = Error): Error {
  return Object.assign(new kind(message), { code });
}

/** Calls the host, and rethrows the host's error if the call fails. */
export function host<Name extends keyof HostCalls>(
  name: Name,
  ...args: Parameters<HostCalls[Name]>
): ReturnType<HostCalls[Name]> {
  const last = args[args.length - 1];
  const reply =
    last instanceof Uint8Array
      ? bridge(
          stringify([name, ...args.slice(0, -1)]),
          last.buffer.slice(last.byteOffset, last.byteOffset + last.length),
        )
      : bridge(stringify([name, ...args]));
  const { value, error } =
    typeof reply === "string" ? parse(reply) : { value: new Uint8Array(reply), error: undefined };
  if (!error) return value;
  throw Object.assign(new Error(error.message), error.code && { code: error.code, errno: ERRNO[error.code] });
}

/** Runs a script. Stack traces show `path`, and `import()` resolves relative to it. */
export function runScript(code: string, path: string): unknown {
  return evaluate(code, path);
}

/** Reports a missing feature in the run record, and returns an error to throw for it. */
export function lacking(name: string, code = "ERR_FEATURE_UNAVAILABLE_ON_PLATFORM"): Error {
  host("lack", name);
  return codedError(code, `The sandbox has no ${name}.`);
}

/** Returns a fake value for a fact about the machine or the user, and reports the access in the run record. */
export function fakeValue<T>(name: string, answer: T): T {
  host("fakeValue", name);
  return answer;
}

const PROBED = /^(_|then$|default$|toJSON$|constructor$|inspect$|browser$|type$)/;

/** Wraps a module so that reading a member that it does not have is reported in the run record. */
export function watched<T extends object>(name: string, module: T): T {
  const above = new Proxy(Object.getPrototypeOf(module), {
    get(target, key, receiver) {
      if (typeof key === "string" && !(key in target) && !PROBED.test(key)) host("lack", `${name}.${key}`);
      return Reflect.get(target, key, receiver);
    },
  });
  return Object.setPrototypeOf(module, above);
}
