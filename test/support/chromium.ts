import { existsSync } from "node:fs";
import { createServer } from "node:http";
import { extname } from "node:path";
import { chromium } from "playwright-core";
import { findProgram } from "./find-program.js";

const NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome"];

/** The path of an installed Chromium, or `undefined` if there is none. CHROMIUM_PATH overrides the search. */
export function findChromium() {
  const elsewhere = [chromium.executablePath(), "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome"];
  const paths = process.env.CHROMIUM_PATH ? [process.env.CHROMIUM_PATH] : [...NAMES.map(findProgram), ...elsewhere];
  return paths.find((path) => path && existsSync(path));
}

/** A headless Chromium with its background network traffic turned off. */
export function launchChromium() {
  const quiet = ["quic", "gpu", "background-networking", "component-update", "sync"].map((name) => `--disable-${name}`);
  return chromium.launch({ executablePath: findChromium(), args: [...quiet, "--no-first-run"] });
}

const TYPES = { ".html": "text/html", ".js": "text/javascript", ".wasm": "application/wasm", ".css": "text/css" };

/** Serves files by their paths on loopback, with the same headers on each. */
export async function serveFiles(files, headers = {}) {
  const server = createServer((request, response) => {
    const body = files[request.url];
    const type = TYPES[extname(request.url)] ?? "application/octet-stream";
    response.writeHead(body === undefined ? 404 : 200, { ...headers, "content-type": type }).end(body);
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const close = () => new Promise((resolve) => server.close(resolve).closeAllConnections());
  return { origin: `http://127.0.0.1:${server.address().port}`, close };
}
