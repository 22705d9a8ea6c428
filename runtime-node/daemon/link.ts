import { connect, type Socket } from "node:net";
import { join } from "node:path";
import { assertPrivate, SOCKET } from "./folder.js";
import { type Greeting, type Request, SocketReader } from "./protocol.js";

/** The path of a socket may have 103 bytes on macOS, and 107 on Linux. */
const LONGEST_PATH = 100;
/** A daemon that sends no greeting in this time counts as stuck. */
const GREETING_MS = 8000;

/** A connection to a daemon, for one request. */
export interface Link {
  greeting: Greeting;
  /** Sends the request, and resolves with the reply. */
  ask<Reply>(request: Request, event?: Uint8Array): Promise<Reply>;
  close(): void;
}

function connectIn(folder: string): Socket {
  const path = join(folder, SOCKET);
  if (Buffer.byteLength(path) <= LONGEST_PATH) return connect(path);
  // The system call is made before `connect` returns, so nothing else sees the changed folder.
  const cwd = process.cwd();
  process.chdir(folder);
  try {
    return connect(SOCKET);
  } finally {
    process.chdir(cwd);
  }
}

/** Connects to the daemon of a folder. The result is `undefined` if none runs, and "stuck" if it does not answer. */
export async function openLink(folder: string, waitMs = GREETING_MS): Promise<Link | "stuck" | undefined> {
  try {
    assertPrivate(folder);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ENOENT") return undefined;
    throw error;
  }
  const socket = connectIn(folder);
  const reader = new SocketReader(socket);
  let isStuck = false;
  const timer = setTimeout(() => {
    isStuck = true;
    socket.destroy();
  }, waitMs);
  try {
    return {
      greeting: await reader.message<Greeting>(),
      ask<Reply>(request: Request, event?: Uint8Array) {
        const line = Buffer.from(`${JSON.stringify(request)}\n`);
        socket.write(event ? Buffer.concat([line, event]) : line);
        return reader.message<Reply>().finally(() => socket.destroy());
      },
      close: () => void socket.destroy(),
    };
  } catch {
    socket.destroy();
    return isStuck ? "stuck" : undefined;
  } finally {
    clearTimeout(timer);
  }
}
