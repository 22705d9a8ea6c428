import type { HostCalls } from "../host-calls.js";

// The host wraps the bundled guest in a function of these two.
declare const bridge: (request: string, bytes?: ArrayBufferLike) => string | ArrayBuffer;
declare const evaluate: (code: string, path: string) => unknown;

// A script may replace the globals, and must not break its own `fs` by that.
const { parse, stringify } = JSON;

const ERRNO: Record<string, number> = { EPERM: -1, ENOENT: -2, EACCES: -13, EEXIST: -17, ENOTDIR: -20, EISDIR: -21 };

/** An error with one of Node's codes. */
export function codedError(code: string, message: string, kind: ErrorConstructor = Error): Error {
  return Object.assign(new kind(message), { code });
}

/** Calls the host, and throws what it threw. */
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

/** Runs a script under a file's name, which its stack traces and its `import()` go by. */
export function runScript(code: string, path: string): unknown {
  return evaluate(code, path);
}

/** Names what the sandbox lacks on the run's record, and gives an error to throw for it. */
export function lacking(name: string, code = "ERR_FEATURE_UNAVAILABLE_ON_PLATFORM"): Error {
  host("lack", name);
  return codedError(code, `The sandbox has no ${name}.`);
}

/** Gives an answer about the machine or the user, and has the run's record say that it was asked for. */
export function standIn<T>(name: string, answer: T): T {
  host("standIn", name);
  return answer;
}

const PROBED = /^(_|then$|default$|toJSON$|constructor$|inspect$|browser$|type$)/;

/** Has every member that a module lacks named on the run's record when a script asks for it. */
export function watched<T extends object>(name: string, module: T): T {
  const above = new Proxy(Object.getPrototypeOf(module), {
    get(target, key, receiver) {
      if (typeof key === "string" && !(key in target) && !PROBED.test(key)) host("lack", `${name}.${key}`);
      return Reflect.get(target, key, receiver);
    },
  });
  return Object.setPrototypeOf(module, above);
}
