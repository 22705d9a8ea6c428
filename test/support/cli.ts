import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { layOut } from "./rig.js";

/** The root of the repository. */
export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

/** The built command. */
export const BIN = `${ROOT}dist/cli.cjs`;

/** Lays out `files`, and gives a function that runs the built command in that workspace and home. */
export function cliIn(files = {}) {
  const place = layOut(files);
  const environment = { PATH: process.env.PATH, HOME: place.home };
  const run = (args, input = "", env = {}) => {
    const { status, stdout, stderr } = spawnSync(process.execPath, [BIN, ...args], {
      cwd: place.workspace,
      env: { ...environment, ...env },
      input: typeof input === "string" || Buffer.isBuffer(input) ? input : JSON.stringify(input),
      encoding: "utf8",
      maxBuffer: 1 << 26,
    });
    return { status, stdout, stderr, json: args.includes("--json") && stdout ? JSON.parse(stdout) : undefined };
  };
  return Object.assign(run, place, { environment });
}
