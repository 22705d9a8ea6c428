import { once } from "node:events";
import { chmodSync, lstatSync, renameSync, rmSync } from "node:fs";
import { createServer, type Socket } from "node:net";
import { join } from "node:path";
import { messageOf } from "../../src/base/errors.js";
import type { HookContext, HookReply } from "../cli/hook-flags.js";
import { SOCKET } from "./folder.js";
import { openLink } from "./link.js";
import { log } from "./log.js";
import { type DaemonStatus, type Greeting, type Request, SocketReader } from "./protocol.js";

/** What the daemon does for the clients of its socket. */
export interface SocketHandlers {
  hook(context: HookContext, event: Buffer, signal: AbortSignal): Promise<HookReply>;
  status(): DaemonStatus;
  /** Gives up the socket and the port before it returns, so that the next daemon can take them. */
  stop(): void;
}

/** The daemon's socket. */
export interface OwnSocket {
  /** False once the socket was removed, or another daemon replaced it. */
  isInPlace(): boolean;
  close(): void;
}

async function converse(socket: Socket, greeting: Greeting, handlers: SocketHandlers): Promise<void> {
  const reader = new SocketReader(socket);
  socket.write(`${JSON.stringify(greeting)}\n`);
  const request = await reader.message<Request>().catch(() => undefined);
  if (!request) return void socket.destroy();
  if (request.kind !== "hook") {
    const status = handlers.status();
    if (request.kind === "stop") handlers.stop();
    return void socket.end(`${JSON.stringify(status)}\n`);
  }
  // An agent cancels a hook by ending the client.
  const controller = new AbortController();
  const cancel = () => controller.abort(new Error("The agent cancelled the hook."));
  socket.on("close", cancel);
  const reply = await handlers.hook(request.context, await reader.bytes(request.size), controller.signal);
  socket.off("close", cancel).end(`${JSON.stringify(reply)}\n`);
}

function identityOf(path: string): string | undefined {
  try {
    const { ino, birthtimeMs } = lstatSync(path);
    return `${ino} ${birthtimeMs}`;
  } catch {
    return undefined;
  }
}

/** Listens on the socket in `folder`, which must be the current folder. Returns `undefined` if another daemon does. */
export async function claimSocket(
  folder: string,
  greeting: Greeting,
  handlers: SocketHandlers,
): Promise<OwnSocket | undefined> {
  const server = createServer((socket) => {
    converse(socket, greeting, handlers).catch((error) => {
      log(`A request failed: ${messageOf(error)}`);
      socket.destroy();
    });
  });
  // The socket gets its name only when it is ready. That replaces a stale socket in one step, and it keeps Node from
  // removing a later daemon's socket when this one closes.
  const [draft, path] = [`${SOCKET}.${process.pid}`, join(folder, SOCKET)];
  rmSync(draft, { force: true });
  await once(server.listen(draft), "listening");
  chmodSync(draft, 0o600);
  const before = identityOf(path);
  const other = await openLink(folder);
  if (typeof other === "object") other.close();
  if (typeof other === "object" || ![before, undefined].includes(identityOf(path))) return void server.close();
  renameSync(draft, path);
  const own = identityOf(path);
  const isInPlace = () => own !== undefined && identityOf(path) === own;
  return {
    isInPlace,
    close() {
      if (isInPlace()) rmSync(path, { force: true });
      server.close();
    },
  };
}
