// The port and secret of the daemon's HTTP listener. They stay the same across restarts, because settings files hold them.
import { createHash, randomBytes, randomInt } from "node:crypto";
import { once } from "node:events";
import { readFileSync, renameSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import * as z from "zod";

/** The only address on which the daemon listens. */
export const LOOPBACK = "127.0.0.1";

/** These ports are below the ranges from which Linux and macOS take the ports of outgoing connections. */
const PORTS = [20_000, 32_000] as const;
const PORT_TRIES = 50;

const endpointSchema = z.object({
  version: z.literal(1),
  port: z.int().min(1).max(65_535),
  secret: z.string().regex(/^skillrig-local-[0-9a-f]{64}$/),
  /** The settings files that hold the port and the secret. */
  files: z.array(z.string()),
});

/** Where Claude Code's HTTP hooks reach the daemon. */
export type Endpoint = z.infer<typeof endpointSchema>;

const fileIn = (folder: string) => join(folder, "endpoint.json");

/** Names a port and a secret without revealing the secret, because other users can read a command line. */
export function endpointId({ port, secret }: Pick<Endpoint, "port" | "secret">): string {
  return `${port}-${createHash("sha256").update(secret).digest("hex").slice(0, 8)}`;
}

/** The saved endpoint, or `undefined` if its file is missing or damaged. */
export function readEndpoint(folder: string): Endpoint | undefined {
  try {
    return endpointSchema.parse(JSON.parse(readFileSync(fileIn(folder), "utf8")));
  } catch {
    return undefined;
  }
}

/** Saves the endpoint atomically, in a file that only this user can read. */
export function saveEndpoint(folder: string, endpoint: Endpoint): void {
  const draft = `${fileIn(folder)}.${process.pid}`;
  writeFileSync(draft, `${JSON.stringify(endpoint, null, 2)}\n`, { mode: 0o600 });
  renameSync(draft, fileIn(folder));
}

/** Chooses a free port and a new secret. */
export async function newEndpoint(files: string[]): Promise<Endpoint> {
  for (let tries = 1; ; tries++) {
    const port = randomInt(...PORTS);
    const probe = createServer();
    try {
      await once(probe.listen(port, LOOPBACK), "listening");
      await once(probe.close(), "close");
      return { version: 1, port, secret: `skillrig-local-${randomBytes(32).toString("hex")}`, files };
    } catch (error) {
      if (tries === PORT_TRIES) throw error;
    }
  }
}
