import path from "path-browserify";
import { EventEmitter } from "./emitter.js";
import { codedError, fakeValue, host, lacking } from "./host.js";
import { format, inspect } from "./inspect.js";
import { nextTick } from "./loop.js";
import { Readable, Writable } from "./streams.js";

const NODE_VERSION = "20.19.0";

/** The fake values that `process` reports for the machine. */
export const MACHINE = { platform: "linux", arch: "wasm32" };

let folder = "/";
let startedAt = 0;
let exiting = false;

/** The web's `performance`, counted from the start of this run. */
export const performance = {
  now: () => Date.now() - startedAt,
  get timeOrigin() {
    return startedAt;
  },
};

function hrtime([seconds, nanoseconds] = [0, 0]): number[] {
  const elapsed = performance.now() * 1e6 - seconds * 1e9 - nanoseconds;
  return [Math.floor(elapsed / 1e9), elapsed % 1e9];
}

/** Node's `process`. */
export const process = Object.assign(new EventEmitter(), {
  argv: [] as string[],
  argv0: "node",
  execArgv: [],
  execPath: "/usr/bin/node",
  title: "node",
  pid: 0,
  ppid: 1,
  version: `v${NODE_VERSION}`,
  versions: { node: NODE_VERSION },
  release: { name: "node" },
  mainModule: undefined as unknown,
  send: undefined,
  env: {} as Record<string, string | undefined>,
  exitCode: undefined as number | string | undefined,
  stdin: Object.assign(new Readable(0), { fd: 0 }),
  stdout: new Writable(1),
  stderr: new Writable(2),
  nextTick,
  hrtime: Object.assign(hrtime, { bigint: () => BigInt(performance.now()) * 1_000_000n }),
  uptime: () => performance.now() / 1000,
  getuid: () => fakeValue("process.getuid()", 1000),
  getgid: () => fakeValue("process.getgid()", 1000),
  umask: () => 0o022,
  cwd: () => folder,
  chdir(to: string) {
    const target = host("realPath", path.resolve(to));
    if (host("kindAt", target, false) !== "directory") throw codedError("ENOTDIR", `ENOTDIR: not a directory, '${to}'`);
    folder = target;
  },
  emitWarning: (warning: unknown) => console.error(`Warning: ${warning}`),
  kill(): never {
    throw lacking("process.kill", "ESRCH");
  },
  exit(code?: number | string): never {
    if (code !== undefined) process.exitCode = code;
    if (!exiting) {
      exiting = true;
      process.emit("exit", Number(process.exitCode ?? 0));
    }
    return host("exit", Number(process.exitCode ?? 0));
  },
});

for (const [name, answer] of Object.entries(MACHINE)) {
  const get = () => fakeValue(`process.${name}`, answer);
  Object.defineProperty(process, name, { get, enumerable: true, configurable: true });
}

/** Sets the properties of `process` that differ between runs. */
export function beginProcess(job: { cwd: string; env: Record<string, string>; pid: number }): void {
  folder = job.cwd;
  startedAt = Date.now();
  process.env = new Proxy(job.env, {
    get: (variables, name) =>
      name === "USER" && variables.USER === "sandbox" ? fakeValue("$USER", "sandbox") : Reflect.get(variables, name),
    set: (variables, name, value) => Reflect.set(variables, name, String(value)),
  });
  process.pid = job.pid;
}

const printer =
  (stream: "stdout" | "stderr") =>
  (...values: unknown[]) =>
    void process[stream].write(`${format(...values)}\n`);
const [log, error] = [printer("stdout"), printer("stderr")];

/** Node's `console`. */
export const console = {
  log,
  info: log,
  debug: log,
  group: log,
  groupEnd() {},
  error,
  warn: error,
  trace: error,
  dir: (value: unknown, options?: { depth?: number }) => log(inspect(value, options)),
  assert: (holds: unknown, ...values: unknown[]) => void (holds || error("Assertion failed:", ...values)),
};

/** Node's `os`. */
export const os = {
  EOL: "\n",
  devNull: "/dev/null",
  homedir: () => process.env.HOME ?? "/",
  tmpdir: () => process.env.TMPDIR ?? "/tmp",
  platform: () => fakeValue("os.platform()", MACHINE.platform),
  arch: () => fakeValue("os.arch()", MACHINE.arch),
  type: () => fakeValue("os.type()", "Linux"),
  release: () => fakeValue("os.release()", "6.0.0"),
  hostname: () => fakeValue("os.hostname()", "localhost"),
  endianness: () => "LE",
  userInfo: () =>
    fakeValue("os.userInfo()", {
      username: "sandbox",
      uid: 1000,
      gid: 1000,
      homedir: os.homedir(),
      shell: "/bin/bash",
    }),
};
