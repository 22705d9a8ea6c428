import type { InterpreterName } from "../../../src/sandbox/interpreters.js";
import { interpreterPath } from "../../../src/work/site.js";

async function ask(name: InterpreterName, method: "GET" | "HEAD"): Promise<Response | undefined> {
  // Every built script is one folder below the site's root.
  const script = import.meta.url;
  const response = await fetch(new URL(`../${interpreterPath(name)}`, script), { method });
  // Some hosts return the site's index page for a missing file.
  return response.ok && !response.headers.get("content-type")?.includes("html") ? response : undefined;
}

/** Fetches an interpreter from the site. */
export async function loadInterpreter(name: InterpreterName): Promise<Uint8Array> {
  const response = await ask(name, "GET");
  if (!response) throw new Error(`this copy of the playground has no ${name} interpreter`);
  return new Uint8Array(await response.arrayBuffer());
}

let python: Promise<boolean> | undefined;

/** Whether the site has Python, which is optional. */
export function hasPython(): Promise<boolean> {
  python ??= ask("python", "HEAD").then(Boolean, () => false);
  return python;
}
