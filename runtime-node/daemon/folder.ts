// `skillrig hook` loads this file before every tool call, so it imports nothing of the core.
import { lstatSync, mkdirSync } from "node:fs";
import { join } from "node:path";

/** The name of the daemon's socket in its folder. */
export const SOCKET = "socket";

/** The name of the file that receives the daemon's stderr. */
export const LOG = "daemon.log";

/** The folder that holds the daemon's socket, secret and log. */
export const daemonFolder = (stateDir: string): string => join(stateDir, "daemon");

/** Throws unless only this user can enter the folder. Whoever can use or replace the socket can run code as this user. */
export function assertPrivate(folder: string): void {
  const stat = lstatSync(folder);
  if (!stat.isDirectory() || stat.uid !== process.getuid?.() || (stat.mode & 0o077) !== 0)
    throw new Error(`${folder} must be a folder that only you can access (chmod 700)`);
}

/** Creates the daemon's folder if it is missing. */
export function makeDaemonFolder(folder: string): void {
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  assertPrivate(folder);
}
