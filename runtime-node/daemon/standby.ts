import { spawn } from "node:child_process";

/**
 * Starts a shell that waits for this process to die, and then becomes the next daemon. An HTTP hook cannot start a
 * daemon, so without it a crash would leave the rest of a turn unguarded. Returns the function that cancels it.
 */
export function startStandby(): () => void {
  const env = { ...process.env, SKILLRIG_NODE: process.execPath, SKILLRIG_MAIN: process.argv[1] };
  // `read` returns when the pipe closes, which the system does however this process ends.
  const shell = spawn("/bin/sh", ["-c", 'read -r line; exec "$SKILLRIG_NODE" "$SKILLRIG_MAIN"'], {
    env,
    detached: true,
    stdio: ["pipe", "ignore", "inherit"],
  });
  shell.on("error", () => {});
  return () => void shell.kill("SIGKILL");
}
