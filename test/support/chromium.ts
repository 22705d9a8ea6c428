import { execSync } from "node:child_process";
import { existsSync } from "node:fs";
import { createServer } from "node:http";
import { delimiter, extname, join } from "node:path";
import { chromium } from "playwright-core";

const NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome"];

function lookForChromium() {
  const onPath = (process.env.PATH ?? "").split(delimiter).flatMap((folder) => NAMES.map((name) => join(folder, name)));
  const elsewhere = [chromium.executablePath(), "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome"];
  return process.env.CHROMIUM_PATH ?? [...onPath, ...elsewhere].find((path) => existsSync(path));
}

/** The path of a Chromium. One is installed if there is none: by apt for root, and otherwise by Playwright. */
export function findChromium() {
  const found = lookForChromium();
  if (found) return found;
  const install =
    process.getuid?.() === 0 && existsSync("/usr/bin/apt-get")
      ? "apt-get update -qq && apt-get install -y -qq chromium"
      : "npx playwright-core install chromium";
  try {
    execSync(install, { stdio: "inherit", env: { ...process.env, DEBIAN_FRONTEND: "noninteractive" } });
  } catch {
    // The message below says what to do.
  }
  const installed = lookForChromium();
  if (installed) return installed;
  throw new Error(`The browser tests need Chromium, and "${install}" gave none. Install it, or set CHROMIUM_PATH.`);
}

/** A headless Chromium that calls nobody. */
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
