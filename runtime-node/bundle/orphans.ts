import { type ChildProcess, spawn } from "node:child_process";
import { subscribe, unsubscribe } from "node:diagnostics_channel";
import type { Socket } from "node:net";

/** Starts a shell that kills `child` when its input closes. The system closes it when this process ends in any way. */
function watch(child: ChildProcess): void {
  const watcher = spawn("/bin/sh", ["-c", 'read -r line; kill -9 "$0"', String(child.pid)], {
    stdio: ["pipe", "ignore", "ignore"],
  });
  watcher.on("error", (error) => process.stderr.write(`workerd may outlive this command: ${error.message}\n`));
  watcher.unref();
  (watcher.stdin as Socket).unref();
  // Another process may get the same id later.
  child.once("exit", () => watcher.kill("SIGKILL"));
}

/**
 * Makes each workerd that is started from now on end with this process, even after `kill -9`. Otherwise it would keep
 * its port, and go on serving old hooks. miniflare does not expose the process, so this listens for Node's announcement
 * of it. Returns a function that stops listening.
 */
export function endWorkerdWithThisProcess(): () => void {
  // On Windows, Node's children end with it already.
  if (process.platform === "win32") return () => {};
  const onChild = (message: unknown) => {
    const child = (message as { process: ChildProcess }).process;
    child.once("spawn", () => child.spawnargs[1] === "serve" && watch(child));
  };
  subscribe("child_process", onChild);
  return () => void unsubscribe("child_process", onChild);
}
