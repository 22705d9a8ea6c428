import { once } from "node:events";
import { createReadStream, existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import { createRequire } from "node:module";
import type { AddressInfo } from "node:net";
import { pipeline } from "node:stream/promises";
import { extname, join, normalize } from "pathe";
import { messageOf, SkillrigError } from "../../src/base/errors.js";
import { INTERPRETER_FILES } from "../../src/sandbox/interpreters.js";
import { storeWork } from "../../src/work/format.js";
import { FOLDER_META, FOLDER_PATH, interpreterPath, POLICY } from "../../src/work/site.js";
import { createDiskFileSystem } from "../disk.js";
import { readFolder } from "./folder.js";

/** What to serve. */
export interface PlaygroundOptions {
  /** The built site. */
  site: string;
  /** The ports to try, in order. 0 picks a free port. */
  ports: readonly number[];
  /** A folder for the page to open, read again on each request. */
  dir?: string;
}

/** A playground that is being served. */
export interface PlaygroundServer {
  url: string;
  hasPython: boolean;
  close(): Promise<void>;
}

const TYPES: Record<string, string> = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".json": "application/json",
  ".svg": "image/svg+xml",
  ".wasm": "application/wasm",
  ".woff2": "font/woff2",
};

const HEADERS = {
  "content-security-policy": `${POLICY}; frame-ancestors 'none'`,
  "cross-origin-resource-policy": "same-origin",
  "cross-origin-opener-policy": "same-origin",
  "x-content-type-options": "nosniff",
  "referrer-policy": "no-referrer",
};

/** The Host header is checked because another site's page can reach a loopback server through DNS rebinding. */
const OWN_HOST = /^(127\.0\.0\.1|localhost)(:\d+)?$/i;
const PYTHON = interpreterPath("python");

/** Maps URL paths to the site's files. A path from a request is looked up only in this map, never on disk. */
function filesOf(site: string): Map<string, string> {
  if (!existsSync(join(site, "index.html"))) {
    throw new SkillrigError("BAD_INPUT", "The playground has not been built.", "Run `npm run build`.");
  }
  const names = readdirSync(site, { recursive: true, encoding: "utf8" }).map((name) => normalize(name));
  const files = new Map(names.map((name) => [name, join(site, name)]));
  for (const [name, path] of files) if (!statSync(path).isFile()) files.delete(name);
  try {
    files.set(PYTHON, createRequire(import.meta.url).resolve(INTERPRETER_FILES.python));
  } catch {
    // Python is an optional dependency.
  }
  return files;
}

async function answer(request: IncomingMessage, response: ServerResponse, files: Map<string, string>, dir?: string) {
  const { method, url = "/", headers } = request;
  const name = url.replace(/\?.*/s, "").slice(1) || "index.html";
  const start = (status: number, more: Record<string, string | number> = {}) => {
    const type = (status === 200 && TYPES[extname(name)]) || "text/plain; charset=utf-8";
    return response.writeHead(status, { ...HEADERS, "content-type": type, "cache-control": "no-store", ...more });
  };
  if (!OWN_HOST.test(headers.host ?? ""))
    return start(403).end("The playground accepts only the hosts 127.0.0.1 and localhost.");
  if (method !== "GET" && method !== "HEAD")
    return start(405, { allow: "GET, HEAD" }).end("Only GET and HEAD are allowed.");

  if (name === FOLDER_PATH && dir) {
    if (/^(cross|same)-site$/.test(String(headers["sec-fetch-site"])))
      return start(403).end("Only the playground's own page may read this.");
    try {
      const folder = JSON.stringify(storeWork(readFolder(createDiskFileSystem(), dir)));
      return start(200).end(folder);
    } catch (error) {
      return start(409).end(messageOf(error));
    }
  }
  const path = files.get(name);
  if (!path) return start(404).end("Not found.");
  if (name === "index.html") {
    const page = readFileSync(path, "utf8");
    return start(200).end(dir ? page.replace("</head>", `<meta name="${FOLDER_META}" /></head>`) : page);
  }
  const { size, mtimeMs } = statSync(path);
  const cached = { etag: `"${size}-${mtimeMs}"`, "cache-control": "no-cache" };
  if (headers["if-none-match"] === cached.etag) return start(304, cached).end();
  start(200, { ...cached, "content-length": size });
  return method === "HEAD" ? response.end() : pipeline(createReadStream(path), response);
}

/** Serves the playground on loopback. */
export async function servePlayground({ site, ports, dir }: PlaygroundOptions): Promise<PlaygroundServer> {
  const files = filesOf(site);
  // The folder is read once now, so that an error appears in the terminal rather than in the page.
  if (dir) readFolder(createDiskFileSystem(), dir);
  const server = createServer((request, response) => {
    answer(request, response, files, dir).catch(() => response.destroy());
  });
  for (const port of ports) {
    try {
      await once(server.listen(port, "127.0.0.1"), "listening");
    } catch (error) {
      if ((error as { code?: string }).code === "EADDRINUSE") continue;
      throw error;
    }
    return {
      url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/`,
      hasPython: files.has(PYTHON),
      close: () => new Promise((resolve) => server.close(() => resolve()).closeAllConnections()),
    };
  }
  throw new SkillrigError("BAD_INPUT", `Port ${ports[0]} is in use.`, "Choose another with --port.");
}
