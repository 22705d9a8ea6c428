// The daemon's process. The build makes dist/daemon.js from it, and it is started in the daemon's folder.
import { dirname } from "node:path";
import { fileURLToPath } from "node:url";
import { messageOf } from "../../src/base/errors.js";
import { tuneEngine } from "../engine-flags.js";
import { Daemon } from "./daemon.js";
import { assertPrivate } from "./folder.js";
import { log } from "./log.js";

tuneEngine();
const folder = process.cwd();
assertPrivate(folder);
const daemon = new Daemon(folder, () => process.exit());
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.once(signal, () => daemon.stop(`it received ${signal}`));
// A fault in one workspace's background work must not end the guards of all the others.
process.on("unhandledRejection", (error) => log(`Unexpected error: ${messageOf(error)}`));
daemon.start(dirname(fileURLToPath(import.meta.url))).catch((error) => {
  log(`Cannot start: ${messageOf(error)}`);
  process.exit(1);
});
