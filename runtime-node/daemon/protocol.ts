// What `skillrig` and the daemon say on the socket. The daemon sends a greeting, the client sends one request, and the
// daemon sends one reply. Each is a line of JSON, and the bytes of an event follow the line of its request.
import { readlinkSync, statSync } from "node:fs";
import type { Socket } from "node:net";
import { join } from "node:path";
import type { Health } from "../../src/runtime/health.js";
import type { HookContext } from "../cli/hook-flags.js";

/** The daemon's first line. It and the `stop` request must stay the same in every version, so that any can be replaced. */
export interface Greeting {
  pid: number;
  /** Identifies the installed files that the daemon runs. */
  build: string;
  /** Identifies the daemon's view of the disk and the network, which a container has of its own. */
  namespaces: string;
}

/** What a client can ask. `size` is the length of the event in bytes. */
export type Request = { kind: "hook"; context: HookContext; size: number } | { kind: "status" } | { kind: "stop" };

/** The event with which `doctor` ends its test session. No hook can be declared for it. */
export const TEST_END = "SkillrigTestEnd";

/** The reply to `status` and `stop`. */
export interface DaemonStatus {
  pid: number;
  version: string;
  started_at: string;
  /** The resident memory of the process. */
  memory_mib: number;
  /** The port for HTTP hooks, if the daemon listens on one. */
  port?: number;
  /** How many sessions use HTTP hooks. */
  sessions: number;
  /** The loaded workspaces, the most recently used last. */
  workspaces: { path: string; agent: string; hooks: number; last_used_at: string; health: Health }[];
  /** The sandbox's interpreters and modules that are ready. */
  warm: string[];
}

function namespace(kind: string): string {
  try {
    return process.platform === "linux" ? readlinkSync(`/proc/self/ns/${kind}`) : "";
  } catch {
    return "";
  }
}

/** The greeting of a daemon that this process would start from the built files in `dist`. */
export function ownGreeting(dist: string): Greeting {
  // npm gives every file the same modification time, but it cannot set the time of the last status change.
  const changed = (file: string) => statSync(join(dist, file), { throwIfNoEntry: false })?.ctimeMs;
  return {
    pid: process.pid,
    build: `${changed("daemon.js")} ${changed("sandbox/worker.js")} ${dist}`,
    namespaces: namespace("mnt") + namespace("net"),
  };
}

/** Reads lines and blocks of bytes from a socket. A read rejects if the socket closes first. */
export class SocketReader {
  #chunks: Buffer[] = [];
  #size = 0;
  #isClosed = false;
  #wake = () => {};

  constructor(socket: Socket) {
    socket.on("data", (chunk: Buffer) => {
      this.#chunks.push(chunk);
      this.#size += chunk.length;
      this.#wake();
    });
    // "close" follows every error.
    socket.on("error", () => {});
    socket.on("close", () => {
      this.#isClosed = true;
      this.#wake();
    });
  }

  /** The next line, parsed as JSON. */
  async message<T>(): Promise<T> {
    for (let [at, before] = [0, 0]; ; at++) {
      while (at === this.#chunks.length) await this.#more();
      const chunk = this.#chunks[at] as Buffer;
      const end = chunk.indexOf(10);
      if (end >= 0) return JSON.parse((await this.bytes(before + end + 1)).toString());
      before += chunk.length;
    }
  }

  /** The next `size` bytes. */
  async bytes(size: number): Promise<Buffer> {
    while (this.#size < size) await this.#more();
    const all = this.#chunks.length === 1 ? (this.#chunks[0] as Buffer) : Buffer.concat(this.#chunks);
    this.#chunks = size < all.length ? [all.subarray(size)] : [];
    this.#size -= size;
    return all.subarray(0, size);
  }

  #more(): Promise<void> {
    if (this.#isClosed) throw new Error("the connection closed");
    return new Promise((resolve) => {
      this.#wake = resolve;
    });
  }
}
