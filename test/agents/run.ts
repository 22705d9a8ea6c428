// `npm run test:agents [-- FILE... -t NAME]`: installs the agents' clients, then runs vitest where there is no network.

import { spawnSync } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { CLIENTS, cacheFolder, installClient } from "./support/clients.js";
import { isolated } from "./support/namespace.js";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const args = process.argv.slice(2);
const here = join(ROOT, "test/agents");

if (!existsSync(join(ROOT, "dist/cli.cjs"))) throw new Error("These tests run the built command. Run `npm run build`.");

// A client's tests are in the folder of its name. A run of some files installs only the clients that they need.
const isChosen = (client) =>
  readdirSync(join(here, client)).some((file) => args.some((arg) => join(here, client, file).includes(arg)));
const chosen = Object.keys(CLIENTS).filter(isChosen);
for (const client of chosen.length > 0 ? chosen : Object.keys(CLIENTS)) installClient(client);

const vitest = [join(ROOT, "node_modules/vitest/vitest.mjs"), "run", "--config", join(here, "vitest.config.ts")];
const [program, ...rest] = isolated([process.execPath, ...vitest, ...args]);
const { status, error } = spawnSync(program, rest, {
  cwd: ROOT,
  env: {
    PATH: `${process.env.PATH}:/usr/sbin:/sbin`,
    SKILLRIG_AGENT_CLIENTS: cacheFolder(),
    NO_COLOR: process.stdout.isTTY ? undefined : "1",
  },
  stdio: "inherit",
});
if (error) throw new Error(`These tests need Linux with unshare, ip and mount: ${error.message}`);
process.exitCode = status ?? 1;
