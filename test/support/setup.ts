import { buildSandbox } from "../../scripts/build/sandbox.js";
import { findChromium } from "./chromium.js";
import { findProgram } from "./find-program.js";

/** The tests compare the sandbox with these programs. Each is also the name of its Debian package. */
const PROGRAMS = ["jq", "python3", "gawk"];

function requirePrograms() {
  const needsChromium = !findChromium();
  const missing = [...(needsChromium ? ["chromium"] : []), ...PROGRAMS.filter((name) => !findProgram(name))];
  if (missing.length === 0) return;
  const lines = [
    `The tests need programs that are not installed: ${missing.join(", ")}.`,
    `On Debian, run: apt-get install ${missing.join(" ")}`,
  ];
  if (needsChromium)
    lines.push("For Chromium, you can also run `npx playwright-core install chromium` or set CHROMIUM_PATH.");
  throw new Error(lines.join("\n"));
}

/** Runs once before all tests. It installs nothing, and builds the sandbox so that no two tests build it at once. */
export default async function setup() {
  requirePrograms();
  await buildSandbox();
}
