import { WASI, wasi } from "@bjorn3/browser_wasi_shim";
import { toBytes } from "../encoding.js";
import { FileError } from "../files/errors.js";
import { standardHandles } from "../files/handles.js";
import type { Process } from "../process.js";
import type { Imports, Machine } from "../wasm/machine.js";
import { Descriptor, FolderDescriptor } from "./descriptors.js";
import { type CallContext, pathCalls } from "./path-calls.js";
import { timeCalls } from "./time-calls.js";

type Call = (...args: never[]) => unknown;

const MAX_VECTORS = 1024;
const VECTORED = /^fd_p?(read|write)$/;

function errnoOf({ code }: FileError): number {
  return wasi[`ERRNO_${code.slice(1)}` as keyof typeof wasi] as number;
}

/** Replacements for the calls that the shim implements incorrectly, or that throw in the shim. */
function fixedCalls(context: CallContext, shim: WASI): Imports {
  const { process, descriptors, view, bytesAt } = context;
  const { meter } = process.run;
  const noSocket = (fd: number) => (descriptors[fd] ? wasi.ERRNO_NOTSOCK : wasi.ERRNO_BADF);
  return {
    args_sizes_get(count: number, size: number) {
      view().setUint32(count, shim.args.length, true);
      view().setUint32(
        size,
        shim.args.reduce((sum, arg) => sum + toBytes(arg).length + 1, 0),
        true,
      );
    },
    random_get(pointer: number, length: number) {
      const bytes = bytesAt(pointer, length);
      meter.spendOnCall(bytes.length);
      for (let at = 0; at < bytes.length; at += 65_536) {
        bytes.set(crypto.getRandomValues(new Uint8Array(Math.min(65_536, bytes.length - at))), at);
      }
    },
    proc_raise: (signal: number) => meter.stop("crash", `raised signal ${signal}`),
    sock_accept: noSocket,
    sock_recv: noSocket,
    sock_send: noSocket,
    sock_shutdown: noSocket,
  };
}

/** WASI preview 1 for one process, built on the shim. Every call is metered, and a failed call returns an errno. */
export function wasiImports(
  machine: Machine,
  process: Process,
  argv: string[],
  options: Pick<CallContext, "devices" | "isPython"> = {},
): Imports {
  const { meter, files } = process.run;
  const { memory } = machine;
  const descriptors = [
    ...standardHandles(process).map((handle) => new Descriptor(handle)),
    new FolderDescriptor(files, "/", true),
  ];
  const variables = Object.entries(process.env).map(([name, value]) => `${name}=${value}`);
  const shim = new WASI(argv, variables, descriptors, { debug: false });
  shim.inst = { exports: { memory } };
  const view = () => new DataView(memory.buffer);
  const bytesAt = (pointer: number, length: number) => new Uint8Array(memory.buffer, pointer >>> 0, length >>> 0);
  const context = { process, descriptors, view, bytesAt, ...options };
  const [paths, times, fixed]: [Imports, Imports, Imports] = [
    pathCalls(context),
    timeCalls(context),
    fixedCalls(context, shim),
  ];

  /** Returns how many bytes a call transfers. For a list of buffers, also checks that the shim can safely read it. */
  const sizeOf = (name: string, [, list = 0, count = 0]: number[]) => {
    if (/^(args|environ)_/.test(name)) return [...argv, ...variables].reduce((sum, text) => sum + text.length + 200, 0);
    if (name === "fd_readdir") return Math.min(count >>> 0, 65_536) * 10;
    if (!VECTORED.test(name)) return 0;
    if (count >>> 0 > MAX_VECTORS) throw new FileError("EINVAL");
    const vectors = view();
    let size = 0;
    for (let at = list; at < list + count * 8; at += 8) {
      size += bytesAt(vectors.getUint32(at, true), vectors.getUint32(at + 4, true)).length + 100;
    }
    return size;
  };

  const metered =
    (name: string, call: Call): Call =>
    (...args) => {
      try {
        meter.spendOnCall(sizeOf(name, args));
        return call(...args) ?? 0;
      } catch (error) {
        if (!(error instanceof FileError || error instanceof RangeError)) throw error;
        meter.spend(0.01);
        return error instanceof FileError ? errnoOf(error) : wasi.ERRNO_FAULT;
      }
    };
  const imports: Imports = {};
  for (const name of machine.importNames) {
    const call = paths[name] ?? times[name] ?? fixed[name] ?? shim.wasiImport[name];
    if (call) imports[name] = metered(name, call);
  }
  return imports;
}
